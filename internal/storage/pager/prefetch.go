package pager

// Prefetch starts to bring the first byte and two others into the processor's cache. A call
// that is not inlined keeps its loads, and nothing waits for them. As nothing uses what
// they read either, they need no latch.
//
//go:noinline
//go:norace
func (b *Buffer) Prefetch(at, other int) byte {
	return b[0] + b[at&(PageSize-1)] + b[other&(PageSize-1)]
}

// Prefetch is Buffer.Prefetch for a page that is about to be latched, so that the cache
// misses on its content overlap with that on its frame. Any id is safe to try.
func (p *Pager) Prefetch(id PageID, at, other int) {
	if slot := p.frames.slot(id); slot != nil {
		if data := slot.data.Load(); data != nil {
			data.Prefetch(at, other)
		}
	}
}
