package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// class is a set of columns that inner joins make equal. Any two sets of relations
// that both have a member can be joined on it, whichever pairs the query named.
type class struct {
	members []member
	rels    relSet
	// narrowing is the share of values left by the restrictions that all members now have.
	narrowing float64
}

type member struct {
	ref       *plan.Ref
	rel       relSet
	distinct  float64
	classRels relSet
}

func (g *joinGraph) classOf(slot plan.Slot) int {
	return slices.IndexFunc(g.classes, func(c class) bool {
		return slices.ContainsFunc(c.members, func(m member) bool { return m.ref.Slot == slot })
	})
}

// addToClass takes cond if it equates columns of two relations, neither of them dependent.
func (g *joinGraph) addToClass(cond plan.Expr) bool {
	if !isEquality(cond) {
		return false
	}
	var members [2]member
	for i, side := range []plan.Expr{cond.(*plan.Compare).Left, cond.(*plan.Compare).Right} {
		rel, ok := g.relOf[slotOf(side)]
		if !ok || g.relations[rel].kind != plan.InnerJoin {
			return false
		}
		members[i] = member{ref: bare(side).(*plan.Ref), rel: relSetOf(rel)}
	}
	var at [2]int
	for i, m := range members {
		if at[i] = g.classOf(m.ref.Slot); at[i] < 0 {
			at[i] = len(g.classes)
			g.classes = append(g.classes, class{members: []member{m}, rels: m.rel, narrowing: 1})
		}
	}
	if at[0] != at[1] {
		into, from := &g.classes[at[0]], g.classes[at[1]]
		into.members, into.rels = append(into.members, from.members...), into.rels.union(from.rels)
		g.classes = slices.Delete(g.classes, at[1], at[1]+1)
	}
	return true
}

// deriveTransitive copies each restriction of a column to the columns that equal it.
func (g *joinGraph) deriveTransitive() {
	restrictions := map[plan.Slot][]plan.Expr{}
	for _, cond := range g.conds {
		r, ok := restrictionOf(cond, g.slots)
		if slot := slotOf(r.operand); ok && slot != plan.NoSlot && r.exact && !r.matchNull && r.kind != notNull && cannotFail(cond) {
			restrictions[slot] = append(restrictions[slot], cond)
		}
	}
	restrict := func(r *relation, column plan.Expr, like plan.Slot) {
		for _, cond := range restrictions[like][:min(len(restrictions[like]), maxEstimatedTerms)] {
			if derived := substitute(cond, []plan.Output{{Slot: like, Expr: column}}); !containsExpr(r.local, derived) {
				r.local = append(r.local, derived)
			}
		}
	}

	for i := range g.classes {
		c := &g.classes[i]
		for j, m := range c.members {
			r := g.relations[m.rel.first()]
			// A join compares one member of each side, so those of one relation must already agree.
			if k := slices.IndexFunc(c.members[:j], func(other member) bool { return other.rel == m.rel }); k >= 0 {
				r.local = append(r.local, &plan.Compare{Op: plan.Equal, Left: c.members[k].ref, Right: m.ref})
			}
			if len(restrictions) == 0 {
				continue
			}
			c.narrowing = min(c.narrowing, g.selectivity(restrictions[m.ref.Slot], g.slots))
			for _, other := range c.members {
				restrict(r, m.ref, other.ref.Slot)
			}
		}
	}

	// Restrictions pass into a dependent relation, but never out of it.
	for _, pred := range g.predicates {
		if pred.owner == nil || pred.equality == nil || pred.equality.Op != plan.Equal {
			continue
		}
		near, far := pred.equality.Left, pred.equality.Right
		if pred.owner.slots.Has(slotOf(near)) {
			near, far = far, near
		}
		if !pred.owner.slots.Has(slotOf(far)) {
			continue
		}
		restrict(pred.owner, bare(far), slotOf(near))
		if i := g.classOf(slotOf(near)); i >= 0 {
			for _, m := range g.classes[i].members {
				restrict(pred.owner, bare(far), m.ref.Slot)
			}
		}
	}
}

// deriveFromOrs gives a relation what an OR over several implies for it alone:
// (a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4) implies a.x = 1 OR a.x = 3.
func (g *joinGraph) deriveFromOrs() {
	for i := range g.predicates {
		pred := &g.predicates[i]
		or, ok := pred.expr.(*plan.Or)
		if !ok || pred.volatile {
			continue
		}
		for rel := range pred.rels.all() {
			r := g.relations[rel]
			if pred.owner != r && (pred.owner != nil || r.kind != plan.InnerJoin) {
				continue
			}
			if derived := g.impliedFor(or, relSetOf(rel)); derived != nil {
				r.local = append(r.local, conditions(derived)...)
				pred.share /= max(g.selectivity(conditions(derived), r.slots), 1/maxEstimate)
			}
		}
	}
}

func (g *joinGraph) impliedFor(or *plan.Or, rel relSet) plan.Expr {
	arms := make([]plan.Expr, len(or.Terms))
	for i, arm := range or.Terms {
		own := slices.DeleteFunc(plan.Conjuncts(arm), func(e plan.Expr) bool { return !cannotFail(e) || g.relsRead(e) != rel })
		if len(own) == 0 {
			return nil
		}
		arms[i] = plan.Conjoin(own)
	}
	return foldOr(arms)
}
