package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// sharing binds values once, for an expression that reads them many times.
type sharing struct{ lets []plan.Output }

// share returns an expression for the value of e that may stand in many places.
func (b *binder) share(s *sharing, e plan.Expr) plan.Expr {
	if isCheap(e, 2) {
		return e
	}
	let := b.computed("", e)
	s.lets = append(s.lets, let)
	return b.ref(let.Slot)
}

// around returns body under the values that it shares.
func (s *sharing) around(body plan.Expr) plan.Expr {
	for _, let := range slices.Backward(s.lets) {
		body = &plan.Let{Slot: let.Slot, Value: let.Expr, Body: body}
	}
	return body
}

// maxRepeatedArguments keeps what is repeated small, however many places it stands in.
const maxRepeatedArguments = 6

// isCheap reports whether e is better repeated than kept: that way an index on it can be seen to apply.
func isCheap(e plan.Expr, depth int) bool {
	switch e := e.(type) {
	case *plan.Ref, *plan.Const, *plan.Param, *untypedString, *untypedParam:
		return true
	case *plan.Cast:
		return depth > 0 && isCheap(e.Operand, depth-1)
	case *plan.Call:
		return depth > 0 && len(e.Args) <= maxRepeatedArguments && e.Fn.Volatility != function.Volatile &&
			!slices.ContainsFunc(e.Args, func(arg plan.Expr) bool { return !isCheap(arg, depth-1) })
	}
	return false
}
