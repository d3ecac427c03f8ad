package plan

import (
	"slices"

	"github.com/solidgo/solidgo/internal/value"
)

// SameExpr reports whether a and b are written alike, and so give one value unless
// they are volatile. Either may be nil. A subquery is the same only as itself.
func SameExpr(a, b Expr) bool { return Matcher{}.Same(a, b) }

// Matcher is SameExpr with what only the binder knows.
type Matcher struct {
	// Keys are those of a grouping, in the order of their slots. A reference to one stands for its expression.
	Keys []Output
	// Queries, unless nil, reports whether the queries of two subqueries are written alike, and gives their columns.
	Queries func(a, b *Subquery) (x, y []Slot, same bool)

	pairs *slotPair
}

// slotPair is two slots that play the same part in the two expressions.
type slotPair struct {
	a, b  Slot
	outer *slotPair
}

func (m Matcher) pairing(a, b []Slot) Matcher {
	for i := range a {
		m.pairs = &slotPair{a[i], b[i], m.pairs}
	}
	return m
}

// Unkeyed returns the expression of the key that e refers to, or else e.
func (m Matcher) Unkeyed(e Expr) Expr {
	if ref, ok := e.(*Ref); ok {
		if i, found := slices.BinarySearchFunc(m.Keys, ref.Slot, func(key Output, slot Slot) int { return int(key.Slot - slot) }); found {
			return m.Keys[i].Expr
		}
	}
	return e
}

// SameLists is Same for lists.
func (m Matcher) SameLists(a, b []Expr) bool { return slices.EqualFunc(a, b, m.Same) }

// SameOrder is Same for the keys of two orders.
func (m Matcher) SameOrder(a, b []SortKey) bool {
	return slices.EqualFunc(a, b, func(a, b SortKey) bool {
		return a.Descending == b.Descending && a.NullsFirst == b.NullsFirst && m.Same(a.Expr, b.Expr)
	})
}

// Same reports whether two expressions are written alike. Either may be nil.
func (m Matcher) Same(a, other Expr) bool {
	if m.Keys != nil {
		a, other = m.Unkeyed(a), m.Unkeyed(other)
	}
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
		for pair := m.pairs; ok && pair != nil; pair = pair.outer {
			if a.Slot == pair.a {
				return b.Slot == pair.b
			}
		}
		return ok && a.Slot == b.Slot
	case *Call:
		b, ok := other.(*Call)
		return ok && a.Fn.Name == b.Fn.Name && a.Fn.Registered == b.Fn.Registered && a.T.Equal(b.T) && m.SameLists(a.Args, b.Args)
	case *RoutineCall:
		b, ok := other.(*RoutineCall)
		return ok && a.Routine == b.Routine && a.Author == b.Author && m.SameLists(a.Args, b.Args)
	case *Cast:
		b, ok := other.(*Cast)
		return ok && a.T.Equal(b.T) && (a.Explicit == b.Explicit || a.T.Length == 0) && m.Same(a.Operand, b.Operand)
	case *Compare:
		b, ok := other.(*Compare)
		return ok && a.Op == b.Op && m.Same(a.Left, b.Left) && m.Same(a.Right, b.Right)
	case *RowCompare:
		b, ok := other.(*RowCompare)
		return ok && a.Op == b.Op && m.SameLists(a.Left, b.Left) && m.SameLists(a.Right, b.Right)
	case *And:
		b, ok := other.(*And)
		return ok && m.SameLists(a.Terms, b.Terms)
	case *Or:
		b, ok := other.(*Or)
		return ok && m.SameLists(a.Terms, b.Terms)
	case *Not:
		b, ok := other.(*Not)
		return ok && m.Same(a.Operand, b.Operand)
	case *IsNull:
		b, ok := other.(*IsNull)
		return ok && a.Negated == b.Negated && m.Same(a.Operand, b.Operand)
	case *InList:
		b, ok := other.(*InList)
		return ok && m.Same(a.Operand, b.Operand) && m.SameLists(a.List, b.List)
	case *AnyElement:
		b, ok := other.(*AnyElement)
		return ok && a.Op == b.Op && m.Same(a.Operand, b.Operand) && m.Same(a.Array, b.Array)
	case *MakeArray:
		b, ok := other.(*MakeArray)
		return ok && a.T.Equal(b.T) && m.SameLists(a.Elements, b.Elements)
	case *Case:
		b, ok := other.(*Case)
		return ok && m.Same(a.Else, b.Else) && slices.EqualFunc(a.Whens, b.Whens, func(a, b When) bool {
			return m.Same(a.Condition, b.Condition) && m.Same(a.Result, b.Result)
		})
	case *Coalesce:
		b, ok := other.(*Coalesce)
		return ok && m.SameLists(a.Args, b.Args)
	case *Let:
		b, ok := other.(*Let)
		return ok && m.Same(a.Value, b.Value) && m.pairing([]Slot{a.Slot}, []Slot{b.Slot}).Same(a.Body, b.Body)
	case *Assert:
		b, ok := other.(*Assert)
		return ok && a.Message == b.Message && m.Same(a.Operand, b.Operand) && m.Same(a.Condition, b.Condition)
	case *AssertEach:
		b, ok := other.(*AssertEach)
		return ok && m.Same(a.Array, b.Array) && m.pairing([]Slot{a.Slot}, []Slot{b.Slot}).Same(a.Check, b.Check)
	case *SequenceValue:
		b, ok := other.(*SequenceValue)
		return ok && *a == *b
	case *Subquery:
		b, ok := other.(*Subquery)
		if !ok || a.Kind != b.Kind || m.Queries == nil {
			return false
		}
		x, y, same := m.Queries(a, b)
		return same && m.pairing(x, y).Same(a.Test, b.Test)
	}
	return false
}
