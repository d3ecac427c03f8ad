package pager

const (
	// bufferStride is a cache line more than a page, or the headers of all pages would compete for the same few cache sets.
	bufferStride = PageSize + 64

	// A slab is as large as all before it, within these bounds.
	minSlabBytes = 8 * bufferStride
	maxSlabBytes = 64 << 20
	// heapBytes is how much a pager takes from Go's heap before it maps memory. It keeps a small
	// database cheap, and a program with little else on its heap from collecting all the time.
	heapBytes        = 16 << 20
	maxHeapSlabBytes = 1 << 20
)

// buffers lends out a file pager's memory, and keeps what comes back until the pager
// closes. Where it can, it takes that memory from outside Go's heap: counted as live,
// a cache would let as much garbage again pile up between collections. Pager.mu guards it.
type buffers struct {
	spare  []*Buffer
	unused []byte // the rest of the latest slab
	bytes  int    // of all slabs
	mapped []mapping
}

// takeBuffer returns a buffer with any content. The caller holds mu.
func (p *Pager) takeBuffer() *Buffer {
	b := &p.buffers
	if n := len(b.spare); n > 0 {
		data := b.spare[n-1]
		b.spare = b.spare[:n-1]
		return data
	}
	if len(b.unused) < bufferStride {
		b.unused = p.newSlab()
		b.bytes += len(b.unused)
	}
	data := (*Buffer)(b.unused)
	b.unused = b.unused[bufferStride:]
	return data
}

func (p *Pager) newSlab() []byte {
	b := &p.buffers
	size := min(max(b.bytes, minSlabBytes), maxSlabBytes)
	if b.bytes >= heapBytes {
		// Whoever uses a buffer refers to the pager until done, by a latch or by mu.
		if m, ok := mapMemory(p, size); ok {
			b.mapped = append(b.mapped, m)
			return m
		}
	}
	return make([]byte, min(size, maxHeapSlabBytes))
}

// recycle takes back a buffer. The caller holds mu.
func (p *Pager) recycle(data *Buffer) { p.buffers.spare = append(p.buffers.spare, data) }

// releaseMemory drops every frame of a closed pager, and gives back its memory
// without waiting for the collector, unless a page is still latched. The caller holds mu.
func (p *Pager) releaseMemory() {
	for _, q := range [...]*queue{&p.pool.probation, &p.pool.protected, &p.pool.kept} {
		for page := q.oldest; page != nil; page = q.oldest {
			if !page.tryLock() {
				return
			}
			p.discard(page)
			page.Release()
		}
	}
	for _, m := range p.buffers.mapped {
		m.releasePages()
	}
	p.buffers = buffers{}
}
