package systable

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// AddAlias is for tests of how later built-ins yield. It adds a copy of an existing system table
// under another name, unless there is a table of that name. No statement may be running.
func AddAlias(name, existing string) {
	if Find("", name) != nil {
		return
	}
	all := tables()
	alias := *all[slices.IndexFunc(all, func(t *reader.Table) bool { return t.Name == existing })]
	alias.Name, alias.Described.Name, alias.Relation.Name = name, name, name
	all = append(all, &alias)
	tables = func() []*reader.Table { return all }
}
