package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// Conditions travel down in a request until they meet a node that they cannot pass.
// Those of an inner query stay ahead of those of an outer one, which they may guard.

// maxSubstitutedSize stops a condition from growing without bound through nested projections.
const maxSubstitutedSize = 200

// filter applies conds above c.
func (p *planner) filter(c candidate, conds []plan.Expr) candidate {
	if len(conds) == 0 {
		return c
	}
	rows := c.rows * p.selectivity(conds, plan.OutputSlots(c.node))
	return newCandidate(&plan.Filter{Input: c.node, Condition: conjoin(conds)}, c.streamed(rows, exprsCost(conds)))
}

// conjoin returns the conjunction of conds, those with subqueries last. Plain comparisons go
// first: they are cheaper than calls, and since they cannot fail they need no guard.
func conjoin(conds []plan.Expr) plan.Expr {
	if len(conds) == 1 {
		return conds[0]
	}
	dear, cheap := partition(conds, plan.HasSubquery)
	plain, calls := partition(cheap, cannotFail)
	return plan.Conjoin(slices.Concat(plain, calls, dear))
}

// passing returns the request for the input of a node above which the conditions in kept stay.
func (r request) passing(conds, kept []plan.Expr) request {
	r.conds = conds
	if len(kept) > 0 {
		r.limit /= defaultSelectivity
	}
	return r
}

func (p *planner) bestFilter(n *plan.Filter, req request) candidate {
	conds := append(conditions(n.Condition), req.conds...)
	var volatile []plan.Expr
	if plan.IsVolatile(n.Condition) {
		volatile, conds = partition(conds, plan.IsVolatile)
	}
	return p.filter(p.best(n.Input, req.passing(conds, volatile)), volatile)
}

func (p *planner) bestProject(n *plan.Project, req request) candidate {
	var pushed, kept []plan.Expr
	if len(req.conds) > 0 && slices.ContainsFunc(n.Outputs, func(o plan.Output) bool { return plan.IsVolatile(o.Expr) }) {
		kept = req.conds
	} else {
		pushed, kept = p.through(n.Outputs, plan.SlotSet{}, req.conds)
	}
	below := req.passing(pushed, kept)
	below.order = req.order.through(n.Outputs)
	input := p.best(n.Input, below)
	input.ordered = input.ordered && len(below.order.keys) > 0
	cost := 0.0
	for _, output := range n.Outputs {
		cost += exprCost(output.Expr)
	}
	return p.filter(newCandidate(&plan.Project{Input: input.node, Outputs: n.Outputs}, input.streamed(input.rows, cost)), kept)
}

// through restates conds in terms of what outputs are computed from. It keeps back
// those that it cannot, and those that read a blocked slot.
func (p *planner) through(outputs []plan.Output, blocked plan.SlotSet, conds []plan.Expr) (pushed, kept []plan.Expr) {
	if len(conds) == 0 {
		return nil, nil
	}
	own := slotsOf(outputs)
	copyable := slices.DeleteFunc(slices.Clone(outputs), func(o plan.Output) bool { return !isCopyable(o.Expr) })
	for _, cond := range conds {
		if reads(cond, blocked) {
			kept = append(kept, cond)
			continue
		}
		restated := substitute(cond, copyable)
		switch {
		case reads(restated, own) || size(restated) > max(size(cond), maxSubstitutedSize):
			kept = append(kept, cond)
		case restated != cond:
			p.inlined = true
			pushed = append(pushed, conditions(p.fold(restated))...)
		default:
			pushed = append(pushed, cond)
		}
	}
	return pushed, kept
}

// through restates o in terms of what outputs are computed from, or gives it up.
func (o ordering) through(outputs []plan.Output) ordering {
	if len(o.keys) == 0 {
		return o
	}
	own := slotsOf(outputs)
	o.keys = slices.Clone(o.keys)
	for i := range o.keys {
		e := substitute(o.keys[i].Expr, outputs)
		if reads(e, own) || !isCopyable(e) || size(e) > maxSubstitutedSize {
			return ordering{}
		}
		o.keys[i].Expr = e
	}
	return o
}

func (p *planner) bestBarrier(n *plan.Barrier, req request) candidate {
	harmless, kept := partition(req.conds, cannotFail)
	input := p.best(n.Input, req.passing(harmless, kept))
	return p.filter(newCandidate(&plan.Barrier{Input: input.node}, input.costEstimate), kept)
}

func (p *planner) bestWith(n *plan.With, req request) candidate {
	input := p.best(n.Input, req)
	for _, cte := range n.Tables {
		input.startup += cte.Plan.Estimated().Cost
		input.cost += cte.Plan.Estimated().Cost
	}
	return newCandidate(&plan.With{Tables: n.Tables, Input: input.node}, input.costEstimate)
}

func (p *planner) bestSetOperation(n *plan.SetOperation, req request) candidate {
	// A branch yields rows that INTERSECT or EXCEPT then removes, and on which a condition might fail.
	pushed, kept := partition(req.conds, func(e plan.Expr) bool { return cannotFail(e) || n.Op == ast.Union && isCopyable(e) })
	c := *n
	c.Branches = slices.Clone(n.Branches)
	streams := n.Op == ast.Union && n.All
	var f costEstimate
	for i := range c.Branches {
		branch := &c.Branches[i]
		var below request
		if len(pushed) > 0 {
			below.conds = substituteAll(pushed, p.renaming(n.Columns, branch.Columns))
		}
		if streams && len(kept) == 0 && len(req.order.keys) == 0 {
			below.limit = req.limit
		}
		input := p.best(branch.Plan, below)
		branch.Plan = input.node
		f.cost += input.cost + input.rows*emitCost
		if !streams {
			f.cost += input.rows * hashBuildCost
		}
		switch {
		case i == 0 || n.Op == ast.Union:
			f.rows += input.rows
		case n.Op == ast.Intersect:
			f.rows = min(f.rows, input.rows)
		}
	}
	if n.Op != ast.Union {
		f.startup = f.cost
	}
	return p.filter(newCandidate(&c, f), kept)
}

// renaming returns the substitution of each slot of to for its fellow in from.
func (p *planner) renaming(from, to []plan.Slot) []plan.Output {
	outputs := make([]plan.Output, 0, len(from))
	for i, slot := range from {
		if slot != plan.NoSlot {
			outputs = append(outputs, plan.Output{Slot: slot, Expr: p.ref(to[i])})
		}
	}
	return outputs
}

// onKeys splits conds into those that hold of all rows with the same keys or of none, and the rest.
func onKeys(n plan.Node, keys, conds []plan.Expr) (pushed, kept []plan.Expr) {
	if len(conds) == 0 {
		return nil, nil
	}
	var keySlots plan.SlotSet
	for _, key := range keys {
		keySlots.Add(slotOf(key))
	}
	others := plan.OutputSlots(n)
	others.RemoveAll(keySlots)
	return partition(conds, func(e plan.Expr) bool { return !reads(e, others) })
}
