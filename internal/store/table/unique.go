package table

import (
	"bytes"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// A suspect is an entry that a write put into a unique index beside another
// with the same key.
//
// Of two writers of one key, the later always sees the earlier and becomes a
// suspect. It waits for a rival that has been cleared or was never suspected,
// and passes one that has yet to settle, which will then wait for it. So rivals
// for a key never wait for each other.
type suspect struct {
	index     *Index
	entry     string
	seq       uint64 // of the write
	settledAt uint64 // Tx.seq when it was cleared, or 0
	announced bool   // it is in index.unsettled
}

const suspectBytes = 96

// suspect notes entry. One that was already there is not announced, as a
// rollback could bring back the image for which it was cleared.
func (tx *Tx) suspect(x *Index, entry []byte, seq uint64, announce bool) {
	s := suspect{index: x, entry: string(entry), seq: seq, announced: announce}
	tx.suspects = append(tx.suspects, s)
	tx.undoBytes += suspectBytes + int64(len(entry))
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
func (s *suspect) withdraw() {
	if !s.announced {
		return
	}
	s.announced = false
	if delete(s.index.unsettled, s.entry); len(s.index.unsettled) == 0 {
		s.index.unsettled = nil
	}
}

func (tx *Tx) suspectsSince(seq uint64) []suspect {
	first := len(tx.suspects)
	for first > 0 && tx.suspects[first-1].seq >= seq {
		first--
	}
	return tx.suspects[first:]
}

// forgetSuspects follows a rollback to seq. Suspects that were cleared later
// are open again: the write that cleared them may have been undone.
func (tx *Tx) forgetSuspects(seq uint64) {
	undone := tx.suspectsSince(seq)
	for i := range undone {
		s := &undone[i]
		s.index.settleMu.Lock()
		s.withdraw()
		s.index.settleMu.Unlock()
	}
	tx.suspects = tx.suspects[:len(tx.suspects)-len(undone)]
	if tx.lastSettled <= seq {
		return
	}
	tx.lastSettled = seq
	for i := range tx.suspects {
		if s := &tx.suspects[i]; s.settledAt > seq {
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
func (tx *Tx) MayHaveDuplicates() bool { return len(tx.suspects) > 0 }

// Settle checks the unique keys written since sp, waiting for rivals in flight,
// and returns the first duplicate. It leaves the indexes for which deferred, if
// not nil, returns true.
func (tx *Tx) Settle(ctx context.Context, sp Savepoint, deferred func(IndexID) bool) (*Duplicate, error) {
	suspects := tx.suspectsSince(tx.current(sp).seq)
	for i := range suspects {
		s := &suspects[i]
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
func (tx *Tx) readDuplicate(s *suspect) error {
	if _, err := tx.validateEarly(); err != nil {
		return err
	}
	key, _ := index.SplitRowID([]byte(s.entry))
	tx.reads.addKeys(s.index, func(reads *indexReads) { reads.addPrefix(key) })
	return nil
}

// trySettle clears s, or finds it a duplicate, or returns whom to wait for.
func (tx *Tx) trySettle(s *suspect) (*Duplicate, rival, error) {
	x := s.index
	x.settleMu.Lock()
	defer x.settleMu.Unlock()
	tx.probeKey = append(tx.probeKey[:0], s.entry...)
	key, self := index.SplitRowID(tx.probeKey)
	if !x.dropped.Load() && !x.table.dropped.Load() {
		mine, _, err := tx.judgeKey(x, RowID(self), key)
		if err != nil {
			return nil, rival{}, err
		}
		if mine == present {
			row := bytes.Clone(tx.images[0].data())
			holder, other, err := tx.findHolder(x, key, RowID(self), x.unsettled)
			if holder != 0 {
				return &Duplicate{x.id, x.table.id, row}, rival{}, nil
			}
			if other.owner != nil || err != nil {
				return nil, other, err
			}
		}
	}
	s.withdraw()
	s.settledAt, tx.lastSettled = tx.seq, tx.seq
	return nil, rival{}, nil
}

// findHolder returns a live row other than self that has key, or else a
// transaction in flight that may leave one. It passes over the entries in passed.
func (tx *Tx) findHolder(x *Index, key []byte, self RowID, passed map[string]struct{}) (holder RowID, waitFor rival, err error) {
	entries := &tx.entries
	for entries.SeekPrefix(x.tree, key); entries.Next(); {
		id := RowID(entries.RowID())
		if id == self {
			continue
		}
		v, other, err := tx.judgeKey(x, id, key)
		if err != nil {
			return 0, rival{}, err
		}
		_, pass := passed[string(entries.Entry())]
		switch {
		case v == present:
			return id, rival{}, nil
		case v == leaving || v == arriving && !pass:
			waitFor = other
		}
	}
	return 0, waitFor, entries.Err()
}

// InsertOrFind inserts row, unless a live row has its key in one of the
// arbiters, which are unique indexes of t. Then it returns that row, locked with
// LockUpdate if lockFound. It waits for rivals, and fails like LockRow if the row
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
			result, err = tx.insertUnrivalled(ctx, t, row, arbiters, pessimistic)
		}
		if result.Data != nil || err != nil {
			return result, err
		}
	}
}

// findArbitrated is findHolder over the keys of row. It leaves the holder's key in tx.probeKey.
func (tx *Tx) findArbitrated(row []byte, arbiters []*Index) (x *Index, holder RowID, waitFor rival, err error) {
	for _, x := range arbiters {
		if x.dropped.Load() {
			return nil, 0, rival{}, droppedError("index")
		}
		var exclusive bool
		if tx.probeKey, _, exclusive = x.appendKey(tx.probeKey[:0], row); !exclusive {
			continue
		}
		holder, other, err := tx.findHolder(x, tx.probeKey, 0, nil)
		if holder != 0 || err != nil {
			return x, holder, rival{}, err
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

// inspect is LockRow without the lock.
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

// insertUnrivalled inserts row, or nothing if another writer got to one of its keys first.
func (tx *Tx) insertUnrivalled(ctx context.Context, t *Table, row []byte, arbiters []*Index, pessimistic bool) (Locked, error) {
	sp := tx.Savepoint()
	id, err := tx.Insert(ctx, t, row, pessimistic)
	if err != nil {
		return Locked{}, err
	}
	suspects := tx.suspectsSince(sp.seq)
	for i := range suspects {
		if s := &suspects[i]; slices.Contains(arbiters, s.index) {
			if _, _, err := tx.trySettle(s); s.settledAt == 0 {
				tx.RollbackTo(sp)
				return Locked{}, err
			}
		}
	}
	return Locked{Row{ID: id, Data: row}, Inserted}, nil
}
