package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

var null value.Value

// cells are the places, mostly in the frame, that make up a row which an operator keeps.
type cells []*value.Value

// cellsOf returns the cells of slots that are to be filled.
func (c *Compiler) cellsOf(slots []plan.Slot) cells {
	list := make(cells, len(slots))
	for i, slot := range slots {
		list[i] = &c.Frame()[slot]
	}
	return list
}

// readCells returns the cells of slots that are to be read.
func (c *Compiler) readCells(slots []plan.Slot) cells {
	for _, slot := range slots {
		c.Read(slot)
	}
	return c.cellsOf(slots)
}

// liveSlots returns the outputs of n that anything compiled so far reads.
func (c *Compiler) liveSlots(n plan.Node) []plan.Slot {
	var live []plan.Slot
	for slot := range plan.OutputSlots(n).All() {
		if c.IsRead(slot) {
			live = append(live, slot)
		}
	}
	return live
}

func (c *Compiler) liveCells(n plan.Node) cells { return c.cellsOf(c.liveSlots(n)) }

// with returns the cells followed by those of more.
func (list cells) with(more []value.Value) cells {
	list = slices.Clip(list)
	for i := range more {
		list = append(list, &more[i])
	}
	return list
}

func (list cells) save(row []value.Value) {
	for i, cell := range list {
		row[i] = *cell
	}
}

func (list cells) restore(row []value.Value) {
	for i, cell := range list {
		*cell = row[i]
	}
}

func (list cells) setNull() {
	for _, cell := range list {
		*cell = null
	}
}

// scratch returns room for n values, which is cleared at the end of each execution.
func (c *Compiler) scratch(n int) []value.Value {
	row := make([]value.Value, n)
	if n > 0 {
		c.AtClose(func() { clear(row) })
	}
	return row
}

func kindsOf(list []plan.Expr) []value.Kind {
	kinds := make([]value.Kind, len(list))
	for i, e := range list {
		kinds[i] = e.Type().Kind
	}
	return kinds
}

func hasNull(row []value.Value) bool {
	for _, v := range row {
		if v.IsNull() {
			return true
		}
	}
	return false
}
