package eval

import (
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (c *Compiler) call(e *plan.Call) func() value.Value {
	if inlined := c.arithmetic(e); inlined != nil {
		return inlined
	}
	if e.Fn.Volatility == function.Volatile {
		c.varying++
	}
	first := len(c.unconsumed)
	args, apply, strict := c.Exprs(e.Args), e.Fn.Specialize(), e.Fn.Strict
	values, account := make([]value.Value, len(args)), c.newAccount(first)
	return func() value.Value {
		anyNull := false
		for i, arg := range args {
			values[i] = arg.Eval()
			anyNull = anyNull || values[i].IsNull()
		}
		var result value.Value
		var err error
		if !anyNull || !strict {
			result, err = apply(c.functions, values)
		}
		for i := range args {
			values[i] = null
		}
		Check(err)
		c.charge(account, result)
		return result
	}
}

func (c *Compiler) routineCall(e *plan.RoutineCall) func() value.Value {
	c.varying++
	first := len(c.unconsumed)
	args, values := c.Exprs(e.Args), make([]value.Value, len(e.Args))
	account := c.newAccount(first)
	return func() value.Value {
		EvalAll(args, values)
		result, err := c.host.CallRoutine(e, values)
		clear(values)
		Check(err)
		c.charge(account, result)
		return result
	}
}

func (c *Compiler) sequenceValue(e *plan.SequenceValue) func() value.Value {
	c.varying++
	return func() value.Value {
		var n int64
		var err error
		if e.Current {
			n, err = c.host.CurrentValue(e.Sequence)
		} else {
			n, err = c.host.NextValue(e.Sequence, e.Identity)
		}
		Check(err)
		return value.NewInt(n)
	}
}

func (c *Compiler) cast(e *plan.Cast) Expr {
	context, from := value.Assignment, e.Operand.Type()
	if e.Explicit {
		context = value.Explicit
	}
	convert, ok := value.FindCast(from, e.T, context)
	if !ok {
		Raise(sqlerr.New(sqlerr.CannotCoerce, "cannot cast type %s to %s", from.Name(), e.T.Name()))
	}
	first := len(c.unconsumed)
	operand := c.Expr(e.Operand)
	if convert == nil {
		return operand
	}
	account := c.newAccount(first)
	return Expr{compute: func() value.Value {
		result, err := convert(operand.Eval(), c.functions.Zone)
		Check(err)
		c.charge(account, result)
		return result
	}}
}

func (c *Compiler) makeArray(e *plan.MakeArray) func() value.Value {
	elements := c.Exprs(e.Elements)
	return func() value.Value {
		values := make([]value.Value, len(elements))
		EvalAll(elements, values)
		return value.NewArray(values)
	}
}
