package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// rowNumber numbers the rows that pass its condition.
type rowNumber struct {
	input     Iterator
	cell      *value.Value
	condition eval.Condition
	// viable is the part of the condition that reads only the number. Once it
	// fails the number stays as it is, so no later row can pass.
	viable eval.Condition
	count  int64
}

func (c *Compiler) rowNumber(n *plan.RowNumber) Iterator {
	var early, late []plan.Expr
	inputs := plan.OutputSlots(n.Input)
	for _, term := range plan.Conjuncts(n.Condition) {
		if plan.IsVolatile(term) || plan.ReadSlots(term).Intersects(inputs) {
			late = append(late, term)
		} else {
			early = append(early, term)
		}
	}
	r := &rowNumber{cell: &c.Frame()[n.Slot], viable: c.Condition(plan.Conjoin(early)), condition: c.Condition(plan.Conjoin(late))}
	r.input = c.Node(n.Input)
	return r
}

func (r *rowNumber) Open() {
	r.count = 0
	r.input.Open()
}

func (r *rowNumber) Next() bool {
	r.count++
	*r.cell = value.NewInt(r.count)
	if !r.viable.Holds() {
		return false
	}
	for r.input.Next() {
		if r.condition.Holds() {
			return true
		}
	}
	return false
}
