package table

import (
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Access says how a cursor treats concurrent writers.
type Access struct {
	Pessimistic bool
	ForUpdate   bool       // the rows will be locked or written: no dirty reads, and update locks if pessimistic
	Wait        WaitPolicy // for a pessimistic cursor's own locks

	// Match, if not nil, returns false only for rows that the statement ignores.
	// A cursor may return them all the same. A pessimistic cursor does not keep
	// them locked. At SERIALIZABLE, Match is kept and called at commit, so it
	// must own its parameters and scratch space.
	Match func(row []byte) bool

	// Selects, if not nil, says whether the scan wants a row whose key has moved since the
	// snapshot. A locking index cursor then stops at the row's old entries too.
	Selects func(row []byte) bool
}

// tableMode is the lock on a table that stands for a pessimistic cursor's locks on all its rows.
func (a Access) tableMode() lock.Mode {
	if a.ForUpdate {
		return lock.SharedIntentExclusive
	}
	return lock.Shared
}

// reader is the part that all cursors share.
type reader struct {
	snap    *Snapshot
	table   *Table
	access  Access
	view    mvcc.View
	locking bool
	kept    int  // row locks, for a locking cursor; reopening it on the same table goes on counting
	covered bool // a lock on the table has taken their place
	buffer  []byte
	row     Row
	err     error
}

func (r *reader) open(snap *Snapshot, t *Table, a Access) bool {
	if r.table != t {
		r.kept = 0
	}
	r.snap, r.table, r.access, r.view, r.covered, r.err = snap, t, a, snap.view, false, nil
	r.buffer = trimmed(r.buffer)
	if a.ForUpdate {
		r.view.Dirty = false
	}
	r.locking = snap.Locking(a.Pessimistic) && !r.view.Dirty
	if r.locking {
		snap.tx.lockedReads = true
		snap.tx.noteLatestRows(t)
		return r.lockTable(lock.IntentShared)
	}
	if t.goneAt(r.view.At) {
		r.err = droppedError("table")
	}
	return r.err == nil
}

func (r *reader) release() { *r = reader{buffer: trimmed(r.buffer)} }

func (r *reader) lockTable(mode lock.Mode) bool {
	tx := r.snap.tx
	r.err = tx.useTable(r.snap.ctx, r.table, mode, r.snap.lockDuration(), tx.tableTimeout(r.access.Wait))
	return r.err == nil
}

// read returns the visible image of a row, and whether the row has a chain.
func (r *reader) read(id RowID) (m image, versioned bool) {
	ref, err := r.table.heap.Read(uint64(id))
	if err != nil {
		r.err = err
		return nil, false
	}
	head := r.table.chains.Head(uint64(id))
	m, r.err = visible(&ref, head, &r.view, &r.buffer)
	ref.Release()
	return m, head != nil
}

// readLocked locks a row and returns its latest committed image, unless the
// statement has no use for it: then the row does not stay locked. belongs, if
// not nil, says whether the image is the one that an index entry stood for.
func (r *reader) readLocked(id RowID, belongs func(image) bool) image {
	snap, tx := r.snap, r.snap.tx
	request := shareRequest{class: lock.Row, mode: lock.Shared, duration: snap.lockDuration(), wait: r.access.Wait, pessimistic: true, seq: r.view.Seq}
	if r.access.ForUpdate {
		request.mode = lock.Update
	}
	request.covered = r.escalate(request.duration)
	mark := tx.owner.Mark(request.duration)
	m, _, err := tx.shareRow(snap.ctx, r.table, id, request, nil, &r.buffer)
	r.err = err
	if m != nil && belongs != nil && !belongs(m) {
		m = nil
	}
	if m != nil && r.access.Match != nil && !snap.keepsPhantomsOut() && !r.access.Match(m.data()) {
		m = nil
	}
	if m == nil {
		tx.owner.ReleaseTo(request.duration, mark)
	}
	r.kept += tx.owner.Mark(request.duration) - mark
	return m
}

// escalationLocks is how many row locks a cursor takes between tries for the whole table.
const escalationLocks = 5000

// escalate reports whether the table is locked in place of its rows, which
// bounds the memory of a large scan. It never waits for that.
func (r *reader) escalate(d lock.Duration) bool {
	owner := r.snap.tx.owner
	if r.kept = min(r.kept, owner.Mark(d)); !r.covered && r.kept >= escalationLocks && r.access.Wait != SkipLocked {
		if r.covered = owner.TryAcquire(r.table.LockKey(), r.access.tableMode(), d); !r.covered {
			r.kept = 0
		}
	}
	return r.covered
}

// ID returns the id of the current row.
func (r *reader) ID() RowID { return r.row.ID }

// Row returns the current row, which is valid until the cursor moves.
func (r *reader) Row() []byte { return r.row.Data }

// Version returns how often the current row has been updated.
func (r *reader) Version() uint64 { return r.row.Version }

// Err returns the error that ended the cursor, if any.
func (r *reader) Err() error { return r.err }

// RowCursor fetches rows by id. The zero value is ready.
type RowCursor struct{ reader reader }

// Fetch returns a row as snap sees it, valid until the next call.
func (c *RowCursor) Fetch(snap *Snapshot, t *Table, id RowID, a Access) (row Row, found bool, err error) {
	r := &c.reader
	if !r.open(snap, t, a) || id == 0 {
		return Row{}, false, r.err
	}
	var m image
	if r.locking {
		m = r.readLocked(id, nil)
	} else {
		snap.reads.addRow(t, id)
		m, _ = r.read(id)
	}
	if m == nil {
		return Row{}, false, r.err
	}
	return m.row(id), true, nil
}

// Release is HeapCursor.Release.
func (c *RowCursor) Release() { c.reader.release() }
