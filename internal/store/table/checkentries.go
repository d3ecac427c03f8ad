package table

import (
	"bytes"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// An entryChecker compares rows with their index entries while writers change both. A row that
// is being written may look faulty, so a fault counts only if it is still there with writers paused.
type entryChecker struct {
	ctx   context.Context
	store *Store
	// committed is pinned, which keeps the storage of whatever is dropped during the check.
	committed mvcc.View
	buffered  map[*Index]map[string]bool // the entries last seen in each insert buffer

	batch          heap.Batch
	entries, probe index.Cursor
	entry, stored  []byte

	// The row that readRow has read.
	images   []image // all that it has, newest first
	visible  image   // to committed
	leftover bool    // it is a tombstone that no version accounts for
}

// confirmed runs test, and if that finds a fault, runs it again while no write is under way.
func (c *entryChecker) confirmed(test func() error) error {
	if err := test(); !sqlerr.Is(err, sqlerr.DataCorrupted) {
		return err
	}
	c.store.gate.Lock()
	defer c.store.gate.Unlock()
	return test()
}

func (c *entryChecker) checkTable(t *Table) error {
	if t.dropped.Load() {
		return nil
	}
	indexes := slices.DeleteFunc(slices.Clone(t.allIndexes()), func(x *Index) bool { return !x.built.Load() || x.dropped.Load() })
	err := c.checkRows(t, indexes)
	for i := 0; i < len(indexes) && err == nil; i++ {
		err = c.checkEntries(indexes[i])
	}
	return err
}

// checkRows verifies that every image has its entries.
func (c *entryChecker) checkRows(t *Table, indexes []*Index) (err error) {
	span := t.Span()
	for from, to := uint64(span.From), uint64(span.To); from < to; {
		if c.ctx.Err() != nil {
			return sqlerr.Canceled(c.ctx)
		}
		if from, err = t.heap.Scan(&c.batch, from, to, nil); err != nil {
			return err
		}
		for i := range c.batch.Len() {
			id := RowID(c.batch.ID(i))
			if !c.batch.Deleted(i) && t.chains.Head(uint64(id)) == nil {
				if c.images = append(c.images[:0], c.batch.Row(i)); c.findEntries(indexes, id) == nil {
					continue
				}
			}
			if err := c.confirmed(func() error { return c.checkRow(t, indexes, id) }); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *entryChecker) checkRow(t *Table, indexes []*Index, id RowID) error {
	if err := c.readRow(t, id); err != nil {
		return err
	}
	if c.leftover {
		return sqlerr.Corrupt("table %d keeps deleted row %d for no snapshot", t.id, id)
	}
	return c.findEntries(indexes, id)
}

func (c *entryChecker) findEntries(indexes []*Index, id RowID) error {
	for _, x := range indexes {
		for _, m := range c.images {
			entry := x.entryOf(m, id, &c.entry)
			if entry == nil || len(entry) > index.MaxKeyBytes && x.omitted != nil {
				continue
			}
			if found, err := c.hasEntry(x, entry); err != nil {
				return err
			} else if !found && !c.isBuffered(x, entry) && !x.dropped.Load() {
				return sqlerr.Corrupt("index %d has no entry for row %d of table %d", x.id, id, x.table.id)
			}
		}
	}
	return nil
}

func (c *entryChecker) hasEntry(x *Index, entry []byte) (bool, error) {
	c.probe.SeekPrefix(x.tree, entry)
	found := c.probe.Next()
	return found, c.probe.Err()
}

func (c *entryChecker) isBuffered(x *Index, entry []byte) bool {
	if !c.buffered[x][string(entry)] {
		c.buffered[x] = x.buffer.Load().entries()
	}
	return c.buffered[x][string(entry)]
}

// checkEntries verifies that every entry has an image, and that committed keys are unique.
func (c *entryChecker) checkEntries(x *Index) error {
	unique := x.spec.Unique && x.committed() && x.createdBy(c.committed.At)
	var lastKey []byte
	for c.entries.Seek(x.tree, nil, nil, false); c.entries.Next(); {
		if c.ctx.Err() != nil {
			return sqlerr.Canceled(c.ctx)
		}
		if err := c.confirmed(func() error { return c.findImage(x, c.entries.Entry()) }); err != nil {
			return err
		}
		if !unique || c.visible == nil {
			continue
		}
		key, id := index.SplitRowID(c.entries.Entry())
		var exclusive bool
		if c.entry, _, exclusive = x.appendKey(c.entry[:0], c.visible.data()); exclusive && bytes.Equal(c.entry, key) {
			if bytes.Equal(key, lastKey) {
				return sqlerr.Corrupt("unique index %d has the key of row %d of table %d twice", x.id, id, x.table.id)
			}
			lastKey = append(lastKey[:0], key...)
		}
	}
	return c.entries.Err()
}

// findImage reads the row of an entry, and fails if the index still has the entry and no image does.
func (c *entryChecker) findImage(x *Index, entry []byte) error {
	key, id := index.SplitRowID(entry)
	err := c.readRow(x.table, RowID(id))
	if err != nil || slices.ContainsFunc(c.images, func(m image) bool { return bytes.Equal(x.keyOf(m, &c.entry), key) }) {
		return err
	}
	if found, err := c.hasEntry(x, entry); !found || x.dropped.Load() || x.table.dropped.Load() {
		return err
	}
	return sqlerr.Corrupt("index %d has an entry that row %d of table %d does not match", x.id, id, x.table.id)
}

func (c *entryChecker) readRow(t *Table, id RowID) error {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return err
	}
	defer ref.Release()
	m, err := newest(&ref, &c.stored)
	head := t.chains.Head(uint64(id))
	c.images, c.visible = append(c.images[:0], m), m
	for v := head; v != nil; v = v.Older() {
		c.images = append(c.images, v.Before)
	}
	if hidden := c.committed.Hidden(head, uint64(id)); hidden != nil {
		c.visible = hidden.Before
	}
	c.leftover = ref.Exists() && ref.Deleted() && (head == nil || head.Kind != mvcc.Delete)
	return err
}
