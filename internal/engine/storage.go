package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/table"
)

// storageOf returns the rows of a table as this session sees them.
func (s *Session) storageOf(_ context.Context, t *catalog.Table) (*table.Table, error) {
	if stored := s.db.store.Table(table.ID(t.Storage)); stored != nil {
		return stored, nil
	}
	return nil, changedMeanwhile(t)
}

func (s *Session) indexOf(t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	if stored := s.db.store.Index(table.IndexID(index.ID)); stored != nil {
		return stored, nil
	}
	return nil, changedMeanwhile(t)
}

func changedMeanwhile(t *catalog.Table) error {
	return sqlerr.New(sqlerr.SerializationFailure, "table %q was changed or dropped by another transaction", t.Name)
}
