package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
)

type filter struct {
	Iterator
	condition eval.Condition
}

func (c *Compiler) filter(n *plan.Filter) Iterator {
	condition := c.Condition(n.Condition)
	input := c.Node(n.Input)
	if scan, ok := input.(*systemScan); ok {
		if source, ok := n.Input.(*plan.SystemScan); ok {
			scan.narrow(c, source, n.Condition)
		}
	}
	if !plan.ReadSlots(n.Condition).Intersects(plan.OutputSlots(n.Input)) && !plan.IsVolatile(n.Condition) && !plan.IsVolatileTree(n.Input) {
		return &gate{input: input, condition: condition}
	}
	return &filter{input, condition}
}

func (f *filter) Next() bool {
	for f.Iterator.Next() {
		if f.condition.Holds() {
			return true
		}
	}
	return false
}

// gate is a filter whose condition is the same for all rows.
type gate struct {
	input     Iterator
	condition eval.Condition
	open      bool
}

func (g *gate) Open() {
	if g.open = g.condition.Holds(); g.open {
		g.input.Open()
	}
}

func (g *gate) Next() bool { return g.open && g.input.Next() }
