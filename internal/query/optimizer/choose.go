package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// Rows assumed of sources that have no statistics.
const (
	workRows   = 10
	recursions = 10
)

// choose replaces the tree by the cheapest physical plan found for it.
func (p *planner) choose() {
	if p.nested {
		plan.WalkNodes(p.stmt.Root, p.noteCaptured)
		p.chooseSubplans(p.stmt.Root)
	}
	p.stmt.Root = p.best(p.stmt.Root, request{}).node
	if p.inlined {
		p.pruneColumns()
	}
}

func (p *planner) noteCaptured(n plan.Node) {
	p.poll()
	plan.EachSubquery(n, func(s *plan.Subquery) { p.captured.AddAll(plan.OuterSlots(s.Plan)) })
	if join, ok := n.(*plan.Join); ok && join.Lateral {
		p.captured.AddAll(plan.OuterSlots(join.Right))
	}
}

// chooseSubplans plans in place the CTEs and subqueries below n. Nothing is pushed
// into them, so one plan serves every alternative for the tree around them.
func (p *planner) chooseSubplans(n plan.Node) {
	if with, ok := n.(*plan.With); ok {
		for _, cte := range with.Tables {
			p.chooseSubplans(cte.Plan)
			cte.Plan = p.best(cte.Plan, request{}).node
		}
		p.chooseSubplans(with.Input)
		return
	}
	plan.EachSubquery(n, func(s *plan.Subquery) {
		var req request
		if s.Kind == plan.ExistsSubquery {
			req.limit = 1
		}
		p.chooseSubplans(s.Plan)
		s.Plan = p.best(s.Plan, req).node
	})
	plan.EachInput(n, func(input *plan.Node) { p.chooseSubplans(*input) })
}

// best returns a plan for the rows of n that pass req.conds. It changes neither n nor req.
func (p *planner) best(n plan.Node, req request) candidate {
	p.poll()
	p.effort++
	if slices.ContainsFunc(req.conds, neverTrue) && !plan.IsVolatileTree(n) {
		nothing := &plan.Values{Columns: slices.Collect(plan.OutputSlots(n).All())}
		return candidate{nothing, costEstimate{rows: 1, ordered: true}}
	}
	switch n := n.(type) {
	case *plan.Scan:
		return p.bestScan(n, req)
	case *plan.SystemScan:
		return p.bestSystemScan(n, req)
	case *plan.Join:
		return p.bestJoin(n, req)
	case *plan.Filter:
		return p.bestFilter(n, req)
	case *plan.Project:
		return p.bestProject(n, req)
	case *plan.Barrier:
		return p.bestBarrier(n, req)
	case *plan.SetOperation:
		return p.bestSetOperation(n, req)
	case *plan.With:
		return p.bestWith(n, req)
	case *plan.Aggregate:
		return p.bestAggregate(n, req)
	case *plan.Unique:
		return p.bestUnique(n, req)
	case *plan.Window:
		return p.bestWindow(n, req)
	case *plan.Sort:
		return p.bestSort(n, req)
	case *plan.Limit:
		return p.filter(p.bestLimit(n), req.conds)
	}
	return p.filter(p.bestClosed(n, req.limit), req.conds)
}

// bestClosed plans a node that no condition may enter.
func (p *planner) bestClosed(n plan.Node, limit float64) candidate {
	source := func(n plan.Node, rows float64) candidate {
		return newCandidate(n, costEstimate{rows: rows, cost: rows * scanRowCost})
	}
	switch n := n.(type) {
	case *plan.Values:
		return source(n, float64(len(n.Rows)))
	case *plan.FunctionScan:
		return source(n, functionScanRows(n))
	case *plan.CTEScan:
		return source(n, n.CTE.Plan.Estimated().Rows)
	case *plan.WorkScan:
		return source(n, workRows)
	case *plan.Recursive:
		c, initial, step := *n, p.best(n.Initial.Plan, request{}), p.best(n.Step.Plan, request{})
		c.Initial.Plan, c.Step.Plan = initial.node, step.node
		return newCandidate(&c, costEstimate{rows: initial.rows + recursions*step.rows, cost: initial.cost + recursions*step.cost})
	case *plan.Hierarchy:
		c, input := *n, p.best(n.Input, request{})
		c.Input = input.node
		return newCandidate(&c, input.blocked(input.rows, input.rows*hashBuildCost))
	case *plan.RowNumber:
		c, input := *n, p.best(n.Input, request{limit: rowNumberLimit(n)})
		c.Input, input.ordered = input.node, false
		return newCandidate(&c, input.streamed(input.rows, emitCost))
	case *plan.LockRows:
		c, input := *n, p.best(n.Input, request{limit: limit})
		c.Input, input.ordered = input.node, false
		return newCandidate(&c, input.streamed(input.rows, fetchRowCost))
	case *plan.Write:
		c, input := *n, p.best(n.Input, request{})
		c.Input, input.ordered = input.node, false
		return newCandidate(&c, input.streamed(input.rows, fetchRowCost*float64(1+len(n.Table.Indexes))))
	}
	return source(n, 1)
}

func functionScanRows(n *plan.FunctionScan) float64 {
	args := make([]value.Value, len(n.Args))
	for i, arg := range n.Args {
		args[i], _ = constantOf(arg)
	}
	return n.Fn.EstimateRows(args)
}

// rowNumberLimit returns the n of ROWNUM <= n, or 0.
func rowNumberLimit(n *plan.RowNumber) float64 {
	for _, cond := range plan.Conjuncts(n.Condition) {
		if c, ok := cond.(*plan.Compare); ok && slotOf(c.Left) == n.Slot && (c.Op == plan.Less || c.Op == plan.LessEqual) {
			return expectedCount(c.Right)
		}
	}
	return 0
}
