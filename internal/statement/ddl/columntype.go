package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// typeChange is one ALTER COLUMN ... TYPE.
type typeChange struct {
	*ast.SetColumnType
	id catalog.ColumnID
	to value.Type
}

// setColumnTypes carries out the ALTER COLUMN ... TYPE actions of a statement together. Every USING
// reads the row as original has it, which is the table before the statement dropped anything.
func (d *draft) setColumnTypes(actions []*ast.SetColumnType, original *catalog.Table) error {
	var changes []typeChange
	var repeats []*ast.SetColumnType
	for _, action := range actions {
		c, err := FindColumn(d.t, action.Column)
		if err != nil {
			return err
		}
		to, err := d.resolvePlainType(action.Type, action.Collation)
		if err != nil {
			return err
		}
		// Of two actions on one column PostgreSQL takes the last, unless the first changes the
		// type. It refuses that, and here the second goes on from the result of the first.
		switch i := slices.IndexFunc(changes, func(other typeChange) bool { return other.id == c.ID }); {
		case i < 0:
			changes = append(changes, typeChange{action, c.ID, to})
		case changes[i].to.Equal(c.Type):
			changes[i] = typeChange{action, c.ID, to}
		default:
			repeats = append(repeats, action)
		}
	}
	changes = slices.DeleteFunc(changes, func(c typeChange) bool { return c.Using == nil && c.to.Equal(d.t.Column(c.id).Type) })
	if len(changes) == 0 {
		return nil
	}
	if err := d.retype(changes, original); err != nil || repeats == nil {
		return err
	}
	return d.setColumnTypes(repeats, d.t.Copy().(*catalog.Table))
}

// retype changes the types of different columns. It rewrites the table unless every stored value is already one of its new type.
func (d *draft) retype(changes []typeChange, original *catalog.Table) error {
	var changed, derived []catalog.ColumnID
	var converted []typeChange
	for _, change := range changes {
		c, to := d.t.Column(change.id), change.to
		cast, castable := value.FindCast(c.Type, to, value.Assignment)
		switch {
		case change.Using != nil && c.Generated != nil:
			return columnError(d.t, change.Column, sqlerr.InvalidColumnDefinition, "is generated, so it takes no USING")
		case change.Using == nil && !castable:
			err := columnError(d.t, change.Column, sqlerr.DatatypeMismatch, "cannot be cast automatically to type "+to.Name())
			return sqlerr.Hinted(err, "add USING %s::%s", ast.QuoteIdent(c.Name), to)
		}
		hidden, err := d.readersOf(c)
		if err != nil {
			return err
		}
		changed, derived = append(changed, c.ID), append(derived, hidden...)
		if change.Using != nil || cast != nil || c.Type.Kind.Runtime() != to.Kind.Runtime() || isDomain(to) || !to.Comparable() || hidden != nil {
			converted = append(converted, change)
		}
	}
	slices.Sort(derived)
	derived = slices.Compact(derived)
	if err := d.retypeRules(changes, derived); err != nil {
		return err
	}
	for _, change := range changes {
		if !slices.Contains(converted, change) {
			d.t.Column(change.id).Type = change.to
		}
	}
	if converted != nil {
		if err := d.rewrite(func() error { return d.convert(converted, original, derived) }); err != nil {
			return err
		}
	}
	return d.recheckColumns(changed, converted != nil)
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
			c.Generated = r.Rule(c.Generated, c.Type, change.to)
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

// resultOfHidden returns the type that a hidden column must keep: a predicate's, or else zero for any.
func resultOfHidden(c *catalog.Column) value.Type {
	if c.Type.Kind == value.Bool {
		return c.Type
	}
	return value.Type{}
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

// convert is the passes of a rewrite that compute columns in their new types: in one pass those that are
// read from the original row, then the generated ones, and then the index keys derived from them.
func (d *draft) convert(changes []typeChange, original *catalog.Table, derived []catalog.ColumnID) error {
	var (
		stored, recomputed []catalog.Column
		values             []ast.Expr
		types              []value.Type
	)
	for _, change := range changes {
		c := *d.t.Column(change.id)
		if c.Type = change.to; c.Generated != nil {
			recomputed = append(recomputed, c)
			continue
		}
		var e ast.Expr = &ast.ColumnRef{Pos: change.Column.Pos, Name: ast.Name{change.Column}}
		if change.Using != nil {
			e = change.Using.Expr
		}
		stored, values, types = append(stored, c), append(values, e), append(types, c.Type)
	}
	if stored != nil {
		// Dropping a column leaves it in the rows, but dropping an index leaves nothing.
		rows := *original
		rows.Indexes = nil
		bound, err := binder.BindOverTable(d.Env(), &rows, values, types)
		if err == nil {
			err = d.fill(stored, bound)
		}
		if err != nil {
			return err
		}
	}
	for _, id := range derived {
		c := *d.t.Column(id)
		c.Type = resultOfHidden(&c)
		recomputed = append(recomputed, c)
	}
	for _, c := range slices.Concat(stored, recomputed) {
		var err error
		if c.Generated != nil {
			err = d.fillFrom(c.ID, c.Generated, c.Type)
		}
		if err == nil && c.NotNull {
			err = d.requireNoNulls(c.ID)
		}
		if err != nil {
			return err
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
