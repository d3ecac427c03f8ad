package table

import (
	"bytes"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Check verifies pages, free space, row counts, heaps against their indexes,
// and unique keys. It returns XX001 for the first fault. Writers wait while it
// runs; transactions may be in flight.
func (s *Store) Check(ctx context.Context) error {
	s.checkpointMu.Lock()
	defer s.checkpointMu.Unlock()
	s.purgeMu.Lock()
	defer s.purgeMu.Unlock()
	s.gate.Lock()
	defer s.gate.Unlock()
	if err := s.Err(); err != nil {
		return err
	}
	s.directoryMu.Lock()
	tables := s.sortedTables()
	s.directoryMu.Unlock()
	c := checker{ctx: ctx, committed: mvcc.View{At: s.clock.Now()}, buffered: map[*Index]map[string]bool{}}
	return decoding(func() error {
		audit := s.pager.NewAudit()
		for _, t := range tables {
			if err := t.heap.Check(audit); err != nil {
				return err
			}
			for _, x := range t.allIndexes() {
				if err := x.tree.Check(audit); err != nil {
					return err
				}
			}
			if err := c.checkTable(t); err != nil {
				return err
			}
		}
		return audit.Finish()
	})
}

// Inventory lists storage, each kind in order of id.
type Inventory struct {
	Tables   []ID
	Indexes  []IndexID
	Counters []CounterID
}

// Inventory returns the storage that was created and not dropped as of snap, except what is temporary.
func (s *Store) Inventory(snap *Snapshot) (all Inventory) {
	exists := func(l *lifetime) bool { return l.createdBy(snap.view.At) && !l.goneAt(snap.view.At) }
	s.directoryMu.Lock()
	tables := s.sortedTables()
	s.directoryMu.Unlock()
	for _, t := range tables {
		if t.temporary || !exists(&t.lifetime) {
			continue
		}
		all.Tables = append(all.Tables, t.id)
		for _, x := range t.allIndexes() {
			if exists(&x.lifetime) {
				all.Indexes = append(all.Indexes, x.id)
			}
		}
	}
	for _, found := range s.countersByID.Range {
		if c := found.(*Counter); !c.temporary && exists(&c.lifetime) {
			all.Counters = append(all.Counters, c.id)
		}
	}
	slices.Sort(all.Indexes)
	slices.Sort(all.Counters)
	return all
}

func soundPage(data *pager.Buffer) bool { return heap.Sound(data) || index.Sound(data) }

type checker struct {
	buffered      map[*Index]map[string]bool
	ctx           context.Context
	committed     mvcc.View
	batch         heap.Batch
	entries       index.Cursor
	entry, stored []byte
	images        []image
}

func (c *checker) checkTable(t *Table) error {
	if t.dropped.Load() {
		return nil
	}
	var indexes []*Index
	for _, x := range t.allIndexes() {
		if x.built.Load() && !x.dropped.Load() {
			indexes = append(indexes, x)
		}
	}
	if err := c.checkRows(t, indexes); err != nil {
		return err
	}
	for _, x := range indexes {
		if err := c.checkEntries(x); err != nil {
			return err
		}
	}
	return nil
}

// collect sets c.images to all that the row has, its newest being m.
func (c *checker) collect(m image, head *mvcc.Version) {
	c.images = append(c.images[:0], m)
	for v := head; v != nil; v = v.Older() {
		c.images = append(c.images, v.Before)
	}
}

// checkRows verifies that every image has its entries.
func (c *checker) checkRows(t *Table, indexes []*Index) (err error) {
	var live int64
	span := t.Span()
	for from, to := uint64(span.From), uint64(span.To); from < to; {
		if c.ctx.Err() != nil {
			return sqlerr.Canceled(c.ctx)
		}
		if from, err = t.heap.Scan(&c.batch, from, to, nil); err != nil {
			return err
		}
		for i := range c.batch.Len() {
			id := c.batch.ID(i)
			head := t.chains.Head(id)
			if !c.batch.Deleted(i) {
				live++
			} else if head == nil || head.Kind != mvcc.Delete {
				return sqlerr.Corrupt("table %d keeps deleted row %d for no snapshot", t.id, id)
			}
			c.collect(c.batch.Row(i), head)
			for _, x := range indexes {
				if err := c.findEntries(x, RowID(id)); err != nil {
					return err
				}
			}
		}
	}
	if live != t.Rows() {
		return sqlerr.Corrupt("table %d has %d rows but counts %d", t.id, live, t.Rows())
	}
	return nil
}

func (c *checker) findEntries(x *Index, id RowID) error {
	for _, m := range c.images {
		entry := x.entryOf(m, id, &c.entry)
		if entry == nil {
			continue
		}
		if c.entries.SeekPrefix(x.tree, entry); !c.entries.Next() {
			if err := c.entries.Err(); err != nil {
				return err
			}
			if c.buffered[x] == nil {
				c.buffered[x] = x.buffer.Load().entries()
			}
			if !c.buffered[x][string(entry)] {
				return sqlerr.Corrupt("index %d has no entry for row %d of table %d", x.id, id, x.table.id)
			}
		}
	}
	return nil
}

// checkEntries verifies that every entry has an image, and that committed keys are unique.
func (c *checker) checkEntries(x *Index) error {
	unique := x.spec.Unique && x.committed() && x.createdBy(c.committed.At)
	var lastKey []byte
	for c.entries.Seek(x.tree, nil, nil, false); c.entries.Next(); {
		if c.ctx.Err() != nil {
			return sqlerr.Canceled(c.ctx)
		}
		key, id := index.SplitRowID(c.entries.Entry())
		committed, err := c.readImages(x.table, id)
		if err != nil {
			return err
		}
		found := false
		for _, m := range c.images {
			found = found || bytes.Equal(x.keyOf(m, &c.entry), key)
		}
		if !found {
			return sqlerr.Corrupt("index %d has an entry that row %d of table %d does not match", x.id, id, x.table.id)
		}
		if !unique || committed == nil {
			continue
		}
		var exclusive bool
		if c.entry, _, exclusive = x.appendKey(c.entry[:0], committed.data()); exclusive && bytes.Equal(c.entry, key) {
			if bytes.Equal(key, lastKey) {
				return sqlerr.Corrupt("unique index %d has the key of row %d of table %d twice", x.id, id, x.table.id)
			}
			lastKey = append(lastKey[:0], key...)
		}
	}
	return c.entries.Err()
}

// readImages collects the images of a row and returns the committed one.
func (c *checker) readImages(t *Table, id uint64) (image, error) {
	ref, err := t.heap.Read(id)
	if err != nil {
		return nil, err
	}
	defer ref.Release()
	m, err := newest(&ref, &c.stored)
	head := t.chains.Head(id)
	c.collect(m, head)
	if hidden := c.committed.Hidden(head, id); hidden != nil {
		m = hidden.Before
	}
	return m, err
}
