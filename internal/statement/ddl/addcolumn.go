package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// addColumns adds columns with their keys. It returns the actions that add their other
// constraints, which may need what the statement has yet to add.
func (d *draft) addColumns(actions []*ast.AddColumn) (later []ast.AlterAction, err error) {
	first := len(d.t.Columns)
	var keys []*ast.Constraint
	for _, action := range actions {
		def := action.Column
		if action.IfNotExists && d.t.ColumnOf(def.Name) != nil {
			d.Control.Notices.Raise(notice.Ordinary, sqlerr.DuplicateColumn, "column %q of relation %q already exists, skipping", def.Name.Name, d.t.Name)
			continue
		}
		c, err := d.defineColumn(def)
		if err == nil && def.Generated != nil {
			err = d.defineGenerated(c, def.Generated)
		}
		if err != nil {
			return nil, err
		}
		for _, constraint := range action.Constraints {
			if constraint.Kind == ast.PrimaryKey || constraint.Kind == ast.Unique {
				keys = append(keys, constraint)
			} else {
				later = append(later, &ast.AddConstraint{Pos: action.Pos, Constraint: constraint})
			}
		}
	}
	if err := d.backfill(first); err != nil {
		return nil, err
	}
	return later, d.addConstraints(keys)
}

// backfill gives the columns from a position on their values in the rows already there. A value
// that all rows share is kept in the definition, and no row is touched for it.
func (d *draft) backfill(first int) error {
	var required []catalog.ColumnID // NOT NULL is yet to be validated, so no plan may rely on it
	var volatile, generated []catalog.Column
	for i := first; i < len(d.t.Columns); i++ {
		c := &d.t.Columns[i]
		filled := *c
		if sequence, ok := d.Schema().Get(c.Identity).(*catalog.Sequence); ok {
			clearIdentity(&filled)
			filled.Default = nextValueOf(sequence)
		}
		if c.Generated != nil {
			generated = append(generated, filled)
		} else if v, shared, err := d.sharedDefault(&filled); err != nil {
			return err
		} else if c.Missing = v; !shared {
			volatile = append(volatile, filled)
		}
		if c.NotNull && c.Missing.IsNull() {
			c.NotNull, required = false, append(required, c.ID)
		}
	}
	if volatile != nil || generated != nil {
		if err := d.rewrite(func() error { return d.fillNewColumns(volatile, generated) }); err != nil {
			return err
		}
	}
	for _, id := range required {
		if err := d.setNotNull(d.t.Column(id)); err != nil {
			return err
		}
	}
	return nil
}

// sharedDefault returns the value of a new column, if all the rows have the same.
func (d *draft) sharedDefault(c *catalog.Column) (v value.Value, shared bool, err error) {
	source, domain := c.Default, d.domainOf(c.Type)
	if source == nil && domain != nil {
		source = domain.Default
	}
	switch {
	case source != nil:
		bound, err := binder.BindStoredExpr(d.storedEnv(), source, c.Type)
		if err != nil || plan.IsVolatileTree(bound.Root) {
			return v, false, err
		}
		v, err = d.evaluate(bound)
		return v, true, err
	case domain != nil:
		// The domain may refuse NULL, which matters only if there is a row.
		bound, err := binder.BindOverTable(d.storedEnv(), d.t, []ast.Expr{&ast.Literal{}}, []value.Type{c.Type})
		if err == nil {
			err = d.scan(d.t, bound, func([]value.Value) (bool, error) { return false, nil })
		}
		return v, true, err
	}
	return v, true, nil
}

// fillNewColumns is the passes of a rewrite that compute the volatile defaults, a row at a time as an
// insert would, and then the generated columns.
func (d *draft) fillNewColumns(volatile, generated []catalog.Column) error {
	if volatile != nil {
		bound, err := binder.BindDefaultsOverTable(d.storedEnv(), d.t, volatile)
		if err == nil {
			err = d.fill(volatile, bound)
		}
		if err != nil {
			return err
		}
	}
	for _, c := range generated {
		if err := d.fillFrom(c.ID, c.Generated, c.Type); err != nil {
			return err
		}
	}
	return nil
}
