package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// This file brings what reads or fills a column along when the column's type changes.

// readersOf returns the hidden columns that are computed from c. It fails if other stored
// text reads c, apart from the table's own checks, since that could change its meaning.
func (d *draft) readersOf(c *catalog.Column) (hidden []catalog.ColumnID, err error) {
	target := catalog.Dependency{Object: d.t.ID, Column: c.ID}
	refuse := func(reader string) error {
		err := sqlerr.New(sqlerr.FeatureNotSupported, "cannot alter the type of column %q because %s uses it", c.Name, reader)
		return sqlerr.Hinted(err, "drop that first, and make it again afterwards")
	}
	for o := range d.Schema().Dependents(d.t.ID) {
		var read []catalog.Dependency
		switch o := o.(type) {
		case *catalog.View, *catalog.Assertion:
			read = o.Dependencies()
		case *catalog.Routine:
			read = o.BodyDependencies()
		case *catalog.Table:
			read = o.Query.Dependencies()
			for _, check := range o.Checks {
				if o.ID != d.t.ID {
					read = append(read, check.Condition.Dependencies()...)
				}
			}
		}
		if uses(read, target) {
			return nil, refuse(describe(o))
		}
	}
	for i := range d.t.Columns {
		if other := &d.t.Columns[i]; uses(other.Generated.Dependencies(), target) {
			if !other.Hidden {
				return nil, refuse(partOf("generated column", other.Name, d.t))
			}
			hidden = append(hidden, other.ID)
		}
	}
	return hidden, nil
}

// retypeRules adapts to the new types the defaults of the columns, and the checks and index expressions that read them.
func (d *draft) retypeRules(changes []typeChange, derived []catalog.ColumnID) (err error) {
	r := binder.Retyping{Env: d.storedEnv(), Before: d.t.Copy().(*catalog.Table), After: d.t.Copy().(*catalog.Table)}
	var changed []catalog.ColumnID
	for _, change := range changes {
		r.After.Column(change.id).Type, changed = change.to, append(changed, change.id)
	}
	for _, change := range changes {
		c := d.t.Column(change.id)
		if c.Default != nil {
			c.Default = r.Rule(c.Default, c.Type, change.to)
		} else if c.Generated != nil {
			c.Generated = r.Generation(c.Generated, c.Type, change.to)
		}
		if err := d.retypeDefault(c, change.to, change.Column); err != nil {
			return err
		}
	}
	boolean := value.TypeOf(value.Bool)
	for _, check := range d.t.Checks {
		if d.readsAny(&check.Condition, changed) {
			replaced(d.t.Checks, check).Condition = *r.Rule(&check.Condition, boolean, boolean)
		}
	}
	for _, id := range derived {
		c := d.t.Column(id)
		if c.Generated, err = r.IndexExpression(c.Generated, resultOfHidden(c), resultOfHidden(c)); err != nil {
			return err
		}
	}
	return nil
}

// readsAny reports whether stored text reads one of these columns of the table.
func (d *draft) readsAny(source *catalog.Source, columns []catalog.ColumnID) bool {
	return slices.ContainsFunc(source.Dependencies(), func(used catalog.Dependency) bool {
		return used.Object == d.t.ID && slices.Contains(columns, used.Column)
	})
}

// retypeDefault sees to it that what fills the column yields the new type.
func (d *draft) retypeDefault(c *catalog.Column, to value.Type, name ast.Ident) (err error) {
	sequence, _ := d.Schema().Get(c.Identity).(*catalog.Sequence)
	switch {
	case sequence != nil && c.Serial && checkIdentityType(to) != nil:
		clearIdentity(c)
		c.Default = nextValueOf(sequence)
	case sequence != nil:
		if err := checkIdentityType(to); err != nil {
			return sqlerr.Positioned(err, name.Offset())
		}
		sequence = sequence.Copy().(*catalog.Sequence)
		setInteger(sequence, to.Kind)
		return d.reconfigure(sequence, &ast.SequenceOptions{})
	}
	if c.Default != nil {
		if _, err := binder.BindStoredExpr(d.storedEnv(), c.Default, to); err != nil {
			failure := columnError(d.t, name, sqlerr.DatatypeMismatch, "has a default that cannot be cast automatically to type "+to.Name())
			return sqlerr.Hinted(failure, "DROP DEFAULT first, and SET DEFAULT afterwards")
		}
	}
	return nil
}

// recheckColumns validates the checks and foreign keys that involve retyped columns.
func (d *draft) recheckColumns(ids []catalog.ColumnID, valuesChanged bool) (err error) {
	retyped := func(id catalog.ColumnID) bool { return slices.Contains(ids, id) }
	if err := d.stopRelatedWriters(d.t); err != nil {
		return err
	}
	for _, check := range d.t.Checks {
		switch {
		case !d.readsAny(&check.Condition, ids):
		case check.NotValid:
			_, err = binder.BindViolations(d.storedEnv(), d.t, &check.Condition)
		default:
			err = d.validateCheck(d.t, check)
		}
		if err != nil {
			return err
		}
	}
	var references []catalog.Reference
	for _, key := range d.t.ForeignKeys {
		if slices.ContainsFunc(key.Columns, retyped) || key.Parent == d.t.ID && slices.ContainsFunc(key.ParentColumns, retyped) {
			references = append(references, catalog.Reference{Child: d.t, Key: key})
		}
	}
	for _, r := range d.Schema().ReferencesTo(d.t.ID) {
		if r.Child.ID != d.t.ID && slices.ContainsFunc(r.Key.ParentColumns, retyped) {
			references = append(references, r)
		}
	}
	for _, r := range references {
		parent := d.parentOf(r.Key)
		if err = checkForeignKey(r.Child, parent, r.Key); err == nil && valuesChanged && !r.Key.NotValid {
			err = d.validateForeignKey(r.Child, parent, r.Key)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
