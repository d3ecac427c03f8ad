package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// setColumnType carries out ALTER COLUMN ... TYPE. It rewrites the table unless every stored value
// is already one of the new type.
func (d *draft) setColumnType(action *ast.SetColumnType) error {
	c, err := FindColumn(d.t, action.Column)
	if err != nil {
		return err
	}
	to, err := d.resolvePlainType(action.Type, action.Collation)
	if err != nil || action.Using == nil && to.Equal(c.Type) {
		return err
	}
	cast, castable := value.FindCast(c.Type, to, value.Assignment)
	switch {
	case action.Using != nil && c.Generated != nil:
		return columnError(d.t, action.Column, sqlerr.InvalidColumnDefinition, "is generated, so it takes no USING")
	case action.Using == nil && !castable:
		err := columnError(d.t, action.Column, sqlerr.DatatypeMismatch, "cannot be cast automatically to type "+to.Name())
		return sqlerr.Hinted(err, "add USING %s::%s", ast.QuoteIdent(c.Name), to)
	}
	id := c.ID
	derived, err := d.readersOf(c)
	if err == nil {
		err = d.retypeDefault(c, to, action.Column)
	}
	if err != nil {
		return err
	}
	fits := action.Using == nil && cast == nil && c.Type.Kind.Runtime() == to.Kind.Runtime() && !isDomain(to) && to.Comparable() && derived == nil
	if fits {
		c.Type = to
	} else if err := d.rewrite(func() error { return d.convert(id, to, action, derived) }); err != nil {
		return err
	}
	return d.recheckColumn(id, !fits)
}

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

// convert is the passes of a rewrite that compute a column in its new type, and then the index keys derived from it.
func (d *draft) convert(id catalog.ColumnID, to value.Type, action *ast.SetColumnType, derived []catalog.ColumnID) error {
	if generated := d.t.Column(id).Generated; generated != nil {
		if err := d.fillFrom(id, generated, to); err != nil {
			return err
		}
	} else {
		var e ast.Expr = &ast.ColumnRef{Pos: action.Column.Pos, Name: ast.Name{action.Column}}
		if action.Using != nil {
			e = action.Using.Expr
		}
		bound, err := binder.BindOverTable(d.Env(), d.t, e, to)
		if err == nil {
			err = d.fill(id, bound, to)
		}
		if err != nil {
			return err
		}
	}
	if d.t.Column(id).NotNull {
		if err := d.requireNoNulls(id); err != nil {
			return err
		}
	}
	for _, hidden := range derived {
		var want value.Type
		if c := d.t.Column(hidden); c.Type.Kind == value.Bool {
			want = c.Type
		}
		if err := d.fillFrom(hidden, d.t.Column(hidden).Generated, want); err != nil {
			return err
		}
	}
	return nil
}

// recheckColumn validates the checks and foreign keys that involve a retyped column.
func (d *draft) recheckColumn(id catalog.ColumnID, valuesChanged bool) (err error) {
	if err := d.stopRelatedWriters(d.t); err != nil {
		return err
	}
	for _, check := range d.t.Checks {
		switch {
		case !uses(check.Condition.Dependencies(), catalog.Dependency{Object: d.t.ID, Column: id}):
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
		if slices.Contains(key.Columns, id) || key.Parent == d.t.ID && slices.Contains(key.ParentColumns, id) {
			references = append(references, catalog.Reference{Child: d.t, Key: key})
		}
	}
	for _, r := range d.Schema().ReferencesTo(d.t.ID) {
		if r.Child.ID != d.t.ID && slices.Contains(r.Key.ParentColumns, id) {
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
