package optimizer

import (
	"encoding/binary"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// joinClauses are the conditions that must be tested in the join of two sets of relations.
type joinClauses struct {
	left relSet
	kind plan.JoinKind
	// pairs are the equalities from classes; matching and after index the graph's predicates.
	pairs    []memberPair
	matching []int
	after    []int // tested on the result of a left, semi or anti join
	keyCount int
	// signature identifies pairs and matching.
	signature []byte
}

type memberPair struct{ left, right *member }

// clausesOf returns the clauses of a join of the given kind, in the graph's scratch space.
func (g *joinGraph) clausesOf(left, right *joinTree, kind plan.JoinKind) *joinClauses {
	x := &g.clauses
	*x = joinClauses{left: left.rels, kind: kind, pairs: x.pairs[:0], matching: x.matching[:0], after: x.after[:0], signature: x.signature[:0]}
	for i := range g.classes {
		if c := &g.classes[i]; c.rels.meets(left.rels) && c.rels.meets(right.rels) {
			pair := memberPair{c.narrowest(left.rels), c.narrowest(right.rels)}
			x.pairs = append(x.pairs, pair)
			x.signature = binary.AppendVarint(x.signature, -int64(pair.left.ref.Slot))
		}
	}
	x.keyCount = len(x.pairs)
	both := left.rels.union(right.rels)
	for i := range g.predicates {
		switch pred := &g.predicates[i]; {
		case !pred.rels.within(both) || pred.rels.within(left.rels) || kind == plan.InnerJoin && pred.rels.within(right.rels):
		case kind != plan.InnerJoin && pred.owner != right.relation:
			x.after = append(x.after, i)
		default:
			x.matching = append(x.matching, i)
			x.signature = binary.AppendVarint(x.signature, int64(i))
			if _, ok := pred.key(left.rels); ok {
				x.keyCount++
			}
		}
	}
	return x
}

// narrowest returns the member in rels that has the fewest values.
func (c *class) narrowest(rels relSet) *member {
	var found *member
	for i := range c.members {
		if m := &c.members[i]; m.rel.within(rels) && (found == nil || m.distinct < found.distinct) {
			found = m
		}
	}
	return found
}

// key returns the predicate as a key of a join whose left input has the given relations.
func (pred *predicate) key(left relSet) (key plan.JoinKey, ok bool) {
	e := pred.equality
	switch {
	case e == nil:
	case pred.leftRels.within(left) && !pred.rightRels.meets(left):
		return plan.JoinKey{Left: e.Left, Right: e.Right, MatchNull: e.Op == plan.NotDistinct}, true
	case pred.rightRels.within(left) && !pred.leftRels.meets(left):
		return plan.JoinKey{Left: e.Right, Right: e.Left, MatchNull: e.Op == plan.NotDistinct}, true
	}
	return key, false
}

// keys splits the conditions of a match into equalities between the sides and the rest.
func (g *joinGraph) keys(x *joinClauses) (keys []plan.JoinKey, rest []plan.Expr) {
	for _, pair := range x.pairs {
		keys = append(keys, plan.JoinKey{Left: pair.left.ref, Right: pair.right.ref})
	}
	for _, i := range x.matching {
		if key, ok := g.predicates[i].key(x.left); ok {
			keys = append(keys, key)
		} else {
			rest = append(rest, g.predicates[i].expr)
		}
	}
	return keys, rest
}

// matchConditions returns the conditions of a match.
func (g *joinGraph) matchConditions(x *joinClauses) []plan.Expr {
	var conds []plan.Expr
	for _, pair := range x.pairs {
		conds = append(conds, &plan.Compare{Op: plan.Equal, Left: pair.right.ref, Right: pair.left.ref})
	}
	return g.appendPredicates(conds, x.matching)
}

func (g *joinGraph) appendPredicates(conds []plan.Expr, positions []int) []plan.Expr {
	for _, i := range positions {
		conds = append(conds, g.predicates[i].expr)
	}
	return conds
}

// joinRows estimates the rows of a join before and after the conditions on its result.
func (g *joinGraph) joinRows(x *joinClauses, left, right *joinTree) (joined, kept float64) {
	keyShare, otherShare := g.matchShares(x, left.rels.union(right.rels))
	matches := right.rows * keyShare * otherShare
	switch x.kind {
	case plan.InnerJoin:
		joined = left.rows * matches
	case plan.LeftJoin:
		joined = left.rows * max(matches, 1)
	default:
		matched := min(matches, 1)
		if d := right.relation.distinct; d != nil {
			matched = min(d.rows*keyShare, 1)
		}
		if x.kind == plan.AntiJoin {
			matched = max(1-matched, openRangeShare)
		}
		joined = left.rows * matched
	}
	kept = joined
	for _, i := range x.after {
		kept *= g.predicates[i].share
	}
	return clampRows(joined), clampRows(kept)
}

// matchShares returns the selectivity of the equalities of a join, and that of its other conditions.
func (g *joinGraph) matchShares(x *joinClauses, both relSet) (keyShare, otherShare float64) {
	keyShare, otherShare = 1, 1
	narrowest, holdingAll := 1.0, both
	key := func(share float64, rels relSet) {
		keyShare, narrowest, holdingAll = keyShare*share, min(narrowest, share), holdingAll.intersect(rels)
	}
	for _, pair := range x.pairs {
		key(1/max(pair.left.distinct, pair.right.distinct), pair.left.classRels)
	}
	for _, i := range x.matching {
		if pred := &g.predicates[i]; pred.equality != nil {
			key(pred.share, pred.rels)
		} else {
			otherShare *= pred.share
		}
	}
	// The columns of a composite key are not independent: together they have no more
	// values than a table that holds them all has rows.
	if x.keyCount > 1 {
		for i := range holdingAll.all() {
			keyShare = max(keyShare, min(narrowest, 1/g.relations[i].unfiltered))
		}
	}
	return keyShare, otherShare
}
