package session

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// sharedStorageOf returns the storage on which a table's writers and DDL lock each other out.
func (s *State) sharedStorageOf(t *catalog.Table) (*table.Table, error) {
	if stored := s.Store.Table(table.ID(t.Storage)); stored != nil {
		return stored, nil
	}
	return nil, changedMeanwhile(t)
}

// StorageOf returns the rows of a table as this session sees them.
func (s *State) StorageOf(ctx context.Context, t *catalog.Table) (*table.Table, error) {
	if !t.HasPrivateRows() {
		return s.sharedStorageOf(t)
	}
	p, err := s.privateRowsOf(ctx, t)
	if err != nil {
		return nil, err
	}
	return p.rows, nil
}

// IndexOf returns the entries of an index as this session sees them.
func (s *State) IndexOf(ctx context.Context, t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	stored := s.Store.Index(table.IndexID(index.ID))
	if t.HasPrivateRows() {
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

// LockPessimistic waits for DDL on the tables that a statement reads under locks, while it can still plan again.
func (s *State) LockPessimistic(ctx context.Context, snapshot *table.Snapshot, tables []*catalog.Table) error {
	if !snapshot.Locking(len(tables) > 0) {
		return nil
	}
	tx := s.Control.Tx
	for _, t := range tables {
		if stored := s.Store.Table(table.ID(t.Storage)); stored != nil {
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

// LockAffected keeps DDL away from the tables that a statement writes or consults.
func (s *State) LockAffected(ctx context.Context, affected *write.AffectedTables) error {
	if err := s.lockTables(ctx, affected.Written, lock.IntentExclusive); err != nil {
		return err
	}
	return s.lockTables(ctx, affected.Consulted, lock.IntentShared)
}

func (s *State) lockTables(ctx context.Context, tables []*catalog.Table, mode lock.Mode) error {
	tx := s.Control.Tx
	for _, t := range tables {
		stored, err := s.sharedStorageOf(t)
		if err == nil {
			err = tx.LockTable(ctx, stored, mode, lock.Savepoint, tx.LockTimeout)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
