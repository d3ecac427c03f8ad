package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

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
