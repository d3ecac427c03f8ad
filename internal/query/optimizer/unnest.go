package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// unnestSubqueries turns subqueries into semi, anti and grouped joins. That loses
// nothing: running the subquery for each row, through an index, is one of the ways
// to carry out the join, and is chosen where it is cheapest.
func (p *planner) unnestSubqueries() {
	if p.nested {
		p.unnest(&p.stmt.Root, false)
	}
}

// maxUnnested bounds the joins that subqueries become, for each makes the plan higher and dearer to search.
const maxUnnested = 256

// unnest rewrites the tree at place. limited says that a Limit will read only part of it.
func (p *planner) unnest(place *plan.Node, limited bool) {
	switch (*place).(type) {
	case *plan.Limit:
		limited = true
	case *plan.Project:
	default:
		limited = false
	}
	plan.EachInput(*place, func(input *plan.Node) { p.unnest(input, limited) })
	found := false
	plan.EachSubquery(*place, func(s *plan.Subquery) {
		found = true
		p.unnest(&s.Plan, false)
	})
	if p.poll(); !found {
		return
	}
	switch n := (*place).(type) {
	case *plan.Filter:
		if !keepsOrder(n.Input) {
			*place = p.unnestFilter(n)
		}
	case *plan.Project:
		p.unnestProject(n, limited)
	}
}

// keepsOrder reports whether the order of n's rows may matter above. A join would disturb it.
func keepsOrder(n plan.Node) bool {
	switch n.(type) {
	case *plan.Sort, *plan.Hierarchy, *plan.RowNumber, *plan.Recursive, *plan.LockRows, *plan.Write:
		return true
	case *plan.Join, *plan.Aggregate:
		return false
	}
	found := false
	plan.EachInput(n, func(input *plan.Node) { found = found || keepsOrder(*input) })
	return found
}

func (p *planner) unnestFilter(n *plan.Filter) plan.Node {
	input, outer := n.Input, plan.OutputSlots(n.Input)
	var kept []plan.Expr
	for _, cond := range conditions(n.Condition) {
		if join := p.semiJoin(input, outer, cond); join != nil {
			input = join
			p.unnested++
		} else {
			kept = append(kept, p.groupedJoins(&input, outer, cond))
		}
	}
	return filtered(input, kept)
}

func filtered(input plan.Node, conds []plan.Expr) plan.Node {
	if len(conds) == 0 {
		return input
	}
	return &plan.Filter{Input: input, Condition: plan.Conjoin(conds)}
}

// semiJoin returns the semi or anti join that keeps the rows of input that pass cond, or nil.
func (p *planner) semiJoin(input plan.Node, outer plan.SlotSet, cond plan.Expr) plan.Node {
	kind := plan.SemiJoin
	if not, ok := cond.(*plan.Not); ok {
		kind, cond = plan.AntiJoin, not.Operand
	}
	s, ok := cond.(*plan.Subquery)
	if !ok || p.unnested >= maxUnnested || s.Kind != plan.ExistsSubquery && s.Kind != plan.AnySubquery || plan.IsVolatile(s.Test) {
		return nil
	}
	correlated := plan.OuterSlots(s.Plan).Intersects(outer)
	if correlated && plan.IsVolatileTree(s.Plan) || !correlated && !reads(s.Test, outer) {
		return nil
	}
	inner, conds, ok := decorrelated(withoutTrimmings(s.Plan, s.Kind == plan.ExistsSubquery), outer)
	if !ok {
		return nil
	}
	tests := plan.Conjuncts(s.Test)
	switch {
	case !correlated && (!slices.ContainsFunc(tests, isEquality) || kind == plan.AntiJoin && !p.twoValued(tests)):
		return nil // the executor computes it once, and hashes it if it can
	case kind == plan.AntiJoin && !p.twoValued(tests):
		// NOT IN is true only if every comparison is false.
		tests = []plan.Expr{&plan.Compare{Op: plan.Distinct, Left: s.Test, Right: falseExpr}}
	}
	return &plan.Join{Kind: kind, Left: input, Right: inner, Condition: plan.Conjoin(append(conds, tests...))}
}

func isEquality(e plan.Expr) bool {
	compare, ok := e.(*plan.Compare)
	return ok && compare.Op == plan.Equal
}

// twoValued reports whether none of tests can be NULL.
func (p *planner) twoValued(tests []plan.Expr) bool {
	return !slices.ContainsFunc(tests, func(e plan.Expr) bool {
		compare, ok := e.(*plan.Compare)
		return !ok || !p.neverNull(compare.Left) || !p.neverNull(compare.Right)
	})
}

// withoutTrimmings strips from the top of a subquery what does not change the set
// of its rows or, if only existence matters, whether it has any.
func withoutTrimmings(n plan.Node, existence bool) plan.Node {
	switch n := n.(type) {
	case *plan.Sort:
		return withoutTrimmings(n.Input, existence)
	case *plan.Project:
		if existence {
			return withoutTrimmings(n.Input, true)
		}
	case *plan.Unique:
		if existence {
			return withoutTrimmings(n.Input, true)
		}
	case *plan.Limit:
		if count, ok := constantOf(n.Count); ok && existence && n.Offset == nil && !n.Percent && count.Int() > 0 {
			return withoutTrimmings(n.Input, true)
		}
	}
	return n
}

// decorrelated splits n into a tree that reads none of outer and the conditions
// that must then be applied above it. It does not change n.
func decorrelated(n plan.Node, outer plan.SlotSet) (rest plan.Node, conds []plan.Expr, ok bool) {
	l := decorrelator{outer: outer}
	rest = l.node(n)
	return rest, l.lifted, !plan.OuterSlots(rest).Intersects(outer)
}

// A decorrelator pulls the conditions that read outer slots up out of a subquery's plan.
type decorrelator struct {
	outer  plan.SlotSet
	lifted []plan.Expr
}

func (l *decorrelator) node(n plan.Node) plan.Node {
	switch n := n.(type) {
	case *plan.Filter:
		input := l.node(n.Input)
		return filtered(input, l.condition(n.Condition))
	case *plan.Project:
		// The lifted conditions no longer guard the outputs.
		if !slices.ContainsFunc(n.Outputs, func(o plan.Output) bool { return !rarelyFails(o.Expr) }) {
			return &plan.Project{Input: l.node(n.Input), Outputs: n.Outputs}
		}
	case *plan.Join:
		join := *n
		switch n.Kind {
		case plan.InnerJoin:
			join.Left, join.Right = l.node(n.Left), l.node(n.Right)
			join.Condition = plan.Conjoin(l.condition(n.Condition))
		case plan.LeftJoin, plan.SemiJoin, plan.AntiJoin:
			join.Left = l.node(n.Left)
		}
		return &join
	}
	return n
}

// condition lifts the correlated terms of e and returns the others.
func (l *decorrelator) condition(e plan.Expr) []plan.Expr {
	correlated, own := partition(conditions(e), func(e plan.Expr) bool { return reads(e, l.outer) })
	l.lifted = append(l.lifted, correlated...)
	return own
}

// rarelyFails is cannotFail, but for overflow.
func rarelyFails(e plan.Expr) bool {
	if call, ok := e.(*plan.Call); ok && (call.Fn.Name == "+" || call.Fn.Name == "-" || call.Fn.Name == "*") {
		return !slices.ContainsFunc(call.Args, func(arg plan.Expr) bool { return !rarelyFails(arg) })
	}
	return cannotFail(e)
}
