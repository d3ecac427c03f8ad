package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

var (
	boolean = value.TypeOf(value.Bool)
	bigint  = value.TypeOf(value.BigInt)

	trueExpr    = &plan.Const{Value: value.NewBool(true), T: boolean}
	falseExpr   = &plan.Const{Value: value.NewBool(false), T: boolean}
	unknownExpr = &plan.Const{T: boolean}
)

func boolExpr(b bool) plan.Expr {
	if b {
		return trueExpr
	}
	return falseExpr
}

func intExpr(n int64) plan.Expr { return &plan.Const{Value: value.NewInt(n), T: bigint} }

func constantOf(e plan.Expr) (v value.Value, ok bool) {
	if c, ok := e.(*plan.Const); ok {
		return c.Value, true
	}
	return v, false
}

func isConstant(e plan.Expr) bool {
	_, ok := e.(*plan.Const)
	return ok
}

func isNull(e plan.Expr) bool {
	v, ok := constantOf(e)
	return ok && v.IsNull()
}

func isTrue(e plan.Expr) bool {
	v, ok := constantOf(e)
	return ok && v.Bool()
}

// neverTrue reports whether e is the constant false or NULL.
func neverTrue(e plan.Expr) bool { return isConstant(e) && !isTrue(e) }

// bare returns e without the casts around it that change no value.
func bare(e plan.Expr) plan.Expr {
	for {
		cast, ok := e.(*plan.Cast)
		if !ok {
			return e
		}
		if convert, ok := value.FindCast(cast.Operand.Type(), cast.T, value.Explicit); !ok || convert != nil {
			return e
		}
		e = cast.Operand
	}
}

// slotOf returns the slot whose value e is, or NoSlot.
func slotOf(e plan.Expr) plan.Slot {
	if ref, ok := bare(e).(*plan.Ref); ok {
		return ref.Slot
	}
	return plan.NoSlot
}

// isTrivial reports whether e costs nothing to evaluate again.
func isTrivial(e plan.Expr) bool {
	switch bare(e).(type) {
	case *plan.Const, *plan.Param, *plan.Ref:
		return true
	}
	return false
}

// isCopyable reports whether e may be evaluated in more places than one.
func isCopyable(e plan.Expr) bool { return !plan.HasSubquery(e) && !plan.IsVolatile(e) }

// reads reports whether e reads any of slots.
func reads(e plan.Expr, slots plan.SlotSet) bool {
	return plan.Contains(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Ref:
			return slots.Has(e.Slot)
		case *plan.Subquery:
			return slots.Has(e.Result) || plan.OuterSlots(e.Plan).Intersects(slots)
		}
		return false
	})
}

func anyReads(list []plan.Expr, slots plan.SlotSet) bool {
	return slices.ContainsFunc(list, func(e plan.Expr) bool { return reads(e, slots) })
}

// size counts the parts of e that are not constants or parameters.
func size(e plan.Expr) int {
	n := 0
	plan.Walk(e, func(e plan.Expr) bool {
		switch e.(type) {
		case *plan.Const, *plan.Param:
		default:
			n++
		}
		return true
	})
	return n
}

// substitute replaces the slots of outputs in e by their expressions, but not inside the plans of subqueries.
func substitute(e plan.Expr, outputs []plan.Output) plan.Expr {
	if len(outputs) == 0 {
		return e
	}
	return plan.Rewrite(e, func(e plan.Expr) plan.Expr {
		if ref, ok := e.(*plan.Ref); ok {
			for _, output := range outputs {
				if output.Slot == ref.Slot {
					return output.Expr
				}
			}
		}
		return e
	})
}

func substituteAll(list []plan.Expr, outputs []plan.Output) []plan.Expr {
	replaced := make([]plan.Expr, len(list))
	for i, e := range list {
		replaced[i] = substitute(e, outputs)
	}
	return replaced
}

func slotsOf(outputs []plan.Output) plan.SlotSet {
	var slots plan.SlotSet
	for _, output := range outputs {
		slots.Add(output.Slot)
	}
	return slots
}

// partition splits list by test, keeping its order.
func partition(list []plan.Expr, test func(plan.Expr) bool) (passed, failed []plan.Expr) {
	for _, e := range list {
		if test(e) {
			passed = append(passed, e)
		} else {
			failed = append(failed, e)
		}
	}
	return passed, failed
}

func containsExpr(list []plan.Expr, e plan.Expr) bool {
	return slices.ContainsFunc(list, func(other plan.Expr) bool { return plan.SameExpr(e, other) })
}

// cannotFail reports whether e is free of errors and effects whatever the slots hold.
func cannotFail(e plan.Expr) bool {
	return !plan.Contains(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Const, *plan.Param, *plan.Ref, *plan.Compare, *plan.RowCompare, *plan.And, *plan.Or,
			*plan.Not, *plan.IsNull, *plan.InList, *plan.AnyElement, *plan.Case, *plan.Coalesce:
			return false
		case *plan.Cast:
			return bare(e) == e && !(e.Operand.Type().Kind.IsInteger() && e.T == value.TypeOf(value.Decimal))
		}
		return true
	})
}
