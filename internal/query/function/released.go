package function

import (
	"github.com/solidgo/solidgo/internal/sql/released"
	"github.com/solidgo/solidgo/internal/value"
)

// ResolveReleased returns the parameter list of the overload that a call of a scalar function
// took in the first release, or an error if it took none.
func ResolveReleased(name string, args []value.Type) (*string, error) {
	set := &overloads[string]{}
	for _, params := range released.Overloads(name) {
		set.rows, set.texts = append(set.rows, &params), append(set.texts, name+params+" any")
	}
	params, _, err := resolve(set, name, args)
	return params, err
}

// AddAlias is for tests of how later built-ins yield. It gives a name all the overloads
// of an existing function, after any that it has. No statement may be running.
func AddAlias(name, existing string) {
	all := builtins()
	addAlias(all.scalars, name, existing)
	addAlias(all.aggregates, name, existing)
	addAlias(all.windows, name, existing)
	addAlias(all.tables, name, existing)
}

func addAlias[R any](sets map[string]*overloads[R], name, existing string) {
	if sets[existing] == nil {
		return
	}
	merged := &overloads[R]{}
	for _, f := range []*overloads[R]{sets[name], sets[existing]} {
		if f != nil {
			merged.rows, merged.texts = append(merged.rows, f.rows...), append(merged.texts, f.texts...)
		}
	}
	sets[name] = merged
}
