package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// The rewrites in this file hold in three-valued logic, so they apply to any boolean expression.

// negate returns NOT e, with the negation moved as far in as it goes.
func negate(e plan.Expr) plan.Expr {
	switch e := e.(type) {
	case *plan.Const:
		if e.Value.IsNull() {
			return unknownExpr
		}
		return boolExpr(!e.Value.Bool())
	case *plan.Not:
		return e.Operand
	case *plan.Compare:
		return &plan.Compare{Op: e.Op.Opposite(), Left: e.Left, Right: e.Right}
	case *plan.IsNull:
		return &plan.IsNull{Operand: e.Operand, Negated: !e.Negated}
	case *plan.And:
		return foldOr(negateAll(e.Terms))
	case *plan.Or:
		return foldAnd(negateAll(e.Terms), nil)
	}
	return &plan.Not{Operand: e}
}

func negateAll(terms []plan.Expr) []plan.Expr {
	negated := make([]plan.Expr, len(terms))
	for i, term := range terms {
		negated[i] = negate(term)
	}
	return negated
}

// foldAnd returns the conjunction of terms: original, if that is given and cannot be bettered.
func foldAnd(terms []plan.Expr, original *plan.And) plan.Expr {
	if original != nil && len(terms) > 1 && !slices.ContainsFunc(terms, func(e plan.Expr) bool {
		_, nested := e.(*plan.And)
		return nested || isConstant(e)
	}) {
		return original
	}
	kept, decided := withoutConstants(plan.Conjuncts(&plan.And{Terms: terms}), false)
	if decided || len(kept) == 0 {
		return boolExpr(!decided)
	}
	return plan.Conjoin(kept)
}

func foldOr(terms []plan.Expr) plan.Expr {
	var flat []plan.Expr
	for _, term := range terms {
		if or, ok := term.(*plan.Or); ok {
			flat = append(flat, or.Terms...)
		} else {
			flat = append(flat, term)
		}
	}
	kept, decided := withoutConstants(flat, true)
	switch {
	case decided || len(kept) == 0:
		return boolExpr(decided)
	case len(kept) == 1:
		return kept[0]
	}
	if list := asInList(kept); list != nil {
		return list
	}
	return factored(kept)
}

// withoutConstants drops, in place, the terms that do not matter, and reports whether
// one has the value that decides the whole.
func withoutConstants(terms []plan.Expr, deciding bool) (kept []plan.Expr, decided bool) {
	kept = terms[:0]
	for _, term := range terms {
		switch v, constant := constantOf(term); {
		case !constant || v.IsNull():
			kept = append(kept, term)
		case v.Bool() == deciding:
			return append(kept, term), !slices.ContainsFunc(kept, plan.IsVolatile)
		}
	}
	return kept, false
}

// asInList spells x = 1 OR x = 2 OR x IN (3, 4) as one list, or returns nil.
func asInList(terms []plan.Expr) plan.Expr {
	var in plan.InList
	for _, term := range terms {
		var operand plan.Expr
		added := len(in.List)
		switch term := term.(type) {
		case *plan.Compare:
			if term.Op != plan.Equal {
				return nil
			}
			operand, in.List = term.Left, append(in.List, term.Right)
		case *plan.InList:
			operand, in.List = term.Operand, append(in.List, term.List...)
		default:
			return nil
		}
		if in.Operand == nil && isCopyable(operand) {
			in.Operand = operand
		}
		if !plan.SameExpr(in.Operand, operand) || slices.ContainsFunc(in.List[added:], func(e plan.Expr) bool {
			return !isTrivial(e) || slotOf(e) != plan.NoSlot
		}) {
			return nil
		}
	}
	return &plan.InList{Operand: in.Operand, List: in.List}
}

// maxFactoredTerms bounds the search for common terms, which is quadratic in the size of an arm.
const maxFactoredTerms = 32

// factored turns (a AND b) OR (a AND c) into a AND (b OR c), so that a can join
// tables or use an index. Only an a that cannot fail is moved ahead of its guards.
func factored(arms []plan.Expr) plan.Expr {
	common := plan.Conjuncts(arms[0])
	common = slices.DeleteFunc(common[:min(len(common), maxFactoredTerms)], func(e plan.Expr) bool { return !cannotFail(e) })
	needValuesToFactor(common, arms)
	for _, arm := range arms[1:] {
		if len(common) == 0 {
			break
		}
		terms := plan.Conjuncts(arm)
		common = slices.DeleteFunc(common, func(e plan.Expr) bool { return !containsExpr(terms, e) })
	}
	if len(common) == 0 {
		return &plan.Or{Terms: arms}
	}
	rests := make([]plan.Expr, len(arms))
	for i, arm := range arms {
		rests[i] = foldAnd(slices.DeleteFunc(plan.Conjuncts(arm), func(e plan.Expr) bool { return containsExpr(common, e) }), nil)
	}
	return foldAnd(append(common, foldOr(rests)), nil)
}

// conditions returns the terms that a row must pass for e to be true. Here, unlike
// above, NULL is as good as false.
func conditions(e plan.Expr) []plan.Expr { return appendConditions(nil, e) }

func appendConditions(terms []plan.Expr, e plan.Expr) []plan.Expr {
	switch e := e.(type) {
	case *plan.And:
		for _, term := range e.Terms {
			terms = appendConditions(terms, term)
		}
		return terms
	case *plan.Or:
		if slices.ContainsFunc(e.Terms, isNull) {
			return appendConditions(terms, foldOr(slices.DeleteFunc(slices.Clone(e.Terms), isNull)))
		}
	}
	if e == nil || isTrue(e) {
		return terms
	}
	return append(terms, e)
}
