package table

import (
	"context"

	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// A uniqueCheck is the check that is due for an entry which a write put into a
// unique index beside another with the same key.
//
// Of two writers of one key, the later always sees the earlier's entry, and so has a
// check to make. It waits for a writer whose own check has passed or who needed none.
// It ignores one whose check is still pending, which will then wait for it. So two
// writers of a key never wait for each other.
type uniqueCheck struct {
	index     *Index
	entry     string
	seq       uint64 // of the write
	settledAt uint64 // Tx.seq when it passed, or 0
	takenBy   RowID  // a row that AwaitKeyWriters found to have the key
	announced bool   // it is in index.unsettled
}

const uniqueCheckBytes = 96

// addUniqueCheck notes that entry must be checked. An entry that was already in the index is not
// announced as pending, as a rollback could bring back the image for which its check has passed.
func (tx *Tx) addUniqueCheck(x *Index, entry []byte, seq uint64, announce bool) {
	s := uniqueCheck{index: x, entry: string(entry), seq: seq, announced: announce}
	tx.uniqueChecks = append(tx.uniqueChecks, s)
	tx.undoBytes += uniqueCheckBytes + int64(len(entry))
	if announce {
		x.settleMu.Lock()
		defer x.settleMu.Unlock()
		if x.unsettled == nil {
			x.unsettled = make(map[string]struct{})
		}
		x.unsettled[s.entry] = struct{}{}
	}
}

// isUnsettled reports whether the writer of an entry has yet to check it for duplicates.
func (x *Index) isUnsettled(entry []byte) bool {
	if x.table.chains.Empty() {
		return false
	}
	x.settleMu.Lock()
	defer x.settleMu.Unlock()
	_, found := x.unsettled[string(entry)]
	return found
}

// withdraw ends the announcement. The caller holds settleMu.
func (s *uniqueCheck) withdraw() {
	if !s.announced {
		return
	}
	s.announced = false
	if delete(s.index.unsettled, s.entry); len(s.index.unsettled) == 0 {
		s.index.unsettled = nil
	}
}

func (tx *Tx) uniqueChecksSince(seq uint64) []uniqueCheck {
	first := len(tx.uniqueChecks)
	for first > 0 && tx.uniqueChecks[first-1].seq >= seq {
		first--
	}
	return tx.uniqueChecks[first:]
}

// undoUniqueChecks follows a rollback to seq. Checks that passed later are
// pending again: the write that let them pass may have been undone.
func (tx *Tx) undoUniqueChecks(seq uint64) {
	undone := tx.uniqueChecksSince(seq)
	for i := range undone {
		s := &undone[i]
		s.index.settleMu.Lock()
		s.withdraw()
		s.index.settleMu.Unlock()
	}
	tx.uniqueChecks = tx.uniqueChecks[:len(tx.uniqueChecks)-len(undone)]
	if tx.lastSettled <= seq {
		return
	}
	tx.lastSettled = seq
	for i := range tx.uniqueChecks {
		if s := &tx.uniqueChecks[i]; s.settledAt > seq {
			s.settledAt = 0
		}
	}
}

// Duplicate is a row whose key in a unique index another row has too.
type Duplicate struct {
	Index IndexID
	Table ID
	Row   []byte
}

// MayHaveDuplicates reports whether any write of the transaction has met another entry with its unique key.
func (tx *Tx) MayHaveDuplicates() bool { return len(tx.uniqueChecks) > 0 }

// MayHaveDuplicatesSince is MayHaveDuplicates for the writes after sp.
func (tx *Tx) MayHaveDuplicatesSince(sp Savepoint) bool {
	return len(tx.uniqueChecksSince(tx.current(sp).seq)) > 0
}

// Settle checks the unique keys written since sp, waiting for other writers of them,
// and returns the first duplicate. It leaves the indexes for which deferred, if
// not nil, returns true.
func (tx *Tx) Settle(ctx context.Context, sp Savepoint, deferred func(IndexID) bool) (*Duplicate, error) {
	checks := tx.uniqueChecksSince(tx.current(sp).seq)
	for i := range checks {
		switch holder, err := tx.settle(ctx, &checks[i], deferred); {
		case err != nil:
			return nil, err
		case holder != 0:
			return tx.readDuplicate(&checks[i])
		}
	}
	return nil, nil
}

// AwaitKeyWriters is the waiting of Settle, for a statement that is about to take other locks, which the other
// writers of its keys may want. It leaves duplicates for Settle to report, since the statement may yet remove
// them. Unless it does, Settle reports such a duplicate rather than wait for a later writer of the key.
func (tx *Tx) AwaitKeyWriters(ctx context.Context, sp Savepoint, deferred func(IndexID) bool) error {
	checks := tx.uniqueChecksSince(tx.current(sp).seq)
	for i := range checks {
		holder, err := tx.settle(ctx, &checks[i], deferred)
		if err != nil {
			return err
		}
		checks[i].takenBy = holder
	}
	return nil
}

// settle waits until s has passed or is deferred, or returns another row that has its key.
func (tx *Tx) settle(ctx context.Context, s *uniqueCheck, deferred func(IndexID) bool) (RowID, error) {
	for s.settledAt == 0 && (deferred == nil || !deferred(s.index.id)) {
		holder, other, err := tx.trySettle(s)
		if err == nil && other.owner != nil {
			err = tx.await(ctx, other, s.index.table.rowKey(lock.Row, 0), tx.rowTimeout(Wait, false))
		}
		if holder != 0 || err != nil {
			return holder, err
		}
	}
	return 0, nil
}

// readDuplicate returns the row whose check has failed. A SERIALIZABLE transaction has thereby read that the
// key is taken. If its earlier reads are out of date they may have shown the key free, so it must start again.
func (tx *Tx) readDuplicate(s *uniqueCheck) (*Duplicate, error) {
	if _, err := tx.validateEarly(); err != nil {
		return nil, err
	}
	x := s.index
	key, id := index.SplitRowID([]byte(s.entry))
	tx.reads.addKeys(x, func(reads *indexReads) { reads.addPrefix(key) })
	own, err := tx.inspect(x.table, RowID(id), baseline{view: tx.presentView()})
	if err != nil {
		return nil, err
	}
	return &Duplicate{x.id, x.table.id, own.Data}, nil
}

// trySettle passes s, or returns another row that has its key, or whom to wait for.
func (tx *Tx) trySettle(s *uniqueCheck) (holder RowID, waitFor blocker, err error) {
	x := s.index
	x.settleMu.Lock()
	defer x.settleMu.Unlock()
	tx.probeKey = append(tx.probeKey[:0], s.entry...)
	key, self := index.SplitRowID(tx.probeKey)
	if !x.dropped.Load() && !x.table.dropped.Load() {
		mine, _, err := tx.presenceOfKey(x, RowID(self), key)
		if err == nil && mine == present {
			holder, waitFor, err = tx.findHolder(x, key, RowID(self), x.unsettled)
		}
		if err == nil && waitFor.owner != nil && s.takenBy != 0 && !tx.owns(x.table.chains.Head(uint64(s.takenBy))) {
			return s.takenBy, blocker{}, nil
		}
		if holder != 0 || waitFor.owner != nil || err != nil {
			return holder, waitFor, err
		}
	}
	s.withdraw()
	s.settledAt, tx.lastSettled = tx.seq, tx.seq
	return 0, blocker{}, nil
}

// findHolder returns a live row other than self that has key, or else a
// transaction in flight that may leave one. It passes over the entries in passed.
func (tx *Tx) findHolder(x *Index, key []byte, self RowID, passed map[string]struct{}) (holder RowID, waitFor blocker, err error) {
	entries := &tx.entries
	for entries.SeekPrefix(x.tree, key); entries.Next(); {
		id := RowID(entries.RowID())
		if id == self {
			continue
		}
		v, other, err := tx.presenceOfKey(x, id, key)
		if err != nil {
			return 0, blocker{}, err
		}
		_, pass := passed[string(entries.Entry())]
		switch {
		case v == present:
			return id, blocker{}, nil
		case v == leaving || v == arriving && !pass:
			waitFor = other
		}
	}
	return 0, waitFor, entries.Err()
}
