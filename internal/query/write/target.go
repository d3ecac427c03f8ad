package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// slotRow puts stored rows into the slots that something reads.
type slotRow struct {
	frame   []value.Value
	slots   []plan.Slot
	decoder *value.RowDecoder // nil for no slots
}

// newSlotRow is called once all that reads the slots, which are by position, has been compiled.
func newSlotRow(c *exec.Compiler, t *catalog.Table, slots []plan.Slot) slotRow {
	r := slotRow{frame: c.Frame()}
	var columns []value.RowColumn
	for position, slot := range slots {
		if c.IsRead(slot) {
			r.slots, columns = append(r.slots, slot), append(columns, rowColumn(&t.Columns[position], int(slot)))
		}
	}
	if columns != nil {
		r.decoder = value.NewRowDecoder(columns)
	}
	return r
}

func (r *slotRow) fill(row []byte, arena *value.Arena) {
	if r.decoder != nil {
		r.decoder.Decode(row, r.frame, arena)
	}
}

// target is the existing row of a table, as the input finds it and a lock refreshes it.
type target struct {
	slotRow
	table   *catalog.Table
	rowID   *value.Value
	version plan.Slot
	recheck eval.Condition
	// displaced is what the input left in the slots and then in version, if they now hold
	// another version of the row. A join relies on finding it there again.
	displaced []value.Value
}

func newTarget(c *exec.Compiler, n *plan.Target) target {
	return target{table: n.Table, rowID: c.Read(n.RowID), version: n.Version, recheck: c.Condition(n.Recheck)}
}

// show puts a locked row in the slots. Its bytes never change, so they need no copy.
func (t *target) show(row *table.Locked) {
	if row.Status != table.Unchanged {
		if t.displace(); t.version != plan.NoSlot {
			t.frame[t.version] = value.NewInt(int64(row.Version))
		}
	}
	if t.decoder != nil {
		t.decoder.Borrow(row.Data, t.frame)
	}
}

func (t *target) displace() {
	if t.displaced == nil {
		for _, slot := range t.slots {
			t.displaced = append(t.displaced, t.frame[slot])
		}
		t.displaced = append(t.displaced, t.frame[t.version])
	}
}

// restore is called before the input moves on.
func (t *target) restore() {
	if t.displaced != nil {
		for i, slot := range t.slots {
			t.frame[slot] = t.displaced[i]
		}
		t.frame[t.version], t.displaced = t.displaced[len(t.slots)], nil
	}
}
