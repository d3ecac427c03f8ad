package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var selectClause = clause{name: "the select list", allows: aggregates | windowFunctions | setFunctions | rowNumbers}

// selectBlock binds a SELECT with the clauses of the query q that apply to it.
// Every clause is bound before the plan is put together, since a late one can add
// to an early step: an aggregate in ORDER BY, or ROWNUM in the select list.
func (b *binder) selectBlock(s *ast.Select, q *ast.Query) result {
	k := b.enter()
	if q.Locks != nil {
		k.locking = &locking{clauses: q.Locks}
	}
	node := b.fromList(s.From)
	if s.Into != nil {
		b.fail(s.Into.Offset(), sqlerr.SyntaxError, "SELECT ... INTO is allowed only in the first SELECT of a whole statement")
	}
	b.applyHints(s.Hints)
	if s.Hierarchy != nil {
		b.startHierarchy(s.Hierarchy)
	}
	for _, item := range s.Items {
		b.leaveOpen(item.Expr)
	}
	whereUses := len(b.params.uses)
	where := b.where(s.Where)

	list := b.expand(s.Items)
	b.groupBy(s, &list)
	k.keySetCalls, k.setCalls = k.setCalls, nil
	b.declareWindows(s.Windows)

	k.clause = selectClause
	itemUses := len(b.params.uses)
	b.bindItems(&list)
	b.params.moveAhead(itemUses, whereUses)
	order := b.sortKeys(&list, q.OrderBy)
	distinct := b.distinctKeys(s, &list, order)
	var having plan.Expr
	if s.Having != nil {
		k.clause = clause{name: "HAVING", allows: aggregates | rowNumbers}
		having = b.condition(s.Having, "HAVING")
	}

	grouped := s.GroupBy != nil || having != nil || k.calls != nil
	rowByRow := !grouped && !s.Distinct && k.windows == nil && k.setCalls == nil && k.hierarchy == nil
	node = b.restrict(node, where)
	if grouped {
		node = filtered(b.aggregate(b.joinSetCalls(node, k.keySetCalls), s.Offset()), having)
	}
	windowSetCalls := k.takeWindowSetCalls()
	node = b.joinSetCalls(node, windowSetCalls)
	for _, window := range k.windows {
		window.Input, node = node, window
	}
	// As in PostgreSQL, the sets are expanded after the sort, and so after DISTINCT ON, if no key of any clause needs one.
	beforeSort, afterSort := k.setCalls, []setCall(nil)
	if k.setCalls != nil && order != nil && k.keySetCalls == nil && windowSetCalls == nil && !keysReadSets(k.setCalls, &list, order, distinct) {
		beforeSort, afterSort = nil, k.setCalls
	}
	node = projected(b.joinSetCalls(node, beforeSort), list.early)
	switch {
	case s.DistinctOn != nil:
		node = &plan.Unique{Input: sorted(node, order), Keys: distinct, On: true}
	case s.Distinct:
		node = sorted(&plan.Unique{Input: node, Keys: distinct}, order)
	default:
		node = sorted(node, order)
	}
	if k.locking != nil {
		if !rowByRow {
			b.fail(q.Locks[0].Offset(), sqlerr.FeatureNotSupported,
				"row locks are not allowed with DISTINCT, grouping, aggregates, window functions, set-returning functions or CONNECT BY")
		}
		node = b.lockRows(node, where, &list)
	}
	r := b.deliver(b.limit(b.joinSetCalls(node, afterSort), q, order), &list)
	if rowByRow && len(k.from) == 1 && k.from[0].scan != nil {
		r.rowsOf = k.from[0].relation
	}
	b.leave()
	return r
}

// whereTerms is a bound WHERE clause, split by the step at which each term applies.
type whereTerms struct {
	joining   plan.Expr // before CONNECT BY
	filter    recheckCondition
	numbering plan.Expr // reads ROWNUM
}

// recheckCondition is a condition that may be tested again on the newest version of a locked row.
type recheckCondition struct {
	expr plan.Expr
	// A subquery cannot stand in two places of a plan. If expr holds one, these say how to bind it again.
	terms []ast.Expr
	at    nameScope
}

func (b *binder) recheckCondition(e plan.Expr, terms []ast.Expr, subqueriesBefore int) recheckCondition {
	if b.subqueries == subqueriesBefore {
		return recheckCondition{expr: e}
	}
	at, k := b.nameScope, b.block
	at.block = &block{parent: k.parent, visible: slices.Clone(k.visible), clause: k.clause}
	return recheckCondition{e, slices.Clone(terms), at}
}

// appendRecheck appends a copy of c to a list of conditions.
func (b *binder) appendRecheck(list []plan.Expr, c recheckCondition) []plan.Expr {
	switch {
	case c.expr == nil:
		return list
	case c.terms == nil:
		return append(list, c.expr)
	}
	b.rebind(c.at, func() {
		for _, term := range c.terms {
			list = append(list, b.condition(term, "WHERE"))
		}
	})
	return list
}

func (b *binder) where(e ast.Expr) (r whereTerms) {
	if e == nil {
		return r
	}
	k, subqueries := b.block, b.subqueries
	k.clause = clause{name: "WHERE", allows: rowNumbers}
	terms, of := []ast.Expr{e}, "WHERE"
	if and, ok := e.(*ast.Logical); ok && and.Op == ast.And {
		terms, of = and.Args, "AND"
	}
	var joining, numbering []plan.Expr
	filter, filterTerms := make([]plan.Expr, 0, len(terms)), make([]ast.Expr, 0, len(terms))
	for _, term := range terms {
		start := b.clock
		bound := b.condition(term, of)
		switch {
		case k.rowNumber != nil && k.rowNumber.readAt > start:
			numbering = append(numbering, bound)
		case k.hierarchy != nil && k.hierarchy.readAt() <= start && readSince(k.from, start) > 1:
			joining = append(joining, bound)
		default:
			filter, filterTerms = append(filter, bound), append(filterTerms, term)
		}
	}
	return whereTerms{plan.Conjoin(joining), b.recheckCondition(plan.Conjoin(filter), filterTerms, subqueries), plan.Conjoin(numbering)}
}

// restrict puts the hierarchy, the WHERE clause and the row numbers of the block on top of its FROM clause.
func (b *binder) restrict(node plan.Node, where whereTerms) plan.Node {
	k := b.block
	if h := k.hierarchy; h != nil {
		h.node.Input, node = filtered(node, where.joining), h.node
	}
	node = filtered(node, where.filter.expr)
	if k.rowNumber != nil {
		node = &plan.RowNumber{Input: node, Slot: k.rowNumber.slot, Condition: where.numbering}
	}
	return node
}
