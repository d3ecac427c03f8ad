package plan

import "slices"

// EachOperand calls visit for each direct operand of e. A subquery's Test is an operand; its Plan is not.
func EachOperand(e Expr, visit func(Expr)) {
	MapOperands(e, func(operand Expr) Expr {
		visit(operand)
		return operand
	})
}

// Walk calls visit for e and, where it returns true, for the operands in turn. e may be nil.
func Walk(e Expr, visit func(Expr) bool) {
	if e != nil && visit(e) {
		EachOperand(e, func(operand Expr) { Walk(operand, visit) })
	}
}

// Contains reports whether match holds for e or for an operand at any depth. e may be nil.
func Contains(e Expr, match func(Expr) bool) bool {
	found := false
	Walk(e, func(e Expr) bool {
		found = found || match(e)
		return !found
	})
	return found
}

// Rewrite applies change to every part of e, operands first. e may be nil.
func Rewrite(e Expr, change func(Expr) Expr) Expr {
	if e == nil {
		return nil
	}
	return change(MapOperands(e, func(operand Expr) Expr { return Rewrite(operand, change) }))
}

// MapOperands returns e with each direct operand replaced by what change returns
// for it: e itself if none differs, else a copy.
func MapOperands(e Expr, change func(Expr) Expr) Expr {
	switch e := e.(type) {
	case *Call:
		if args, changed := mapList(e.Args, change); changed {
			return &Call{e.Fn, args, e.T}
		}
	case *RoutineCall:
		if args, changed := mapList(e.Args, change); changed {
			return &RoutineCall{e.Routine, args, e.T, e.Author}
		}
	case *Cast:
		if operand := change(e.Operand); operand != e.Operand {
			return &Cast{operand, e.T, e.Explicit}
		}
	case *Compare:
		if left, right := change(e.Left), change(e.Right); left != e.Left || right != e.Right {
			return &Compare{e.Op, left, right}
		}
	case *RowCompare:
		left, leftChanged := mapList(e.Left, change)
		if right, changed := mapList(e.Right, change); changed || leftChanged {
			return &RowCompare{e.Op, left, right}
		}
	case *And:
		if terms, changed := mapList(e.Terms, change); changed {
			return &And{terms}
		}
	case *Or:
		if terms, changed := mapList(e.Terms, change); changed {
			return &Or{terms}
		}
	case *Not:
		if operand := change(e.Operand); operand != e.Operand {
			return &Not{operand}
		}
	case *IsNull:
		if operand := change(e.Operand); operand != e.Operand {
			return &IsNull{operand, e.Negated}
		}
	case *InList:
		operand := change(e.Operand)
		if list, changed := mapList(e.List, change); changed || operand != e.Operand {
			return &InList{operand, list}
		}
	case *AnyElement:
		if operand, array := change(e.Operand), change(e.Array); operand != e.Operand || array != e.Array {
			return &AnyElement{e.Op, operand, array}
		}
	case *MakeArray:
		if elements, changed := mapList(e.Elements, change); changed {
			return &MakeArray{elements, e.T}
		}
	case *Case:
		return mapCase(e, change)
	case *Coalesce:
		if args, changed := mapList(e.Args, change); changed {
			return &Coalesce{args, e.T}
		}
	case *Let:
		if bound, body := change(e.Value), change(e.Body); bound != e.Value || body != e.Body {
			return &Let{e.Slot, bound, body}
		}
	case *Assert:
		if operand, condition := change(e.Operand), change(e.Condition); operand != e.Operand || condition != e.Condition {
			return &Assert{operand, condition, e.Code, e.Message, e.Constraint, e.Schema, e.Domain}
		}
	case *AssertEach:
		if array, check := change(e.Array), change(e.Check); array != e.Array || check != e.Check {
			return &AssertEach{e.Slot, array, check}
		}
	case *Subquery:
		if e.Test != nil {
			if test := change(e.Test); test != e.Test {
				return &Subquery{e.Kind, e.Plan, e.Result, test, e.T}
			}
		}
	}
	return e
}

func mapList(list []Expr, change func(Expr) Expr) (mapped []Expr, changed bool) {
	mapped = list
	for i, e := range list {
		if replacement := change(e); replacement != e {
			if !changed {
				mapped, changed = slices.Clone(list), true
			}
			mapped[i] = replacement
		}
	}
	return mapped, changed
}

func mapCase(e *Case, change func(Expr) Expr) Expr {
	whens, changed := e.Whens, false
	for i, when := range e.Whens {
		if replacement := (When{change(when.Condition), change(when.Result)}); replacement != when {
			if !changed {
				whens, changed = slices.Clone(whens), true
			}
			whens[i] = replacement
		}
	}
	if otherwise := change(e.Else); changed || otherwise != e.Else {
		return &Case{whens, otherwise, e.T}
	}
	return e
}

// AppendConjuncts appends the terms that must all be true for e to be, at any depth
// of And. A nil e has none.
func AppendConjuncts(terms []Expr, e Expr) []Expr {
	switch e := e.(type) {
	case nil:
		return terms
	case *And:
		for _, term := range e.Terms {
			terms = AppendConjuncts(terms, term)
		}
		return terms
	}
	return append(terms, e)
}

// Conjuncts returns the conjuncts of e in a new slice.
func Conjuncts(e Expr) []Expr { return AppendConjuncts(nil, e) }

// Conjoin returns the conjunction of terms, and takes over the slice. It is nil for none.
func Conjoin(terms []Expr) Expr {
	switch len(terms) {
	case 0:
		return nil
	case 1:
		return terms[0]
	}
	return &And{terms}
}
