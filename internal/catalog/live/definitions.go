package live

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// The definitions are rows of an ordinary table, so they are logged and recovered like any other.
const (
	definitionsTable               = table.ID(catalog.DefinitionsTable)
	definitionsByID  table.IndexID = 1
)

// The columns of the definitions table.
const (
	idField         = 0
	tagField        = 1
	definitionField = 2
)

func createDefinitions(tx *table.Tx) error {
	t, err := tx.CreateTable(definitionsTable, table.TableOptions{})
	if err != nil {
		return err
	}
	spec := table.IndexSpec{Columns: []table.KeyColumn{{Slot: idField, Kind: value.BigInt}}, Unique: true}
	_, _, err = tx.CreateIndex(context.Background(), t, definitionsByID, spec)
	return err
}

func readDefinitions(store *table.Store, tx *table.Tx) (*catalog.Snapshot, error) {
	view := tx.Latest(context.Background())
	defer view.Release()
	return definitionsIn(store, view)
}

func definitionsIn(store *table.Store, view *table.Snapshot) (*catalog.Snapshot, error) {
	snapshot := catalog.Initial
	var rows table.HeapCursor
	for rows.Open(view, store.Table(definitionsTable), table.RowRange{}, table.Access{}); rows.Next(); {
		id, _ := value.RowInt(rows.Row(), idField)
		tag, _ := value.RowField(rows.Row(), tagField)
		definition, presence := value.RowField(rows.Row(), definitionField)
		if presence != value.Present {
			snapshot = snapshot.Remove(catalog.ID(id))
			continue
		}
		o, err := catalog.Decode(string(tag), definition)
		if err != nil {
			return nil, err
		}
		if o.Head().ID != catalog.ID(id) {
			return nil, sqlerr.Corrupt("the definition of object %d is stored under the id %d", o.Head().ID, id)
		}
		snapshot = snapshot.Put(o)
	}
	return snapshot, rows.Err()
}

// writeDefinition stores o, or with nil records that the object is gone. The caller holds the object's lock.
func writeDefinition(ctx context.Context, store *table.Store, tx *table.Tx, id catalog.ID, o catalog.Object) error {
	var row []byte
	switch {
	case o != nil:
		tag, definition, err := catalog.Encode(o)
		if err != nil {
			return err
		}
		row = value.AppendRow(nil, []value.Value{value.NewInt(int64(id)), value.NewText(tag), value.TextOf(definition)})
	case id < catalog.FirstUserObjectID:
		// An initial object exists unless a row without a definition says otherwise.
		row = value.AppendRow(nil, []value.Value{value.NewInt(int64(id))})
	}

	view := tx.Latest(ctx)
	defer view.Release()
	t := store.Table(definitionsTable)
	var stored table.IndexCursor
	stored.Seek(view, store.Index(definitionsByID), value.AppendIntKey(nil, int64(id)), table.Access{})
	if !stored.Next() {
		if err := stored.Err(); err != nil || row == nil {
			return err
		}
		_, err := tx.Insert(ctx, t, row, false)
		return err
	}
	if _, err := tx.LockRow(view, t, stored.ID(), table.LockUpdate, table.Wait, false); err != nil {
		return err
	}
	if row == nil {
		return tx.Delete(ctx, t, stored.ID(), false)
	}
	return tx.Update(ctx, t, stored.ID(), row, false)
}
