package binder

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (b *binder) insert(s *ast.Insert) result {
	w := b.startWrite(s.Table, "insert into", false)
	b.block.clause = clause{name: "VALUES"}
	in := insertion{writeState: w, names: s.Columns, overriding: s.Overriding, at: s.Table.Offset()}
	var set []plan.Assignment
	switch rows := valuesOf(s.Source); {
	case s.Source == nil:
		w.node.Input, set = oneEmptyRow(), b.insertRow(in, nil)
	case len(rows) == 1:
		b.block.clause.allows = setFunctions
		set = b.insertRow(in, rows[0])
		w.node.Input = b.joinSetCalls(oneEmptyRow(), b.block.setCalls)
	case rows != nil:
		set = b.insertRows(in, rows)
	default:
		set = b.insertQuery(in, s.Source)
	}
	if s.Top != nil {
		w.node.Input = b.limitedByTop(w.node.Input, s.Top)
	}
	w.node.Actions = []plan.Action{{Kind: plan.InsertRow, Set: set}}
	b.block.show(w.top)
	if s.OnConflict != nil {
		w.node.OnConflict = b.onConflict(w, s.OnConflict)
	}
	return b.finishWrite(w, s.Returning)
}

// valuesOf returns the rows of a query that is nothing but a VALUES list.
func valuesOf(q *ast.Query) [][]ast.Expr {
	if q != nil {
		q = withoutParentheses(q)
		if v, ok := q.Body.(*ast.Values); ok && q.With == nil && !reorders(q) {
			return v.Rows
		}
	}
	return nil
}

// insertion is how an INSERT, or an INSERT in a MERGE, lays its values out.
type insertion struct {
	*writeState
	names      []ast.Ident
	overriding ast.Overriding
	at         int
}

// insertedColumns returns the positions in the table that so many values go to.
func (b *binder) insertedColumns(in insertion, count, valuesAt int) []int {
	available := len(in.names)
	if in.names == nil {
		available = len(in.top.columns)
	}
	if count == 0 {
		b.requireThrough(in.target, catalog.Insert, catalog.AnyColumn, in.at)
	}
	positions, taken := make([]int, 0, available), make([]bool, len(in.base.slots))
	for i := 0; i < available && (i < count || in.names != nil); i++ {
		var c *column
		at := in.at
		if in.names == nil {
			c = &in.top.columns[i]
		} else {
			c, at = b.targetColumn(in.target, in.names[i]), in.names[i].Offset()
		}
		position := b.writtenColumn(c, catalog.Insert, at)
		if taken[position] {
			b.fail(at, sqlerr.DuplicateColumn, "column %q specified more than once", c.name)
		}
		positions, taken[position] = append(positions, position), true
	}
	switch {
	case count > available:
		b.fail(valuesAt, sqlerr.SyntaxError, "INSERT has more expressions than target columns")
	case count < len(in.names):
		b.fail(in.names[count].Offset(), sqlerr.SyntaxError, "INSERT has more target columns than expressions")
	}
	return positions
}

// accepts reports whether a value given for a column is stored. It fails if the column refuses values.
func (b *binder) accepts(in insertion, c *catalog.Column, at int) bool {
	if c.Identity != catalog.NoID && in.overriding == ast.OverridingUserValue {
		return false
	}
	if c.Generated != nil || c.IdentityAlways && in.overriding != ast.OverridingSystemValue {
		err := generatedAlways(c, "cannot insert a non-DEFAULT value into column %q")
		if c.Generated == nil {
			err.Hint = "use OVERRIDING SYSTEM VALUE to override"
		}
		b.raise(at, err)
	}
	return true
}

// insertedValue binds one entry of VALUES. It is nil where the column takes its default.
func (b *binder) insertedValue(in insertion, c *catalog.Column, e ast.Expr) plan.Expr {
	if isDefault(e) {
		return nil
	}
	if bound := b.wanted(e, c.Type, c.Name); b.accepts(in, c, e.Offset()) {
		return bound
	}
	return nil
}

// withDefaults lists the given values, which are by position, and the defaults of the other columns.
func (b *binder) withDefaults(in insertion, given []plan.Expr) []plan.Assignment {
	set := make([]plan.Assignment, 0, len(given))
	for position, e := range given {
		if e == nil {
			e = b.defaultOf(in.base.table.Owner, &in.base.table.Columns[position], in.at)
		}
		if e != nil {
			set = append(set, plan.Assignment{Column: position, Value: e})
		}
	}
	return set
}

func lastOffset(row []ast.Expr) int {
	if len(row) == 0 {
		return noPosition
	}
	return row[len(row)-1].Offset()
}

func (b *binder) insertRow(in insertion, row []ast.Expr) []plan.Assignment {
	columns := in.base.table.Columns
	given := make([]plan.Expr, len(columns))
	positions := b.insertedColumns(in, len(row), lastOffset(row))
	// A bare placeholder takes its column's type only once the whole row is bound, so two columns may disagree about it.
	waits := func(i int) bool {
		_, bare := row[i].(*ast.Param)
		return bare && b.follows(dialect.StaticParameters)
	}
	for i, position := range positions {
		if !waits(i) {
			given[position] = b.insertedValue(in, &columns[position], row[i])
		} else if b.accepts(in, &columns[position], row[i].Offset()) {
			given[position] = b.expr(row[i])
		}
	}
	for i, position := range positions {
		if c := &columns[position]; waits(i) && given[position] != nil {
			given[position] = b.assign(given[position], c.Type, c.Name, row[i].Offset())
		}
	}
	return b.withDefaults(in, given)
}

func (b *binder) insertRows(in insertion, rows [][]ast.Expr) []plan.Assignment {
	columns := in.base.table.Columns
	positions := b.insertedColumns(in, len(rows[0]), lastOffset(rows[0]))
	node := &plan.Values{Rows: grid(len(rows), len(positions)), Columns: make([]plan.Slot, len(positions))}
	given := make([]plan.Expr, len(columns))
	for i, position := range positions {
		// A domain's checks are bound once for the column, not once for each row.
		c := columns[position]
		if c.Type.User != nil && c.Type.User.Class == value.DomainClass {
			c.Type = c.Type.Base()
		}
		var fallback plan.Expr
		for r, row := range rows {
			e := b.insertedValue(in, &c, row[i])
			if e == nil && fallback == nil {
				fallback = b.coerce(b.defaultOrNull(in.base.table, &columns[position], row[i].Offset()), c.Type, in.at)
			}
			node.Rows[r][i] = cmp.Or(e, fallback)
		}
		if node.Columns[i] = b.newSlot(c.Name, c.Type, true); c.Generated == nil {
			given[position] = b.assign(b.ref(node.Columns[i]), columns[position].Type, c.Name, in.at)
		}
	}
	in.node.Input = node
	return b.withDefaults(in, given)
}

func (b *binder) insertQuery(in insertion, q *ast.Query) []plan.Assignment {
	columns, at := in.base.table.Columns, q.Offset()
	r, given := b.openQuery(q), make([]plan.Expr, len(columns))
	for i, position := range b.insertedColumns(in, len(r.columns), at) {
		c, source := &columns[position], &r.columns[i]
		if source.open != nil {
			b.close(source, b.adopt(*source.open, c.Type))
		}
		if b.accepts(in, c, at) {
			given[position] = b.assign(b.ref(source.slot), c.Type, c.Name, at)
		}
	}
	in.node.Input = r.node
	return b.withDefaults(in, given)
}
