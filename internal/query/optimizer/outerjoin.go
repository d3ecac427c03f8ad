package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// reducedKind returns the kind that join has in effect beneath conds: the rows that
// an outer join fills with NULLs need not be made if a condition then discards them.
func reducedKind(join *plan.Join, conds []plan.Expr) plan.JoinKind {
	if join.Kind != plan.LeftJoin && join.Kind != plan.RightJoin && join.Kind != plan.FullJoin {
		return join.Kind
	}
	discards := func(side plan.Node) bool {
		slots := plan.OutputSlots(side)
		return slices.ContainsFunc(conds, func(e plan.Expr) bool { return rejectsNulls(e, slots) })
	}
	keepsLeft := join.Kind != plan.RightJoin && !discards(join.Right)
	keepsRight := join.Kind != plan.LeftJoin && !discards(join.Left)
	switch {
	case keepsLeft && keepsRight:
		return plan.FullJoin
	case keepsLeft:
		return plan.LeftJoin
	case keepsRight:
		return plan.RightJoin
	}
	return plan.InnerJoin
}

// rejectsNulls reports whether cond cannot be true when all of slots are NULL.
func rejectsNulls(cond plan.Expr, slots plan.SlotSet) bool {
	switch e := cond.(type) {
	case *plan.And:
		return slices.ContainsFunc(e.Terms, func(term plan.Expr) bool { return rejectsNulls(term, slots) })
	case *plan.Or:
		return !slices.ContainsFunc(e.Terms, func(term plan.Expr) bool { return !rejectsNulls(term, slots) })
	case *plan.IsNull:
		return e.Negated && propagatesNull(e.Operand, slots)
	case *plan.AnyElement:
		return e.Op.IsStrict() && propagatesNull(e.Operand, slots)
	}
	return propagatesNull(cond, slots)
}

// propagatesNull reports whether e is NULL when all of slots are.
func propagatesNull(e plan.Expr, slots plan.SlotSet) bool {
	switch e := e.(type) {
	case *plan.Ref:
		return slots.Has(e.Slot)
	case *plan.Cast:
		return propagatesNull(e.Operand, slots)
	case *plan.Not:
		return propagatesNull(e.Operand, slots)
	case *plan.InList:
		return len(e.List) > 0 && propagatesNull(e.Operand, slots)
	case *plan.Compare:
		return e.Op.IsStrict() && (propagatesNull(e.Left, slots) || propagatesNull(e.Right, slots))
	case *plan.Call:
		return e.Fn.Strict && slices.ContainsFunc(e.Args, func(arg plan.Expr) bool { return propagatesNull(arg, slots) })
	}
	return false
}

// bestFullJoin plans a full join, which takes no part in the ordering of its neighbours.
func (p *planner) bestFullJoin(n *plan.Join) candidate {
	left, right := p.best(n.Left, request{}), p.best(n.Right, request{})
	if left.rows < right.rows && !p.stmt.Hints.FixedJoinOrder {
		left, right = right, left
	}
	leftSlots, rightSlots := plan.OutputSlots(left.node), plan.OutputSlots(right.node)
	join := &plan.Join{Kind: plan.FullJoin, Method: plan.LoopJoin}
	var rest []plan.Expr
	for _, cond := range conditions(n.Condition) {
		key, ok := asJoinKey(cond, leftSlots, rightSlots)
		if ok && !plan.IsVolatile(cond) && p.stmt.Hints.JoinMethod != plan.LoopJoin {
			join.Keys = append(join.Keys, key)
		} else {
			rest = append(rest, cond)
		}
	}
	if slices.ContainsFunc(rest, neverTrue) {
		// Nothing matches. Keys that are NULL say so without a look at every pair.
		join.Keys, rest = []plan.JoinKey{{Left: unknownExpr, Right: unknownExpr}}, nil
	}
	cost := left.rows * right.rows * loopPairCost
	if len(join.Keys) > 0 {
		join.Method, cost = plan.HashJoin, hashJoinCost(left.rows, right.rows)
		if leftKeys, rightKeys, ok := mergeOrders(join.Keys); ok && p.stmt.Hints.JoinMethod == plan.MergeJoin {
			join.Method, left, right = plan.MergeJoin, sorted(left, leftKeys, 0), sorted(right, rightKeys, 0)
		}
	}
	join.Left, join.Right, join.Condition = left.node, right.node, conjoin(rest)
	return newCandidate(join, costEstimate{rows: left.rows + right.rows, startup: right.cost, cost: left.cost + right.cost + cost})
}
