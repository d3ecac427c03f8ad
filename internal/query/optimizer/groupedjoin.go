package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// unnestProject joins in the aggregates that a select list computes for each row.
// Under a Limit they stay: few rows will need them.
func (p *planner) unnestProject(n *plan.Project, limited bool) {
	input := &n.Input
	if sort, ok := n.Input.(*plan.Sort); ok {
		input = &sort.Input
	}
	if limited || keepsOrder(*input) {
		return
	}
	outer, own := plan.OutputSlots(*input), slotsOf(n.Outputs)
	for i := range n.Outputs {
		if e := &n.Outputs[i].Expr; !reads(*e, own) {
			*e = p.groupedJoins(input, outer, *e)
		}
	}
}

// groupedJoins returns e with its correlated aggregate subqueries replaced by the
// columns of joins, which it adds to input. It leaves those that e may not evaluate.
func (p *planner) groupedJoins(input *plan.Node, outer plan.SlotSet, e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Subquery:
		if result := p.groupedJoin(input, outer, e); result != nil {
			p.unnested++
			return result
		}
	case *plan.Compare, *plan.Call, *plan.Cast, *plan.Not, *plan.IsNull:
		return plan.MapOperands(e, func(operand plan.Expr) plan.Expr { return p.groupedJoins(input, outer, operand) })
	case *plan.Coalesce:
		args := slices.Clone(e.Args)
		args[0] = p.groupedJoins(input, outer, args[0])
		return &plan.Coalesce{Args: args, T: e.T}
	}
	return e
}

// groupedJoin turns (SELECT f(x) FROM t WHERE t.k = outer.k) into a left join with
// (SELECT k, f(x) FROM t GROUP BY k), and returns what stands for the subquery, or nil.
func (p *planner) groupedJoin(input *plan.Node, outer plan.SlotSet, s *plan.Subquery) plan.Expr {
	if s.Kind != plan.ScalarSubquery || p.unnested >= maxUnnested || plan.IsVolatileTree(s.Plan) {
		return nil
	}
	top, result := s.Plan, plan.Expr(&plan.Ref{Slot: s.Result, T: s.T})
	if project, ok := top.(*plan.Project); ok {
		if !isInlinable(project.Outputs) {
			return nil
		}
		top, result = project.Input, substitute(result, project.Outputs)
	}
	aggregate, ok := top.(*plan.Aggregate)
	if !ok || len(aggregate.Keys) > 0 || aggregate.Sets != nil {
		return nil
	}
	defaults, ok := p.emptyGroup(aggregate.Calls, outer)
	if !ok {
		return nil
	}
	rows, conds, ok := decorrelated(aggregate.Input, outer)
	if !ok || len(conds) == 0 {
		return nil
	}
	inner := plan.OutputSlots(rows)
	equalities := make([]plan.JoinKey, len(conds))
	for i, cond := range conds {
		if equalities[i], ok = asJoinKey(cond, outer, inner); !ok || !isCopyable(cond) || !rarelyFails(equalities[i].Right) {
			return nil
		}
	}

	grouped := &plan.Aggregate{Input: rows, Calls: aggregate.Calls}
	for i, equality := range equalities {
		key := p.newSlot(equality.Right)
		grouped.Keys = append(grouped.Keys, plan.Output{Slot: key.Slot, Expr: equality.Right})
		conds[i] = &plan.Compare{Op: conds[i].(*plan.Compare).Op, Left: equality.Left, Right: key}
	}
	*input = &plan.Join{Kind: plan.LeftJoin, Left: *input, Right: grouped, Condition: plan.Conjoin(conds)}
	return substitute(result, defaults)
}

// emptyGroup returns replacements for those calls, the counts, that are not NULL over
// no rows. It fails if the calls cannot safely be computed for every group.
func (p *planner) emptyGroup(calls []plan.AggregateCall, outer plan.SlotSet) (defaults []plan.Output, ok bool) {
	unsafe := func(e plan.Expr) bool { return !rarelyFails(e) || reads(e, outer) }
	for _, call := range calls {
		if slices.ContainsFunc(call.Args, unsafe) || unsafe(call.Filter) || call.Fn.Collects || call.OrderBy != nil {
			return nil, false
		}
		empty, err := call.Fn.New(&function.Context{}).Result()
		if err != nil {
			return nil, false
		}
		if !empty.IsNull() {
			ref := p.ref(call.Slot)
			orEmpty := &plan.Coalesce{Args: []plan.Expr{ref, &plan.Const{Value: empty, T: ref.T}}, T: ref.T}
			defaults = append(defaults, plan.Output{Slot: call.Slot, Expr: orEmpty})
		}
	}
	return defaults, true
}

// asJoinKey reads cond as an equality between something of left and something of right.
func asJoinKey(cond plan.Expr, left, right plan.SlotSet) (key plan.JoinKey, ok bool) {
	compare, ok := cond.(*plan.Compare)
	if !ok || compare.Op != plan.Equal && compare.Op != plan.NotDistinct {
		return key, false
	}
	key = plan.JoinKey{Left: compare.Left, Right: compare.Right, MatchNull: compare.Op == plan.NotDistinct}
	if reads(key.Left, right) {
		key.Left, key.Right = key.Right, key.Left
	}
	return key, reads(key.Left, left) && !reads(key.Left, right) && reads(key.Right, right) && !reads(key.Right, left)
}
