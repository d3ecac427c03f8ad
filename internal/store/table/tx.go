package table

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Isolation is an isolation level.
type Isolation uint8

const (
	ReadCommitted Isolation = iota
	ReadUncommitted
	RepeatableRead
	Serializable
)

// TxOptions are the characteristics of one transaction.
type TxOptions struct {
	Isolation Isolation
	ReadOnly  bool
	// Provisional says that a partial rollback may take ReadOnly back, so reads are recorded as a writer's are.
	Provisional bool
	Relaxed     bool // commit without waiting for the disk
	// Deferrable is only shown. It asks for a snapshot that cannot cause a serialization failure, as every reader's is.
	Deferrable bool
}

// Tx runs the transactions of one connection, one after another. It is for one
// goroutine at a time. After any error from a write, roll back to a savepoint
// from before the statement; after 40001 or 40P01, roll back altogether.
type Tx struct {
	LockTimeout           time.Duration  // for every wait; 0 means no waiting
	TableLockTimeout      *time.Duration // unless nil, replaces LockTimeout for the lock on a whole table
	OptimisticLockTimeout time.Duration  // also for waits on rows of optimistic tables
	DeadlockPriority      int            // the lowest is the victim
	MaxMemoryStoreBytes   int64          // the size past which it adds nothing to a store in memory; 0 is no limit
	Remote                bool           // its statements come over a network

	store      *Store
	id         uint64
	connection uint64 // marks its versions; replaced if some could not be undone
	owner      *lock.Owner
	pin        *mvcc.Pin
	writing    atomic.Pointer[record] // for checkpoints

	seq     uint64 // of the next write; never goes back
	barrier uint64 // seq at the last snapshot or savepoint
	number  uint64 // counts the transactions that have ended
	open    []*Snapshot
	spare   []*Snapshot

	uncheckedRoom int // the bytes that it may write before checkRoom looks again

	transaction

	redo         []byte // commitHeaderBytes of room, then the changes not yet in the log
	uniqueChecks []uniqueCheck
	parents      [4]heldParent

	// Reusable buffers.
	keys                  keyChanges
	imageBuffer, keyBytes []byte
	probeKey              []byte
	images                []image
	others                []uint64
	entries               index.Cursor
	remover               entryRemover
}

// transaction is the part of a Tx that starts afresh each time.
type transaction struct {
	options       TxOptions
	active        bool
	started       bool      // it has taken a snapshot
	at            Timestamp // of that snapshot, from REPEATABLE READ up
	record        *record
	hook          func(Timestamp)
	reads         *readSet // SERIALIZABLE only
	lockedReads   bool     // it has read the latest rows of a pessimistic table
	keepsLocking  bool     // see noteLatestRows
	wroteNewerRow bool     // it has written a row that changed after its snapshot
	rangeLocked   []*Table
	buffered      []*Index // the indexes whose insert buffers may have its entries
	filled        []*Index // those of them that have a batch to start
	parentLocks   int      // that HoldParent has taken in the lock manager
	sharesKeysOf  []*Table // whose keyShares have its bits
	phase         lock.Phase
	counterUse    counterUse
	changedSchema bool
	lastSettled   uint64 // no unique check was passed at a later seq
	undoBytes     int64
	written       uint64 // rows
	loggedBytes   int64  // of redo in the record's pieces
}

const defaultLockTimeout = 30 * time.Second

// NewTx returns the Tx of a new connection.
func (s *Store) NewTx() *Tx {
	id := s.lastID.Add(1)
	tx := &Tx{
		LockTimeout:           defaultLockTimeout,
		OptimisticLockTimeout: lock.Forever,
		store:                 s,
		id:                    id,
		connection:            id,
		owner:                 s.locks.NewOwner(id),
		pin:                   s.clock.NewPin(),
		number:                1,
	}
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	s.connections[tx] = struct{}{}
	return tx
}

// Close rolls back and releases every snapshot and lock of the connection.
func (tx *Tx) Close() {
	s := tx.store
	s.directoryMu.Lock()
	_, open := s.connections[tx]
	s.directoryMu.Unlock()
	if !open {
		return
	}
	tx.Rollback()
	for len(tx.open) > 0 {
		tx.open[0].Release()
	}
	tx.owner.Close()
	tx.pin.Close()
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	delete(s.connections, tx)
}

// ID returns the number of the connection, which is its owner in Store.Locks.
func (tx *Tx) ID() uint64 { return tx.id }

// Begin starts a transaction. None may be active.
func (tx *Tx) Begin(o TxOptions) { tx.options, tx.active = o, true }

// Active reports whether a transaction has begun and not ended.
func (tx *Tx) Active() bool { return tx.active }

// Options returns the characteristics of the active transaction.
func (tx *Tx) Options() TxOptions { return tx.options }

// SetOptions changes the characteristics of the active transaction.
func (tx *Tx) SetOptions(o TxOptions) error {
	switch {
	case tx.started && o.Isolation != tx.options.Isolation:
		return sqlerr.New(sqlerr.ActiveTransaction, "the isolation level must be set before the transaction's first query")
	case tx.started && tx.options.ReadOnly && !o.ReadOnly:
		return sqlerr.New(sqlerr.ActiveTransaction, "read-write mode must be set before the transaction's first query")
	}
	tx.options = o
	return nil
}

// RestoreOptions undoes SetOptions. The isolation level stays once the transaction has its snapshot.
func (tx *Tx) RestoreOptions(o TxOptions) {
	if tx.started {
		o.Isolation = tx.options.Isolation
	}
	tx.options = o
}

// Started reports whether the transaction has begun its first query.
func (tx *Tx) Started() bool { return tx.started }

// Wrote reports whether the transaction has anything to undo.
func (tx *Tx) Wrote() bool { return tx.record != nil && len(tx.record.changes) > 0 }

// OnCommit sets a hook for this transaction. It runs once the commit is durable
// and just before it is visible, in commit order, perhaps on another goroutine.
// It must be quick and must not call the store.
func (tx *Tx) OnCommit(hook func(Timestamp)) { tx.hook = hook }

// Rollback undoes and ends the transaction, if there is one.
func (tx *Tx) Rollback() {
	if tx.Wrote() {
		tx.store.rollbackCount.Add(1)
	}
	tx.RollbackTo(Savepoint{})
	tx.finish()
}

// finish lets go of all that the ended transaction held.
func (tx *Tx) finish() {
	wrote := tx.record != nil
	if tx.rangeLocked != nil || tx.sharesKeysOf != nil {
		tx.releaseRangeLocks()
		tx.releaseKeyBits(0)
	}
	if wrote {
		tx.writing.Store(nil)
		tx.owner.Advance()
		tx.redo, tx.imageBuffer = trimmed(tx.redo), trimmed(tx.imageBuffer)
		tx.uniqueChecks = nil
	}
	tx.owner.ReleaseTo(lock.Savepoint, 0)
	tx.owner.ReleaseTo(lock.Transaction, 0)
	tx.forgetParents()
	tx.transaction = transaction{}
	tx.number++
	tx.unpin(wrote)
}

// checkWritable says why the transaction may not write, if it may not.
func (tx *Tx) checkWritable(temporary bool) error {
	s := tx.store
	switch {
	case !tx.active:
		return sqlerr.New(sqlerr.NoActiveTransaction, "cannot write outside a transaction")
	case s.failure.Load() != nil:
		return s.Err()
	case s.options.ReadOnly && !temporary:
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot write to a database that is open read-only")
	case tx.options.ReadOnly && !temporary:
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot write in a read-only transaction")
	case tx.undoBytes > s.options.MaxUndoBytes:
		return sqlerr.Hinted(sqlerr.New(sqlerr.OutOfMemory, "transaction needs more than the limit of %d MB to keep its undo", s.options.MaxUndoBytes>>20),
			"change fewer rows in each transaction")
	case s.options.ReadOnly:
		return nil
	}
	return s.pager.Writable()
}

// prepareWrite locks t in mode for a write.
func (tx *Tx) prepareWrite(ctx context.Context, t *Table, mode lock.Mode, timeout time.Duration) error {
	if err := tx.checkWritable(t.temporary); err != nil {
		return err
	}
	if err := tx.useTable(ctx, t, mode, lock.Savepoint, timeout); err != nil {
		return err
	}
	tx.ensureRecord()
	return nil
}

func (tx *Tx) serializationFailure(cause string) error {
	tx.store.conflictCount.Add(1)
	return sqlerr.Hinted(sqlerr.New(sqlerr.SerializationFailure, "could not serialize access due to %s", cause), "retry the transaction")
}
