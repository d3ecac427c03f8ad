package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var aggregateArguments = clause{name: "the arguments of an aggregate", allows: rowNumbers}

// bindAggregated calls bind for the arguments of an aggregate, and returns the block
// that it aggregates: the nearest one whose columns they name.
func (b *binder) bindAggregated(at int, what string, bind func()) *block {
	within := func(k *block) {
		saved := k.clause
		k.clause = aggregateArguments
		bind()
		k.clause = saved
	}
	inner := b.block
	var buffer [4]*columnUse
	ungrouped := buffer[:0]
	for k := inner; k != nil; k = k.parent {
		ungrouped = append(ungrouped, k.ungrouped)
	}
	start := b.clock
	within(inner)
	home, level := inner, 0
	for home != nil && home.readAt <= start {
		home, level = home.parent, level+1
	}
	if home == nil {
		home = inner
	}
	switch {
	case home.clause == aggregateArguments:
		b.fail(at, sqlerr.GroupingError, "aggregate function calls cannot be nested")
	case !home.clause.has(aggregates):
		b.fail(at, sqlerr.GroupingError, "%s are not allowed in %s", what, home.clause.name)
	case home != inner:
		// The columns were taken as they are after grouping; the aggregate needs them as they are before.
		home.ungrouped = ungrouped[level]
		b.rebind(b.nameScope, func() { within(home) })
	}
	return home
}

func (b *binder) aggregateCall(name string, call *ast.FuncCall) plan.Expr {
	var bound plan.AggregateCall
	volatiles := b.volatiles
	k := b.bindAggregated(call.Offset(), "aggregate functions", func() { bound = b.aggregateOf(name, call) })
	if bound.Fn.OrderedSet {
		// The direct argument has one value for a group, so it must also make sense after grouping.
		b.rebind(b.nameScope, func() { b.exprs(call.Args) })
	}
	m := b.matcherIn(k)
	for _, other := range k.calls {
		if b.mayReuseCall(k, volatiles) && other.Fn.Name == name && other.Distinct == bound.Distinct && m.SameLists(other.Args, bound.Args) &&
			m.Same(other.Filter, bound.Filter) && m.SameOrder(other.OrderBy, bound.OrderBy) {
			return b.ref(other.Slot)
		}
	}
	b.checkWidth(len(k.calls)+1, call.Offset())
	bound.Slot = b.newSlot(name, bound.Fn.Result, name != "count")
	k.calls = append(k.calls, bound)
	return b.ref(bound.Slot)
}

// aggregateOf binds a call of an aggregate, but for its slot and its OVER clause.
func (b *binder) aggregateOf(name string, call *ast.FuncCall) plan.AggregateCall {
	at, args := call.Offset(), b.arguments(name, call.Args)
	if len(args) == 0 && !call.Star && name == "count" {
		b.fail(at, sqlerr.WrongObjectType, "count(*) must be used to call a parameterless aggregate function")
	}
	for _, o := range call.WithinGroup {
		args = append(args, b.expr(o.Expr))
	}
	fn, err := resolve(b, function.ResolveAggregate, name, args)
	b.check(at, err)
	if name == "json_agg" && len(call.Args) == 1 && isRow(b.wholeRow(call.Args[0])) {
		fn = fn.OfRows()
	}
	fn.Result = keepingPadding(name, args, fn.Result)
	bound := plan.AggregateCall{Fn: fn, Distinct: call.Distinct}
	switch {
	case fn.OrderedSet && call.WithinGroup == nil:
		b.fail(at, sqlerr.WrongObjectType, "WITHIN GROUP is required for ordered-set aggregate %s", name)
	case fn.OrderedSet && len(call.WithinGroup) > 1:
		b.fail(at, sqlerr.UndefinedFunction, "ordered-set aggregate %s takes one expression in WITHIN GROUP", name)
	case fn.OrderedSet && (call.Distinct || call.OrderBy != nil):
		b.fail(at, sqlerr.SyntaxError, "cannot use DISTINCT or ORDER BY with WITHIN GROUP")
	case fn.OrderedSet:
		b.rebind(b.nameScope, func() { bound.OrderBy = b.plainSortKeys(call.WithinGroup) })
	case call.WithinGroup != nil:
		b.fail(at, sqlerr.WrongObjectType, "%s is not an ordered-set aggregate, so it cannot have WITHIN GROUP", name)
	default:
		bound.OrderBy = b.plainSortKeys(call.OrderBy)
	}
	if call.Distinct {
		b.checkDistinctArguments(args, bound.OrderBy, at)
	}
	bound.Args = b.pass(args, fn.Args, at)
	if call.Filter != nil {
		bound.Filter = b.condition(call.Filter, "FILTER")
	}
	return bound
}

func (b *binder) checkDistinctArguments(args []plan.Expr, order []plan.SortKey, at int) {
	for _, arg := range args {
		b.requireOrder(arg, at)
	}
	m := b.matcherIn(b.block)
	for _, key := range order {
		if !slices.ContainsFunc(args, func(arg plan.Expr) bool { return m.Same(arg, key.Expr) }) {
			b.fail(at, sqlerr.InvalidColumnReference, "in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list")
		}
	}
}
