package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// restriction is a condition read as a limit on one expression of a relation, by
// values that are known before the relation is read.
type restriction struct {
	cond    int // position among the conditions
	operand plan.Expr
	kind    restrictionKind
	// exact says that the restriction is all that the condition says.
	exact bool

	value     plan.Expr   // of equalTo, above and below
	inclusive bool        // of above and below
	list      []plan.Expr // of oneOf; value is then an array if list is nil
	matchNull bool
	row       *plan.RowCompare // the whole of a row comparison, with the relation on the left
}

type restrictionKind uint8

const (
	equalTo restrictionKind = iota
	oneOf
	above
	below
	notNull
)

// appendRestrictions appends what conds say about the relation that has the given slots.
func appendRestrictions(all []restriction, conds []plan.Expr, local plan.SlotSet) []restriction {
	for i, cond := range conds {
		if call, ok := cond.(*plan.Call); ok {
			all = appendLikeRange(all, i, call, local)
		} else if r, ok := restrictionOf(cond, local); ok {
			r.cond = i
			all = append(all, r)
		}
	}
	return all
}

func restrictionOf(cond plan.Expr, local plan.SlotSet) (r restriction, ok bool) {
	r.exact = true
	switch e := cond.(type) {
	case *plan.Compare:
		op := e.Op
		if r.operand, r.value = e.Left, e.Right; reads(r.value, local) {
			op, r.operand, r.value = op.Mirrored(), e.Right, e.Left
		}
		if !r.compares(op) {
			return r, false
		}
	case *plan.RowCompare:
		if anyReads(e.Right, local) {
			e = &plan.RowCompare{Op: e.Op.Mirrored(), Left: e.Right, Right: e.Left}
		}
		if anyReads(e.Right, local) || plan.HasSubquery(e) {
			return r, false
		}
		r.compares(e.Op)
		r.operand, r.value, r.row, r.inclusive, r.exact = e.Left[0], e.Right[0], e, true, false
	case *plan.InList:
		if len(e.List) == 0 || anyReads(e.List, local) {
			return r, false
		}
		r.operand, r.kind, r.list = e.Operand, oneOf, e.List
	case *plan.AnyElement:
		if e.Op != plan.Equal {
			return r, false
		}
		r.operand, r.kind, r.value = e.Operand, oneOf, e.Array
	case *plan.IsNull:
		if r.operand, r.kind = e.Operand, notNull; !e.Negated {
			r.kind, r.value, r.matchNull = equalTo, &plan.Const{T: e.Operand.Type()}, true
		}
	case *plan.Ref:
		r.operand, r.value = e, trueExpr
	case *plan.Not:
		if slotOf(e.Operand) == plan.NoSlot {
			return r, false
		}
		r.operand, r.value = e.Operand, falseExpr
	default:
		return r, false
	}
	r.operand = bare(r.operand)
	return r, reads(r.operand, local) && !reads(r.value, local)
}

func (r *restriction) compares(op plan.CompareOp) bool {
	switch op {
	case plan.Equal, plan.NotDistinct:
		r.kind, r.matchNull = equalTo, op == plan.NotDistinct
	case plan.Greater, plan.GreaterEqual:
		r.kind, r.inclusive = above, op == plan.GreaterEqual
	case plan.Less, plan.LessEqual:
		r.kind, r.inclusive = below, op == plan.LessEqual
	default:
		return false
	}
	return true
}

// find returns the restriction of a kind on operand, an exact one for choice, or nil.
func find(all []restriction, operand plan.Expr, kind restrictionKind) *restriction {
	var found *restriction
	for i := range all {
		if r := &all[i]; r.kind == kind && plan.SameExpr(r.operand, operand) && (found == nil || r.tighterThan(found)) {
			found = r
		}
	}
	return found
}

func (r *restriction) tighterThan(other *restriction) bool {
	switch r.kind {
	case equalTo:
		return other.matchNull && !r.matchNull
	case oneOf:
		return r.list != nil && len(r.list) < len(other.list)
	}
	if isWritten(r.value) && isWritten(other.value) {
		needValues(r.value, other.value)
	}
	return r.row != nil && other.row == nil || r.within(other) && !other.within(r)
}

// excludesNull reports whether some restriction rules out NULL for operand.
func excludesNull(all []restriction, operand plan.Expr) bool {
	return slices.ContainsFunc(all, func(r restriction) bool { return !r.matchNull && plan.SameExpr(r.operand, operand) })
}
