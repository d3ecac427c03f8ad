package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	// maxFoldedBytes keeps large values out of cached plans.
	maxFoldedBytes = 64 << 10
	// maxRepeatedSize keeps nested Lets from growing exponentially.
	maxRepeatedSize = 32
)

// foldConstants computes what does not depend on the execution, and simplifies
// conditions. An expression that fails is kept, to fail if it is ever reached.
func (p *planner) foldConstants() {
	plan.WalkNodes(p.stmt.Root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) { *e = p.fold(*e) })
	})
}

func (p *planner) fold(e plan.Expr) plan.Expr { return plan.Rewrite(e, p.foldTop) }

// foldTop simplifies an expression whose operands are already simplified.
func (p *planner) foldTop(e plan.Expr) plan.Expr {
	p.poll()
	switch e := e.(type) {
	case *plan.Call:
		return foldCall(e, &p.functions)
	case *plan.Cast:
		if isNull(e.Operand) || !value.CastUsesZone(e.Operand.Type(), e.T) {
			return evaluated(e)
		}
	case *plan.Compare:
		return foldCompare(e)
	case *plan.InList:
		return foldInList(e)
	case *plan.RowCompare, *plan.IsNull, *plan.AnyElement, *plan.MakeArray:
		return evaluated(e)
	case *plan.And:
		return foldAnd(e.Terms, e)
	case *plan.Or:
		return foldOr(e.Terms)
	case *plan.Not:
		return negate(e.Operand)
	case *plan.Case:
		return foldCase(e)
	case *plan.Coalesce:
		return foldCoalesce(e)
	case *plan.Let:
		return p.foldLet(e)
	}
	return e
}

func foldCall(e *plan.Call, functions *function.Context) plan.Expr {
	if e.Fn.Strict && slices.ContainsFunc(e.Args, isNull) && !plan.IsVolatile(e) {
		return &plan.Const{T: e.T}
	}
	if e.Fn.Volatility == function.Immutable {
		return evaluatedIn(e, functions)
	}
	return e
}

// evaluated returns the value of the immutable e if its operands are constants and it has one.
func evaluated(e plan.Expr) plan.Expr { return evaluatedIn(e, nil) }

func evaluatedIn(e plan.Expr, functions *function.Context) plan.Expr {
	constant, written := true, true
	plan.EachOperand(e, func(operand plan.Expr) {
		constant, written = constant && isConstant(operand), written && isWritten(operand)
	})
	if !constant {
		if written {
			needValues(e)
		}
		return e
	}
	v, err := eval.Constant(e, functions)
	if err != nil || v.Size() > maxFoldedBytes {
		return e
	}
	return &plan.Const{Value: v, T: e.Type()}
}

func foldCompare(e *plan.Compare) plan.Expr {
	switch {
	case isWritten(e.Left) && isWritten(e.Right):
		return evaluated(e)
	case isWritten(e.Left):
		return foldCompare(&plan.Compare{Op: e.Op.Mirrored(), Left: e.Right, Right: e.Left})
	case isNull(e.Right) && !e.Op.IsStrict():
		return &plan.IsNull{Operand: e.Left, Negated: e.Op == plan.Distinct}
	case isNull(e.Right) && !plan.IsVolatile(e.Left):
		return unknownExpr
	}
	if operand, constants, ok := narrowed(e.Left, e.Right); ok {
		return &plan.Compare{Op: e.Op, Left: operand, Right: constants[0]}
	}
	return e
}

func foldInList(e *plan.InList) plan.Expr {
	switch {
	case len(e.List) == 0:
		return e
	case isNull(e.Operand) && !plan.IsVolatile(e):
		return unknownExpr
	case len(e.List) == 1:
		return foldCompare(&plan.Compare{Op: plan.Equal, Left: e.Operand, Right: e.List[0]})
	}
	if operand, constants, ok := narrowed(e.Operand, e.List...); ok {
		return &plan.InList{Operand: operand, List: constants}
	}
	return evaluated(e)
}

// narrowed moves a cast that keeps order and loses nothing from one side of a comparison
// to the constants on the other, so that an index or a histogram can serve it.
func narrowed(side plan.Expr, others ...plan.Expr) (operand plan.Expr, constants []plan.Expr, ok bool) {
	cast, ok := side.(*plan.Cast)
	if !ok || cast.T != value.TypeOf(cast.T.Kind) {
		return nil, nil, false
	}
	from, to := cast.Operand.Type().Kind, cast.T.Kind
	if !(from.IsInteger() && (to == value.Decimal || to == value.Double && from != value.BigInt) ||
		from == value.Date && to == value.Timestamp) {
		return nil, nil, false
	}
	for _, other := range others {
		wide, known := constantOf(other)
		if !known {
			needValues(others...)
			return nil, nil, false
		}
		narrow := evaluated(&plan.Cast{Operand: other, T: value.TypeOf(from), Explicit: true})
		again, exact := constantOf(evaluated(&plan.Cast{Operand: narrow, T: cast.T, Explicit: true}))
		if !exact || !value.Equal(again, wide) {
			return nil, nil, false
		}
		constants = append(constants, narrow)
	}
	return cast.Operand, constants, true
}

// foldLet spells out a shared value that is trivial, or a small one that a BETWEEN
// compares, so that each comparison can be folded and can use an index.
func (p *planner) foldLet(e *plan.Let) plan.Expr {
	small := e.Type().Kind == value.Bool && size(e.Value) <= maxRepeatedSize && size(e.Body) <= maxRepeatedSize && isCopyable(e.Value)
	if !small && !isTrivial(e.Value) || plan.HasSubquery(e.Body) {
		return e
	}
	return p.fold(substitute(e.Body, []plan.Output{{Slot: e.Slot, Expr: e.Value}}))
}

func foldCase(e *plan.Case) plan.Expr {
	if !slices.ContainsFunc(e.Whens, func(w plan.When) bool { return isConstant(w.Condition) }) {
		return e
	}
	folded := &plan.Case{Else: e.Else, T: e.T}
	for _, when := range e.Whens {
		if isTrue(when.Condition) {
			folded.Else = when.Result
			break
		}
		if !isConstant(when.Condition) {
			folded.Whens = append(folded.Whens, when)
		}
	}
	if len(folded.Whens) == 0 {
		return typed(folded.Else, e)
	}
	return folded
}

func foldCoalesce(e *plan.Coalesce) plan.Expr {
	first := slices.IndexFunc(e.Args, func(arg plan.Expr) bool { return !isNull(arg) })
	switch {
	case first < 0:
		return &plan.Const{T: e.T}
	case first == len(e.Args)-1 || isConstant(e.Args[first]):
		return typed(e.Args[first], e)
	}
	return e
}

// typed returns part, which has the value of whole, if it can stand there with the same type.
func typed(part, whole plan.Expr) plan.Expr {
	if v, ok := constantOf(part); ok {
		return &plan.Const{Value: v, T: whole.Type()}
	}
	if part.Type().Equal(whole.Type()) {
		return part
	}
	return whole
}
