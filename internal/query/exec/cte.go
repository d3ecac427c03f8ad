package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// with readies its common table expressions, which are computed as they are read.
type with struct {
	Iterator
	tables, writers []*materialize
}

func (c *Compiler) with(n *plan.With) Iterator {
	w := &with{tables: make([]*materialize, len(n.Tables))}
	for i, cte := range n.Tables {
		w.tables[i] = c.materialize(cte.Plan, c.readCells(cte.Columns))
		put(&c.ctes, cte, w.tables[i])
		if cte.Writes {
			w.writers = append(w.writers, w.tables[i])
		}
	}
	w.Iterator = c.Node(n.Input)
	for i, cte := range slices.Backward(n.Tables) {
		w.tables[i].input = c.Node(cte.Plan)
	}
	return w
}

func (w *with) Open() {
	for _, t := range w.tables {
		t.refresh()
	}
	for _, t := range w.writers {
		t.complete()
	}
	w.Iterator.Open()
}

func (c *Compiler) cteScan(n *plan.CTEScan) Iterator { return c.ctes[n.CTE].scan(c.cellsOf(n.Columns)) }
