package table

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Snapshot is one statement's view: the commits up to its timestamp, and the
// writes that its connection made before it was taken. It stays valid until
// Release, also after its transaction has ended.
type Snapshot struct {
	tx        *Tx
	ctx       context.Context
	view      mvcc.View
	number    uint64 // of its transaction
	isolation Isolation
	mayLock   bool
	locks     bool // Locking has said yes
	reads     *readSet
	// mayRepeatKeys says that an own write that it sees may share a unique key with another row that it sees.
	mayRepeatKeys bool
}

// Snapshot returns the view for a statement that starts now. ctx ends the
// scans and lock waits of its cursors.
func (tx *Tx) Snapshot(ctx context.Context) *Snapshot {
	snap := tx.Latest(ctx)
	o := tx.options
	snap.isolation, snap.mayLock = o.Isolation, (!o.ReadOnly || tx.keepsLocking) && !tx.store.options.ReadOnly
	snap.view.Dirty = o.Isolation == ReadUncommitted
	if o.Isolation >= RepeatableRead {
		if !tx.started {
			tx.at = snap.view.At
			if o.Isolation == Serializable && (!o.ReadOnly || o.Provisional) {
				tx.reads = new(readSet)
			}
		}
		snap.view.At, snap.reads = tx.at, tx.reads
	}
	tx.started = tx.active
	return snap
}

// noteLatestRows records that the transaction has read or written the latest rows of a pessimistic
// table. From REPEATABLE READ up it must then go on reading under locks, even if it turns READ ONLY:
// its snapshot would show it older rows than it has seen, and those may share a key with its own.
func (tx *Tx) noteLatestRows(t *Table) {
	if !t.temporary && tx.options.Isolation >= RepeatableRead {
		tx.keepsLocking = true
	}
}

// Latest returns a view of everything committed by now and of the connection's
// own writes, whatever the isolation level. Its cursors take no locks.
func (tx *Tx) Latest(ctx context.Context) *Snapshot {
	var snap *Snapshot
	if n := len(tx.spare); n > 0 {
		snap, tx.spare = tx.spare[n-1], tx.spare[:n-1]
	} else {
		snap = new(Snapshot)
	}
	*snap = Snapshot{}
	snap.tx, snap.ctx, snap.number, snap.mayRepeatKeys = tx, ctx, tx.number, tx.MayRepeatKeys()
	snap.view.At, snap.view.Connection, snap.view.Seq = tx.pin.Now(), tx.connection, tx.seq
	tx.barrier = tx.seq
	tx.open = append(tx.open, snap)
	return snap
}

// SeeAs makes s, which no cursor has used yet, see the rows that an open snapshot of the same connection does.
func (s *Snapshot) SeeAs(older *Snapshot) {
	s.view.At, s.view.Seq = older.view.At, older.view.Seq
	s.mayRepeatKeys = s.mayRepeatKeys || older.mayRepeatKeys
}

// Release ends the snapshot and its cursors. Statement locks go with the
// last of the connection's snapshots that takes any.
func (s *Snapshot) Release() {
	tx := s.tx
	i := slices.Index(tx.open, s)
	if i < 0 {
		return
	}
	last := len(tx.open) - 1
	tx.open[i], tx.open = tx.open[last], tx.open[:last]
	s.ctx, s.reads = nil, nil
	tx.spare = append(tx.spare, s)
	tx.unpin(false)
}

// unpin moves the pin up to the oldest snapshot in use, and purges if that or
// the caller's writes may have left work to do.
func (tx *Tx) unpin(wrote bool) {
	behind := tx.pin.Behind()
	oldest := ^Timestamp(0)
	if tx.hasSnapshot() {
		oldest = tx.at
	}
	for _, snap := range tx.open {
		oldest = min(oldest, snap.view.At)
	}
	if oldest == ^Timestamp(0) {
		tx.pin.Release()
	} else {
		tx.pin.Raise(oldest)
	}
	if !slices.ContainsFunc(tx.open, func(snap *Snapshot) bool { return snap.locks }) {
		tx.owner.ReleaseTo(lock.Statement, 0)
	}
	if wrote || behind && !tx.hasSnapshot() {
		tx.store.purgeIfDue()
	}
}

// hasSnapshot reports whether the transaction keeps one snapshot, at tx.at.
func (tx *Tx) hasSnapshot() bool { return tx.started && tx.options.Isolation >= RepeatableRead }

// presentView sees everything committed by now and all the connection's writes.
func (tx *Tx) presentView() mvcc.View {
	return mvcc.View{At: tx.store.clock.Now(), Connection: tx.connection, Seq: tx.seq}
}

// Timestamp returns the last commit that s sees.
func (s *Snapshot) Timestamp() Timestamp { return s.view.At }

// Tx returns the connection that took s.
func (s *Snapshot) Tx() *Tx { return s.tx }

// Locking reports whether cursors on such a table may take locks. Those that do
// belong to the connection's goroutine; others may run on several at once. After
// a yes, the connection's statement locks last at least as long as s.
func (s *Snapshot) Locking(pessimistic bool) bool {
	if !pessimistic || !s.mayLock {
		return false
	}
	s.locks = true
	return true
}

// WantsMatch reports whether cursors on such a table would use Access.Match.
func (s *Snapshot) WantsMatch(pessimistic bool) bool { return s.reads != nil || s.Locking(pessimistic) }

// holdsReads reports whether read locks last to the end of the transaction.
func (s *Snapshot) holdsReads() bool { return s.isolation >= RepeatableRead && s.number == s.tx.number }

func (s *Snapshot) lockDuration() lock.Duration {
	if s.holdsReads() {
		return lock.Transaction
	}
	return lock.Statement
}

func (s *Snapshot) keepsPhantomsOut() bool { return s.isolation == Serializable && s.holdsReads() }
