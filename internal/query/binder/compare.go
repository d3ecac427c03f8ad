package binder

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// compareOp takes an operator that is a comparison.
func compareOp(written ast.Op) plan.CompareOp {
	op := plan.Equal
	for op.String() != string(written) {
		op++
	}
	return op
}

// align brings values that will be compared to one run-time representation, in place.
// Those that have it already are left bare, so that an index on them applies.
func (b *binder) align(list []plan.Expr, op plan.CompareOp, at int) {
	b.alignOIDs(list)
	common, clash := b.commonType(list)
	if clash >= 0 {
		b.noOperator(common, op, list[clash].Type(), at)
	}
	if !common.Comparable() {
		b.noOperator(common, op, common, at)
	}
	for i, e := range list {
		if t := e.Type(); t.Kind.Runtime() != common.Kind.Runtime() || t.Elem.Runtime() != common.Elem.Runtime() {
			list[i] = b.coerce(e, common, at)
		}
	}
}

func (b *binder) noOperator(left value.Type, op plan.CompareOp, right value.Type, at int) {
	if !op.IsStrict() {
		op = plan.Equal
	}
	err := sqlerr.New(sqlerr.UndefinedFunction, "operator does not exist: %s %s %s", left.Name(), op, right.Name())
	b.raise(at, sqlerr.Hinted(err, "you might need to add explicit type casts"))
}

func (b *binder) compare(op plan.CompareOp, left, right plan.Expr, at int) *plan.Compare {
	pair := [...]plan.Expr{left, right}
	for i, e := range pair {
		// PostgreSQL compares a VARCHAR as text, so that is the type of a parameter beside one.
		if _, open := e.(*untypedParam); open && b.env.Dialect.Has(dialect.StaticParameters) {
			if t := plain(pair[1-i].Type()); t.Kind == value.Text && t.Spelling == value.SpelledVarchar {
				pair[i] = b.adopt(e, textType)
			}
		}
	}
	b.align(pair[:], op, at)
	return &plan.Compare{Op: op, Left: pair[0], Right: pair[1]}
}

// requireOrder fails unless values of e's type can be sorted and grouped.
func (b *binder) requireOrder(e plan.Expr, at int) plan.Expr {
	if t := e.Type(); !t.Comparable() {
		b.raise(at, sqlerr.Hinted(sqlerr.New(sqlerr.UndefinedFunction, "could not identify an equality operator for type %s", t.Name()),
			"cast it to jsonb or text"))
	}
	return e
}

func (b *binder) comparison(op plan.CompareOp, left, right ast.Expr, at int) plan.Expr {
	if !isRow(left) && !isRow(right) {
		return b.compare(op, b.expr(left), b.expr(right), at)
	}
	if sub, ok := right.(*ast.Subquery); ok {
		return b.compareWithSubquery(left, sub.Query, func(row, found []plan.Expr) plan.Expr { return b.compareRows(op, row, found, at) })
	}
	if sub, ok := left.(*ast.Subquery); ok {
		return b.compareWithSubquery(right, sub.Query, func(row, found []plan.Expr) plan.Expr { return b.compareRows(op, found, row, at) })
	}
	return b.compareRows(op, b.fields(left), b.fields(right), at)
}

func (b *binder) compareRows(op plan.CompareOp, left, right []plan.Expr, at int) plan.Expr {
	if len(left) != len(right) {
		b.fail(at, sqlerr.SyntaxError, "unequal number of entries in row expressions")
	}
	terms := make([]plan.Expr, len(left))
	for i := range left {
		terms[i] = b.compare(op, left[i], right[i], at)
	}
	switch {
	case op == plan.Equal || op == plan.NotDistinct || len(terms) == 1:
		return plan.Conjoin(terms)
	case op == plan.NotEqual || op == plan.Distinct:
		return anyOf(terms)
	}
	ordered := &plan.RowCompare{Op: op}
	for _, term := range terms {
		pair := term.(*plan.Compare)
		ordered.Left, ordered.Right = append(ordered.Left, pair.Left), append(ordered.Right, pair.Right)
	}
	return ordered
}

// fieldsOnce is fields for a row that is compared more than once.
func (b *binder) fieldsOnce(s *letBindings, e ast.Expr) []plan.Expr {
	row := b.fields(e)
	for i, field := range row {
		row[i] = b.evaluateOnce(s, field)
	}
	return row
}

func (b *binder) between(e *ast.Between) plan.Expr {
	var lets letBindings
	x := b.fieldsOnce(&lets, e.X)
	within := func(low, high []plan.Expr) plan.Expr {
		above, below, join := plan.GreaterEqual, plan.LessEqual, plan.Conjoin
		if e.Not {
			above, below, join = plan.Less, plan.Greater, anyOf
		}
		return join([]plan.Expr{b.compareRows(above, x, low, e.Offset()), b.compareRows(below, x, high, e.Offset())})
	}
	if !e.Symmetric {
		return lets.wrap(within(b.fields(e.Low), b.fields(e.High)))
	}
	low, high := b.fieldsOnce(&lets, e.Low), b.fieldsOnce(&lets, e.High)
	either := []plan.Expr{within(low, high), within(high, low)}
	if e.Not {
		return lets.wrap(plan.Conjoin(either))
	}
	return lets.wrap(anyOf(either))
}

func (b *binder) in(e *ast.In) plan.Expr {
	if e.Query == nil {
		return negatedIf(e.Not, b.inList(e.X, e.List, e.Offset()))
	}
	return negatedIf(e.Not, b.anySubquery(e.X, e.Query, func(row, found []plan.Expr) plan.Expr {
		return b.compareRows(plan.Equal, row, found, e.Offset())
	}))
}

func (b *binder) inList(x ast.Expr, list []ast.Expr, at int) plan.Expr {
	if isRow(x) {
		var lets letBindings
		row, terms := b.fieldsOnce(&lets, x), make([]plan.Expr, len(list))
		for i, item := range list {
			terms[i] = b.compareRows(plan.Equal, row, b.fields(item), item.Offset())
		}
		return lets.wrap(anyOf(terms))
	}
	all := make([]plan.Expr, 1+len(list))
	all[0] = b.expr(x)
	for i, item := range list {
		all[1+i] = b.expr(item)
	}
	if len(list) == 1 {
		return b.compare(plan.Equal, all[0], all[1], at)
	}
	b.align(all, plan.Equal, at)
	return &plan.InList{Operand: all[0], List: all[1:]}
}
