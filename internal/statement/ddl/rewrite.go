package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// rewrite runs passes that each move the rows to new storage, and then builds the indexes
// on the last. The old storage serves the statements that are still reading it.
func (d *draft) rewrite(passes func() error) error {
	if err := d.stopRelatedWriters(d.t); err != nil {
		return err
	}
	indexes := d.t.Indexes
	d.t.Indexes = nil
	if err := passes(); err != nil {
		return err
	}
	for _, old := range indexes {
		if err := d.addIndex(new(*old)); err != nil {
			return err
		}
	}
	return nil
}

// replaceStorage gives the draft new, empty storage whose rows have no place for dropped
// columns, and returns the definition of the old.
func (d *draft) replaceStorage() (old *catalog.Table, err error) {
	old = d.t
	d.t = old.Copy().(*catalog.Table)
	if d.t.Storage, err = d.Editor.NewID(); err != nil {
		return nil, err
	}
	for i := range d.t.Columns {
		d.t.Columns[i].Field, d.t.Columns[i].Missing = i, value.Value{}
	}
	d.t.Fields = len(d.t.Columns)
	return old, d.CreateStorage(d.t)
}

// fill is a pass of rewrite that gives the columns of these ids new values, and these types.
// values yields the id of each row with its new values.
func (d *draft) fill(columns []catalog.Column, values *plan.Statement) error {
	old, err := d.replaceStorage()
	if err != nil {
		return err
	}
	positions := make([]int, len(columns))
	for i, c := range columns {
		positions[i] = old.Position(c.ID)
		d.t.Columns[positions[i]].Type = c.Type
	}
	from, err := d.Host.Rows(d.Context, old)
	if err != nil {
		return err
	}
	into, err := d.Host.Rows(d.Context, d.t)
	if err != nil {
		return err
	}
	all := make([]catalog.ColumnID, len(old.Columns))
	for i := range old.Columns {
		all[i] = old.Columns[i].ID
	}
	tx := d.Control.Tx
	latest := tx.Latest(d.Context)
	defer latest.Release()
	var (
		decoder, row = decoderOf(old, all), make([]value.Value, len(all))
		cursor       table.RowCursor
		encoded      []byte
	)
	err = d.scan(old, values, func(computed []value.Value) (bool, error) {
		stored, _, err := cursor.Fetch(latest, from, table.RowID(computed[0].Int()), table.Access{})
		if err != nil {
			return false, err
		}
		decoder.Borrow(stored.Data, row)
		for i, position := range positions {
			row[position] = computed[1+i]
		}
		encoded = value.AppendRow(encoded[:0], row)
		_, err = tx.Insert(d.Context, into, encoded, false)
		return true, err
	})
	if err != nil {
		return err
	}
	return d.dropStorage(old)
}

// fillFrom is fill from stored text. With the zero type, the column takes that of the text.
func (d *draft) fillFrom(column catalog.ColumnID, source *catalog.Source, to value.Type) error {
	bound, err := binder.BindStoredOverTable(d.storedEnv(), d.t, source, to)
	if err != nil {
		return err
	}
	if to.Kind == value.Null {
		to = bound.Columns[1].Type
	}
	return d.fill([]catalog.Column{{ID: column, Type: to}}, bound)
}
