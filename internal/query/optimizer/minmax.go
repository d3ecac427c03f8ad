package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// indexEnds plans an aggregate of nothing but MIN and MAX over one table by reading
// a single row for each from the end of an index.
func (p *planner) indexEnds(n *plan.Aggregate) (c candidate, ok bool) {
	input, conds := n.Input, []plan.Expr(nil)
	if filter, ok := input.(*plan.Filter); ok {
		input, conds = filter.Input, conditions(filter.Condition)
	}
	scan, ok := input.(*plan.Scan)
	if !ok || len(n.Calls) == 0 || scan.RowID != plan.NoSlot || scan.RowVersion != plan.NoSlot ||
		slices.ContainsFunc(conds, func(e plan.Expr) bool { return !isCopyable(e) }) ||
		slices.ContainsFunc(n.Calls, func(call plan.AggregateCall) bool {
			return call.Fn.Name != "min" && call.Fn.Name != "max" || call.Filter != nil || call.OrderBy != nil || !isCopyable(call.Args[0])
		}) {
		return c, false
	}
	for i, call := range n.Calls {
		end, ok := p.indexEnd(scan, conds, call)
		if !ok {
			return c, false
		}
		if i > 0 {
			both := &plan.Join{Left: c.node, Right: end.node, Method: plan.LoopJoin, Lateral: true}
			end = newCandidate(both, c.blocked(1, end.cost))
		}
		c = end
	}
	return c, true
}

func (p *planner) indexEnd(scan *plan.Scan, conds []plan.Expr, call plan.AggregateCall) (c candidate, ok bool) {
	// Each call reads the table into slots of its own, and only the columns that it needs.
	needed := plan.ReadSlots(&plan.And{Terms: append(slices.Clone(conds), call.Args[0])})
	own := *scan
	own.Columns = make([]plan.Slot, len(scan.Columns))
	var renaming []plan.Output
	for i, slot := range scan.Columns {
		if needed.Has(slot) {
			ref := p.newSlot(p.ref(slot))
			own.Columns[i], renaming = ref.Slot, append(renaming, plan.Output{Slot: slot, Expr: ref})
		}
	}
	arg := substitute(call.Args[0], renaming)
	rows := p.best(&own, request{
		conds: append(substituteAll(conds, renaming), &plan.IsNull{Operand: arg, Negated: true}),
		order: ordering{keys: []plan.SortKey{{Expr: arg, Descending: call.Fn.Name == "max"}}, required: true},
		limit: 1,
	})
	if !rows.ordered {
		return c, false
	}
	first := newCandidate(&plan.Limit{Input: rows.node, Count: intExpr(1)}, costEstimate{rows: 1, cost: rows.costOfFirst(earlyStopCaution)})
	call.Args = []plan.Expr{arg}
	return newCandidate(&plan.Aggregate{Input: first.node, Calls: []plan.AggregateCall{call}}, first.blocked(1, 0)), true
}
