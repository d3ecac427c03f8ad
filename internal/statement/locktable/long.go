package locktable

import (
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// A longLock outlasts the transaction that took it, if that commits.
type longLock struct {
	storage  catalog.ID
	unlocked bool // by the running transaction, whose commit frees it
}

// keep turns the transaction's exclusive lock on t into a LONG lock.
func (locks *Locks) keep(t *catalog.Table) {
	locks.Session.Control.BeforeCommit = locks.prepareCommit
	locks.set(t.ID, longLock{storage: t.Storage})
}

// set records a LONG lock, and holds its storage, until the transaction is undone.
// Nobody else can have that storage: it is locked already, or not yet committed.
func (locks *Locks) set(id catalog.ID, l longLock) {
	if locks.long == nil {
		locks.long = make(map[catalog.ID]longLock)
	}
	old, had := locks.long[id]
	locks.long[id] = l
	locks.Session.Control.Tx.TryLock(rows.of(l.storage), lock.Exclusive, lock.Session)
	locks.Session.Control.Attach(table.Hook{
		Undo: func() {
			locks.release(l)
			if locks.long[id] = old; !had {
				delete(locks.long, id)
			}
		},
		Committed: func() {
			if had {
				locks.release(old)
			}
		},
	})
}

func (locks *Locks) release(l longLock) {
	locks.Session.Control.Tx.Unlock(rows.of(l.storage), lock.Exclusive)
}

// prepareCommit readies the LONG locks for a commit: each follows its table to new storage,
// or goes if it is unlocked or the table dropped.
func (locks *Locks) prepareCommit() {
	if len(locks.long) == 0 {
		locks.Session.Control.BeforeCommit = nil
	}
	for id, l := range locks.long {
		switch t := locks.Session.Editor.Snapshot().Table(id); {
		case t == nil || l.unlocked:
			locks.Session.Control.Attach(table.Hook{Committed: func() {
				locks.release(l)
				delete(locks.long, id)
			}})
		case t.Storage != l.storage:
			locks.set(id, longLock{storage: t.Storage})
		}
	}
}

// Unlock carries out UNLOCK TABLE, which takes effect when the transaction commits.
func (locks *Locks) Unlock(stmt *ast.UnlockTables) error {
	in := locks.Session.Scope()
	var ids []catalog.ID
	if len(stmt.Tables) == 0 {
		ids = slices.Collect(maps.Keys(locks.long))
	}
	for _, name := range stmt.Tables {
		tables, err := resolve(locks.Session.Editor.Snapshot(), in, name, nil)
		if err != nil {
			return err
		}
		for _, t := range tables {
			if _, held := locks.long[t.ID]; !held {
				err := sqlerr.At(name.Offset(), sqlerr.NotInPrerequisiteState, "this connection has no LONG lock on table %q", t.Name)
				return sqlerr.Numbered(err, sqlerr.NumberTableNotLocked)
			}
			ids = append(ids, t.ID)
		}
	}
	for _, id := range ids {
		locks.set(id, longLock{storage: locks.long[id].storage, unlocked: true})
	}
	return nil
}
