package solidgo

import (
	"cmp"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// maxKeptArguments bounds the space that a connection keeps for its next call.
const maxKeptArguments = 4096

// arguments converts a call's arguments, copying the caller's bytes, and puts them in
// the script's order. Those without a name fill the placeholders from the first.
func (c *conn) arguments(script *engine.Script, given []driver.NamedValue) (args []value.Value, out *outputs, err error) {
	wanted := script.Positional + len(script.Names)
	if wanted > 0 && script.Unpreparable() != nil {
		return nil, nil, script.Unpreparable()
	}
	if len(given) != wanted {
		return nil, nil, argumentCountError(script, given)
	}
	args = slices.Grow(c.args[:0], wanted)[:wanted]
	if wanted <= maxKeptArguments {
		c.args = args
	}
	var filled []bool // needed only once a name is involved
	unnamed := 0
	for i := range given {
		at := unnamed
		if name := given[i].Name; name == "" {
			unnamed++
		} else if at = script.ArgumentNamed(name); at < 0 {
			return nil, nil, unknownArgument(script, name)
		} else if filled == nil {
			filled = make([]bool, wanted)
			for j := range unnamed {
				filled[j] = true
			}
		}
		if filled != nil {
			if filled[at] {
				return nil, nil, argumentCountError(script, given)
			}
			filled[at] = true
		}
		if _, isOut := given[i].Value.(sql.Out); !isOut {
			args[at], err = value.FromGo(given[i].Value)
		} else {
			out = cmp.Or(out, new(outputs))
			args[at], err = out.add(script, at, given[i])
		}
		if err != nil {
			return nil, nil, inArgument(err, given[i])
		}
	}
	return args, out, nil
}

func argumentCountError(script *engine.Script, given []driver.NamedValue) error {
	anyNamed := false
	for _, arg := range given {
		if anyNamed = anyNamed || arg.Name != ""; arg.Name != "" && script.ArgumentNamed(arg.Name) < 0 {
			return unknownArgument(script, arg.Name)
		}
	}
	for _, name := range script.Names {
		supplied := slices.ContainsFunc(given, func(arg driver.NamedValue) bool { return ast.Fold(arg.Name) == ast.Fold(name) })
		if !supplied && (anyNamed || len(given) == 0) {
			return sqlerr.New(sqlerr.UndefinedParameter, "no argument is given for parameter %q", name)
		}
	}
	return sqlerr.New(sqlerr.ProtocolViolation, "the statement takes %d arguments, one for each placeholder, but got %d",
		script.Positional+len(script.Names), len(given))
}

func unknownArgument(script *engine.Script, name string) error {
	err := sqlerr.New(sqlerr.UndefinedParameter, "the statement has no parameter %q", name)
	return sqlerr.Suggest(err, name, slices.Values(script.Names))
}

func inArgument(err error, arg driver.NamedValue) error {
	which := strconv.Itoa(arg.Ordinal)
	if arg.Name != "" {
		which = strconv.Quote(arg.Name)
	}
	named := *sqlerr.From(err)
	if errors.Is(err, driver.ErrBadConn) {
		// It comes from a Valuer or a Scanner: see withoutBadConn.
		named = *sqlerr.New(named.Code, "%s", named.Message)
	}
	named.Message = fmt.Sprintf("argument %s: %s", which, named.Message)
	return &named
}
