package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// Limits on lifting projections out of a join, which copies their expressions into its conditions.
const (
	maxLiftedSize  = 16
	maxLiftedDepth = 3
)

// joinGraph is a tree of joins taken apart into relations and the predicates between them.
//
// The far side of a left, semi or anti join is one dependent relation. It can be
// attached to any set of relations that holds all that its own conditions read, since
// such a join commutes with every inner join on its near side.
type joinGraph struct {
	*planner
	relations  []*relation
	predicates []predicate
	classes    []class
	lifted     [][]plan.Output // projections to compute above the joins, the innermost first
	gates      []plan.Expr     // conditions that read no relation

	conds   []plan.Expr // while flattening: those of inner joins and filters
	joins   int         // flattened so far
	relOf   map[plan.Slot]int
	slots   plan.SlotSet
	all     relSet
	working relSet      // the relations that change with each round of a recursion
	clauses joinClauses // scratch
}

// relation is a leaf of the graph.
type relation struct {
	node  plan.Node
	kind  plan.JoinKind // InnerJoin, or how a dependent relation is attached
	on    []plan.Expr
	slots plan.SlotSet
	// needs holds the relations that must be on its left.
	needs    relSet
	lateral  bool // node is run again for each of their rows
	volatile bool

	local []plan.Expr
	alone *joinTree
	// unfiltered is the number of its rows before the local conditions.
	unfiltered float64
	// distinct is the relation without duplicates, if that can stand in for a semi join.
	distinct *joinTree
	// probes caches its plans for the rows that match one left row, by the conditions used.
	probes map[string]candidate
}

// predicate is a condition that no single relation can apply.
type predicate struct {
	expr plan.Expr
	rels relSet
	// owner is the dependent relation whose join it belongs to, or nil.
	owner    *relation
	volatile bool
	share    float64
	// An equality has the relations that each side reads.
	equality            *plan.Compare
	leftRels, rightRels relSet
}

func (p *planner) bestJoin(n *plan.Join, req request) candidate {
	p.sampling = true
	if reducedKind(n, req.conds) == plan.FullJoin {
		return p.filter(p.bestFullJoin(n), req.conds)
	}
	g := &joinGraph{planner: p}
	g.flatten(n, req.conds, 0)
	g.conds = append(g.conds, req.conds...)
	for _, outputs := range slices.Backward(g.lifted) {
		p.inlined = true
		g.conds, req.order = substituteAll(g.conds, outputs), req.order.through(outputs)
		for _, r := range g.relations {
			r.on = substituteAll(r.on, outputs)
		}
	}
	g.connect()

	c := g.build(g.bestTree(req))
	for _, outputs := range g.lifted {
		c = newCandidate(&plan.Project{Input: c.node, Outputs: outputs}, c.streamed(c.rows, operatorCost))
	}
	return p.filter(c, g.gates)
}

// flatten adds the tree at n, of whose rows only those that pass above are wanted.
// depth counts the computing projections that have been lifted around it.
func (g *joinGraph) flatten(n plan.Node, above []plan.Expr, depth int) {
	switch n := n.(type) {
	case *plan.Filter:
		if !plan.IsVolatile(n.Condition) {
			conds := conditions(n.Condition)
			g.flatten(n.Input, slices.Concat(above, conds), depth)
			g.conds = append(g.conds, conds...)
			return
		}
	case *plan.Project:
		if slices.ContainsFunc(n.Outputs, func(o plan.Output) bool { return !isTrivial(o.Expr) }) {
			depth++
		}
		if depth <= maxLiftedDepth && hidesJoin(n) && isInlinable(n.Outputs) && !g.captured.Intersects(slotsOf(n.Outputs)) {
			g.flatten(n.Input, substituteAll(above, n.Outputs), depth)
			g.lifted = append(g.lifted, n.Outputs)
			return
		}
	case *plan.Join:
		if kind := reducedKind(n, above); kind != plan.FullJoin && g.joins < maxRelations-1 {
			g.joins++
			g.flattenJoin(n, kind, above, depth)
			return
		}
	}
	g.relations = append(g.relations, &relation{node: n})
}

func (g *joinGraph) flattenJoin(n *plan.Join, kind plan.JoinKind, above []plan.Expr, depth int) {
	near, far, on := n.Left, n.Right, conditions(n.Condition)
	if kind == plan.RightJoin {
		near, far, kind = far, near, plan.LeftJoin
	}
	if kind == plan.InnerJoin || kind == plan.SemiJoin {
		above = slices.Concat(above, on)
	}
	first := len(g.relations)
	g.flatten(near, above, depth)
	switch {
	case n.ExpandsSets:
		sets := &relation{node: far}
		for i := first; i < len(g.relations); i++ {
			sets.needs = sets.needs.union(relSetOf(i))
		}
		g.relations = append(g.relations, sets)
	case kind == plan.InnerJoin:
		g.flatten(far, above, depth)
		g.conds = append(g.conds, on...)
	default:
		g.relations = append(g.relations, &relation{node: far, kind: kind, on: on})
	}
}

func hidesJoin(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Project:
		return hidesJoin(n.Input)
	case *plan.Filter:
		return hidesJoin(n.Input)
	case *plan.Join:
		return true
	}
	return false
}

// isInlinable reports whether outputs can be copied to wherever their slots are read.
func isInlinable(outputs []plan.Output) bool {
	own := slotsOf(outputs)
	return !slices.ContainsFunc(outputs, func(o plan.Output) bool {
		return !isCopyable(o.Expr) || size(o.Expr) > maxLiftedSize || reads(o.Expr, own)
	})
}

func (g *joinGraph) relsOf(slots plan.SlotSet) relSet {
	var rels relSet
	for slot := range slots.All() {
		if i, ok := g.relOf[slot]; ok {
			rels = rels.union(relSetOf(i))
		}
	}
	return rels
}

func (g *joinGraph) relsRead(e plan.Expr) relSet { return g.relsOf(plan.ReadSlots(e)) }

// connect gives each condition to a relation, a class or a predicate, and plans each relation alone.
func (g *joinGraph) connect() {
	g.relOf = map[plan.Slot]int{}
	for i, r := range g.relations {
		r.slots, r.volatile = plan.OutputSlots(r.node), plan.IsVolatileTree(r.node)
		for slot := range r.slots.All() {
			g.relOf[slot] = i
		}
		g.slots.AddAll(r.slots)
		g.all = g.all.union(relSetOf(i))
		if g.nested && plan.ReadsWorkTable(r.node) {
			g.working = g.working.union(relSetOf(i))
		}
	}
	for i, r := range g.relations {
		r.needs = r.needs.union(g.relsOf(plan.OuterSlots(r.node)))
		r.lateral = !r.needs.isEmpty()
		for _, cond := range r.on {
			rels := g.relsRead(cond).union(relSetOf(i))
			if rels.count() == 1 && !plan.IsVolatile(cond) {
				r.local = append(r.local, cond)
			} else {
				r.needs = r.needs.union(rels.minus(relSetOf(i)))
				g.addPredicate(cond, rels, r)
			}
		}
	}
	for _, cond := range g.conds {
		g.place(cond)
	}
	g.deriveTransitive()
	g.deriveFromOrs()
	g.planRelations()
}

func (g *joinGraph) place(cond plan.Expr) {
	switch rels := g.relsRead(cond); {
	case plan.IsVolatile(cond):
		g.addPredicate(cond, g.all, nil)
	case rels.isEmpty():
		g.gates = append(g.gates, cond)
	case rels.count() == 1 && g.relations[rels.first()].kind == plan.InnerJoin:
		r := g.relations[rels.first()]
		r.local = append(r.local, cond)
	case !g.addToClass(cond):
		g.addPredicate(cond, rels, nil)
	}
}

func (g *joinGraph) addPredicate(cond plan.Expr, rels relSet, owner *relation) {
	pred := predicate{expr: cond, rels: rels, owner: owner, volatile: plan.IsVolatile(cond), share: 1}
	if c, ok := cond.(*plan.Compare); ok && (c.Op == plan.Equal || c.Op == plan.NotDistinct) && !pred.volatile {
		left, right := g.relsRead(c.Left), g.relsRead(c.Right)
		if !left.isEmpty() && !right.isEmpty() && !left.meets(right) {
			pred.equality, pred.leftRels, pred.rightRels = c, left, right
		}
	}
	g.predicates = append(g.predicates, pred)
}

func (g *joinGraph) planRelations() {
	for i, r := range g.relations {
		c := g.best(r.node, request{conds: r.local})
		c.ordered, r.unfiltered = false, c.rows
		for slot := range r.slots.All() {
			if t := g.origins[slot].table; t != nil {
				r.unfiltered = max(r.unfiltered, g.tableRows(t))
			}
		}
		r.alone = &joinTree{rels: relSetOf(i), neighbours: r.needs, relation: r, plan: c.node, costEstimate: c.costEstimate}
	}
	link := func(rels relSet) {
		for i := range rels.all() {
			alone := g.relations[i].alone
			alone.neighbours = alone.neighbours.union(rels)
		}
	}
	for i := range g.classes {
		c := &g.classes[i]
		link(c.rels)
		for j := range c.members {
			m := &c.members[j]
			m.distinct, m.classRels = max(g.distinctIn(m.ref, m.rel)*c.narrowing, 1), c.rels
		}
	}
	for i := range g.predicates {
		pred := &g.predicates[i]
		if pred.equality != nil {
			pred.share /= max(g.distinctIn(pred.equality.Left, pred.leftRels), g.distinctIn(pred.equality.Right, pred.rightRels))
		} else {
			pred.share = min(pred.share*g.selectivity([]plan.Expr{pred.expr}, g.slots), 1)
		}
		if !pred.volatile {
			link(pred.rels)
		}
	}
	for _, r := range g.relations {
		if r.lateral {
			link(r.needs.union(r.alone.rels))
		}
	}
	for _, r := range g.relations {
		if r.kind == plan.SemiJoin && !r.lateral {
			r.distinct = g.withoutDuplicates(r)
		}
	}
}

// distinctIn estimates the values of e, which reads rels. Where nothing is known it is taken for a key.
func (g *joinGraph) distinctIn(e plan.Expr, rels relSet) float64 {
	return g.distinct(e, g.relations[rels.first()].alone.rows)
}

// withoutDuplicates returns r with one row for each value that its semi join compares,
// or nil. An inner join with that is the same, and can start from r.
func (g *joinGraph) withoutDuplicates(r *relation) *joinTree {
	var keys []plan.Expr
	for i := range g.predicates {
		switch pred := &g.predicates[i]; {
		case pred.owner != r:
		case pred.equality == nil || !isCopyable(pred.expr):
			return nil
		case pred.leftRels == r.alone.rels:
			keys = append(keys, pred.equality.Left)
		case pred.rightRels == r.alone.rels:
			keys = append(keys, pred.equality.Right)
		default:
			return nil
		}
	}
	if len(keys) == 0 {
		return nil
	}
	t := *r.alone
	c := newCandidate(&plan.Unique{Input: t.plan, Keys: keys}, t.streamed(g.groups(keys, nil, t.rows), groupRowCost))
	t.relation, t.plan, t.costEstimate = nil, c.node, c.costEstimate
	return &t
}
