package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s *Statement) dropColumn(t *catalog.Table, action *ast.DropColumn) error {
	c, err := FindColumn(t, action.Column)
	if err == nil {
		p := s.newDropper(action.Cascade)
		return p.reportCascade(p.column(t, *c))
	}
	if action.IfExists {
		s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "column %q of relation %q does not exist, skipping", action.Column.Name, t.Name)
		return nil
	}
	return err
}

func columnError(t *catalog.Table, name ast.Ident, code, problem string) *sqlerr.Error {
	err := sqlerr.At(name.Offset(), code, "column %q of table %q %s", name.Name, t.Name, problem)
	err.Table, err.ColumnName = t.Name, name.Name
	return err
}

func isIdentity(c *catalog.Column) bool { return c.Identity != catalog.NoID && !c.Serial }

func (d *draft) setDefault(action *ast.SetColumnDefault) error {
	c, err := FindColumn(d.t, action.Column)
	switch {
	case err != nil:
		return err
	case isIdentity(c):
		return sqlerr.Hinted(columnError(d.t, action.Column, sqlerr.SyntaxError, "is an identity column"), "use DROP IDENTITY first")
	case c.Generated != nil:
		return sqlerr.Hinted(columnError(d.t, action.Column, sqlerr.SyntaxError, "is a generated column"), "use DROP EXPRESSION first")
	}
	clearIdentity(c)
	c.Default, err = d.DefineDefault(action.Default, c.Name, c.Type)
	return err
}

func (d *draft) changeNotNull(action *ast.SetNotNull) error {
	c, err := FindColumn(d.t, action.Column)
	switch primary := d.t.PrimaryKey(); {
	case err != nil:
		return err
	case action.NotNull:
		return d.setNotNull(c)
	case isIdentity(c):
		return columnError(d.t, action.Column, sqlerr.SyntaxError, "is an identity column")
	case primary != nil && slices.Contains(keyColumns(primary), c.ID):
		return columnError(d.t, action.Column, sqlerr.InvalidTableDefinition, "is in a primary key")
	}
	c.NotNull = false
	return nil
}

func (d *draft) dropExpression(action *ast.DropExpression) error {
	c, err := FindColumn(d.t, action.Column)
	if err != nil {
		return err
	}
	if c.Generated == nil && !action.IfExists {
		return columnError(d.t, action.Column, sqlerr.NotInPrerequisiteState, "is not a generated column")
	} else if c.Generated == nil {
		d.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "column %q of relation %q is not a stored generated column, skipping", c.Name, d.t.Name)
	}
	c.Generated = nil
	return nil
}

// setExpression has a column computed in the rows that are written from now on.
func (d *draft) setExpression(action *ast.SetExpression) error {
	c, err := FindColumn(d.t, action.Column)
	if err != nil {
		return err
	}
	isRead := func(other catalog.Column) bool {
		return !other.Hidden && other.Generated != nil && d.readsAny(other.Generated, []catalog.ColumnID{c.ID})
	}
	inKey := func(key *catalog.ForeignKey) bool { return slices.Contains(key.Columns, c.ID) }
	switch {
	case c.Default != nil || c.Identity != catalog.NoID:
		return columnError(d.t, action.Column, sqlerr.NotInPrerequisiteState, "has a default or an identity")
	case slices.ContainsFunc(d.t.Columns, isRead) || slices.ContainsFunc(d.t.ForeignKeys, inKey):
		return columnError(d.t, action.Column, sqlerr.FeatureNotSupported, "is used by a generated column or a foreign key")
	}
	c.Generated = new(catalog.Source) // so that the expression cannot read the column itself
	return d.defineGenerated(c, action.Expr)
}
