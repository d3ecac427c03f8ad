package heap

const (
	// batchLargeBytes ends a batch early, since the large rows of one page could fill any memory.
	batchLargeBytes = 256 << 10
	// keptLargeBytes is the most that a batch holds on to for the next scan.
	keptLargeBytes = 4 << 20
)

// Batch is a copy of some rows of one page. The zero value is ready for Scan.
type Batch struct {
	// For a large row, the offset in the copied slot is an index into large.
	large        [][]byte
	largeBytes   []byte
	first, count int
	page         rowPage
}

// Len returns the number of rows.
func (b *Batch) Len() int { return b.count }

// ID returns the id of row i.
func (b *Batch) ID(i int) RowID { return b.page.id(b.first + i) }

// Deleted reports whether row i is a tombstone.
func (b *Batch) Deleted(i int) bool { return b.page.flags(b.first+i)&deletedFlag != 0 }

// Row returns row i, which is valid until the next Scan into b.
func (b *Batch) Row(i int) []byte {
	slot := le.Uint32(b.page[headerBytes+slotOffsetAt+(b.first+i)*slotBytes:])
	at := slot & 0xffff
	if slot&(overflowFlag<<16) != 0 {
		return b.large[at]
	}
	end := at + slot>>16&lengthMask
	return b.page[at:end:end]
}

// Scan copies into b the rows of one page whose ids lie in [from, to), and
// returns where to go on: the scan is over when next is at least to. If there
// are any rows, it calls latched, unless that is nil, while they cannot change.
func (h *Heap) Scan(b *Batch, from, to RowID, latched func(*Batch)) (next RowID, err error) {
	b.count = 0
	if from >= to || h.first.Load() == 0 {
		return to, nil
	}
	page, err := h.latch(from, false)
	if err != nil {
		return from, err
	}
	defer page.Release()
	g := view(page)
	first, _ := g.search(from)
	end, _ := g.search(to)
	next = min(g.high(), to)
	if first == end {
		return next, nil
	}
	b.page = *g
	if h.overflowPages.Load() > 0 {
		stop, err := h.copyLarge(b, first, end)
		if err != nil {
			return from, err
		}
		if stop < end {
			end, next = stop, g.id(stop)
		}
	}
	if b.first, b.count = first, end-first; latched != nil {
		latched(b)
	}
	return next, nil
}

// copyLarge reads the large rows of a batch, and returns where the batch has to stop.
func (h *Heap) copyLarge(b *Batch, first, end int) (stop int, err error) {
	if cap(b.largeBytes) > keptLargeBytes {
		b.largeBytes = nil
	}
	clear(b.large)
	b.large, b.largeBytes = b.large[:0], b.largeBytes[:0]
	for stop = first; stop < end && len(b.largeBytes) < batchLargeBytes; stop++ {
		if b.page.flags(stop)&overflowFlag == 0 {
			continue
		}
		start := len(b.largeBytes)
		if b.largeBytes, err = h.appendLarge(b.largeBytes, b.page.cell(stop)); err != nil {
			return first, err
		}
		b.page.setField(slotAt(stop)+slotOffsetAt, len(b.large))
		b.large = append(b.large, b.largeBytes[start:len(b.largeBytes):len(b.largeBytes)])
	}
	return stop, nil
}
