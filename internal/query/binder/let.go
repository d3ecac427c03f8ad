package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// letBindings collects the operands that an expression evaluates once and reads many times.
type letBindings struct{ outputs []plan.Output }

// evaluateOnce returns an expression for the value of e that may stand in many places: e itself
// if it is cheap, or else a reference to a new binding of s.
func (b *binder) evaluateOnce(s *letBindings, e plan.Expr) plan.Expr {
	if isCheap(e, 2) {
		return e
	}
	let := b.computed("", e)
	s.outputs = append(s.outputs, let)
	return b.ref(let.Slot)
}

// wrap returns body inside a plan.Let for each binding.
func (s *letBindings) wrap(body plan.Expr) plan.Expr {
	for _, let := range slices.Backward(s.outputs) {
		body = &plan.Let{Slot: let.Slot, Value: let.Expr, Body: body}
	}
	return body
}

// maxRepeatedArguments keeps what is repeated small, however many places it stands in.
const maxRepeatedArguments = 6

// isCheap reports whether e may be evaluated again at each use. That is better than a binding,
// which would hide from the optimizer that an index on e applies.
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
