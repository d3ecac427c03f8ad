package table

import (
	"context"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// lifetime holds the commits that created and dropped a table, index or counter.
type lifetime struct {
	createdAt, droppedAt atomic.Uint64 // commits, or 0
	dropped              atomic.Bool   // perhaps by a transaction in flight
}

func (l *lifetime) life() *lifetime { return l }

// createdBy reports whether a snapshot at ts sees the creation.
func (l *lifetime) createdBy(ts Timestamp) bool {
	createdAt := l.createdAt.Load()
	return createdAt != 0 && Timestamp(createdAt) <= ts
}

// goneAt reports whether a snapshot at ts sees the drop. One that does not
// keeps the storage from being freed.
func (l *lifetime) goneAt(ts Timestamp) bool {
	droppedAt := l.droppedAt.Load()
	return droppedAt != 0 && Timestamp(droppedAt) <= ts
}

// committed reports whether the object exists after the commits ordered so far.
func (l *lifetime) committed() bool { return l.createdAt.Load() != 0 && l.droppedAt.Load() == 0 }

func droppedError(kind string) error {
	return sqlerr.Hinted(sqlerr.New(sqlerr.SerializationFailure, "could not serialize access: the %s has been dropped", kind),
		"retry the transaction")
}

type object interface {
	life() *lifetime
	forget()     // frees its id
	free() error // frees its id and storage; the caller holds the gate
}

type schemaChangeKind uint8

const (
	createObject schemaChangeKind = iota
	dropObject
	keepInMemory
	allowEviction
)

type schemaChange struct {
	kind   schemaChangeKind
	object object
	seq    uint64
}

// changeSchema adds to the undo the change that act makes, with no checkpoint in between.
func (tx *Tx) changeSchema(kind schemaChangeKind, act func() object) {
	tx.ensureRecord()
	tx.store.gate.RLock()
	defer tx.store.gate.RUnlock()
	r, o := tx.record, act()
	if kind == dropObject {
		o.life().dropped.Store(true)
		r.weight += purgeWeight
		tx.forgetParents()
	}
	r.changes = append(r.changes, change{schema: &schemaChange{kind, o, tx.seq}})
	tx.changedSchema = true
	tx.seq++
	tx.written++
}

// undo reverts c. It appends to undoneObjects the drop of an object that c created.
func (c *schemaChange) undo(undoneObjects []change) []change {
	life := c.object.life()
	switch c.kind {
	case createObject:
		life.createdAt.Store(0)
		life.dropped.Store(true)
		c.object.forget()
		return append(undoneObjects, change{schema: &schemaChange{kind: dropObject, object: c.object}})
	case dropObject:
		life.droppedAt.Store(0)
		life.dropped.Store(false)
	}
	return undoneObjects
}

// stampSchema makes r's changes to the schema those of the commit at ts. The caller holds commitMu.
func (r *record) stampSchema(ts Timestamp) {
	for _, c := range r.changes {
		if c.schema == nil {
			continue
		}
		switch o := c.schema.object; c.schema.kind {
		case createObject:
			o.life().createdAt.Store(uint64(ts))
			if counter, ok := o.(*Counter); ok {
				counter.markUnlogged()
			}
		case dropObject:
			o.life().droppedAt.Store(uint64(ts))
		default:
			o.(*Table).setResident(c.schema.kind == keepInMemory)
		}
	}
}

// dropUndoneObjects commits the drop of objects whose creation was undone. As with any
// drop, their storage then lasts as long as a cursor may be on it.
func (s *Store) dropUndoneObjects(drops []change) {
	if s.failure.Load() != nil {
		return
	}
	r := &record{changes: drops, weight: purgeWeight}
	s.commitMu.Lock()
	r.stampSchema(s.ordered + 1)
	wait := s.enqueue(r)
	s.commitMu.Unlock()
	if s.publish(wait) == nil {
		s.purgeIfDue()
	}
}

func idInUse(kind string, id uint64) error {
	return sqlerr.New(sqlerr.InternalError, "internal error: %s id %d is in use", kind, id)
}

// CreateTable makes an empty table.
func (tx *Tx) CreateTable(id ID, o TableOptions) (t *Table, err error) {
	s := tx.store
	if err := tx.checkWritable(o.Temporary); err != nil {
		return nil, err
	}
	if s.Table(id) != nil {
		return nil, idInUse("table", uint64(id))
	}
	tx.changeSchema(createObject, func() object {
		t = s.addTable(id, o, heap.State{})
		return t
	})
	return t, tx.logSchema(t.temporary, func(e *encoder) {
		e.operation(opCreateTable, uint64(id))
		e.tableOptions(t)
	})
}

// DropTable removes a table with its indexes, after locking it Exclusive.
// Snapshots that do not see the commit can still read it.
func (tx *Tx) DropTable(ctx context.Context, t *Table) error {
	if err := tx.prepareWrite(ctx, t, lock.Exclusive, tx.LockTimeout); err != nil {
		return err
	}
	tx.changeSchema(dropObject, func() object { return t })
	return tx.logSchema(t.temporary, func(e *encoder) { e.operation(opDropTable, uint64(t.id)) })
}

// SetStayInMemory says, from the commit on, whether the pages of t may leave the cache.
func (tx *Tx) SetStayInMemory(ctx context.Context, t *Table, stay bool) error {
	if err := tx.prepareWrite(ctx, t, lock.IntentExclusive, tx.LockTimeout); err != nil {
		return err
	}
	kind, op := allowEviction, opAllowEviction
	if stay {
		kind, op = keepInMemory, opKeepInMemory
	}
	tx.changeSchema(kind, func() object { return t })
	return tx.logSchema(t.temporary, func(e *encoder) { e.operation(op, uint64(t.id)) })
}

// CreateIndex builds an index, after locking t Shared. It serves older
// snapshots too. If it is unique and two rows have one key, CreateIndex returns
// one of them instead. The index keeps spec, which must not change afterwards.
func (tx *Tx) CreateIndex(ctx context.Context, t *Table, id IndexID, spec IndexSpec) (x *Index, duplicate *Duplicate, err error) {
	if err := tx.prepareWrite(ctx, t, lock.Shared, tx.LockTimeout); err != nil {
		return nil, nil, err
	}
	if tx.store.Index(id) != nil {
		return nil, nil, idInUse("index", uint64(id))
	}
	sp := tx.Savepoint()
	tx.changeSchema(createObject, func() object {
		x = t.addIndex(id, spec, 0)
		return x
	})
	err = sqlerr.Protect(func() error {
		if duplicate, err = x.load(ctx, spec.Unique); duplicate != nil || err != nil {
			return err
		}
		return x.addOldImages()
	})
	if duplicate != nil || err != nil {
		tx.RollbackTo(sp)
		return nil, duplicate, err
	}
	return x, nil, tx.logSchema(t.temporary, func(e *encoder) {
		e.operation(opCreateIndex, uint64(id))
		e.number(uint64(t.id))
		e.indexSpec(&spec)
	})
}

// DropIndex removes an index, after locking its table Exclusive.
func (tx *Tx) DropIndex(ctx context.Context, x *Index) error {
	if err := tx.prepareWrite(ctx, x.table, lock.Exclusive, tx.LockTimeout); err != nil {
		return err
	}
	if x.dropped.Load() {
		return droppedError("index")
	}
	tx.changeSchema(dropObject, func() object { return x })
	return tx.logSchema(x.table.temporary, func(e *encoder) { e.operation(opDropIndex, uint64(x.id)) })
}
