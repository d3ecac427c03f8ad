package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (d *draft) addColumn(action *ast.AddColumn) error {
	def := action.Column
	if action.IfNotExists && d.t.ColumnOf(def.Name) != nil {
		return nil
	}
	c, err := d.defineColumn(def)
	if err == nil && def.Generated != nil {
		err = d.defineGenerated(c, def.Generated)
	}
	if err != nil {
		return err
	}
	id, notNull := c.ID, c.NotNull
	c.NotNull = false
	filled, err := d.backfill(c)
	if err == nil && notNull && !filled {
		err = d.requireNoNulls(id)
	}
	if err != nil {
		return err
	}
	d.t.Column(id).NotNull = notNull
	return d.addConstraints(action.Constraints)
}

// backfill gives a new column its value in the rows already there, and reports whether that is
// known not to be NULL. A value that all rows share is kept in the definition, and no row is touched.
func (d *draft) backfill(c *catalog.Column) (filled bool, err error) {
	source := c.Default
	domain := d.domainOf(c.Type)
	switch {
	case c.Generated != nil:
		source = c.Generated
	case c.Identity != catalog.NoID:
		source = nextValueOf(d.Schema().Get(c.Identity).(*catalog.Sequence))
	case source == nil && domain != nil:
		source = domain.Default
	}
	if source == nil {
		if domain == nil {
			return false, nil
		}
		// The domain may refuse NULL, which matters only if there is a row.
		bound, err := binder.BindOverTable(d.storedEnv(), d.t, &ast.Literal{}, c.Type)
		if err != nil {
			return false, err
		}
		return false, d.scan(d.t, bound, func([]value.Value) (bool, error) { return false, nil })
	}
	if c.Generated == nil {
		bound, err := binder.BindStoredExpr(d.storedEnv(), source, c.Type)
		if err != nil {
			return false, err
		}
		if !plan.IsVolatileTree(bound.Root) {
			c.Missing, err = d.evaluate(bound)
			return !c.Missing.IsNull(), err
		}
	}
	return false, d.rewrite(func() error {
		if c.Generated != nil || c.Identity != catalog.NoID {
			return d.fillFrom(c.ID, source, c.Type)
		}
		bound, err := binder.BindDefaultOverTable(d.storedEnv(), d.t, c)
		if err != nil {
			return err
		}
		return d.fill(c.ID, bound, c.Type)
	})
}

func (s *Statement) dropColumn(t *catalog.Table, action *ast.DropColumn) error {
	c, err := FindColumn(t, action.Column)
	if err == nil {
		return s.newDropper(action.Cascade).column(t, *c)
	}
	if action.IfExists {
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
	}
	c.Generated = nil
	return nil
}
