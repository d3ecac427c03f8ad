package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// rowsPerGroup turns a limit on groups into one on rows, before the rows are known.
const rowsPerGroup = 10

func (p *planner) bestAggregate(n *plan.Aggregate, req request) candidate {
	if len(n.Keys) == 0 && n.Sets == nil {
		return p.filter(p.bestTotal(n), req.conds)
	}
	keys := make([]plan.Expr, len(n.Keys))
	for i, key := range n.Keys {
		keys[i] = key.Expr
	}
	var below request
	kept, servesParent := req.conds, false
	if n.Sets == nil {
		results := plan.OutputSlots(n)
		results.RemoveAll(slotsOf(n.Keys))
		below.conds, kept = p.through(n.Keys, results, req.conds)
		if !p.stmt.Hints.NoSortBeforeGroupBy {
			below.order, servesParent = p.groupOrder(keys, req.order.through(n.Keys))
		}
		if len(kept) == 0 && (servesParent || len(req.order.keys) == 0) && len(below.order.keys) > 0 {
			below.limit = req.limit * rowsPerGroup
		}
	}
	input := p.best(n.Input, below)
	c := *n
	c.Sorted = input.ordered && len(below.order.keys) > 0
	if !c.Sorted && p.stmt.Hints.SortBeforeGroupBy && len(below.order.keys) > 0 {
		input, c.Sorted = sorted(input, below.order.keys, 0), true
	}
	c.Input = input.node

	groups := p.groups(keys, below.conds, input.rows) * float64(max(len(n.Sets), 1))
	f := input.streamed(groups, callsCost(n))
	if f.ordered = c.Sorted && servesParent; !c.Sorted {
		f = input.blocked(groups, hashSetupCost+input.rows*(groupingCost(groups)+callsCost(n))+groups*hashBuildCost)
	}
	return p.filter(newCandidate(&c, f), kept)
}

// bestTotal plans an aggregate of all rows.
func (p *planner) bestTotal(n *plan.Aggregate) candidate {
	c, input := *n, p.best(n.Input, request{})
	c.Input = input.node
	whole := newCandidate(&c, input.blocked(1, input.rows*callsCost(n)))
	if ends, ok := p.indexEnds(n); ok && ends.cost < whole.cost {
		return ends
	}
	return whole
}

func callsCost(n *plan.Aggregate) float64 {
	cost := 0.0
	for i := range n.Calls {
		cost += operatorCost + exprsCost(n.Calls[i].Args)
	}
	return cost
}

// groupOrder returns an order that brings equal keys together, and whether it also
// gives the parent the order that it wished for.
func (p *planner) groupOrder(keys []plan.Expr, wish ordering) (order ordering, servesParent bool) {
	if slices.ContainsFunc(keys, func(e plan.Expr) bool { return !isCopyable(e) }) {
		return order, false
	}
	hashCost := groupingCost(p.mostGroups(keys))
	if len(wish.keys) == 0 || wish.grouping ||
		slices.ContainsFunc(wish.keys, func(k plan.SortKey) bool { return !containsExpr(keys, k.Expr) }) {
		return ordering{keys: ascending(keys), grouping: true, hashCost: hashCost}, false
	}
	order = ordering{keys: slices.Clone(wish.keys), hashCost: hashCost}
	for _, key := range keys {
		if !slices.ContainsFunc(order.keys, func(k plan.SortKey) bool { return plan.SameExpr(k.Expr, key) }) {
			order.keys = append(order.keys, plan.SortKey{Expr: key})
		}
	}
	return order, true
}

func (p *planner) bestUnique(n *plan.Unique, req request) candidate {
	pushed, kept := onKeys(n, n.Keys, req.conds)
	below := request{conds: pushed}
	var servesParent bool
	below.order, servesParent = p.groupOrder(n.Keys, req.order)
	if len(kept) == 0 && (servesParent || len(req.order.keys) == 0) {
		below.limit = req.limit * rowsPerGroup
	}
	input := p.best(n.Input, below)
	c := *n
	c.Input, c.Sorted = input.node, input.ordered && len(below.order.keys) > 0
	cost := groupRowCost
	if c.Sorted {
		cost = operatorCost
	}
	f := input.streamed(p.groups(n.Keys, pushed, input.rows), cost)
	f.ordered = c.Sorted && servesParent
	return p.filter(newCandidate(&c, f), kept)
}

// mostGroups returns the number of values of the most varied of keys that is a column of a large table.
func (p *planner) mostGroups(keys []plan.Expr) float64 {
	most := 1.0
	for _, key := range keys {
		if o := p.originOf(key); o.column != nil && p.tableRows(o.table) > cachedRows {
			p.sampling = true
			most = max(most, p.distinct(key, 1))
		}
	}
	return most
}

// groups estimates how many different keys there are among so many rows that pass conds.
func (p *planner) groups(keys, conds []plan.Expr, rows float64) float64 {
	product := 1.0
	for _, key := range keys {
		if !slices.ContainsFunc(conds, func(cond plan.Expr) bool {
			return isEquality(cond) && slotOf(key) != plan.NoSlot &&
				(slotOf(cond.(*plan.Compare).Left) == slotOf(key) || slotOf(cond.(*plan.Compare).Right) == slotOf(key))
		}) {
			product = min(product*p.distinct(key, max(rows/rowsPerGroup, min(rows, defaultDistinct))), rows)
		}
	}
	return product
}
