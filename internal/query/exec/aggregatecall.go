package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// aggregateCall is one aggregate of a group, and its inputs for the current row.
type aggregateCall struct {
	accumulator
	output *value.Value
	filter eval.Condition
	exprs  []eval.Expr // the arguments, and then the ORDER BY

	passed *value.Value  // whether the row passed the filter; nil without one
	inputs []value.Value // of exprs
	args   []value.Value // the start of inputs

	sortedInput *sortedInput // with DISTINCT or ORDER BY
}

func callWidth(call *plan.AggregateCall) int {
	width := len(call.Args) + len(call.OrderBy)
	if call.Filter != nil {
		width++
	}
	return width
}

// aggregateCall compiles a call that keeps its inputs in row, which has callWidth places.
func (c *Compiler) aggregateCall(call *plan.AggregateCall, row []value.Value, grouped bool) aggregateCall {
	order := c.ordering(call.OrderBy)
	a := aggregateCall{
		accumulator: c.accumulator(call.Fn), output: &c.Frame()[call.Slot],
		filter: c.Condition(call.Filter), exprs: append(c.Exprs(call.Args), order.exprs...),
	}
	a.inputs, a.args = row[:len(a.exprs)], row[:len(call.Args)]
	if a.filter != nil {
		a.passed = &row[len(a.exprs)]
	}
	if call.Distinct || len(call.OrderBy) > 0 {
		a.sortedInput = c.sortedInput(call, order, grouped)
	}
	return a
}

// load evaluates the inputs for the row in the frame.
func (a *aggregateCall) load() {
	if a.filter != nil {
		if *a.passed = value.NewBool(a.filter()); !a.passed.Bool() {
			return
		}
	}
	for i, e := range a.exprs {
		a.inputs[i] = e.Eval()
	}
}

// feed adds the loaded inputs to a group.
func (a *aggregateCall) feed(group int) {
	switch {
	case a.passed != nil && !a.passed.Bool():
	case a.sortedInput != nil:
		a.sortedInput.add(a, group)
	default:
		a.add(group, a.args)
	}
}
