package binder

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// result is a bound query, or a write with its RETURNING list.
type result struct {
	node    plan.Node
	columns []output
	rowsOf  *relation // set if each row stands for one row of that table
}

// output is a column of a result.
type output struct {
	name   string
	slot   plan.Slot
	origin plan.Origin
	// open points to the expression that fills slot while that is still untyped:
	// INSERT and set operations give a type to the literals of the select lists below them.
	open *plan.Expr
}

// query binds a query whose columns have no context to take their types from.
func (b *binder) query(q *ast.Query) result { return b.settleColumns(b.openQuery(q)) }

func (b *binder) settleColumns(r result) result {
	for i := range r.columns {
		if c := &r.columns[i]; c.open != nil {
			b.close(c, b.settle(*c.open))
		}
	}
	return r
}

// close gives an open column its typed expression.
func (b *binder) close(c *output, e plan.Expr) {
	*c.open, c.open = e, nil
	info := &b.statement.Slots[c.slot]
	info.Type, info.Nullable = e.Type(), b.nullable(e)
}

// valueOf returns the value of a column. If it is open, the caller must go on to close it.
func (b *binder) valueOf(c output) plan.Expr {
	if c.open != nil {
		return *c.open
	}
	return b.ref(c.slot)
}

// openQuery binds a query, and may leave some of its columns open.
func (b *binder) openQuery(q *ast.Query) result {
	b.descend(q.Offset())
	q = withoutParentheses(q)
	r := b.with(q.With, func() result {
		if s, ok := q.Body.(*ast.Select); ok {
			return b.selectBlock(s, q)
		}
		return b.reorder(b.body(q.Body), q)
	})
	b.depth--
	return r
}

var noClauses ast.Query

func (b *binder) body(body ast.QueryBody) result {
	switch body := body.(type) {
	case *ast.Select:
		return b.selectBlock(body, &noClauses)
	case *ast.Values:
		return b.values(body)
	case *ast.SetOperation:
		return b.setOperation(body.First, body.Rest)
	}
	return b.openQuery(body.(*ast.Query))
}

func reorders(q *ast.Query) bool {
	return q.OrderBy != nil || q.Limit != nil || q.Skip != nil || q.Locks != nil
}

// withoutParentheses moves the clauses after a query in parentheses inside, where that means the same.
func withoutParentheses(q *ast.Query) *ast.Query {
	for {
		inner, ok := q.Body.(*ast.Query)
		if !ok || inner.With != nil && q.With != nil || inner.Limit != nil || inner.Skip != nil || inner.OrderBy != nil && q.OrderBy != nil {
			return q
		}
		merged := *q
		merged.Body, merged.With, merged.Locks = inner.Body, cmp.Or(q.With, inner.With), slices.Concat(q.Locks, inner.Locks)
		if inner.OrderBy != nil {
			merged.OrderBy = inner.OrderBy
		}
		q = &merged
	}
}

// reorder applies the ORDER BY and LIMIT of q to a body that is not a SELECT.
func (b *binder) reorder(r result, q *ast.Query) result {
	if !reorders(q) {
		return r
	}
	if q.Locks != nil {
		b.fail(q.Locks[0].Offset(), sqlerr.FeatureNotSupported, "row locks are not allowed with UNION, INTERSECT, EXCEPT or VALUES, or after LIMIT in parentheses")
	}
	list := selectList{items: make([]item, len(r.columns)), shown: len(r.columns)}
	for i, c := range b.settleColumns(r).columns {
		list.items[i] = item{name: c.name, expr: b.ref(c.slot), slot: c.slot}
	}
	k := b.enter()
	k.show(derivedRelation(ast.Ident{}, r.columns))
	k.clause = clause{name: "the ORDER BY of a set operation or VALUES"}
	order := b.sortKeys(&list, q.OrderBy)
	if _, combined := q.Body.(*ast.SetOperation); combined && len(list.items) > list.shown {
		b.refuseStrictly(q.OrderBy[0].Expr.Offset(), "an expression in the ORDER BY of UNION, INTERSECT or EXCEPT")
	}
	r.node = b.limit(sorted(projected(r.node, list.early), order), q, order)
	b.leave()
	return r
}

func (b *binder) values(v *ast.Values) result {
	b.enter().clause = clause{name: "VALUES"}
	width := len(v.Rows[0])
	b.checkWidth(width, v.Offset())
	node := &plan.Values{Rows: grid(len(v.Rows), width), Columns: make([]plan.Slot, width)}
	columns, cells := make([]output, width), make([]plan.Expr, len(v.Rows))
	for i := range width {
		for r, row := range v.Rows {
			cells[r] = b.expr(row[i])
		}
		t := b.unify(cells, "VALUES", v.Rows[0][i].Offset())
		for r, cell := range cells {
			node.Rows[r][i] = cell
		}
		name := "column" + strconv.Itoa(i+1)
		node.Columns[i] = b.newSlot(name, t, slices.ContainsFunc(cells, b.nullable))
		columns[i] = output{name: name, slot: node.Columns[i]}
	}
	b.leave()
	return result{node: node, columns: columns}
}

// grid returns rows of expressions that share one allocation.
func grid(rows, width int) [][]plan.Expr {
	all, cells := make([][]plan.Expr, rows), make([]plan.Expr, rows*width)
	for i := range all {
		all[i] = cells[i*width : (i+1)*width : (i+1)*width]
	}
	return all
}

// oneEmptyRow is the input of a SELECT without FROM.
func oneEmptyRow() plan.Node { return &plan.Values{Rows: [][]plan.Expr{nil}} }

func projected(input plan.Node, outputs []plan.Output) plan.Node {
	if len(outputs) == 0 {
		return input
	}
	return &plan.Project{Input: input, Outputs: outputs}
}

func slotsOf(columns []output) []plan.Slot {
	slots := make([]plan.Slot, len(columns))
	for i, c := range columns {
		slots[i] = c.slot
	}
	return slots
}

func (b *binder) checkWidth(columns, at int) {
	if columns > maxColumns {
		b.fail(at, sqlerr.TooManyColumns, "a query can have at most %d columns", maxColumns)
	}
}
