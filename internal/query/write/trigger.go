package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Event is what happens to a row.
type Event uint8

// The events.
const (
	Insert Event = iota
	Update
	Delete
)

func (e Event) fires(g *catalog.Trigger) bool {
	return e == Insert && g.OnInsert || e == Update && g.OnUpdate || e == Delete && g.OnDelete
}

// TriggerRow is the row that a trigger fires for. Its slices are by position in the table's Columns, and serve that call only.
type TriggerRow struct {
	Table *catalog.Table
	Event Event
	Set   []int // the positions that an update assigns
	// Old is nil for an insert, and New for a delete. A BEFORE trigger may change New, to
	// values of the columns' types; generated columns are computed afterwards.
	Old, New []value.Value
}

func (o *operation) fire(triggers []*catalog.Trigger, event Event, before, after []value.Value) {
	o.statement.awaitKeyWriters()
	o.statement.catchUp()
	row := &TriggerRow{o.table, event, o.set, before, after}
	for _, g := range triggers {
		eval.Check(o.statement.host.Fire(g, row))
	}
}

func (u *Updater) fireBeforeUpdate(old table.Row) {
	before := u.decode(old.Data)
	after := append([]value.Value(nil), before...)
	for _, position := range u.set {
		after[position] = u.row[position]
	}
	u.fire(u.before, Update, before, after)
	u.relock(old, false)
	copy(u.row, after)
}

func (o *operation) fireAfter(before, after []byte) {
	event := Update
	if before == nil {
		event = Insert
	} else if after == nil {
		event = Delete
	}
	o.fire(o.after, event, o.decode(before), o.decode(after))
}

// relock returns a row as its BEFORE triggers left it. It fails if they deleted it, or
// updated it and may not: one of the two changes would be lost.
func (w *Writer) relock(old table.Row, mayChange bool) table.Row {
	now := w.Lock(w.statement.env.Snapshot, old.ID)
	if now.Data == nil || !mayChange && now.Version != old.Version {
		err := sqlerr.New(sqlerr.TriggeredDataChange, "a row of table %q was changed by a trigger that fired before its own change", w.table.Name)
		err.Table = w.table.Name
		eval.Raise(sqlerr.Hinted(err, "assign to the NEW values, or use an AFTER trigger"))
	}
	return now.Row
}

// decode returns a copy of every column of a stored row, or nil for none.
func (w *Writer) decode(row []byte) []value.Value {
	if row == nil {
		return nil
	}
	values := make([]value.Value, len(w.row))
	w.whole.Decode(row, values, nil)
	return values
}
