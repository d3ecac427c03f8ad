package table

import (
	"bytes"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/store/lock"
)

// InsertOrFind inserts row, unless a live row has its key in one of the
// arbiters, which are unique indexes of t. Then it returns that row, locked with
// LockUpdate if lockFound. It waits for other writers of the keys, and fails like LockRow if the row
// is newer than the transaction's snapshot.
func (tx *Tx) InsertOrFind(snap *Snapshot, t *Table, row []byte, arbiters []*Index, lockFound, pessimistic bool) (Locked, error) {
	ctx := snap.ctx
	if err := tx.prepareWrite(ctx, t, lock.IntentExclusive, tx.LockTimeout); err != nil {
		return Locked{}, err
	}
	if err := tx.checkRoom(t, row); err != nil {
		return Locked{}, err
	}
	for {
		x, holder, other, err := tx.findArbitrated(row, arbiters)
		var result Locked
		switch {
		case err != nil:
		case holder != 0:
			result, err = tx.takeHolder(snap, x, holder, lockFound, pessimistic)
		case other.owner != nil:
			err = tx.await(ctx, other, t.rowKey(lock.Row, 0), tx.rowTimeout(Wait, pessimistic))
		default:
			result, err = tx.insertIfFirst(ctx, t, row, arbiters, pessimistic)
		}
		if result.Data != nil || err != nil {
			return result, err
		}
	}
}

// findArbitrated calls findHolder for the key of row in each of the arbiters. It leaves the holder's key in tx.probeKey.
func (tx *Tx) findArbitrated(row []byte, arbiters []*Index) (x *Index, holder RowID, waitFor blocker, err error) {
	for _, x := range arbiters {
		if x.dropped.Load() {
			return nil, 0, blocker{}, droppedError("index")
		}
		var exclusive bool
		if tx.probeKey, _, exclusive = x.appendKey(tx.probeKey[:0], row); !exclusive {
			continue
		}
		holder, other, err := tx.findHolder(x, tx.probeKey, 0, nil)
		if holder != 0 || err != nil {
			return x, holder, blocker{}, err
		}
		if other.owner != nil {
			waitFor = other
		}
	}
	return nil, 0, waitFor, nil
}

// takeHolder returns the row, or nothing if it no longer has tx.probeKey.
func (tx *Tx) takeHolder(snap *Snapshot, x *Index, id RowID, lockIt, pessimistic bool) (found Locked, err error) {
	switch {
	case lockIt:
		found, err = tx.LockRow(snap, x.table, id, LockUpdate, Wait, pessimistic)
	case pessimistic && snap.holdsReads():
		found, err = tx.LockRow(snap, x.table, id, LockShare, Wait, true)
	default:
		snap.reads.addKeys(x, func(reads *indexReads) { reads.addPrefix(tx.probeKey) })
		found, err = tx.inspect(x.table, id, tx.baselineOf(snap, pessimistic))
	}
	if err != nil || found.Data == nil {
		return Locked{}, err
	}
	if tx.keyBytes, _, _ = x.appendKey(tx.keyBytes[:0], found.Data); !bytes.Equal(tx.keyBytes, tx.probeKey) {
		return Locked{}, nil
	}
	return found, nil
}

// inspect returns what LockRow would, without taking the lock.
func (tx *Tx) inspect(t *Table, id RowID, b baseline) (Locked, error) {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return Locked{}, err
	}
	defer ref.Release()
	head, view := t.chains.Head(uint64(id)), tx.presentView()
	var buffer []byte
	m, err := visible(&ref, head, &view, &buffer)
	if err != nil {
		return Locked{}, err
	}
	status, err := tx.statusOf(head, id, m != nil, &b, view.At)
	return lockedRow(id, m, status), err
}

// insertIfFirst inserts row, or nothing if another writer got to one of its keys first.
func (tx *Tx) insertIfFirst(ctx context.Context, t *Table, row []byte, arbiters []*Index, pessimistic bool) (Locked, error) {
	sp := tx.Savepoint()
	id, err := tx.Insert(ctx, t, row, pessimistic)
	if err != nil {
		return Locked{}, err
	}
	checks := tx.uniqueChecksSince(sp.seq)
	for i := range checks {
		if s := &checks[i]; slices.Contains(arbiters, s.index) {
			if _, _, err := tx.trySettle(s); s.settledAt == 0 {
				tx.RollbackTo(sp)
				return Locked{}, err
			}
		}
	}
	return Locked{Row{ID: id, Data: row}, Inserted}, nil
}
