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
			c := d.t.Column(change.id)
			c.Type, c.Dialect = change.to, d.Scope.Dialect
		}
	}
	if converted != nil {
		if err := d.rewrite(func() error { return d.convert(converted, original, derived) }); err != nil {
			return err
		}
	}
	return d.recheckColumns(changed, converted != nil)
}

// resultOfHidden returns the type that a hidden column must keep: a predicate's, or else zero for any.
func resultOfHidden(c *catalog.Column) value.Type {
	if c.Type.Kind == value.Bool {
		return c.Type
	}
	return value.Type{}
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
		if c.Type, c.Dialect = change.to, d.Scope.Dialect; c.Generated != nil {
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
