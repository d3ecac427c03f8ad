package table

import (
	"math/rand/v2"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// HeapCursor scans a table in order of row id. The zero value is ready, it can
// be opened again and again, and it holds nothing that needs closing.
type HeapCursor struct {
	reader
	from, to uint64
	page     *scannedPage
	rows     []Row
	next     int // in rows, or in the page's batch if locking
}

// A scannedPage is the copy of a page, with the changes on it that a view does not see.
type scannedPage struct {
	batch   heap.Batch
	chains  *mvcc.Chains
	view    mvcc.View
	heads   mvcc.Reader
	hidden  []hiddenChange
	latched func(*heap.Batch) // findHidden, bound once
}

type hiddenChange struct {
	position int
	before   image
}

func (p *scannedPage) findHidden(b *heap.Batch) {
	if p.chains.Empty() {
		return
	}
	p.heads.Reset(p.chains)
	for i := range b.Len() {
		id := b.ID(i)
		if head := p.heads.Head(id); head != nil {
			if v := p.view.Hidden(head, id); v != nil {
				p.hidden = append(p.hidden, hiddenChange{i, v.Before})
			}
		}
	}
	p.heads.Reset(nil) // a version kept here would keep its whole transaction in memory
}

// Open starts a scan. Errors come from Err.
func (c *HeapCursor) Open(snap *Snapshot, t *Table, r RowRange, a Access) {
	c.rows, c.next, c.from, c.to = c.rows[:0], 0, 0, 0
	if !c.open(snap, t, a) {
		return
	}
	switch {
	case !c.locking:
		snap.reads.addScan(t, a.Match)
	case snap.keepsPhantomsOut() && a.Wait != SkipLocked:
		if !c.lockTable(a.tableMode()) {
			return
		}
		c.locking, c.view.At = false, t.store.clock.Now()
	}
	end := t.Span().To
	if r != (RowRange{}) {
		end = min(end, r.To)
	}
	c.from, c.to = max(uint64(r.From), 1), uint64(end)
}

// Release lets go of the store and of large rows, for a cursor that is kept in
// a pool. It is optional. The cursor must be opened before it is used again.
func (c *HeapCursor) Release() {
	if p := c.page; p != nil && c.table != nil {
		p.chains = nil
		if cap(p.hidden) > 0 || c.table.heap.State().OverflowPages > 0 {
			p.batch, p.hidden = heap.Batch{}, nil
			clear(c.rows[:cap(c.rows)])
		}
	}
	c.release()
	c.rows, c.next, c.from, c.to = c.rows[:0], 0, 0, 0
}

// Next moves to the next row and reports whether there is one.
func (c *HeapCursor) Next() bool {
	if c.next == len(c.rows) && !c.fill() {
		return false
	}
	c.next++
	if c.locking {
		return c.lockNext()
	}
	c.row = c.rows[c.next-1]
	return true
}

// lockNext goes on from the row just stepped over to the first that it can lock and use.
func (c *HeapCursor) lockNext() bool {
	for {
		id := c.rows[c.next-1].ID
		if m := c.readLocked(id, nil); m != nil {
			c.row.load(id, m)
			return true
		}
		if c.err != nil {
			c.next = len(c.rows)
		}
		if c.next == len(c.rows) && !c.fill() {
			return false
		}
		c.next++
	}
}

// NextPage returns the next rows, valid until the next call, or none at the end
// or after an error. Use either it or Next.
func (c *HeapCursor) NextPage() []Row {
	if c.locking {
		if !c.Next() {
			return nil
		}
		c.rows[c.next-1] = c.row
		return c.rows[c.next-1 : c.next]
	}
	if !c.fill() {
		return nil
	}
	return c.rows
}

// fill reads pages until one has rows. For a locking cursor they are only the ids to try.
func (c *HeapCursor) fill() bool {
	c.rows, c.next = c.rows[:0], 0
	for len(c.rows) == 0 && c.from < c.to && c.err == nil {
		if c.snap.ctx.Err() != nil {
			c.err = sqlerr.Canceled(c.snap.ctx)
			break
		}
		if c.page == nil {
			c.page = new(scannedPage)
			c.page.latched = c.page.findHidden
		}
		p := c.page
		p.chains, p.view, p.hidden = &c.table.chains, c.view, p.hidden[:0]
		if c.from, c.err = c.table.heap.Scan(&p.batch, c.from, c.to, p.latched); c.err != nil {
			break
		}
		if c.locking {
			for i := range p.batch.Len() {
				c.rows = append(c.rows, Row{ID: RowID(p.batch.ID(i))})
			}
		} else {
			c.rows = p.appendVisible(c.rows)
		}
	}
	return len(c.rows) > 0
}

func (p *scannedPage) appendVisible(rows []Row) []Row {
	b, hidden, n := &p.batch, p.hidden, len(rows)
	rows = slices.Grow(rows, b.Len())[:n+b.Len()]
	for i := range b.Len() {
		var m image
		if len(hidden) > 0 && hidden[0].position == i {
			m, hidden = hidden[0].before, hidden[1:]
		} else if !b.Deleted(i) {
			m = b.Row(i)
		}
		if m == nil {
			continue
		}
		if r := &rows[n]; m[0] < 0x80 { // load, which is too large to inline
			r.ID, r.Data, r.Version = RowID(b.ID(i)), m[1:], uint64(m[0])
		} else {
			r.load(RowID(b.ID(i)), m)
		}
		n++
	}
	return rows[:n]
}

// Sample calls visit with about n rows spread over the table, or with all if
// there are no more. It takes no locks and does not count as a read. The same
// table gives the same sample.
func (t *Table) Sample(snap *Snapshot, n int, visit func(row []byte)) error {
	unrecorded := Snapshot{tx: snap.tx, ctx: snap.ctx, view: snap.view}
	random := rand.New(rand.NewPCG(uint64(t.id), 0))
	rows, ids, wanted := uint64(max(t.Rows(), 1)), uint64(t.Span().To-1), uint64(max(n, 1))
	const scanBelowRatio = 16 // rows per sample below which reading them all is as quick
	if rows < wanted*scanBelowRatio || ids > rows*scanBelowRatio {
		var c HeapCursor
		for c.Open(&unrecorded, t, RowRange{}, Access{}); c.Next(); {
			if random.Uint64N(rows) < wanted {
				visit(c.Row())
			}
		}
		return c.Err()
	}
	var c RowCursor
	probes := max(wanted*ids/rows, 1)
	stride := max(ids/probes, 1)
	for from := uint64(1); from <= ids; from += stride {
		row, found, err := c.Fetch(&unrecorded, t, RowID(from+random.Uint64N(stride)), Access{})
		if err != nil {
			return err
		}
		if found {
			visit(row.Data)
		}
	}
	return nil
}
