package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// alterView carries out ALTER VIEW ... AS. Unlike CREATE OR REPLACE it may also rename, retype
// and drop columns, if nothing depends on the view. Grants and comments follow a column's name.
func (s *Statement) alterView(old *catalog.View, node *ast.CreateView) error {
	v, err := s.defineView(node)
	if err != nil {
		return err
	}
	for range s.Schema().Dependents(old.ID) {
		return s.replaceView(old, v, node)
	}
	v.Header = old.Header
	v.Grants = slices.DeleteFunc(slices.Clone(old.Grants), func(g catalog.Grant) bool { return g.Column != 0 })
	for _, was := range old.Columns {
		c := asTable(v).ColumnNamed(was.Name)
		if c == nil {
			continue
		}
		c.Comment = was.Comment
		for _, g := range old.Grants {
			if g.Column == was.ID {
				g.Column = c.ID
				v.Grants = append(v.Grants, g)
			}
		}
	}
	return s.putNewQuery(v, node)
}
