package eval

import (
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// Constant evaluates an expression that reads no parameter, outer slot, subquery,
// sequence or routine. functions may be nil, for UTC and no session.
func Constant(e plan.Expr, functions *function.Context) (result value.Value, err error) {
	if constant, ok := e.(*plan.Const); ok {
		return constant.Value, nil
	}
	defer Catch(&err)
	last := plan.NoSlot
	plan.Walk(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Let:
			last = max(last, e.Slot)
		case *plan.AssertEach:
			last = max(last, e.Slot)
		}
		return true
	})
	var c Compiler
	c.Init(int(last)+1, 0, nil)
	compiled := c.Expr(e)
	c.Begin(functions, nil, nil)
	return compiled.Eval(), nil
}
