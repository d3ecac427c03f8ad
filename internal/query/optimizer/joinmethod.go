package optimizer

import (
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// joinTree is a way to join a set of relations.
type joinTree struct {
	rels       relSet
	neighbours relSet // those that share a condition with one of rels
	costEstimate

	// A leaf has a plan, and a relation unless it is one without its duplicates.
	plan     plan.Node
	relation *relation

	left, right *joinTree
	kind        plan.JoinKind
	method      joinMethod
}

type joinMethod uint8

const (
	hashRight  joinMethod = iota // build a table of the right input
	hashLeft                     // of the left one, for a dependent relation that is the larger
	probeRight                   // run the right relation for each left row, with the conditions inside it
	loopRight                    // compare every pair
	mergeBoth
)

// isFree reports whether t can be read without other relations to its left.
func (t *joinTree) isFree() bool {
	return t.relation == nil || t.relation.kind == plan.InnerJoin && !t.relation.lateral
}

// isIsolated reports whether no condition ties t to another relation.
func (t *joinTree) isIsolated() bool { return t.neighbours.within(t.rels) }

func (g *joinGraph) joinEitherWay(a, b *joinTree) (joinTree, bool) {
	t, ok := g.join(a, b, false)
	if other, otherOK := g.join(b, a, false); otherOK && (!ok || other.cost < t.cost) {
		return other, true
	}
	return t, ok
}

// join returns the cheapest join of left with right, if they can be joined that way round.
func (g *joinGraph) join(left, right *joinTree, loopsOnly bool) (t joinTree, ok bool) {
	if !left.isFree() {
		if left = left.relation.distinct; left == nil {
			return t, false
		}
	}
	t = joinTree{rels: left.rels.union(right.rels), neighbours: left.neighbours.union(right.neighbours), left: left}
	if r := right.relation; r != nil && r.needs.within(left.rels) {
		t.kind = r.kind
	} else if r != nil {
		if right = r.distinct; right == nil {
			return t, false
		}
	}
	t.right, t.cost = right, math.Inf(1)

	x := g.clausesOf(left, right, t.kind)
	joined, kept := g.joinRows(x, left, right)
	t.rows = kept
	consider := func(method joinMethod, startup, cost float64) {
		if cost = min(cost+joined*emitCost, maxEstimate); cost < t.cost {
			t.method, t.startup, t.cost = method, min(startup, cost), cost
			t.ordered = left.ordered && (method == probeRight || method == loopRight)
		}
	}

	hint := g.stmt.Hints.JoinMethod
	lateral := right.relation != nil && right.relation.lateral
	keyed := x.keyCount > 0 && !lateral && !loopsOnly && hint != plan.LoopJoin
	if keyed && (hint == plan.MergeJoin || len(g.relations) == 2 && min(left.rows, right.rows) > cachedRows) {
		if l, r, ok := g.mergeInputs(x, left, right); ok {
			consider(mergeBoth, l.startup+r.startup, l.cost+r.cost+(l.rows+r.rows)*compareCost)
			if hint == plan.MergeJoin {
				return t, true
			}
		}
	}
	inputs := left.cost + right.cost
	if right.rels.meets(g.working) {
		inputs += left.cost * recursions // the other way round, the table that is built serves every round
	}
	switch {
	case keyed:
		consider(hashRight, left.startup+right.cost+right.rows*hashBuildCost, inputs+hashJoinCost(left.rows, right.rows))
		if t.kind != plan.InnerJoin && !g.stmt.Hints.FixedJoinOrder {
			cost := inputs + hashJoinCost(right.rows, left.rows) + left.rows*emitCost
			consider(hashLeft, cost, cost)
		}
	case !lateral:
		consider(loopRight, left.startup+right.cost, inputs+right.rows*hashBuildCost+left.rows*right.rows*loopPairCost)
	}
	if r := right.relation; r != nil && (lateral || !r.volatile && left.cost+left.rows*descentCost(0) < t.cost) {
		if probe, ok := g.probe(x, r); ok {
			each := probe.cost
			if t.kind == plan.SemiJoin || t.kind == plan.AntiJoin {
				each = probe.costOfFirst(earlyStopCaution)
			}
			// One left row is often a guess that is too low. Reading all of the right side
			// again for each would then be ruinous, where hashing it would not.
			if lateral || !keyed || probe.cost < right.cost*0.9 || usesIndex(probe.node) {
				consider(probeRight, left.startup+probe.startup, left.cost+left.rows*each)
			}
		}
	}
	return t, true
}

// probe plans r for the rows that match one left row.
func (g *joinGraph) probe(x *joinClauses, r *relation) (c candidate, ok bool) {
	if c, ok := r.probes[string(x.signature)]; ok {
		return c, true
	}
	if !isTable(r.node) && !r.lateral && !g.canExplore() {
		return c, false
	}
	c = candidate{r.alone.plan, r.alone.costEstimate}
	if conds := slices.DeleteFunc(g.matchConditions(x), plan.IsVolatile); len(conds) > 0 {
		if g.canExplore() || !r.lateral {
			c = g.best(r.node, request{conds: slices.Concat(r.local, conds)})
		} else {
			c = g.filter(c, conds)
		}
	}
	if r.probes == nil {
		r.probes = map[string]candidate{}
	}
	r.probes[string(x.signature)] = c
	return c, true
}

// mergeOrders returns the orders in which a merge join on keys needs its inputs.
func mergeOrders(keys []plan.JoinKey) (left, right []plan.SortKey, ok bool) {
	for _, key := range keys {
		if !isCopyable(key.Left) || !isCopyable(key.Right) {
			return nil, nil, false
		}
		left, right = append(left, plan.SortKey{Expr: key.Left}), append(right, plan.SortKey{Expr: key.Right})
	}
	return left, right, true
}

// mergeInputs forecasts the two sides of a merge join, each in the order of its keys.
func (g *joinGraph) mergeInputs(x *joinClauses, left, right *joinTree) (l, r costEstimate, ok bool) {
	keys, _ := g.keys(x)
	leftOrder, rightOrder, ok := mergeOrders(keys)
	if !ok {
		return l, r, false
	}
	inOrder := func(t *joinTree, order []plan.SortKey) costEstimate {
		if c, ok := g.presorted(t, order); ok {
			return c.costEstimate
		}
		return t.blocked(t.rows, sortCost(t.rows, 0))
	}
	return inOrder(left, leftOrder), inOrder(right, rightOrder), true
}

// presorted returns a plan for t that has an order without sorting, if t is a table and that is the cheaper.
func (g *joinGraph) presorted(t *joinTree, order []plan.SortKey) (c candidate, ok bool) {
	if t.relation == nil || !isTable(t.relation.node) {
		return c, false
	}
	c = g.best(t.relation.node, request{conds: t.relation.local, order: ordering{keys: order}})
	return c, c.ordered
}

func isTable(n plan.Node) bool {
	if filter, ok := n.(*plan.Filter); ok {
		n = filter.Input
	}
	_, ok := n.(*plan.Scan)
	return ok
}

func usesIndex(n plan.Node) bool {
	scan, ok := n.(*plan.Scan)
	return ok && len(scan.Paths) > 0
}

// flippedKinds gives the kind of a join whose inputs have changed places.
var flippedKinds = [...]plan.JoinKind{
	plan.LeftJoin: plan.RightJoin, plan.SemiJoin: plan.RightSemiJoin, plan.AntiJoin: plan.RightAntiJoin,
}

// build makes the plan of a tree.
func (g *joinGraph) build(t *joinTree) candidate {
	if t.plan != nil {
		return candidate{t.plan, t.costEstimate}
	}
	left, right := g.build(t.left), g.build(t.right)
	x := g.clausesOf(t.left, t.right, t.kind)
	join := &plan.Join{Kind: t.kind}
	var rest []plan.Expr
	switch t.method {
	case loopRight:
		join.Method, rest = plan.LoopJoin, g.matchConditions(x)
	case probeRight:
		right, _ = g.probe(x, t.right.relation)
		join.Method, join.Lateral = plan.LoopJoin, true
		rest, _ = partition(g.matchConditions(x), plan.IsVolatile)
	case hashRight:
		join.Method = plan.HashJoin
		join.Keys, rest = g.keys(x)
	case hashLeft:
		join.Method, join.Kind, left, right = plan.HashJoin, flippedKinds[t.kind], right, left
		join.Keys, rest = g.keys(x)
		for i := range join.Keys {
			key := &join.Keys[i]
			key.Left, key.Right = key.Right, key.Left
		}
	case mergeBoth:
		join.Method = plan.MergeJoin
		join.Keys, rest = g.keys(x)
		leftOrder, rightOrder, _ := mergeOrders(join.Keys)
		left, right = g.buildSorted(t.left, left, leftOrder), g.buildSorted(t.right, right, rightOrder)
	}
	join.Left, join.Right, join.Condition = left.node, right.node, conjoin(rest)
	if len(x.after) == 0 {
		return newCandidate(join, t.costEstimate)
	}
	before := t.costEstimate
	before.rows, _ = g.joinRows(x, t.left, t.right)
	return newCandidate(&plan.Filter{Input: newCandidate(join, before).node, Condition: conjoin(g.appendPredicates(nil, x.after))}, t.costEstimate)
}

func (g *joinGraph) buildSorted(t *joinTree, unordered candidate, order []plan.SortKey) candidate {
	if c, ok := g.presorted(t, order); ok {
		return c
	}
	return sorted(unordered, order, 0)
}
