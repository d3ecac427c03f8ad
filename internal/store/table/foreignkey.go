package table

import (
	"bytes"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// A heldParent is a key that HoldParent has found and locked.
type heldParent struct {
	index *Index
	key   []byte
}

// lockBytes is about what a lock costs in the lock manager.
const lockBytes = 224

func (tx *Tx) forgetParents() {
	for i := range tx.parents {
		tx.parents[i].index = nil
	}
}

// HoldParent reports whether a row has key in the unique index x, in the latest
// state. If so, the row keeps that key until the transaction ends; its other
// columns may still change.
func (tx *Tx) HoldParent(ctx context.Context, x *Index, key []byte) (found bool, err error) {
	recent := &tx.parents[x.id%IndexID(len(tx.parents))]
	if recent.index == x && bytes.Equal(recent.key, key) {
		return true, nil
	}
	if err := tx.useIndex(ctx, x); err != nil {
		return false, err
	}
	// While one row is tried, the key may move to another: go round until none is new.
	var tried []RowID
	for again := true; again; {
		again = false
		entries := &tx.entries
		for entries.SeekPrefix(x.tree, key); entries.Next(); {
			id := RowID(entries.RowID())
			held, err := tx.holdKey(ctx, x, id, key)
			if held {
				recent.index, recent.key = x, append(recent.key[:0], key...)
				return true, nil
			}
			if err != nil {
				return false, err
			}
			if i, seen := slices.BinarySearch(tried, id); !seen {
				tried, again = slices.Insert(tried, i, id), true
			}
		}
		if err := entries.Err(); err != nil {
			return false, err
		}
	}
	tx.reads.addKeys(x, func(reads *indexReads) { reads.addPrefix(key) })
	return false, nil
}

// holdKey reports whether the row of the entry in tx.entries has key in x. If so, it leaves the row's keys locked in shared mode.
func (tx *Tx) holdKey(ctx context.Context, x *Index, id RowID, key []byte) (bool, error) {
	t, mark := x.table, tx.owner.Mark(lock.Savepoint)
	if x.isUnsettled(tx.entries.Entry()) {
		// Its writer is behind another holder of the key, who may be this transaction.
		if state, _, err := tx.presenceOfKey(x, id, key); state == arriving || err != nil {
			return false, err
		}
	}
	request := shareRequest{class: lock.RowKey, mode: lock.Shared, duration: lock.Savepoint, seq: tx.seq}
	request.covered = tx.parentLocks >= maxParentLocks
	newBit := request.covered && tx.setKeyBit(t, id)
	if newBit && tx.owner.Contended(t.rowKey(lock.RowKey, id), lock.Shared) {
		tx.clearKeyBit(t, id)
		request.covered, newBit = false, false // it takes its turn in the queue
	}
	m, _, err := tx.shareRow(ctx, t, id, request, nil, &tx.imageBuffer)
	if tx.hasPrefix(x, m, key) {
		locks := tx.owner.Mark(lock.Savepoint) - mark
		tx.parentLocks += locks
		tx.undoBytes += lockBytes * int64(locks)
		return true, nil
	}
	if tx.owner.ReleaseTo(lock.Savepoint, mark); newBit {
		tx.clearKeyBit(t, id)
	}
	return false, err
}

// Children appends the ids of the rows whose keys begin with prefix, in the
// latest state, up to limit of them if that is positive. It waits for transactions
// that are taking such a row away. Call it after deleting or changing the
// parent: that write has waited for every child that HoldParent let in, and
// children still on their way will find the parent gone.
func (tx *Tx) Children(ctx context.Context, x *Index, prefix []byte, limit int, dst []RowID) ([]RowID, error) {
	if err := tx.useIndex(ctx, x); err != nil {
		return dst, err
	}
	// Under a prefix that is not the whole key, one row may have several entries.
	var several map[RowID]bool
	entries, start := &tx.entries, len(dst)
	for entries.SeekPrefix(x.tree, prefix); (limit <= 0 || len(dst)-start < limit) && entries.Next(); {
		key, number := index.SplitRowID(entries.Entry())
		id := RowID(number)
		if several[id] {
			continue
		}
		found, err := tx.isChild(ctx, x.table, id, func(m image) bool { return tx.hasPrefix(x, m, prefix) })
		if err != nil {
			return dst, err
		}
		if !found {
			continue
		}
		if dst = append(dst, id); len(key) > len(prefix) && limit != 1 {
			if several == nil {
				several = make(map[RowID]bool)
			}
			several[id] = true
		}
	}
	return dst, entries.Err()
}

// ChildrenByScan is Children for a table with no index to serve it.
func (tx *Tx) ChildrenByScan(ctx context.Context, t *Table, match func(row []byte) bool, limit int, dst []RowID) ([]RowID, error) {
	if err := tx.useTable(ctx, t, lock.IntentShared, lock.Savepoint, tx.LockTimeout); err != nil {
		return dst, err
	}
	snap := tx.Latest(ctx)
	defer snap.Release()
	var rows HeapCursor
	start := len(dst)
	for rows.Open(snap, t, RowRange{}, Access{}); (limit <= 0 || len(dst)-start < limit) && rows.Next(); {
		if !match(rows.Row()) {
			continue
		}
		found, err := tx.isChild(ctx, t, rows.ID(), func(m image) bool { return match(m.data()) })
		if err != nil {
			return dst, err
		}
		if found {
			dst = append(dst, rows.ID())
		}
	}
	return dst, rows.Err()
}

func (tx *Tx) isChild(ctx context.Context, t *Table, id RowID, meets func(image) bool) (bool, error) {
	for {
		v, other, err := tx.presenceOf(t, id, meets)
		if v != leaving {
			return v == present, err
		}
		if err := tx.await(ctx, other, t.rowKey(lock.Row, id), tx.rowTimeout(Wait, false)); err != nil {
			return false, err
		}
	}
}
