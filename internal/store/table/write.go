package table

import (
	"bytes"
	"context"
	"math"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// keyChanges is what one write does to the indexes of its table.
type keyChanges struct {
	added   []addedKey
	bytes   []byte
	old     []byte
	removes bool // some key of the old image goes
	unique  bool // one of them is in a unique index
}

type addedKey struct {
	index      *Index
	start, end int // in keyChanges.bytes
	exclusive  bool
}

// compute compares the keys of before, which may be nil, with those of row.
func (k *keyChanges) compute(t *Table, before image, row []byte) error {
	k.added, k.bytes, k.removes, k.unique = k.added[:0], trimmed(k.bytes), false, false
	for _, x := range t.allIndexes() {
		if x.dropped.Load() {
			// Older snapshots may still read it, and its entries must be purged.
			k.removes = true
			continue
		}
		start := len(k.bytes)
		var indexed, exclusive bool
		k.bytes, indexed, exclusive = x.appendKey(k.bytes, row)
		if old := x.keyOf(before, &k.old); old != nil {
			if bytes.Equal(old, k.bytes[start:]) {
				k.bytes = k.bytes[:start]
				continue
			}
			k.removes, k.unique = true, k.unique || x.spec.Unique
		}
		if indexed {
			if err := checkKeySize(len(k.bytes) - start); err != nil {
				return err
			}
			k.added = append(k.added, addedKey{x, start, len(k.bytes), exclusive})
		}
	}
	return nil
}

func (k *keyChanges) key(a addedKey) []byte { return k.bytes[a.start:a.end] }

// Insert adds a row, which it copies. Settle checks its unique keys.
func (tx *Tx) Insert(ctx context.Context, t *Table, row []byte, pessimistic bool) (RowID, error) {
	if err := tx.prepareWrite(ctx, t, lock.IntentExclusive, tx.LockTimeout); err != nil {
		return 0, err
	}
	if err := tx.checkRoom(t, row); err != nil {
		return 0, err
	}
	if err := tx.keys.compute(t, nil, row); err != nil {
		return 0, err
	}
	tx.imageBuffer = newImage(tx.imageBuffer, 0, row)
	seq := tx.seq
	if pessimistic {
		tx.noteLatestRows(t)
		if err := tx.awaitRangeLocks(ctx, t); err != nil {
			return 0, err
		}
	}
	id, err := tx.insertImage(t, tx.imageBuffer, pessimistic)
	if err == nil && tx.filled != nil {
		err = tx.startBatches()
	}
	if err != nil {
		tx.undoTo(seq)
		return 0, err
	}
	tx.written++
	return id, tx.logRow(t, id, tx.imageBuffer)
}

func (tx *Tx) insertImage(t *Table, m image, checksRanges bool) (RowID, error) {
	if checksRanges {
		defer t.rangeLocks.mu.RUnlock()
	}
	tx.store.gate.RLock()
	defer tx.store.gate.RUnlock()
	ref, err := t.heap.Append(m)
	if err != nil {
		return 0, err
	}
	id := RowID(ref.ID())
	v := tx.lastVersion(t)
	if v != nil && v.Kind == mvcc.Insert && v.Count < math.MaxUint32 && v.Row+uint64(v.Count) == uint64(id) && v.Seq+uint64(v.Count) == tx.seq {
		v.Count++
		tx.seq++
	} else {
		v = tx.addVersion(t, id, mvcc.Insert, nil)
		v.KeyLocked = true
	}
	t.chains.Push(uint64(id), v)
	ref.Release()
	t.rows.Add(1)
	t.modifications.Add(1)
	return id, tx.addEntries(id, tx.seq-1, !checksRanges && tx.written >= bulkRows)
}

// addEntries inserts the entries in tx.keys, and notes possible duplicates. With bulk it may leave them in insert buffers.
func (tx *Tx) addEntries(id RowID, seq uint64, bulk bool) error {
	for _, a := range tx.keys.added {
		key := tx.keys.key(a)
		tx.keyBytes = index.AppendRowID(append(tx.keyBytes[:0], key...), uint64(id))
		if bulk && !a.index.spec.Unique {
			tx.bufferEntry(a.index, tx.keyBytes)
			continue
		}
		if !a.exclusive {
			if _, err := a.index.tree.Insert(tx.keyBytes); err != nil {
				return err
			}
			continue
		}
		added, others, err := a.index.tree.InsertUnique(tx.keyBytes, len(key), tx.others[:0])
		if err != nil {
			return err
		}
		if tx.others = others; len(others) > 0 {
			tx.addUniqueCheck(a.index, tx.keyBytes, seq, added)
		}
	}
	return nil
}

// Update replaces the newest image of a row. Call LockRow first, and compute
// row from what it returns.
func (tx *Tx) Update(ctx context.Context, t *Table, id RowID, row []byte, pessimistic bool) error {
	v, err := tx.lockForChange(ctx, t, id, pessimistic)
	if err != nil {
		return err
	}
	if err := tx.checkRoom(t, row); err != nil {
		return err
	}
	before := image(v.Before)
	if err := tx.keys.compute(t, before, row); err != nil {
		return err
	}
	tx.imageBuffer = newImage(tx.imageBuffer, before.row(id).Version+1, row)
	return tx.change(ctx, t, v, tx.imageBuffer, pessimistic)
}

// Delete removes a row. Call LockRow first, with LockExclusive, so that the row
// is not held while waiting for those who share its key.
func (tx *Tx) Delete(ctx context.Context, t *Table, id RowID, pessimistic bool) error {
	v, err := tx.lockForChange(ctx, t, id, pessimistic)
	if err != nil {
		return err
	}
	tx.keys.added, tx.keys.removes, tx.keys.unique = tx.keys.added[:0], true, true
	return tx.change(ctx, t, v, nil, pessimistic)
}

// lockForChange returns a Lock version that may become the change itself: the
// transaction's last, with no snapshot or savepoint taken since.
func (tx *Tx) lockForChange(ctx context.Context, t *Table, id RowID, pessimistic bool) (*mvcc.Version, error) {
	if v := tx.lastVersion(t); v != nil && v.Kind == mvcc.Lock && v.Row == uint64(id) && v.Seq >= tx.barrier {
		return v, nil
	}
	if err := tx.prepareWrite(ctx, t, lock.IntentExclusive, tx.LockTimeout); err != nil {
		return nil, err
	}
	v, _, err := tx.writeLock(ctx, t, id, false, Wait, pessimistic, nil)
	if v == nil && err == nil {
		err = tx.serializationFailure("a concurrent delete")
	}
	return v, err
}

// change turns the Lock version v into an update to after, or a delete if that is nil.
func (tx *Tx) change(ctx context.Context, t *Table, v *mvcc.Version, after image, pessimistic bool) error {
	id := RowID(v.Row)
	checksRanges := pessimistic && len(tx.keys.added) > 0
	if tx.keys.unique {
		tx.forgetParents()
	}
	for {
		if checksRanges {
			if err := tx.awaitRangeLocks(ctx, t); err != nil {
				return err
			}
		}
		done, err := tx.tryChange(t, v, after, checksRanges)
		if err != nil {
			tx.undoTo(v.Seq)
			return err
		}
		if done {
			tx.written++
			return tx.logRow(t, id, after)
		}
		if err := tx.lockKeys(ctx, t, id, tx.rowTimeout(Wait, pessimistic)); err != nil {
			return err
		}
	}
}

// tryChange does nothing if others rely on a unique key that the change takes away.
func (tx *Tx) tryChange(t *Table, v *mvcc.Version, after image, checksRanges bool) (done bool, err error) {
	if checksRanges {
		defer t.rangeLocks.mu.RUnlock()
	}
	tx.store.gate.RLock()
	defer tx.store.gate.RUnlock()
	if done, err = tx.changeHeap(t, v, after); !done {
		return false, err
	}
	t.modifications.Add(1)
	return true, tx.addEntries(RowID(v.Row), v.Seq, false)
}

func (tx *Tx) changeHeap(t *Table, v *mvcc.Version, after image) (done bool, err error) {
	id := RowID(v.Row)
	if len(tx.keys.added) > 0 {
		latch := t.keyLatch(id)
		latch.Lock()
		defer latch.Unlock()
	}
	ref, err := t.heap.Edit(v.Row)
	if err != nil {
		return false, err
	}
	defer ref.Release()
	if !ref.Exists() {
		return false, sqlerr.Corrupt("row %d of table %d has vanished", id, t.id)
	}
	if tx.keys.unique && !v.KeyLocked {
		if tx.keysAreShared(t, id) {
			return false, nil
		}
		v.KeyLocked = true
	}
	if after == nil {
		ref.SetDeleted(true)
		t.rows.Add(-1)
		v.Kind = mvcc.Delete
	} else {
		if err := ref.Set(after); err != nil {
			return false, err
		}
		v.Kind = mvcc.Update
	}
	v.Rekeyed = tx.keys.removes
	return true, nil
}
