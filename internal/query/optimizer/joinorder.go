package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// The budget of the exhaustive search. It is enough for a chain of 20 tables, a star
// of 10, or 8 that all share one key.
const (
	maxExhaustiveRelations = 20
	maxJoinsTried          = 7000
	maxPairsSeen           = 400_000
	// maxPipelineStarts bounds the relations tried as the first of a join that a LIMIT cuts short.
	maxPipelineStarts = 8
)

// bestTree chooses the order and the methods of the joins.
func (g *joinGraph) bestTree(req request) *joinTree {
	if g.stmt.Hints.FixedJoinOrder {
		return g.asWritten()
	}
	best := g.exhaustive()
	if best == nil {
		best = g.greedy()
	}
	if len(req.order.keys) == 0 && req.limit == 0 || g.stmt.Hints.JoinMethod == plan.MergeJoin {
		return best
	}
	rows := best.rows
	for i, r := range g.relations {
		if !r.alone.isFree() || len(req.order.keys) == 0 && i >= maxPipelineStarts {
			continue
		}
		if first := g.inOrder(r, req, rows); first != nil {
			if t := g.pipeline(first); t != nil {
				if t.rows = rows; req.price(t.costEstimate) < req.price(best.costEstimate) {
					best = t
				}
			}
		}
	}
	return best
}

func (g *joinGraph) asWritten() *joinTree {
	t := g.relations[0].alone
	for _, r := range g.relations[1:] {
		joined, _ := g.join(t, r.alone, false) // what r needs was written before it
		t = &joined
	}
	return t
}

// exhaustive finds the cheapest tree without needless cross products by dynamic
// programming over sets of relations. It returns nil if the budget does not suffice.
func (g *joinGraph) exhaustive() *joinTree {
	n := len(g.relations)
	if n > maxExhaustiveRelations || n > 3 && !g.canExplore() {
		return nil
	}
	bySize := make([][]*joinTree, n+1)
	for _, r := range g.relations {
		bySize[1] = append(bySize[1], r.alone)
	}
	bySet := map[relSet]*joinTree{}
	tried, seen := 0, 0
	for size := 2; size <= n; size++ {
		for smaller := 1; smaller <= size/2; smaller++ {
			for i, a := range bySize[size-smaller] {
				others := bySize[smaller]
				if 2*smaller == size {
					others = others[i+1:]
				}
				if seen += len(others); seen > maxPairsSeen || tried > maxJoinsTried {
					return nil
				}
				for _, b := range others {
					if a.rels.meets(b.rels) || !a.neighbours.meets(b.rels) && !a.isIsolated() && !b.isIsolated() {
						continue
					}
					tried += 2
					t, ok := g.joinEitherWay(a, b)
					switch known := bySet[t.rels]; {
					case !ok:
					case known == nil:
						kept := t
						bySet[t.rels], bySize[size] = &kept, append(bySize[size], &kept)
					case t.cost < known.cost:
						*known = t
					}
				}
			}
		}
	}
	return bySet[g.all]
}

// greedy keeps making the join that yields the fewest rows, and cross products last.
func (g *joinGraph) greedy() *joinTree {
	var trees []*joinTree
	var options []*joinTree
	add := func(t *joinTree) {
		for _, other := range trees {
			if t.neighbours.meets(other.rels) {
				if joined, ok := g.joinEitherWay(other, t); ok {
					options = append(options, &joined)
				}
			}
		}
		trees = append(trees, t)
	}
	for _, r := range g.relations {
		add(r.alone)
	}
	for len(trees) > 1 {
		if len(options) == 0 {
			options = append(options, g.crossProduct(trees))
		}
		next := slices.MinFunc(options, fewerRows)
		consumed := func(t *joinTree) bool { return t.rels.meets(next.rels) }
		trees, options = slices.DeleteFunc(trees, consumed), slices.DeleteFunc(options, consumed)
		add(next)
	}
	return trees[0]
}

func fewerRows(a, b *joinTree) int {
	switch {
	case a.rows < b.rows || a.rows == b.rows && a.cost < b.cost:
		return -1
	case a.rows == b.rows && a.cost == b.cost:
		return 0
	}
	return 1
}

// crossProduct joins the smallest two of trees that can be. There are always two,
// since what relations need of each other forms no cycle.
func (g *joinGraph) crossProduct(trees []*joinTree) *joinTree {
	trees = slices.SortedStableFunc(slices.Values(trees), fewerRows)
	for i, a := range trees {
		for _, b := range trees[:i] {
			if t, ok := g.joinEitherWay(a, b); ok {
				return &t
			}
		}
	}
	panic("optimizer: the relations of a join depend on each other")
}

// inOrder returns r planned as the first relation of a join of so many rows that is
// to have the requested order, or nil.
func (g *joinGraph) inOrder(r *relation, req request, rows float64) *joinTree {
	if len(req.order.keys) == 0 {
		return r.alone
	}
	if !g.canExplore() || slices.ContainsFunc(req.order.keys, func(k plan.SortKey) bool { return g.relsRead(k.Expr) != r.alone.rels }) {
		return nil
	}
	order := req.order
	order.required = true
	c := g.best(r.node, request{conds: r.local, order: order, limit: req.limit * r.alone.rows / rows})
	if !c.ordered {
		return nil
	}
	t := *r.alone
	t.plan, t.costEstimate = c.node, c.costEstimate
	return &t
}

// pipeline joins the other relations to t by loops alone, which keep its order and yield rows at once.
func (g *joinGraph) pipeline(t *joinTree) *joinTree {
	for t.rels != g.all {
		var next *joinTree
		for i := range g.all.minus(t.rels).all() {
			r := g.relations[i].alone
			if !t.neighbours.meets(r.rels) && !t.isIsolated() {
				continue
			}
			if joined, ok := g.join(t, r, true); ok && (next == nil || fewerRows(&joined, next) < 0) {
				next = &joined
			}
		}
		if next == nil {
			return nil
		}
		t = next
	}
	return t
}
