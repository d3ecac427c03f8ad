package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// systemScan yields the rows of a system table, which it asks for once per execution.
type systemScan struct {
	program *Program
	node    *plan.SystemScan
	target  cells
	wanted  map[int]eval.Expr // by column, what the filter above requires it to equal

	loaded   bool
	rows     [][]value.Value
	position int
}

func (c *Compiler) systemScan(n *plan.SystemScan) Iterator {
	s := &systemScan{program: c.program, node: n, target: c.cellsOf(n.Columns)}
	c.AtClose(func() { s.loaded, s.rows = false, nil })
	return s
}

// narrow notes the terms of a condition that equate a text column with a value fixed for the execution.
func (s *systemScan) narrow(c *Compiler, columns []plan.Slot, condition plan.Expr) {
	s.wanted = make(map[int]eval.Expr)
	note := func(column, other plan.Expr) {
		if ref, ok := withoutCase(column).(*plan.Ref); ok && ref.T.Kind == value.Text && readsNoRow(other) {
			if i := slices.Index(columns, ref.Slot); i >= 0 {
				s.wanted[i] = c.Expr(other)
			}
		}
	}
	for _, term := range plan.Conjuncts(condition) {
		if equal, ok := term.(*plan.Compare); ok && equal.Op == plan.Equal {
			note(equal.Left, equal.Right)
			note(equal.Right, equal.Left)
		}
	}
}

// withoutCase returns the argument of lower or upper, and any other expression as it is.
func withoutCase(e plan.Expr) plan.Expr {
	if call, ok := e.(*plan.Call); ok && len(call.Args) == 1 && (call.Fn.Name == "lower" || call.Fn.Name == "upper") {
		return call.Args[0]
	}
	return e
}

func readsNoRow(e plan.Expr) bool {
	return !plan.IsVolatile(e) && !plan.HasSubquery(e) && !plan.Contains(e, func(e plan.Expr) bool {
		_, isRef := e.(*plan.Ref)
		return isRef
	})
}

func (s *systemScan) Open() {
	if !s.loaded {
		wanted := make([]value.Value, len(s.node.Table.Columns))
		for i, e := range s.wanted {
			wanted[i] = e.Eval()
		}
		rows, err := s.program.env.Host.SystemRows(s.node, wanted)
		eval.Check(err)
		s.loaded, s.rows = true, rows
	}
	s.position = 0
}

func (s *systemScan) Next() bool {
	if s.position == len(s.rows) {
		return false
	}
	s.program.Tick()
	s.target.restore(s.rows[s.position])
	s.position++
	return true
}
