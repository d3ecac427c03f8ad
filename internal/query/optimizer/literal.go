package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// A plan.Literal is a parameter, so no plan's correctness rests on its value. To make the plan that
// the constant would get, estimates use the value and note an Assumption, and any other
// decision that a constant would have swayed marks the literal as needed.

// isWritten reports whether e is a constant or a literal.
func isWritten(e plan.Expr) bool { return isConstant(e) || plan.LiteralOf(e) != nil }

// writtenValue returns the value of a constant or a literal. It is for estimates only.
func writtenValue(e plan.Expr) (v value.Value, ok bool) {
	if l := plan.LiteralOf(e); l != nil {
		return l.Value, true
	}
	return constantOf(e)
}

// needValues marks the literals of conditions that are in list.
func needValues(list ...plan.Expr) {
	for _, e := range list {
		plan.Walk(e, func(e plan.Expr) bool {
			if l := plan.LiteralOf(e); l != nil && l.Compared {
				l.Needed = true
			}
			return true
		})
	}
}

func hasLiteral(e plan.Expr) bool {
	return plan.Contains(e, func(e plan.Expr) bool { return plan.LiteralOf(e) != nil })
}

// needValuesToImply marks the literals on which it may depend whether conds imply the predicate of an index.
func (a *accessPlanner) needValuesToImply(predicate plan.Expr, conds []plan.Expr) {
	if a.stmt.Literals == nil {
		return
	}
	var compared plan.SlotSet
	for _, term := range plan.Conjuncts(predicate) {
		if plan.Contains(term, isConstant) {
			plan.Walk(term, func(e plan.Expr) bool {
				if ref, ok := e.(*plan.Ref); ok {
					compared.Add(ref.Slot)
				}
				return true
			})
		}
	}
	for _, cond := range conds {
		if reads(cond, compared) {
			needValues(cond)
		}
	}
}

// needValuesToFactor marks the literals on which it depends whether all the arms of an OR have one of terms.
func needValuesToFactor(terms, arms []plan.Expr) {
	if !slices.ContainsFunc(arms, hasLiteral) {
		return
	}
	blank := func(e plan.Expr) plan.Expr {
		return plan.Rewrite(e, func(e plan.Expr) plan.Expr {
			if isWritten(e) {
				return unknownExpr
			}
			return e
		})
	}
terms:
	for _, term := range terms {
		term = blank(term)
		var alike []plan.Expr
		for _, arm := range arms {
			found, _ := partition(plan.Conjuncts(arm), func(e plan.Expr) bool { return plan.SameExpr(blank(e), term) })
			if len(found) == 0 {
				continue terms
			}
			alike = append(alike, found...)
		}
		needValues(alike...)
	}
}
