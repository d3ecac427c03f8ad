package table

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Lock takes a lock for the connection. It fails with 55P03 after timeout,
// 40P01 as the victim of a deadlock, and 57014 when ctx ends.
func (tx *Tx) Lock(ctx context.Context, key lock.Key, mode lock.Mode, d lock.Duration, timeout time.Duration) error {
	tx.owner.Priority, tx.owner.Cost, tx.owner.Phase = tx.DeadlockPriority, tx.written, tx.phase
	return tx.owner.Acquire(ctx, key, mode, d, timeout)
}

// LockTable is Lock on the whole of t. A TableLockTimeout replaces any timeout but 0, which does not wait.
func (tx *Tx) LockTable(ctx context.Context, t *Table, mode lock.Mode, d lock.Duration, timeout time.Duration) error {
	if tx.TableLockTimeout != nil && timeout != 0 {
		timeout = *tx.TableLockTimeout
	}
	return tx.Lock(ctx, t.LockKey(), mode, d, timeout)
}

// TryLock takes a lock if that needs no wait.
func (tx *Tx) TryLock(key lock.Key, mode lock.Mode, d lock.Duration) bool {
	return tx.owner.TryAcquire(key, mode, d)
}

// Unlock releases one count of a Session lock and reports whether it was held.
func (tx *Tx) Unlock(key lock.Key, mode lock.Mode) bool { return tx.owner.Unlock(key, mode) }

// UnlockAll releases the Session locks of a class.
func (tx *Tx) UnlockAll(class lock.Class) { tx.owner.UnlockAll(class) }

// useTable locks t, which keeps it from being dropped, and checks that it has not been.
func (tx *Tx) useTable(ctx context.Context, t *Table, mode lock.Mode, d lock.Duration, timeout time.Duration) error {
	if err := tx.LockTable(ctx, t, mode, d, timeout); err != nil {
		return err
	}
	if t.dropped.Load() {
		return droppedError("table")
	}
	return nil
}

func (tx *Tx) useIndex(ctx context.Context, x *Index) error {
	if err := tx.useTable(ctx, x.table, lock.IntentShared, lock.Savepoint, tx.LockTimeout); err != nil {
		return err
	}
	if x.dropped.Load() {
		return droppedError("index")
	}
	return x.flushBuffer()
}

// WaitPolicy says what to do about a row that is locked.
type WaitPolicy uint8

const (
	Wait WaitPolicy = iota
	NoWait
	SkipLocked
)

func (tx *Tx) tableTimeout(wait WaitPolicy) time.Duration {
	if wait == NoWait {
		return 0
	}
	return tx.LockTimeout
}

func (tx *Tx) rowTimeout(wait WaitPolicy, pessimistic bool) time.Duration {
	switch {
	case wait != Wait:
		return 0
	case pessimistic:
		return tx.LockTimeout
	}
	return min(tx.LockTimeout, tx.OptimisticLockTimeout)
}

// A blocker is another transaction that was seen holding something which this one needs. The zero blocker is none.
type blocker struct {
	owner *lock.Owner
	epoch uint64
}

// blockerAt returns the other transaction that has a row's write lock, head being the head of
// its chain. The caller holds the row's latch. The epoch is read first, so that a commit in
// between cannot go unnoticed.
func (tx *Tx) blockerAt(head *mvcc.Version) blocker {
	if head == nil || head.Txn.Owner == tx.owner {
		return blocker{}
	}
	epoch := head.Txn.Owner.Epoch()
	if head.Txn.CommittedBy(tx.store.clock.Now()) {
		return blocker{}
	}
	return blocker{head.Txn.Owner, epoch}
}

// owns reports whether the active transaction has the write lock of the row whose chain starts at head.
func (tx *Tx) owns(head *mvcc.Version) bool {
	return head != nil && tx.record != nil && head.Txn == &tx.record.Txn
}

// await waits until the blocker r has ended or rolled something back.
func (tx *Tx) await(ctx context.Context, r blocker, key lock.Key, timeout time.Duration) error {
	if err := tx.store.Err(); err != nil {
		return err // the blocker's versions may be there for good
	}
	tx.owner.Priority, tx.owner.Cost, tx.owner.Phase = tx.DeadlockPriority, tx.written, tx.phase
	return tx.owner.Await(ctx, r.owner, r.epoch, key, timeout)
}
