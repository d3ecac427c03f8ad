package table

import (
	"context"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// RowLock is the strength of a lock on a row.
type RowLock uint8

const (
	LockShareKey  RowLock = iota // the row stays, and so do its unique keys
	LockShare                    // the row stays as it is
	LockUpdate                   // only the holder may write it
	LockExclusive                // and nobody has LockShareKey
)

// RowStatus says what became of a row since a snapshot.
type RowStatus uint8

const (
	Unchanged   RowStatus = iota
	Changed               // by another transaction, which has committed
	Deleted               // likewise
	SelfChanged           // by the snapshot's own connection
	SelfDeleted
	Skipped  // it is locked, and the policy is SkipLocked
	Inserted // by InsertOrFind
)

// Locked is the newest image of a row. Its Data is read-only and stays valid.
type Locked struct {
	Row
	Status RowStatus
}

func lockedRow(id RowID, m image, status RowStatus) Locked {
	if m == nil {
		return Locked{Row{ID: id}, status}
	}
	return Locked{m.row(id), status}
}

// A baseline is the state of a row that the statement read, which a lock compares with the newest.
type baseline struct {
	view   mvcc.View
	strict bool // a change by another transaction is a serialization failure
}

func (tx *Tx) baselineOf(snap *Snapshot, pessimistic bool) baseline {
	b := baseline{view: snap.view}
	b.view.Dirty = false
	if tx.hasSnapshot() && !pessimistic {
		b.view.At, b.strict = tx.at, true
	}
	return b
}

// statusOf compares a latched row with b, which may be nil. It passes over the
// versions of other transactions that have not committed by now.
func (tx *Tx) statusOf(head *mvcc.Version, id RowID, live bool, b *baseline, now Timestamp) (RowStatus, error) {
	v := head
	for v != nil && (v.Kind == mvcc.Lock || v.Txn.Connection != tx.connection && !v.Txn.CommittedBy(now)) {
		v = v.Older()
	}
	same := b == nil || v == nil || b.view.Sees(v, uint64(id))
	own := !same && v.Txn.Connection == tx.connection
	switch {
	case own && live:
		return SelfChanged, nil
	case own:
		return SelfDeleted, nil
	case !same && b.strict:
		return Changed, tx.serializationFailure("a concurrent update")
	case !live:
		return Deleted, nil
	case !same:
		return Changed, nil
	}
	return Unchanged, nil
}

// LockRow locks a row until the transaction ends and returns its newest image.
// If another transaction has changed a row of an optimistic table since the
// snapshot, REPEATABLE READ and SERIALIZABLE fail with 40001. A row that is gone
// is not locked.
func (tx *Tx) LockRow(snap *Snapshot, t *Table, id RowID, mode RowLock, wait WaitPolicy, pessimistic bool) (Locked, error) {
	ctx, b := snap.ctx, tx.baselineOf(snap, pessimistic)
	var err error
	if mode >= LockUpdate {
		err = tx.prepareWrite(ctx, t, lock.IntentExclusive, tx.tableTimeout(wait))
	} else {
		err = tx.useTable(ctx, t, lock.IntentShared, lock.Savepoint, tx.tableTimeout(wait))
	}
	if err != nil {
		return Locked{}, err
	}
	if pessimistic {
		tx.noteLatestRows(t)
	}
	var m image
	var status RowStatus
	mark := tx.owner.Mark(lock.Savepoint)
	if mode >= LockUpdate && !pessimistic {
		var v *mvcc.Version
		if v, status, err = tx.writeLock(ctx, t, id, mode == LockExclusive, wait, false, &b); v != nil {
			m = v.Before
		}
	} else {
		m, status, err = tx.lockInManager(ctx, t, id, mode, wait, pessimistic, &b)
	}
	if m == nil {
		tx.owner.ReleaseTo(lock.Savepoint, mark)
	}
	return lockedRow(id, m, status), err
}

// lockInManager takes the row locks that are not write locks.
func (tx *Tx) lockInManager(ctx context.Context, t *Table, id RowID, mode RowLock, wait WaitPolicy, pessimistic bool, b *baseline) (image, RowStatus, error) {
	request := shareRequest{class: lock.Row, mode: lock.Shared, duration: lock.Savepoint, wait: wait, pessimistic: pessimistic, seq: tx.seq}
	if mode == LockShareKey {
		request.class = lock.RowKey
	} else if mode >= LockUpdate {
		request.mode = lock.Update
	}
	var buffer []byte
	m, status, err := tx.shareRow(ctx, t, id, request, b, &buffer)
	if m == nil || mode != LockExclusive {
		return m, status, err
	}
	if head := t.chains.Head(uint64(id)); !tx.owns(head) || !head.KeyLocked {
		if err := tx.lockKeys(ctx, t, id, tx.rowTimeout(wait, pessimistic)); err != nil {
			return nil, Skipped, unlessSkipped(err, wait)
		}
	}
	request.class, request.covered = lock.RowKey, true
	return tx.shareRow(ctx, t, id, request, b, &buffer)
}

type shareRequest struct {
	class       lock.Class
	mode        lock.Mode
	duration    lock.Duration
	wait        WaitPolicy
	pessimistic bool
	covered     bool   // by a lock on the table, or one that the caller has taken
	seq         uint64 // the connection's writes from here on are not seen
}

// conflictsWith reports whether the request is kept out by the write lock head.
func (r *shareRequest) conflictsWith(head *mvcc.Version) bool {
	return r.class == lock.Row || head.KeyLocked
}

// shareRow locks a row in the lock manager, waits out a conflicting writer, and
// returns the latest committed image.
func (tx *Tx) shareRow(ctx context.Context, t *Table, id RowID, r shareRequest, b *baseline, buffer *[]byte) (image, RowStatus, error) {
	key, timeout := t.rowKey(r.class, id), tx.rowTimeout(r.wait, r.pessimistic)
	// The holder of the write lock must not queue behind those who wait for it.
	if head := t.chains.Head(uint64(id)); !r.covered && (!tx.owns(head) || !r.conflictsWith(head)) {
		if err := tx.Lock(ctx, key, r.mode, r.duration, timeout); err != nil {
			return nil, Skipped, unlessSkipped(err, r.wait)
		}
	}
	for {
		ref, err := t.heap.Read(uint64(id))
		if err != nil {
			return nil, Unchanged, err
		}
		head := t.chains.Head(uint64(id))
		if other := tx.blockerAt(head); other.owner != nil && r.conflictsWith(head) {
			ref.Release()
			if err := tx.await(ctx, other, key, timeout); err != nil {
				return nil, Skipped, unlessSkipped(err, r.wait)
			}
			continue
		}
		view := tx.presentView()
		view.Seq = r.seq
		var status RowStatus
		m, err := visible(&ref, head, &view, buffer)
		if err == nil {
			status, err = tx.statusOf(head, id, m != nil, b, view.At)
		}
		ref.Release()
		if err != nil {
			return nil, status, err
		}
		return m, status, nil
	}
}

func unlessSkipped(err error, wait WaitPolicy) error {
	if wait == SkipLocked && sqlerr.Is(err, sqlerr.LockNotAvailable) {
		return nil
	}
	return err
}

// A writeConflict is what a write must wait for before it tries again.
type writeConflict struct {
	key     lock.Key
	blocker blocker // if none, the write waits for the lock on key
}

// writeLock makes a Lock version the head of a live row's chain and returns it.
// A writer that has to wait first queues for the row in the lock manager and
// keeps that lock, so each commit wakes only the next in line.
func (tx *Tx) writeLock(ctx context.Context, t *Table, id RowID, withKeys bool, wait WaitPolicy, pessimistic bool, b *baseline) (*mvcc.Version, RowStatus, error) {
	timeout, queued := tx.rowTimeout(wait, pessimistic), false
	for {
		v, status, conflict, err := tx.tryWriteLock(t, id, withKeys, b)
		if conflict == nil {
			return v, status, err
		}
		switch {
		case conflict.key.Class == lock.RowKey:
			err = tx.lockKeys(ctx, t, id, timeout)
		case conflict.blocker.owner != nil && (queued || timeout <= 0):
			err = tx.await(ctx, conflict.blocker, conflict.key, timeout)
		default:
			queued, err = true, tx.Lock(ctx, conflict.key, lock.Exclusive, lock.Savepoint, timeout)
		}
		if err != nil {
			return nil, Skipped, unlessSkipped(err, wait)
		}
	}
}

func (tx *Tx) tryWriteLock(t *Table, id RowID, withKeys bool, b *baseline) (*mvcc.Version, RowStatus, *writeConflict, error) {
	s := tx.store
	s.gate.RLock()
	defer s.gate.RUnlock()
	ref, err := t.heap.Edit(uint64(id))
	if err != nil {
		return nil, Unchanged, nil, err
	}
	defer ref.Release()
	head := t.chains.Head(uint64(id))
	rowKey := t.rowKey(lock.Row, id)
	if other := tx.blockerAt(head); other.owner != nil {
		return nil, Unchanged, &writeConflict{rowKey, other}, nil
	}
	live := ref.Exists() && !ref.Deleted()
	status, err := tx.statusOf(head, id, live, b, s.clock.Now())
	if err != nil || !live {
		return nil, status, nil, err
	}
	own := tx.owns(head)
	hasKeys := own && head.KeyLocked
	if !own && tx.owner.Contended(rowKey, lock.Exclusive) {
		return nil, status, &writeConflict{key: rowKey}, nil
	}
	if withKeys && !hasKeys && tx.keysAreShared(t, id) {
		return nil, status, &writeConflict{key: t.rowKey(lock.RowKey, id)}, nil
	}
	var before []byte
	if own && head.Kind == mvcc.Lock {
		before = head.Before
	} else if before, err = ref.AppendTo(nil); err != nil {
		return nil, status, nil, err
	}
	if tx.hasSnapshot() && !own && changedAfter(head, tx.at) {
		tx.wroteNewerRow = true
	}
	v := tx.addVersion(t, id, mvcc.Lock, before)
	v.KeyLocked = withKeys || hasKeys
	t.chains.Push(uint64(id), v)
	return v, status, nil, nil
}

// changedAfter reports whether the newest change in the chain from v was not committed by at.
func changedAfter(v *mvcc.Version, at Timestamp) bool {
	for v != nil && v.Kind == mvcc.Lock {
		v = v.Older()
	}
	return v != nil && !v.Txn.CommittedBy(at)
}
