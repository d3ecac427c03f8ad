package systable

import "slices"

// AddAlias is for tests of how later built-ins yield. It adds a copy of an existing system table
// under another name, unless there is a table of that name. No statement may be running.
func AddAlias(name, existing string) {
	if Find("", name) != nil {
		return
	}
	all := tables()
	alias := *all[slices.IndexFunc(all, func(t *table) bool { return t.name == existing })]
	alias.name, alias.described.Name, alias.view.Name = name, name, name
	all = append(all, &alias)
	tables = func() []*table { return all }
}
