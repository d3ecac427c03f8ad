package table

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// A record lists the changes of one transaction. It is the undo log while the transaction is in
// flight. After the commit, SERIALIZABLE transactions validate against it until it is purged.
type record struct {
	mvcc.Txn
	changes []change // changed under Store.gate
	inline  [1]change
	pieces  *pieceList // nil until it logs one; set under Store.commitMu
	hook    func(Timestamp)
	weight  int64
}

// A change is one entry of an undo log. It has table and version for a change to rows, or else schema.
type change struct {
	table   *Table
	version *mvcc.Version
	schema  *schemaChange
}

// versionBytes is about what a version costs in memory besides its image.
const versionBytes = 112

func (tx *Tx) ensureRecord() {
	if tx.record != nil {
		return
	}
	r := &record{Txn: mvcc.Txn{Connection: tx.connection, Owner: tx.owner}}
	r.changes = r.inline[:0]
	tx.record = r
	tx.writing.Store(r)
	tx.store.noteChange()
}

// addVersion appends a version to the undo. The caller holds the gate.
func (tx *Tx) addVersion(t *Table, id RowID, kind mvcc.Kind, before []byte) *mvcc.Version {
	r := tx.record
	v := &mvcc.Version{Txn: &r.Txn, Before: before, Row: uint64(id), Seq: tx.seq, Count: 1, Kind: kind}
	r.changes = append(r.changes, change{table: t, version: v})
	tx.seq++
	tx.undoBytes += versionBytes + int64(len(before))
	return v
}

// lastVersion returns the transaction's last change if it is to a row of t.
func (tx *Tx) lastVersion(t *Table) *mvcc.Version {
	if !tx.Wrote() {
		return nil
	}
	if last := &tx.record.changes[len(tx.record.changes)-1]; last.table == t {
		return last.version
	}
	return nil
}

// Savepoint is a position in a transaction. The zero Savepoint, like one from an
// earlier transaction, is its start.
type Savepoint struct {
	number    uint64
	seq       uint64
	written   uint64
	redoBytes int64
	undoBytes int64
	locks     int
}

// Savepoint returns the present position.
func (tx *Tx) Savepoint() (sp Savepoint) {
	tx.SetSavepoint(&sp)
	return sp
}

// SetSavepoint is Savepoint in place, for the path of every statement.
func (tx *Tx) SetSavepoint(sp *Savepoint) {
	tx.barrier = tx.seq
	sp.number, sp.seq, sp.written = tx.number, tx.seq, tx.written
	sp.redoBytes, sp.undoBytes, sp.locks = tx.redoBytes(), tx.undoBytes, tx.owner.Mark(lock.Savepoint)
}

func (tx *Tx) current(sp Savepoint) Savepoint {
	if sp.number != tx.number {
		return Savepoint{}
	}
	return sp
}

// RollbackTo undoes what the transaction has done since sp, and frees the row
// locks and the locks of duration Savepoint taken since. Later savepoints
// become invalid. If the undo cannot be carried out, the store fails.
func (tx *Tx) RollbackTo(sp Savepoint) {
	sp = tx.current(sp)
	if tx.record != nil {
		tx.undoTo(sp.seq)
		tx.cutRedo(sp.redoBytes)
		tx.written, tx.undoBytes = sp.written, sp.undoBytes
	}
	if tx.forgetParents(); tx.sharesKeysOf != nil {
		tx.releaseKeyBits(sp.seq + 1) // a block made at sp.seq may be older than sp
	}
	tx.owner.ReleaseTo(lock.Savepoint, sp.locks)
}

// undoTo undoes the writes from seq on.
func (tx *Tx) undoTo(seq uint64) {
	s := tx.store
	var undoneObjects []change
	err := sqlerr.Protect(func() error {
		if err := tx.flushBuffers(); err != nil {
			return err
		}
		for {
			if more, err := tx.undoLast(seq, &undoneObjects); !more {
				return err
			}
		}
	})
	if err != nil {
		// The versions stay and never commit, which hides them from every other connection.
		s.fail(err)
		tx.connection = s.lastID.Add(1)
	}
	tx.remover.counted = nil
	tx.undoUniqueChecks(seq)
	tx.owner.Advance()
	if len(undoneObjects) > 0 {
		s.dropUndoneObjects(undoneObjects)
	}
}

// undoLast undoes one write, if there is one from seq on.
func (tx *Tx) undoLast(seq uint64, undoneObjects *[]change) (more bool, err error) {
	r := tx.record
	if len(r.changes) == 0 {
		return false, nil
	}
	last := &r.changes[len(r.changes)-1]
	v := last.version
	if v == nil && last.schema.seq < seq || v != nil && v.Seq+uint64(v.Count) <= seq {
		return false, nil
	}
	tx.store.gate.RLock()
	defer tx.store.gate.RUnlock()
	if v == nil {
		*undoneObjects = last.schema.undo(*undoneObjects)
	} else {
		if err := tx.undoRow(last.table, v, RowID(v.Row)+RowID(v.Count)-1); err != nil {
			return false, err
		}
		if v.Count > 1 {
			v.Count--
			return true, nil
		}
	}
	*last = change{}
	r.changes = r.changes[:len(r.changes)-1]
	return true, nil
}

func (tx *Tx) undoRow(t *Table, v *mvcc.Version, id RowID) error {
	if v.Kind != mvcc.Lock && len(t.allIndexes()) > 0 {
		// A purge must not keep an entry for the sake of the image that goes here.
		latch := t.keyLatch(id)
		latch.Lock()
		defer latch.Unlock()
		if err := tx.remover.removeUndone(t, v, id); err != nil {
			return err
		}
	}
	ref, err := t.heap.Edit(uint64(id))
	if err != nil {
		return err
	}
	defer ref.Release()
	switch v.Kind {
	case mvcc.Insert:
		if err = ref.Remove(); err == nil {
			t.rows.Add(-1)
		}
	case mvcc.Update:
		err = ref.Set(v.Before)
	case mvcc.Delete:
		ref.SetDeleted(false)
		t.rows.Add(1)
	}
	if err == nil {
		t.chains.Pop(uint64(id))
	}
	return err
}

// entryRemover deletes the index entries that no image of a row has any more.
// Its callers hold the row's key latch.
type entryRemover struct {
	stored, entry, other []byte
	going, staying       []image
	counted              map[rowInIndex]*entryCounts
}

// removeUndone removes the index entries that only the newest image of a row has. v is the head of the row's chain.
func (e *entryRemover) removeUndone(t *Table, v *mvcc.Version, id RowID) error {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return err
	}
	undone, err := newest(&ref, &e.stored)
	ref.Release()
	if err != nil {
		return err
	}
	for _, x := range t.allIndexes() {
		if x.droppedAt.Load() != 0 || !x.built.Load() {
			continue // it may be freed at any moment, or has no entry of the write
		}
		var entry []byte
		if undone != nil {
			entry = x.entryOf(undone, id, &e.entry)
		}
		if !e.olderImageHas(x, v, id, entry) && entry != nil {
			if err := x.remove(entry); err != nil {
				return err
			}
		}
	}
	return nil
}

func (x *Index) remove(entry []byte) error {
	if len(entry) > index.MaxKeyBytes {
		return nil // of a row written after the index was dropped
	}
	_, err := x.tree.Delete(entry)
	x.removals.Add(1)
	return err
}
