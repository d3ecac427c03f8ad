package exec

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// systemScan yields the rows of a system table. It computes no row twice in an execution,
// and when it runs for each row of an outer input it finds the matches without reading the rest.
type systemScan struct {
	program *Program
	node    *plan.SystemScan
	target  cells

	// These are what the filter above requires columns to equal.
	fixed  []systemTerm // values that are the same throughout the execution
	probes []systemTerm // values that may change from one run to the next
	// byKey says that the one probe is for a key of the table, whose rows are then computed for each of its values.
	byKey bool

	groups   map[string][][]value.Value // by the values of the probes
	key      []byte
	rows     [][]value.Value
	position int
}

type systemTerm struct {
	column int
	value  eval.Expr
}

func (c *Compiler) systemScan(n *plan.SystemScan) Iterator {
	s := &systemScan{program: c.program, node: n, target: c.cellsOf(n.Columns)}
	c.AtClose(func() { s.groups, s.rows = nil, nil })
	return s
}

// narrow notes the terms of a condition that equate a column with a value from outside the table.
func (s *systemScan) narrow(c *Compiler, n *plan.SystemScan, condition plan.Expr) {
	for _, equality := range n.Equalities(plan.Conjuncts(condition)) {
		term := systemTerm{equality.Column, c.Expr(equality.Value)}
		switch {
		case plan.ReadSlots(equality.Value).IsEmpty() && !plan.HasSubquery(equality.Value):
			s.fixed = append(s.fixed, term)
		case equality.IgnoresCase || s.byKey:
		case slices.Contains(n.Keys, term.column):
			s.probes, s.byKey = []systemTerm{term}, true
		default:
			s.probes = append(s.probes, term)
		}
	}
}

func (s *systemScan) Open() {
	if s.groups == nil {
		if s.groups = map[string][][]value.Value{}; !s.byKey {
			s.groupAll()
		}
	}
	s.key, s.rows, s.position = s.key[:0], nil, 0
	for _, probe := range s.probes {
		v := probe.value.Eval()
		if v.IsNull() {
			return
		}
		s.key = value.AppendKey(s.key, v, 0)
	}
	var known bool
	if s.rows, known = s.groups[string(s.key)]; !known && s.byKey {
		column := s.probes[0].column
		s.rows = slices.DeleteFunc(s.compute(slices.Concat(s.fixed, s.probes)), func(row []value.Value) bool {
			return !bytes.Equal(value.AppendKey(nil, row[column], 0), s.key)
		})
		s.groups[string(s.key)] = s.rows
	}
}

func (s *systemScan) groupAll() {
	for _, row := range s.compute(s.fixed) {
		s.key = s.key[:0]
		for _, probe := range s.probes {
			s.key = value.AppendKey(s.key, row[probe.column], 0)
		}
		s.groups[string(s.key)] = append(s.groups[string(s.key)], row)
	}
}

func (s *systemScan) compute(terms []systemTerm) [][]value.Value {
	wanted := make([]value.Value, len(s.node.Table.Columns))
	for _, term := range terms {
		if wanted[term.column] = term.value.Eval(); wanted[term.column].IsNull() {
			return nil
		}
	}
	rows, err := s.program.env.Host.SystemRows(s.node, wanted)
	eval.Check(err)
	return rows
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
