package table

import (
	"bytes"
	"context"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/wal"
)

// A replayer changes a store that has no connections yet, so it keeps no versions.
type replayer struct {
	store                       *Store
	stored, entry, other, piece []byte
}

// recoverFile brings a store that has just opened its pager up to its last commit.
func (s *Store) recoverFile(blob []byte) error {
	r := replayer{store: s}
	from, err := r.restore(blob)
	if err != nil {
		return err
	}
	o := wal.Options{Path: s.path, Anchor: s.pager, From: from}
	if s.options.ReadOnly {
		_, err := wal.Replay(s.fs, o, r.applyRecord)
		return err
	}
	if s.options.Manual {
		o.SyncInterval = -1
	}
	s.checkpointed.Store(uint64(from))
	s.checkpointAt.Store(uint64(from) + uint64(s.checkpointInterval()))
	s.log, err = wal.Open(s.fs, o, r.applyRecord)
	return err
}

func (r *replayer) applyRecord(record wal.Record) error {
	r.store.noteChange()
	return decoding(func() error {
		d := decoder{record.Data}
		switch d.number() {
		case recordPiece:
			return nil
		case recordCommit:
			return r.applyCommit(record, d)
		}
		return malformed()
	})
}

// applyCommit is the one way in which a logged transaction changes the store.
func (r *replayer) applyCommit(record wal.Record, d decoder) (err error) {
	s, ts := r.store, Timestamp(d.number())
	if ts <= s.ordered {
		return sqlerr.Corrupt("log has commit %d after commit %d", ts, s.ordered)
	}
	for range d.count() {
		start := wal.Position(d.number())
		if r.piece, err = record.Earlier(start, r.piece); err != nil {
			return err
		}
		if len(r.piece) == 0 || r.piece[0] != recordPiece {
			return malformed()
		}
		if err := r.applyOperations(ts, decoder{r.piece[1:][:d.atMost(len(r.piece)-1)]}); err != nil {
			return err
		}
	}
	if err := r.applyOperations(ts, d); err != nil {
		return err
	}
	s.ordered = ts
	s.clock.Publish(ts)
	return nil
}

func (r *replayer) applyOperations(ts Timestamp, d decoder) error {
	for len(d.in) > 0 {
		op := operation(d.atMost(int(opAllowEviction)))
		if err := r.apply(ts, op, d.number(), &d); err != nil {
			return err
		}
	}
	return nil
}

func (r *replayer) apply(ts Timestamp, op operation, id uint64, d *decoder) error {
	s := r.store
	switch op {
	case opPutRow:
		return r.put(mustExist(s.Table(ID(id))), RowID(d.number()), d.bytes())
	case opCreateTable:
		s.addTable(ID(id), d.tableOptions(), heap.State{}).createdAt.Store(uint64(ts))
	case opDropTable:
		return mustExist(s.Table(ID(id))).free()
	case opCreateIndex:
		x := mustExist(s.Table(ID(d.number()))).addIndex(IndexID(id), d.indexSpec(), 0)
		x.createdAt.Store(uint64(ts))
		x.built.Store(true)
		_, err := x.load(context.Background(), false)
		return err
	case opDropIndex:
		return mustExist(s.Index(IndexID(id))).free()
	case opCreateCounter:
		s.addCounter(CounterID(id), counterState{}, false).createdAt.Store(uint64(ts))
	case opDropCounter:
		return mustExist(s.Counter(CounterID(id))).free()
	case opSetCounter:
		if c, state := mustExist(s.Counter(CounterID(id))), d.counterState(); state.changeCount > c.state.changeCount {
			c.state = state
		}
	case opKeepInMemory, opAllowEviction:
		mustExist(s.Table(ID(id))).setResident(op == opKeepInMemory)
	default:
		return malformed()
	}
	return nil
}

// mustExist returns an object that a log record or checkpoint names, and panics if there is none.
func mustExist[T Table | Index | Counter](o *T) *T {
	if o == nil {
		panic(sqlerr.Corrupt("log record or checkpoint names an object that does not exist"))
	}
	return o
}

// put makes m the row's image, or removes the row if m is nil, and brings the indexes along.
func (r *replayer) put(t *Table, id RowID, m image) error {
	old, err := r.replace(t, id, m)
	if err != nil {
		return err
	}
	for _, x := range t.allIndexes() {
		going, coming := x.entryOf(old, id, &r.other), x.entryOf(m, id, &r.entry)
		if bytes.Equal(going, coming) {
			continue
		}
		if going != nil {
			if err := x.remove(going); err != nil {
				return err
			}
		}
		// A longer entry is of an image written after a transaction dropped the index, and is undone in its turn.
		if coming != nil && len(coming) <= index.MaxKeyBytes {
			if _, err := x.tree.Insert(coming); err != nil {
				return err
			}
		}
	}
	return nil
}

// replace is put for the heap alone. It returns the image that was there, even as a tombstone.
func (r *replayer) replace(t *Table, id RowID, m image) (old image, err error) {
	if id == 0 {
		return nil, malformed()
	}
	ref, err := t.heap.Edit(uint64(id))
	if err != nil {
		return nil, err
	}
	defer ref.Release()
	if ref.Exists() {
		if r.stored, err = ref.AppendTo(r.stored[:0]); err != nil {
			return nil, err
		}
		if old = r.stored; !ref.Deleted() {
			t.rows.Add(-1)
		}
	}
	if m == nil {
		return old, ref.Remove()
	}
	t.rows.Add(1)
	return old, ref.Set(m)
}

// purgeRow removes what a purge would have: the entries that only the old image m
// has, and the row if it is a tombstone.
func (r *replayer) purgeRow(t *Table, id RowID, m image) error {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return err
	}
	current, err := newest(&ref, &r.stored)
	ref.Release()
	if err != nil {
		return err
	}
	for _, x := range t.allIndexes() {
		if entry := x.entryOf(m, id, &r.entry); entry != nil && !bytes.Equal(entry, x.entryOf(current, id, &r.other)) {
			if err := x.remove(entry); err != nil {
				return err
			}
		}
	}
	if current == nil {
		return r.put(t, id, nil)
	}
	return nil
}
