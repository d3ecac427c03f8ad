package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// sharedStorageOf returns the storage on which a table's writers and DDL lock each other out.
func (s *Session) sharedStorageOf(t *catalog.Table) (*table.Table, error) {
	if stored := s.db.store.Table(table.ID(t.Storage)); stored != nil {
		return stored, nil
	}
	return nil, changedMeanwhile(t)
}

// storageOf returns the rows of a table as this session sees them.
func (s *Session) storageOf(ctx context.Context, t *catalog.Table) (*table.Table, error) {
	if !ddl.HasPrivateRows(t) {
		return s.sharedStorageOf(t)
	}
	p, err := s.privateRowsOf(ctx, t)
	if err != nil {
		return nil, err
	}
	return p.rows, nil
}

func (s *Session) indexOf(ctx context.Context, t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	stored := s.db.store.Index(table.IndexID(index.ID))
	if ddl.HasPrivateRows(t) {
		p, err := s.privateRowsOf(ctx, t)
		if err != nil {
			return nil, err
		}
		stored = p.indexes[index.ID]
	}
	if stored == nil {
		return nil, changedMeanwhile(t)
	}
	return stored, nil
}

// lockPessimistic waits for DDL on the tables that a statement reads under locks, while it can still plan again.
func (s *Session) lockPessimistic(ctx context.Context, snapshot *table.Snapshot, tables []*catalog.Table) error {
	if !snapshot.Locking(len(tables) > 0) {
		return nil
	}
	tx := s.control.Tx
	for _, t := range tables {
		if stored := s.db.store.Table(table.ID(t.Storage)); stored != nil {
			if err := tx.LockTable(ctx, stored, lock.IntentShared, lock.Statement, tx.LockTimeout); err != nil {
				return err
			}
		}
	}
	return nil
}

func changedMeanwhile(t *catalog.Table) error {
	return sqlerr.New(sqlerr.SerializationFailure, "table %q was changed or dropped by another transaction", t.Name)
}
