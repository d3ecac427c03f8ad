package table

import (
	"bytes"
	"context"
	"slices"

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

// Settle checks the unique keys written since sp, waiting for other writers of them,
// and returns the first duplicate. It leaves the indexes for which deferred, if
// not nil, returns true.
func (tx *Tx) Settle(ctx context.Context, sp Savepoint, deferred func(IndexID) bool) (*Duplicate, error) {
	uniqueChecks := tx.uniqueChecksSince(tx.current(sp).seq)
	for i := range uniqueChecks {
		s := &uniqueChecks[i]
		x := s.index
		for s.settledAt == 0 && (deferred == nil || !deferred(x.id)) {
			duplicate, other, err := tx.trySettle(s)
			if err == nil && other.owner != nil {
				err = tx.await(ctx, other, x.table.rowKey(lock.Row, 0), tx.rowTimeout(Wait, false))
			}
			if duplicate != nil {
				err = tx.readDuplicate(s)
			}
			if err != nil {
				return nil, err
			}
			if duplicate != nil {
				return duplicate, nil
			}
		}
	}
	return nil, nil
}

// readDuplicate notes that a SERIALIZABLE transaction has found a key taken. If its
// earlier reads are out of date they may have shown the key free, so it must start again.
func (tx *Tx) readDuplicate(s *uniqueCheck) error {
	if _, err := tx.validateEarly(); err != nil {
		return err
	}
	key, _ := index.SplitRowID([]byte(s.entry))
	tx.reads.addKeys(s.index, func(reads *indexReads) { reads.addPrefix(key) })
	return nil
}

// trySettle passes s, or finds it a duplicate, or returns whom to wait for.
func (tx *Tx) trySettle(s *uniqueCheck) (*Duplicate, blocker, error) {
	x := s.index
	x.settleMu.Lock()
	defer x.settleMu.Unlock()
	tx.probeKey = append(tx.probeKey[:0], s.entry...)
	key, self := index.SplitRowID(tx.probeKey)
	if !x.dropped.Load() && !x.table.dropped.Load() {
		mine, _, err := tx.presenceOfKey(x, RowID(self), key)
		if err != nil {
			return nil, blocker{}, err
		}
		if mine == present {
			row := bytes.Clone(tx.images[0].data())
			holder, other, err := tx.findHolder(x, key, RowID(self), x.unsettled)
			if holder != 0 {
				return &Duplicate{x.id, x.table.id, row}, blocker{}, nil
			}
			if other.owner != nil || err != nil {
				return nil, other, err
			}
		}
	}
	s.withdraw()
	s.settledAt, tx.lastSettled = tx.seq, tx.seq
	return nil, blocker{}, nil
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
	uniqueChecks := tx.uniqueChecksSince(sp.seq)
	for i := range uniqueChecks {
		if s := &uniqueChecks[i]; slices.Contains(arbiters, s.index) {
			if _, _, err := tx.trySettle(s); s.settledAt == 0 {
				tx.RollbackTo(sp)
				return Locked{}, err
			}
		}
	}
	return Locked{Row{ID: id, Data: row}, Inserted}, nil
}
