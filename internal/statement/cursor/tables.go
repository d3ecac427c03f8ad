package cursor

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// CheckTablesKept fails, under dialect.StrictQueries, if a statement has altered, dropped or truncated a table that a cursor
// of the transaction reads. changes is what the catalog's editor counted before the statement.
func (s *Cursors) CheckTablesKept(node ast.Statement, changes int) error {
	if len(s.open) == 0 || !s.Session.Scope().Dialect.Has(dialect.StrictQueries) {
		return nil
	}
	switch node.(type) {
	case *ast.Alter, *ast.Drop, *ast.Truncate:
	default:
		return nil
	}
	changed := s.Session.Editor.ChangedSince(changes, nil)
	for _, c := range s.open {
		if !c.held && slices.ContainsFunc(c.reads, func(id catalog.ID) bool { return slices.Contains(changed, id) }) {
			return sqlerr.Hinted(sqlerr.New(sqlerr.ObjectInUse, "cannot change a table that cursor %q is reading", c.node.Name.Name), "close the cursor first")
		}
	}
	return nil
}
