package binder

import (
	"reflect"
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// matcher decides whether two expressions of a block were written alike, as GROUP BY
// and DISTINCT need to know.
type matcher struct {
	*binder
	keys []plan.Output // a reference to one of these stands for its expression
	// paired are slots that play the same part in the two expressions.
	paired [][2]plan.Slot
}

func (b *binder) matcherIn(k *block) matcher { return matcher{binder: b, keys: k.keys} }

func (m matcher) unkeyed(e plan.Expr) plan.Expr {
	if ref, ok := e.(*plan.Ref); ok {
		// Keys get their slots as they are added, and so in order.
		if i, found := slices.BinarySearchFunc(m.keys, ref.Slot, func(key plan.Output, slot plan.Slot) int { return int(key.Slot - slot) }); found {
			return m.keys[i].Expr
		}
	}
	return e
}

func (m matcher) sameLists(x, y []plan.Expr) bool { return slices.EqualFunc(x, y, m.same) }

func (m matcher) sameOrder(x, y []plan.SortKey) bool {
	return slices.EqualFunc(x, y, func(x, y plan.SortKey) bool {
		return x.Descending == y.Descending && x.NullsFirst == y.NullsFirst && m.same(x.Expr, y.Expr)
	})
}

func (m matcher) same(left, right plan.Expr) bool {
	if left, right = m.unkeyed(left), m.unkeyed(right); left == nil || right == nil || left == right {
		return left == right
	}
	switch x := left.(type) {
	case *plan.Ref:
		y, ok := right.(*plan.Ref)
		return ok && (x.Slot == y.Slot || slices.Contains(m.paired, [2]plan.Slot{x.Slot, y.Slot}))
	case *plan.Const:
		y, ok := right.(*plan.Const)
		return ok && x.T.Equal(y.T) && value.Identical(x.Value, y.Value)
	case *plan.Param:
		y, ok := right.(*plan.Param)
		return ok && x.Index == y.Index
	case *plan.Call:
		y, ok := right.(*plan.Call)
		return ok && x.Fn.Name == y.Fn.Name && m.sameLists(x.Args, y.Args)
	case *plan.RoutineCall:
		y, ok := right.(*plan.RoutineCall)
		return ok && x.Routine == y.Routine && m.sameLists(x.Args, y.Args)
	case *plan.Cast:
		y, ok := right.(*plan.Cast)
		return ok && x.T.Equal(y.T) && m.same(x.Operand, y.Operand)
	case *plan.Compare:
		y, ok := right.(*plan.Compare)
		return ok && x.Op == y.Op && m.same(x.Left, y.Left) && m.same(x.Right, y.Right)
	case *plan.RowCompare:
		y, ok := right.(*plan.RowCompare)
		return ok && x.Op == y.Op && m.sameLists(x.Left, y.Left) && m.sameLists(x.Right, y.Right)
	case *plan.And:
		y, ok := right.(*plan.And)
		return ok && m.sameLists(x.Terms, y.Terms)
	case *plan.Or:
		y, ok := right.(*plan.Or)
		return ok && m.sameLists(x.Terms, y.Terms)
	case *plan.Not:
		y, ok := right.(*plan.Not)
		return ok && m.same(x.Operand, y.Operand)
	case *plan.IsNull:
		y, ok := right.(*plan.IsNull)
		return ok && x.Negated == y.Negated && m.same(x.Operand, y.Operand)
	case *plan.InList:
		y, ok := right.(*plan.InList)
		return ok && m.same(x.Operand, y.Operand) && m.sameLists(x.List, y.List)
	case *plan.AnyElement:
		y, ok := right.(*plan.AnyElement)
		return ok && x.Op == y.Op && m.same(x.Operand, y.Operand) && m.same(x.Array, y.Array)
	case *plan.MakeArray:
		y, ok := right.(*plan.MakeArray)
		return ok && x.T.Equal(y.T) && m.sameLists(x.Elements, y.Elements)
	case *plan.Coalesce:
		y, ok := right.(*plan.Coalesce)
		return ok && m.sameLists(x.Args, y.Args)
	case *plan.Case:
		y, ok := right.(*plan.Case)
		return ok && m.same(x.Else, y.Else) && slices.EqualFunc(x.Whens, y.Whens, func(x, y plan.When) bool {
			return m.same(x.Condition, y.Condition) && m.same(x.Result, y.Result)
		})
	case *plan.Assert:
		y, ok := right.(*plan.Assert)
		return ok && x.Message == y.Message && m.same(x.Operand, y.Operand)
	case *plan.Let:
		y, ok := right.(*plan.Let)
		if !ok || !m.same(x.Value, y.Value) {
			return false
		}
		m.paired = append(m.paired, [2]plan.Slot{x.Slot, y.Slot})
		return m.same(x.Body, y.Body)
	case *plan.Subquery:
		y, ok := right.(*plan.Subquery)
		return ok && x.Kind == y.Kind && m.sameSubqueries(x, y)
	}
	return false
}

func (m matcher) sameSubqueries(x, y *plan.Subquery) bool {
	first, second := m.written[x], m.written[y]
	if first.query == nil || second.query == nil || !sameSyntax(reflect.ValueOf(first.query), reflect.ValueOf(second.query)) {
		return false
	}
	for i, c := range first.columns {
		m.paired = append(m.paired, [2]plan.Slot{c.slot, second.columns[i].slot})
	}
	return m.same(x.Test, y.Test)
}

// sameSyntax compares two syntax trees but for their positions.
func sameSyntax(x, y reflect.Value) bool {
	if x.Type() != y.Type() {
		return false
	}
	switch x.Kind() {
	case reflect.Pointer, reflect.Interface:
		if x.IsNil() || y.IsNil() {
			return x.IsNil() == y.IsNil()
		}
		return sameSyntax(x.Elem(), y.Elem())
	case reflect.Slice:
		same := x.Len() == y.Len()
		for i := 0; same && i < x.Len(); i++ {
			same = sameSyntax(x.Index(i), y.Index(i))
		}
		return same
	case reflect.Struct:
		same := true
		for i := 0; same && i < x.NumField(); i++ {
			same = sameSyntax(x.Field(i), y.Field(i))
		}
		return same
	}
	return x.Type() == reflect.TypeFor[ast.Pos]() || x.Equal(y)
}
