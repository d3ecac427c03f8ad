package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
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
			scan.narrow(c, source.Columns, n.Condition)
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

type project struct {
	Iterator
	outputs []output
}

type output struct {
	cell *value.Value
	expr eval.Expr
}

func (c *Compiler) project(n *plan.Project) Iterator {
	if len(n.Outputs) == 0 {
		return c.Node(n.Input)
	}
	p := &project{outputs: make([]output, len(n.Outputs))}
	for i, o := range n.Outputs {
		p.outputs[i] = output{&c.Frame()[o.Slot], c.Expr(o.Expr)}
	}
	p.Iterator = c.Node(n.Input)
	return p
}

func (p *project) Next() bool {
	if !p.Iterator.Next() {
		return false
	}
	for _, o := range p.outputs {
		*o.cell = o.expr.Eval()
	}
	return true
}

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
