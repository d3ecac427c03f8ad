package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// writtenQuery is what a subquery was bound from, kept so that two can be seen to be alike.
type writtenQuery struct {
	query   *ast.Query
	columns []output
}

// subquery binds a query inside an expression.
func (b *binder) subquery(q *ast.Query) result {
	if c := b.block.clause; c.has(noSubqueries) {
		b.fail(q.Offset(), sqlerr.FeatureNotSupported, "cannot use subquery in %s", c.name)
	}
	b.subqueries++
	saved := b.barRecursion("a subquery")
	r := b.query(q)
	b.ctes = saved
	return r
}

func (b *binder) subqueryOf(kind plan.SubqueryKind, q *ast.Query, r result, t value.Type) *plan.Subquery {
	s := &plan.Subquery{Kind: kind, Plan: r.node, T: t}
	if kind == plan.ScalarSubquery || kind == plan.ArraySubquery {
		s.Result = r.columns[0].slot
	}
	if q != nil {
		if b.written == nil {
			b.written = map[*plan.Subquery]writtenQuery{}
		}
		b.written[s] = writtenQuery{q, r.columns}
	}
	return s
}

func (b *binder) oneColumn(q *ast.Query) result {
	r := b.subquery(q)
	if len(r.columns) != 1 {
		b.fail(q.Offset(), sqlerr.SyntaxError, "subquery must return only one column")
	}
	return r
}

func (b *binder) scalarSubquery(q *ast.Query) plan.Expr {
	r := b.oneColumn(q)
	b.lastName = r.columns[0].name
	return b.subqueryOf(plan.ScalarSubquery, q, r, b.typeOfSlot(r.columns[0].slot))
}

// rowTest compares a row with one that a subquery found.
type rowTest func(row, found []plan.Expr) plan.Expr

// testRows binds x and a subquery, and the test that compares them. If x is volatile or
// holds a subquery it is evaluated once, since the test runs for each row found.
func (b *binder) testRows(lets *letBindings, x ast.Expr, q *ast.Query, test rowTest) (result, plan.Expr) {
	before := b.volatiles + b.subqueries
	row := b.fields(x)
	if b.volatiles+b.subqueries > before {
		for i, field := range row {
			row[i] = b.evaluateOnce(lets, field)
		}
	}
	r := b.subquery(q)
	switch {
	case len(r.columns) > len(row):
		b.fail(q.Offset(), sqlerr.SyntaxError, "subquery has too many columns")
	case len(r.columns) < len(row):
		b.fail(q.Offset(), sqlerr.SyntaxError, "subquery has too few columns")
	}
	found := make([]plan.Expr, len(row))
	for i, c := range r.columns {
		found[i] = b.ref(c.slot)
	}
	return r, test(row, found)
}

func (b *binder) anySubquery(x ast.Expr, q *ast.Query, test rowTest) plan.Expr {
	var lets letBindings
	r, condition := b.testRows(&lets, x, q, test)
	s := b.subqueryOf(plan.AnySubquery, q, r, booleanType)
	s.Test = condition
	return lets.wrap(s)
}

// compareWithSubquery compares a row with the only row of a subquery.
func (b *binder) compareWithSubquery(x ast.Expr, q *ast.Query, test rowTest) plan.Expr {
	var lets letBindings
	r, condition := b.testRows(&lets, x, q, test)
	verdict := b.computed(unnamed, condition)
	node := &plan.Project{Input: r.node, Outputs: []plan.Output{verdict}}
	return lets.wrap(&plan.Subquery{Kind: plan.ScalarSubquery, Plan: node, Result: verdict.Slot, T: booleanType})
}

// quantified binds ANY and ALL. x op ALL s is NOT (NOT x op ANY s).
func (b *binder) quantified(e *ast.Quantified) plan.Expr {
	at := e.Offset()
	if !e.Op.IsComparison() {
		return negatedIf(e.All, b.anyMatch(e))
	}
	op := compareOp(e.Op)
	if e.All {
		op = op.Opposite()
	}
	if e.Query != nil {
		return negatedIf(e.All, b.anySubquery(e.X, e.Query, func(row, found []plan.Expr) plan.Expr {
			return b.compareRows(op, row, found, at)
		}))
	}
	if list, ok := e.Array.(*ast.Array); ok && op == plan.Equal && len(list.Items) > 0 {
		return negatedIf(e.All, b.inList(e.X, list.Items, at))
	}
	x, array := b.expr(e.X), b.expr(e.Array)
	if isUntyped(array) {
		x = b.settle(x)
		element := plain(x.Type())
		if element.Kind.IsInteger() && element.User == nil && !b.isStaticParameter(array) {
			element = bigintType
		}
		array = b.adopt(array, b.arrayType(element, at))
	}
	b.requireArray(array, e.Array.Offset())
	pair := b.compare(op, x, &plan.Ref{T: array.Type().Element()}, at)
	if _, bare := pair.Right.(*plan.Ref); !bare {
		array = b.coerce(array, value.ArrayOf(pair.Right.Type()), at)
	}
	return negatedIf(e.All, &plan.AnyElement{Op: op, Operand: pair.Left, Array: array})
}

func (b *binder) requireArray(e plan.Expr, at int) {
	if t := e.Type(); t.Kind != value.Array {
		b.fail(at, sqlerr.WrongObjectType, "ANY and ALL need an array or a subquery, not type %s", t.Name())
	}
}

// anyMatch binds the ANY form of an operator that is not a comparison, such as LIKE.
func (b *binder) anyMatch(e *ast.Quantified) plan.Expr {
	name, negate, at := string(e.Op), e.All, e.Offset()
	switch e.Op {
	case ast.LikeOp, ast.NotLikeOp:
		name, negate = "like", negate != (e.Op == ast.NotLikeOp)
	case ast.LikeFoldOp, ast.NotLikeFoldOp:
		name, negate = "ilike", negate != (e.Op == ast.NotLikeFoldOp)
	}
	test := func(row, found []plan.Expr) plan.Expr {
		match := b.builtin(name, at, slices.Concat(row, found)...)
		if match.Type().Kind != value.Bool || len(row) > 1 {
			b.fail(at, sqlerr.WrongObjectType, "ANY and ALL need an operator that compares two values, which %s does not", e.Op)
		}
		return negatedIf(negate, match)
	}
	if e.Query != nil {
		return b.anySubquery(e.X, e.Query, test)
	}
	var lets letBindings
	row, array := b.fieldsOnce(&lets, e.X), b.expr(e.Array)
	if isUntyped(array) {
		array = b.adopt(array, value.ArrayOf(textType))
	}
	b.requireArray(array, e.Array.Offset())
	array = b.evaluateOnce(&lets, array)
	b.subqueries++
	elements, columns := b.functionScan("unnest", []plan.Expr{array}, at)
	search := &plan.Subquery{Kind: plan.AnySubquery, Plan: elements, T: booleanType, Test: test(row, []plan.Expr{b.ref(columns[0].slot)})}
	known := plan.When{Condition: &plan.IsNull{Operand: array, Negated: true}, Result: search}
	return lets.wrap(&plan.Case{Whens: []plan.When{known}, Else: &plan.Const{T: booleanType}, T: booleanType})
}

// isStaticParameter reports whether e is a placeholder whose type a client will be told, and so must be PostgreSQL's.
func (b *binder) isStaticParameter(e plan.Expr) bool {
	_, isParameter := e.(*untypedParam)
	return isParameter && b.env.Dialect.Has(dialect.StaticParameters)
}
