package table

import (
	"context"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/wal"
)

// Commit ends the transaction, if there is one. After an error it has been
// rolled back, though a commit whose log write failed may turn out to be there
// when the database is reopened.
func (tx *Tx) Commit(ctx context.Context) error {
	if tx.Wrote() || tx.lockedReads || tx.hook != nil || tx.counterUse != counterUnused {
		if err := sqlerr.Protect(func() error { return tx.commit(ctx) }); err != nil {
			tx.Rollback()
			return err
		}
	}
	tx.finish()
	return nil
}

func (tx *Tx) commit(ctx context.Context) error {
	s := tx.store
	if err := tx.flushBuffers(); err != nil {
		return err
	}
	duplicate, err := tx.Settle(ctx, Savepoint{}, nil)
	if duplicate != nil {
		return sqlerr.New(sqlerr.UniqueViolation, "duplicate key value violates unique constraint")
	}
	if err != nil {
		return err
	}
	// A transaction that only read a snapshot serialises where it took it.
	if !tx.Wrote() && !tx.lockedReads {
		tx.reads = nil
	}
	validated, err := tx.validateEarly()
	if err != nil {
		return err
	}
	if !tx.Wrote() && tx.hook == nil && (tx.counterUse == counterUnused || s.log == nil) {
		return nil
	}
	tx.ensureRecord()
	tx.record.hook = tx.hook
	tx.record.weight += versionBytes + tx.undoBytes + int64(tx.written)
	if s.log != nil && tx.needsLogging() {
		if err := s.checkPlacement(tx.options.Relaxed); err != nil {
			return err
		}
	}
	var wait logWait
	if tx.record.pieces == nil {
		wait, err = tx.order(validated)
	} else {
		wait, err = tx.orderWithPieces(validated)
	}
	if wait.atOnce = tx.Remote; err == nil {
		err = s.publish(wait)
	}
	if err == nil {
		s.commitCount.Add(1)
	}
	return err
}

func (tx *Tx) needsLogging() bool { return tx.redoBytes() > 0 || tx.counterUse != counterUnused }

// logWait is how far the log must get before the commit at ts may be seen.
type logWait struct {
	ts              Timestamp
	synced, flushed wal.Position
	atOnce          bool // see wal.Log.SyncAtOnce
}

// orderWithPieces is order for a large transaction, all of whose pieces must be in the log by then.
func (tx *Tx) orderWithPieces(validated Timestamp) (wait logWait, err error) {
	s, list := tx.store, tx.record.pieces
	s.sealMu.RLock()
	defer s.sealMu.RUnlock()
	list.mu.Lock()
	defer list.mu.Unlock()
	if err = list.relog(s); err == nil {
		wait, err = tx.order(validated)
	}
	if err == nil {
		list.clear(s)
		tx.loggedBytes = 0
	}
	return wait, err
}

// order validates the transaction against the commits after validated, and
// gives it its place in the log and among commits.
func (tx *Tx) order(validated Timestamp) (logWait, error) {
	s, r := tx.store, tx.record
	s.lockForCommit()
	defer s.commitMu.Unlock()
	if err := s.Err(); err != nil {
		return logWait{}, err
	}
	if tx.reads != nil {
		if err := tx.validate(s.commits[s.commitsUpTo(validated):]); err != nil {
			return logWait{}, err
		}
	}
	logged := s.log != nil && tx.needsLogging()
	if logged {
		// This may fail and leave no trace, which is no longer so once the schema is stamped.
		if err := s.log.Create(); err != nil {
			return logWait{}, s.failIfLogStopped(err)
		}
	}
	ts := s.ordered + 1
	if tx.changedSchema {
		r.stampSchema(ts)
	}
	if logged {
		strict := !tx.options.Relaxed && (tx.redoBytes() > 0 || tx.countersNeedSync())
		_, end, err := s.log.Append(tx.commitRecord(ts))
		if err != nil {
			s.fail(err)
			return logWait{}, err
		}
		if s.logEnd = end; strict {
			s.strictAt, s.strictEnd = ts, end
		}
		s.checkpointIfDue(end)
	}
	return s.enqueue(r), nil
}

// enqueue makes r the next commit. The caller holds commitMu.
func (s *Store) enqueue(r *record) logWait {
	s.ordered++
	r.Order(s.ordered)
	s.commits = append(s.commits, r)
	s.unpurged.Add(r.weight)
	if s.log == nil {
		s.makeVisible(s.ordered)
	}
	// Commits become visible in order, so this one waits for what those before it need.
	wait := logWait{ts: s.ordered, flushed: s.logEnd}
	if s.strictAt > s.clock.Now() {
		wait.synced = s.strictEnd
	}
	return wait
}

// publish waits for the log, then makes the commit visible, with all before it.
func (s *Store) publish(wait logWait) error {
	if s.log == nil {
		return nil
	}
	var err error
	if wait.synced > 0 && wait.atOnce {
		err = s.log.SyncAtOnce(wait.synced)
	} else if wait.synced > 0 {
		err = s.log.Sync(wait.synced)
	}
	if err == nil && wait.flushed > wait.synced {
		err = s.log.Flush(wait.flushed)
	}
	if err == nil && (s.log.Misplaced() || s.misplacedUpTo.Load() > uint64(s.clock.Now())) {
		err = s.secureMisplaced()
	}
	if s.clock.Now() >= wait.ts {
		return nil
	}
	s.commitMu.Lock()
	defer s.commitMu.Unlock()
	switch {
	case s.clock.Now() >= wait.ts:
		return nil
	case err != nil:
		s.halted = true
		s.fail(err)
		return err
	case s.halted:
		return s.Err()
	}
	s.makeVisible(wait.ts)
	return nil
}

func (s *Store) makeVisible(ts Timestamp) {
	for _, r := range s.commits[s.commitsUpTo(s.clock.Now()):s.commitsUpTo(ts)] {
		if r.hook == nil {
			continue
		}
		s.clock.Publish(r.Timestamp() - 1)
		if err := sqlerr.Protect(func() error { r.hook(r.Timestamp()); return nil }); err != nil {
			s.fail(err)
		}
		r.hook = nil
	}
	s.clock.Publish(ts)
}
