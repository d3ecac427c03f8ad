package plan

import (
	"slices"

	"github.com/solidgo/solidgo/internal/value"
)

// SameExpr reports whether a and b are written alike, and so give one value unless
// they are volatile. Either may be nil. A subquery is the same only as itself.
func SameExpr(a, b Expr) bool { return sameExpr(a, b, nil) }

// SameExprs is SameExpr for lists.
func SameExprs(a, b []Expr) bool { return sameExprs(a, b, nil) }

// letPair ties the slots of two Lets under comparison, inside those of outer.
type letPair struct {
	a, b  Slot
	outer *letPair
}

func sameExprs(a, b []Expr, lets *letPair) bool {
	return slices.EqualFunc(a, b, func(a, b Expr) bool { return sameExpr(a, b, lets) })
}

func sameExpr(a, other Expr, lets *letPair) bool {
	if a == other {
		return true
	}
	switch a := a.(type) {
	case *Const:
		b, ok := other.(*Const)
		return ok && a.T.Kind == b.T.Kind && a.T.Base().User == b.T.Base().User && value.Identical(a.Value, b.Value)
	case *Param:
		b, ok := other.(*Param)
		return ok && a.Index == b.Index
	case *Ref:
		b, ok := other.(*Ref)
		for pair := lets; ok && pair != nil; pair = pair.outer {
			if a.Slot == pair.a {
				return b.Slot == pair.b
			}
		}
		return ok && a.Slot == b.Slot
	case *Call:
		b, ok := other.(*Call)
		return ok && a.Fn.Name == b.Fn.Name && a.T.Equal(b.T) && sameExprs(a.Args, b.Args, lets)
	case *RoutineCall:
		b, ok := other.(*RoutineCall)
		return ok && a.Routine == b.Routine && a.Author == b.Author && sameExprs(a.Args, b.Args, lets)
	case *Cast:
		b, ok := other.(*Cast)
		return ok && a.T.Equal(b.T) && (a.Explicit == b.Explicit || a.T.Length == 0) && sameExpr(a.Operand, b.Operand, lets)
	case *Compare:
		b, ok := other.(*Compare)
		return ok && a.Op == b.Op && sameExpr(a.Left, b.Left, lets) && sameExpr(a.Right, b.Right, lets)
	case *RowCompare:
		b, ok := other.(*RowCompare)
		return ok && a.Op == b.Op && sameExprs(a.Left, b.Left, lets) && sameExprs(a.Right, b.Right, lets)
	case *And:
		b, ok := other.(*And)
		return ok && sameExprs(a.Terms, b.Terms, lets)
	case *Or:
		b, ok := other.(*Or)
		return ok && sameExprs(a.Terms, b.Terms, lets)
	case *Not:
		b, ok := other.(*Not)
		return ok && sameExpr(a.Operand, b.Operand, lets)
	case *IsNull:
		b, ok := other.(*IsNull)
		return ok && a.Negated == b.Negated && sameExpr(a.Operand, b.Operand, lets)
	case *InList:
		b, ok := other.(*InList)
		return ok && sameExpr(a.Operand, b.Operand, lets) && sameExprs(a.List, b.List, lets)
	case *AnyElement:
		b, ok := other.(*AnyElement)
		return ok && a.Op == b.Op && sameExpr(a.Operand, b.Operand, lets) && sameExpr(a.Array, b.Array, lets)
	case *MakeArray:
		b, ok := other.(*MakeArray)
		return ok && a.T.Equal(b.T) && sameExprs(a.Elements, b.Elements, lets)
	case *Case:
		b, ok := other.(*Case)
		return ok && sameExpr(a.Else, b.Else, lets) && slices.EqualFunc(a.Whens, b.Whens, func(a, b When) bool {
			return sameExpr(a.Condition, b.Condition, lets) && sameExpr(a.Result, b.Result, lets)
		})
	case *Coalesce:
		b, ok := other.(*Coalesce)
		return ok && sameExprs(a.Args, b.Args, lets)
	case *Let:
		b, ok := other.(*Let)
		return ok && sameExpr(a.Value, b.Value, lets) && sameExpr(a.Body, b.Body, &letPair{a.Slot, b.Slot, lets})
	case *Assert:
		b, ok := other.(*Assert)
		return ok && a.Message == b.Message && sameExpr(a.Operand, b.Operand, lets) && sameExpr(a.Condition, b.Condition, lets)
	case *SequenceValue:
		b, ok := other.(*SequenceValue)
		return ok && *a == *b
	}
	return false
}
