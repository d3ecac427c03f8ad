package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
)

// indexForeignKeys makes an index for each foreign key that none serves, and drops those no longer needed.
func (d *draft) indexForeignKeys() error {
	for i := len(d.t.Indexes) - 1; i >= 0; i-- {
		if index := d.t.Indexes[i]; index.Origin == catalog.ForeignKeySupport && !isOnlyIndexOfForeignKey(d.t, index) {
			if err := d.dropIndex(index); err != nil {
				return err
			}
		}
	}
	for _, key := range d.t.ForeignKeys {
		if d.t.IndexOn(key.Columns, false) == nil {
			index := &catalog.Index{Name: d.foreignKeyIndexName(key.Columns), Keys: ascendingKeys(key.Columns), Origin: catalog.ForeignKeySupport}
			if err := d.addIndex(index); err != nil {
				return err
			}
		}
	}
	return nil
}

// isOnlyIndexOfForeignKey reports whether index, and no other, serves a foreign key of just its columns.
func isOnlyIndexOfForeignKey(t *catalog.Table, index *catalog.Index) bool {
	alone := catalog.Table{Indexes: []*catalog.Index{index}}
	others := catalog.Table{Indexes: without(slices.Clone(t.Indexes), index)}
	return slices.ContainsFunc(t.ForeignKeys, func(key *catalog.ForeignKey) bool {
		return len(key.Columns) == len(index.Keys) && alone.IndexOn(key.Columns, false) != nil && others.IndexOn(key.Columns, false) == nil
	})
}

func (d *draft) foreignKeyIndexName(columns []catalog.ColumnID) string {
	return generateName(d.t.Name, columnNames(d.t, columns, "_"), "fkey_idx", d.indexNameTaken)
}

// adoptForeignKeyIndex turns an index that was made for a foreign key into the user's, if they are the same.
func (d *draft) adoptForeignKeyIndex(index *catalog.Index) bool {
	i := slices.IndexFunc(d.t.Indexes, func(other *catalog.Index) bool {
		return other.Origin == catalog.ForeignKeySupport && slices.Equal(other.Keys, index.Keys)
	})
	if i < 0 || index.Unique || index.Predicate != 0 {
		return false
	}
	index.ID, d.t.Indexes[i] = d.t.Indexes[i].ID, index
	return true
}
