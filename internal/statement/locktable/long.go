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

// keep makes a LONG lock of the exclusive lock that the transaction has on t.
func (h *Locks) keep(t *catalog.Table) {
	h.Control.BeforeCommit = h.settle
	h.set(t.ID, longLock{storage: t.Storage})
}

// set records a LONG lock, and holds its storage, until the transaction is undone.
// Nobody else can have that storage: it is locked already, or not yet committed.
func (h *Locks) set(id catalog.ID, l longLock) {
	if h.long == nil {
		h.long = make(map[catalog.ID]longLock)
	}
	old, had := h.long[id]
	h.long[id] = l
	h.Control.Tx.TryLock(rows.of(l.storage), lock.Exclusive, lock.Session)
	h.Control.Attach(table.Hook{
		Undo: func() {
			h.release(l)
			if h.long[id] = old; !had {
				delete(h.long, id)
			}
		},
		Committed: func() {
			if had {
				h.release(old)
			}
		},
	})
}

func (h *Locks) release(l longLock) { h.Control.Tx.Unlock(rows.of(l.storage), lock.Exclusive) }

// settle readies the LONG locks for a commit: each follows its table to new storage,
// or goes if it is unlocked or the table dropped.
func (h *Locks) settle() {
	if len(h.long) == 0 {
		h.Control.BeforeCommit = nil
	}
	for id, l := range h.long {
		switch t := h.Editor.Snapshot().Table(id); {
		case t == nil || l.unlocked:
			h.Control.Attach(table.Hook{Committed: func() {
				h.release(l)
				delete(h.long, id)
			}})
		case t.Storage != l.storage:
			h.set(id, longLock{storage: t.Storage})
		}
	}
}

// Unlock carries out UNLOCK TABLE, which takes effect when the transaction commits.
func (h *Locks) Unlock(stmt *ast.UnlockTables, in Scope) error {
	var ids []catalog.ID
	if len(stmt.Tables) == 0 {
		ids = slices.Collect(maps.Keys(h.long))
	}
	for _, name := range stmt.Tables {
		tables, err := resolve(h.Editor.Snapshot(), in, name, nil)
		if err != nil {
			return err
		}
		for _, t := range tables {
			if _, held := h.long[t.ID]; !held {
				err := sqlerr.At(name.Offset(), sqlerr.NotInPrerequisiteState, "this connection has no LONG lock on table %q", t.Name)
				return sqlerr.Numbered(err, sqlerr.NumberTableNotLocked)
			}
			ids = append(ids, t.ID)
		}
	}
	for _, id := range ids {
		h.set(id, longLock{storage: h.long[id].storage, unlocked: true})
	}
	return nil
}
