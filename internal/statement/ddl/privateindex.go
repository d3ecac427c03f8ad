package ddl

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
)

// BuildPrivateIndex stores an index of t over the rows that one connection keeps of it.
func BuildPrivateIndex(ctx context.Context, tx *table.Tx, rows *table.Table, id table.IndexID, t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	built, duplicate, err := tx.CreateIndex(ctx, rows, id, IndexSpec(t, index))
	if duplicate != nil {
		err = DuplicateKey(t, index, duplicate.Row)
	}
	return built, err
}
