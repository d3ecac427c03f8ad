package binder

import (
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func sortKey(e plan.Expr, o ast.OrderItem) plan.SortKey {
	return plan.SortKey{Expr: e, Descending: o.Desc, NullsFirst: o.Nulls == ast.NullsFirst || o.Nulls == ast.NullsDefault && o.Desc}
}

func sorted(input plan.Node, keys []plan.SortKey) plan.Node {
	if len(keys) == 0 {
		return input
	}
	return &plan.Sort{Input: input, Keys: keys}
}

// plainSortKeys binds an ORDER BY that cannot name result columns.
func (b *binder) plainSortKeys(order []ast.OrderItem) []plan.SortKey {
	var keys []plan.SortKey
	for _, o := range order {
		keys = append(keys, sortKey(b.requireOrder(b.typed(o.Expr), o.Expr.Offset()), o))
	}
	return keys
}

// sortKeys binds the ORDER BY of a query. Each key is a reference to an item of the list.
func (b *binder) sortKeys(list *selectList, order []ast.OrderItem) []plan.SortKey {
	if order != nil {
		b.checkWidth(len(order), order[0].Expr.Offset())
	}
	var keys []plan.SortKey
	for _, o := range order {
		row, isRow := o.Expr.(*ast.Row)
		if !isRow {
			keys = append(keys, sortKey(b.computeEarly(list, b.itemFor(list, o.Expr, "ORDER BY")), o))
			continue
		}
		// The fields of a row are expressions, never the names or positions of result columns.
		for _, field := range row.Items {
			keys = append(keys, sortKey(b.computeEarly(list, b.itemLike(list, field)), o))
		}
	}
	return keys
}

// itemFor returns the item that a term of ORDER BY or DISTINCT ON means: by name,
// by position, or by being the same expression.
func (b *binder) itemFor(list *selectList, e ast.Expr, of string) int {
	if i := b.itemAt(list, e, of); i >= 0 {
		return i
	}
	m := b.matcherIn(b.block)
	if i := b.itemNamed(list, e, of, func(x, y *item) bool { return m.Same(x.expr, y.expr) }); i >= 0 {
		return i
	}
	return b.itemLike(list, e)
}

// itemLike returns the item that is the same expression as e. Failing that it adds a hidden one.
func (b *binder) itemLike(list *selectList, e ast.Expr) int {
	hidden := item{at: e.Offset(), syntax: e}
	b.block.ordering = true
	b.bindItem(&hidden)
	b.block.ordering = false
	hidden.expr = b.settle(hidden.expr)
	m := b.matcherIn(b.block)
	for i := range list.items {
		if m.Same(list.items[i].expr, hidden.expr) {
			return i
		}
	}
	list.items = append(list.items, hidden)
	return len(list.items) - 1
}

// itemAt returns the item whose position e is, or -1 if e is not a constant.
func (b *binder) itemAt(list *selectList, e ast.Expr, of string) int {
	literal, ok := e.(*ast.Literal)
	if !ok {
		return -1
	}
	if literal.Kind != ast.IntegerLiteral {
		b.fail(e.Offset(), sqlerr.SyntaxError, "non-integer constant in %s", of)
	}
	position, err := strconv.Atoi(literal.Text)
	if err != nil || position < 1 || position > list.shown {
		b.fail(e.Offset(), sqlerr.InvalidColumnReference, "%s position %s is not in select list", of, literal.Text)
	}
	return position - 1
}

// itemNamed returns the item whose name e is, or -1. Several of that name must be alike.
func (b *binder) itemNamed(list *selectList, e ast.Expr, of string, alike func(x, y *item) bool) int {
	ref, ok := e.(*ast.ColumnRef)
	if !ok || len(ref.Name) > 1 {
		return -1
	}
	match := -1
	for i := range list.shown {
		switch it := &list.items[i]; {
		case !ref.Name[0].Means(it.name):
		case match < 0:
			match = i
		case !alike(&list.items[match], it):
			b.fail(e.Offset(), sqlerr.AmbiguousColumn, "%s %q is ambiguous", of, ref.Name)
		}
	}
	return match
}

// distinctKeys returns the keys of DISTINCT or DISTINCT ON, which must agree with the order.
func (b *binder) distinctKeys(s *ast.Select, list *selectList, order []plan.SortKey) (keys []plan.Expr) {
	if !s.Distinct {
		return nil
	}
	if s.DistinctOn == nil {
		if len(list.items) > list.shown {
			b.fail(list.items[list.shown].at, sqlerr.InvalidColumnReference, "for SELECT DISTINCT, ORDER BY expressions must appear in select list")
		}
		for i := range list.items {
			keys = append(keys, b.computeEarly(list, i))
		}
		return keys
	}
	unsorted := map[plan.Slot]bool{}
	for _, e := range s.DistinctOn {
		i := b.itemFor(list, e, "DISTINCT ON")
		keys = append(keys, b.computeEarly(list, i))
		unsorted[list.items[i].slot] = true
	}
	remaining := len(unsorted)
	for _, key := range order {
		slot := key.Expr.(*plan.Ref).Slot
		switch first, isKey := unsorted[slot]; {
		case first:
			unsorted[slot] = false
			remaining--
		case !isKey && remaining > 0:
			b.fail(s.DistinctOn[0].Offset(), sqlerr.InvalidColumnReference, "SELECT DISTINCT ON expressions must match initial ORDER BY expressions")
		}
	}
	return keys
}

// limit applies the LIMIT and OFFSET of q.
func (b *binder) limit(input plan.Node, q *ast.Query, order []plan.SortKey) plan.Node {
	if q.Limit == nil && q.Skip == nil {
		return input
	}
	countType := bigintType
	if q.Percent {
		countType = doubleType
	}
	node := &plan.Limit{Input: input, Percent: q.Percent}
	node.Count, node.Offset = b.count(q.Limit, countType, "LIMIT"), b.count(q.Skip, bigintType, "OFFSET")
	if q.WithTies {
		if order == nil {
			b.fail(q.Offset(), sqlerr.SyntaxError, "WITH TIES cannot be specified without ORDER BY clause")
		}
		node.Ties = slices.Clone(order)
	}
	return node
}

// count binds a number of rows, which may be absent.
func (b *binder) count(e ast.Expr, t value.Type, of string) plan.Expr {
	if e == nil {
		return nil
	}
	bound := b.sameForAllRows(e, of)
	converted, ok := b.convert(bound, t, value.Assignment, e.Offset())
	if !ok {
		b.fail(e.Offset(), sqlerr.DatatypeMismatch, "argument of %s must be type %s, not type %s", of, t.Name(), bound.Type().Name())
	}
	return converted
}

// sameForAllRows binds an expression that must not read the columns of its own block.
func (b *binder) sameForAllRows(e ast.Expr, of string) plan.Expr {
	k, start := b.block, b.clock
	saved := k.clause
	k.clause = clause{name: of}
	bound := b.expr(e)
	if k.clause = saved; k.readAt > start {
		b.fail(e.Offset(), sqlerr.InvalidColumnReference, "argument of %s must not contain variables", of)
	}
	return bound
}
