package table

import (
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
)

// firstPrefetchRows is small so that a scan which stops early has read little in vain.
const firstPrefetchRows = 4

// A rowPrefetch holds the rows of the entries that an index cursor is about to reach.
// A snapshot sees the same image whenever it reads a row, so reading early changes nothing.
type rowPrefetch struct {
	ids         [heap.GatherRows]heap.RowID
	rows        [heap.GatherRows]prefetchedRow
	next, count int
	bytes       []byte // of the images
	ref         heap.Ref
}

type prefetchedRow struct {
	image           image
	read, versioned bool
}

// readEntry reads the row of the current entry, as read does, but through the prefetch.
// It is called for every entry of a range or for none.
func (c *IndexCursor) readEntry(id RowID) (m image, versioned bool) {
	a := c.prefetch
	if a == nil || a.next == a.count {
		if c.entries.Remaining() == 0 {
			return c.read(id)
		}
		if a == nil {
			a = new(rowPrefetch)
			c.prefetch = a
		}
		a.fill(&c.reader, &c.entries)
	}
	row := &a.rows[a.next]
	if a.next++; !row.read {
		return c.read(id)
	}
	return row.image, row.versioned
}

// fill reads the rows of the entry in hand and of those that follow it.
func (a *rowPrefetch) fill(r *reader, entries *index.Cursor) {
	size := heap.GatherRows
	if a.count == 0 {
		size = firstPrefetchRows
	}
	a.reset()
	a.count = min(size, 1+entries.Remaining())
	entries.PeekRowIDs(a.ids[:a.count])
	r.table.heap.Gather(a.ids[:a.count], &a.ref, func(i int) {
		row, head := &a.rows[i], r.table.chains.Head(a.ids[i])
		row.read, row.versioned = true, head != nil
		if hidden := r.view.Hidden(head, a.ids[i]); hidden != nil {
			row.image = hidden.Before
		} else if stored, exists := a.ref.Inline(); exists && !a.ref.Deleted() {
			a.bytes = append(a.bytes, stored...)
			row.image = a.bytes[len(a.bytes)-len(stored) : len(a.bytes) : len(a.bytes)]
		}
	})
}

// reset forgets the rows. a may be nil.
func (a *rowPrefetch) reset() {
	if a != nil && a.count > 0 {
		clear(a.rows[:a.count])
		a.next, a.count, a.bytes = 0, 0, a.bytes[:0]
	}
}
