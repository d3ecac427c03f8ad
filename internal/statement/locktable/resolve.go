package locktable

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// request is a lock on one table, which may be one of several under a view.
type request struct {
	ast.TableLock
	table *catalog.Table
}

func (r request) sameStorage(other request) bool { return r.table.Storage == other.table.Storage }

func resolveAll(schema *catalog.Snapshot, in session.Scope, locks []ast.TableLock) (requests []request, err error) {
	for _, l := range locks {
		tables, err := resolve(schema, in, l.Table, privilegesFor(l))
		if err != nil {
			return nil, err
		}
		for _, t := range tables {
			requests = append(requests, request{l, t})
		}
	}
	return requests, nil
}

// privilegesFor lists the privileges of which any one allows a lock.
func privilegesFor(l ast.TableLock) []catalog.Privilege {
	switch {
	case l.Mode == ast.LockAccessShare:
		return []catalog.Privilege{catalog.Select}
	case l.Mode == ast.LockRowExclusive || l.Mode == ast.LockShared || l.Long:
		return []catalog.Privilege{catalog.Insert, catalog.Update, catalog.Delete, catalog.Truncate}
	}
	return []catalog.Privilege{catalog.Update, catalog.Delete, catalog.Truncate}
}

// resolve returns the table of that name, or the tables under a view. It asks for one
// of the privileges, if any are given: under a view, of the view's owner.
func resolve(schema *catalog.Snapshot, in session.Scope, name ast.Name, privileges []catalog.Privilege) ([]*catalog.Table, error) {
	rights := schema.RightsOf(in.User)
	named, err := schema.Lookup(in.Path, rights, catalog.Relations, in.Path.Wording(catalog.Relations, "table"), name)
	if err != nil {
		return nil, err
	}
	if !isLockable(named) {
		err := sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "%q is a %s, not a table", named.Head().Name, named.Kind())
		return nil, sqlerr.Numbered(err, sqlerr.NumberNotBaseTable)
	}
	var tables []*catalog.Table
	seen := make(map[catalog.ID]bool)
	var visit func(catalog.Object, catalog.Rights, int) error
	visit = func(o catalog.Object, rights catalog.Rights, depth int) error {
		if depth > maxViewDepth {
			return sqlerr.At(name.Offset(), sqlerr.StatementTooComplex, "views are nested more than %d levels deep", maxViewDepth)
		}
		if privileges != nil && !slices.ContainsFunc(privileges, func(p catalog.Privilege) bool { return rights.Allows(o, p, 0) }) {
			return catalog.Denied(o)
		}
		if seen[o.Head().ID] {
			return nil
		}
		seen[o.Head().ID] = true
		if t, ok := o.(*catalog.Table); ok {
			tables = append(tables, t)
			return nil
		}
		for _, d := range o.Dependencies() {
			if under := schema.Get(d.Object); isLockable(under) {
				if err := visit(under, schema.RightsOf(o.Head().Owner), depth+1); err != nil {
					return err
				}
			}
		}
		return nil
	}
	err = visit(named, rights, 0)
	return tables, err
}

// maxViewDepth is as deep as a query may read. Replacing views can make a longer chain.
const maxViewDepth = 256

func isLockable(o catalog.Object) bool {
	switch o := o.(type) {
	case *catalog.Table:
		return o.Query == nil && o.Storage != catalog.NoID
	case *catalog.View:
		return true
	}
	return false
}
