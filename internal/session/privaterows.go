package session

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/store/table"
)

// privateRows is a session's own storage for a table whose definition others may share. It is
// made on first use, inside the running transaction, and replaced rather than changed.
type privateRows struct {
	table   catalog.ID
	rows    *table.Table
	indexes map[catalog.ID]*table.Index
}

// privateTables holds a session's privateRows by the id of the shared storage.
type privateTables struct {
	mu        sync.Mutex // taken to write, and by other sessions to read
	byStorage map[catalog.ID]*privateRows
}

// privateIDs numbers private storage. That is never logged, so its ids need only
// stay clear of the catalog's, and a read-only transaction can draw them.
var privateIDs atomic.Uint64

func newPrivateID() uint64 { return 1<<62 + privateIDs.Add(1) }

func (t *privateTables) set(storage catalog.ID, p *privateRows) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case p == nil:
		delete(t.byStorage, storage)
	case t.byStorage == nil:
		t.byStorage = map[catalog.ID]*privateRows{storage: p}
	default:
		t.byStorage[storage] = p
	}
}

// HasPrivateRows reports whether the connection keeps rows in a table. Any goroutine may call it.
func (s *State) HasPrivateRows(storage catalog.ID) bool {
	t := &s.private
	t.mu.Lock()
	defer t.mu.Unlock()
	p := t.byStorage[storage]
	return p != nil && p.rows.Rows() > 0
}

func (s *State) setPrivateRows(storage catalog.ID, p *privateRows) {
	old := s.private.byStorage[storage]
	s.private.set(storage, p)
	s.Control.Attach(table.Hook{Undo: func() { s.private.set(storage, old) }})
}

func (s *State) privateRowsOf(ctx context.Context, t *catalog.Table) (p *privateRows, err error) {
	if p = s.private.byStorage[t.Storage]; p == nil {
		if p, err = s.createPrivateRows(ctx, t); err != nil {
			return nil, err
		}
	}
	current := len(p.indexes) == len(t.Indexes)
	for _, index := range t.Indexes {
		current = current && p.indexes[index.ID] != nil
	}
	if current {
		return p, nil
	}
	return s.matchIndexes(ctx, t, p)
}

func (s *State) createPrivateRows(ctx context.Context, t *catalog.Table) (*privateRows, error) {
	for storage, p := range s.private.byStorage {
		if s.Editor.Snapshot().Get(p.table) == nil {
			if err := s.DropPrivateRows(ctx, storage); err != nil {
				return nil, err
			}
		}
	}
	rows, err := s.Control.Tx.CreateTable(table.ID(newPrivateID()), table.TableOptions{Temporary: true, StayInMemory: t.InMemory})
	if err != nil {
		return nil, err
	}
	p, storage := &privateRows{table: t.ID, rows: rows}, t.Storage
	s.setPrivateRows(storage, p)
	if t.DeleteOnCommit {
		s.Control.AtEnd(func(ctx context.Context) error { return s.DropPrivateRows(ctx, storage) })
	}
	return p, nil
}

// matchIndexes builds and drops indexes so that p has those that t now lists.
func (s *State) matchIndexes(ctx context.Context, t *catalog.Table, p *privateRows) (*privateRows, error) {
	tx := s.Control.Tx
	next := &privateRows{table: p.table, rows: p.rows, indexes: make(map[catalog.ID]*table.Index, len(t.Indexes))}
	for _, index := range t.Indexes {
		if next.indexes[index.ID] = p.indexes[index.ID]; next.indexes[index.ID] != nil {
			continue
		}
		built, err := s.BuildIndex(ctx, tx, p.rows, table.IndexID(newPrivateID()), t, index)
		if err != nil {
			return nil, err
		}
		next.indexes[index.ID] = built
	}
	for id, stored := range p.indexes {
		if next.indexes[id] == nil {
			if err := tx.DropIndex(ctx, stored); err != nil {
				return nil, err
			}
		}
	}
	s.setPrivateRows(t.Storage, next)
	return next, nil
}

// DropPrivateRows discards the rows that the connection keeps in a table.
func (s *State) DropPrivateRows(ctx context.Context, storage catalog.ID) error {
	p := s.private.byStorage[storage]
	if p == nil {
		return nil
	}
	s.setPrivateRows(storage, nil)
	return s.Control.Tx.DropTable(ctx, p.rows)
}

// DropAllPrivateRows discards the rows that the connection keeps in any table.
func (s *State) DropAllPrivateRows(ctx context.Context) error {
	for storage := range s.private.byStorage {
		if err := s.DropPrivateRows(ctx, storage); err != nil {
			return err
		}
	}
	return nil
}

// FreeTemporaryStorage frees what a session that is ending kept for itself. It waits for no lock.
func (s *State) FreeTemporaryStorage() error {
	if len(s.private.byStorage) == 0 && len(s.Editor.Temporary()) == 0 {
		return nil
	}
	ctx := context.Background()
	var mark transaction.Mark
	alone := s.Control.Enter(&mark)
	err := s.DropAllPrivateRows(ctx)
	for _, o := range s.Editor.Temporary() {
		if t, ok := o.(*catalog.Table); ok && err == nil {
			err = s.Control.Tx.DropTable(ctx, s.Store.Table(table.ID(t.Storage)))
		} else if sequence, ok := o.(*catalog.Sequence); ok && err == nil {
			err = s.Sequences.Drop(ctx, sequence)
		}
	}
	return s.Control.Leave(ctx, &mark, alone, err)
}
