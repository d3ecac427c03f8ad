package table

import (
	"cmp"
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/wal"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

const manifestFormat = 1

// A manifest describes the pages at one moment: which objects they belong to,
// and what must be cleaned up to leave just the committed state. Encoded, it is
// the blob of a checkpoint.
type manifest struct {
	directory []byte
	undo      []cleanupEntry // of transactions in flight, each newest first
	unpurged  []cleanupEntry
	logEnd    wal.Position // replay starts here
	logNeeded wal.Position // the first piece of a transaction in flight, or logEnd
}

// A cleanupEntry is a change that recovery must undo or purge. It covers count rows from row on,
// and holds the image that they had before the change.
type cleanupEntry struct {
	table  ID
	row    RowID
	count  uint32
	before image
}

// buildManifest returns the manifest of the present moment. The caller holds the
// gate exclusively. Images are not copied, to keep that pause short.
func (s *Store) buildManifest() (*manifest, error) {
	s.commitMu.Lock()
	defer s.commitMu.Unlock()
	if err := s.Err(); err != nil {
		return nil, err
	}
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	m := new(manifest)
	if s.log != nil {
		m.logEnd = s.log.End()
	}
	m.logNeeded = m.logEnd
	for _, tx := range slices.SortedFunc(maps.Keys(s.connections), func(a, b *Tx) int { return cmp.Compare(a.id, b.id) }) {
		r := tx.writing.Load()
		if r == nil || r.Timestamp() != 0 {
			continue
		}
		m.logNeeded, _ = r.pieces.logged(m.logNeeded)
		for _, c := range slices.Backward(r.changes) {
			if c.survivesRecovery() && c.version.Kind != mvcc.Lock {
				m.undo = append(m.undo, c.cleanupEntry())
			}
		}
	}
	for _, r := range s.commits {
		for _, c := range r.changes {
			if c.survivesRecovery() && c.version.Rekeyed {
				m.unpurged = append(m.unpurged, c.cleanupEntry())
			}
		}
	}
	var e encoder
	e.number(manifestFormat)
	e.number(uint64(s.ordered))
	e.number(uint64(m.logEnd))
	s.encodeTables(&e)
	s.encodeCounters(&e)
	m.directory = e.out
	return m, nil
}

// survivesRecovery reports whether c changes rows of a table whose contents recovery keeps.
func (c change) survivesRecovery() bool {
	return c.table != nil && !c.table.transient && c.table.committed()
}

func (c change) cleanupEntry() cleanupEntry {
	return cleanupEntry{c.table.id, RowID(c.version.Row), c.version.Count, c.version.Before}
}

func (s *Store) sortedTables() []*Table {
	return slices.SortedFunc(maps.Keys(s.tables), func(a, b *Table) int { return cmp.Compare(a.id, b.id) })
}

// encodeTables lists the tables and their indexes. A creation time of 0 marks one whose pages recovery is to free.
func (s *Store) encodeTables(e *encoder) {
	e.number(uint64(len(s.tables)))
	for _, t := range s.sortedTables() {
		kept := t.committed() && !t.temporary
		e.creation(&t.lifetime, kept)
		e.out = t.heap.State().Append(e.out)
		if kept {
			e.number(uint64(t.id))
			e.tableOptions(t)
			e.number(uint64(t.Rows()))
		}
		e.number(uint64(len(t.allIndexes())))
		for _, x := range t.allIndexes() {
			kept := kept && x.committed()
			e.creation(&x.lifetime, kept)
			e.number(uint64(x.tree.Root()))
			if kept {
				e.number(uint64(x.id))
				e.indexSpec(&x.spec)
			}
		}
	}
}

func (e *encoder) creation(l *lifetime, kept bool) {
	if kept {
		e.number(l.createdAt.Load())
	} else {
		e.number(0)
	}
}

func (s *Store) encodeCounters(e *encoder) {
	var counters []*Counter
	for _, found := range s.countersByID.Range {
		if c := found.(*Counter); c.committed() && !c.temporary {
			counters = append(counters, c)
		}
	}
	slices.SortFunc(counters, func(a, b *Counter) int { return cmp.Compare(a.id, b.id) })
	e.number(uint64(len(counters)))
	for _, c := range counters {
		e.number(c.createdAt.Load())
		e.number(uint64(c.id))
		e.counterState(c.load())
	}
}

func (m *manifest) encode() []byte {
	e := encoder{m.directory}
	for _, list := range [...][]cleanupEntry{m.undo, m.unpurged} {
		e.number(uint64(len(list)))
		for _, l := range list {
			e.number(uint64(l.table))
			e.number(uint64(l.row))
			e.number(uint64(l.count))
			e.bytes(l.before)
		}
	}
	return e.out
}

// restore fills an empty store from an encoded manifest, cleans up, and returns
// where replay starts. It may panic like a decoder.
func (r *replayer) restore(blob []byte) (wal.Position, error) {
	if len(blob) == 0 {
		return 0, nil
	}
	s, d := r.store, &decoder{blob}
	if format := d.number(); format != manifestFormat {
		return 0, sqlerr.Corrupt("checkpoint has format %d, and this version reads format %d", format, manifestFormat)
	}
	s.ordered = Timestamp(d.number())
	s.clock.Publish(s.ordered)
	from := wal.Position(d.number())
	for range d.count() {
		if err := r.restoreTable(d); err != nil {
			return 0, err
		}
	}
	for range d.count() {
		createdAt := d.number()
		s.addCounter(CounterID(d.number()), d.counterState(), false).createdAt.Store(createdAt)
	}
	for _, clean := range [...]func(*Table, RowID, image) error{r.put, r.purgeRow} {
		for range d.count() {
			s.noteChange()
			t, first, count, before := mustExist(s.Table(ID(d.number()))), d.number(), d.number(), d.bytes()
			if first == 0 || first > t.heap.LastID() || count > t.heap.LastID()-first+1 {
				return 0, malformed()
			}
			for id := first + count - 1; id >= first; id-- {
				if err := clean(t, RowID(id), before); err != nil {
					return 0, err
				}
			}
		}
	}
	if len(d.in) > 0 {
		return 0, malformed()
	}
	return from, nil
}

func (r *replayer) restoreTable(d *decoder) (err error) {
	s := r.store
	createdAt := d.number()
	var state heap.State
	if state, d.in, err = heap.DecodeState(d.in); err != nil {
		return err
	}
	var t *Table
	if createdAt == 0 {
		err = heap.Open(s.pager, state).Drop()
	} else {
		t = s.addTable(ID(d.number()), d.tableOptions(), state)
		t.createdAt.Store(createdAt)
		if rows := d.number(); t.transient {
			err = t.heap.Drop()
		} else {
			t.rows.Store(int64(rows))
		}
	}
	for n := d.count(); n > 0 && err == nil; n-- {
		createdAt, root := d.number(), pager.PageID(d.number())
		if createdAt == 0 {
			err = index.Open(s.pager, root).Drop()
			continue
		}
		x := mustExist(t).addIndex(IndexID(d.number()), d.indexSpec(), root)
		x.createdAt.Store(createdAt)
		x.built.Store(true)
		if t.transient {
			err = x.tree.Drop()
		}
	}
	return err
}
