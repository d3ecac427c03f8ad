package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
)

// rebuildIndexes builds indexes of t afresh from its rows, which packs their pages.
// The old trees serve the statements that are still reading them.
func (s *Statement) rebuildIndexes(t *catalog.Table, indexes ...*catalog.Index) error {
	return s.changeTable(t, func(d *draft) error {
		if err := d.stopRelatedWriters(d.t); err != nil {
			return err
		}
		if err := d.recomputeOutdated(indexes...); err != nil {
			return err
		}
		for i, old := range d.t.Indexes {
			if !slices.ContainsFunc(indexes, func(index *catalog.Index) bool { return index.ID == old.ID }) {
				continue
			}
			id, err := d.Editor.NewID()
			if err != nil {
				return err
			}
			d.t.Indexes[i] = new(*old)
			d.t.Indexes[i].ID = id
			if err := d.buildIndex(d.t, d.t.Indexes[i]); err != nil {
				return err
			}
			if err := d.Control.Tx.DropIndex(d.Context, d.Store.Index(table.IndexID(old.ID))); err != nil {
				return err
			}
		}
		return nil
	})
}
