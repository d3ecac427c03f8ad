package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

func (b *binder) slotNullable(slot plan.Slot) bool {
	return b.statement.Slots[slot].Nullable || b.nullExtended[slot]
}

// nullable reports whether e may be NULL. Plans rely on a false answer, so any doubt gives true.
func (b *binder) nullable(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.Const:
		return e.Value.IsNull()
	case *plan.Param:
		return e.Literal == nil
	case *plan.Ref:
		return b.slotNullable(e.Slot)
	case *plan.IsNull, *plan.SequenceValue, *plan.MakeArray:
		return false
	case *plan.Subquery:
		return e.Kind != plan.ExistsSubquery && e.Kind != plan.ArraySubquery
	case *plan.Cast:
		return e.Operand.Type().Kind.IsJSON() || b.nullable(e.Operand)
	case *plan.Call:
		switch e.Fn.Name {
		case "+", "-", "*", "/", "%", "||":
			return slices.ContainsFunc(e.Args, b.nullable)
		}
	case *plan.Compare:
		return e.Op.IsStrict() && (b.nullable(e.Left) || b.nullable(e.Right))
	case *plan.And:
		return slices.ContainsFunc(e.Terms, b.nullable)
	case *plan.Or:
		return slices.ContainsFunc(e.Terms, b.nullable)
	case *plan.Not:
		return b.nullable(e.Operand)
	case *plan.Let:
		return b.nullable(e.Body)
	case *plan.Coalesce:
		return !slices.ContainsFunc(e.Args, func(arg plan.Expr) bool { return !b.nullable(arg) })
	case *plan.Case:
		return b.nullable(e.Else) || slices.ContainsFunc(e.Whens, func(w plan.When) bool { return b.nullable(w.Result) })
	}
	return true
}
