package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// values yields rows of expressions.
type values struct {
	program  *Program
	target   cells
	exprs    []eval.Expr // of all rows, end to end
	count    int
	position int
}

func (c *Compiler) values(n *plan.Values) Iterator {
	v := &values{program: c.program, target: c.cellsOf(n.Columns), count: len(n.Rows)}
	v.exprs = make([]eval.Expr, 0, len(n.Rows)*len(n.Columns))
	for _, row := range n.Rows {
		for _, e := range row {
			v.exprs = append(v.exprs, c.Expr(e))
		}
	}
	return v
}

func (v *values) Open() { v.position = 0 }

func (v *values) Next() bool {
	if v.position == v.count {
		return false
	}
	v.program.Tick()
	row := v.exprs[v.position*len(v.target):]
	for i, cell := range v.target {
		*cell = row[i].Eval()
	}
	v.position++
	return true
}

// functionScan yields the rows of a set-returning function.
type functionScan struct {
	program    *Program
	fn         *function.Table
	args       []eval.Expr
	target     cells
	ordinality *value.Value

	values, row []value.Value
	rows        function.Rows
	count       int64
}

func (c *Compiler) functionScan(n *plan.FunctionScan) Iterator {
	f := &functionScan{
		program: c.program, fn: n.Fn, args: c.Exprs(n.Args), target: c.cellsOf(n.Columns), ordinality: &c.Frame()[n.Ordinality],
		values: c.scratch(len(n.Args)), row: c.scratch(len(n.Fn.Columns)),
	}
	c.AtClose(func() { f.rows = nil })
	return f
}

func (f *functionScan) Open() {
	eval.EvalAll(f.args, f.values)
	rows, err := f.fn.Open(f.program.compiler.Functions(), f.values)
	eval.Check(err)
	f.rows, f.count = rows, 0
}

func (f *functionScan) Next() bool {
	f.program.Tick()
	found, err := f.rows.Next(f.row)
	eval.Check(err)
	if found {
		f.count++
		f.target.restore(f.row)
		*f.ordinality = value.NewInt(f.count)
	}
	return found
}
