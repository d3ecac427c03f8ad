package pager

import "sync/atomic"

// chunkPages is small so that a fork or a new database pays for few slots.
const chunkPages = 128

type frameChunk [chunkPages]frameSlot

type frameSlot struct {
	page atomic.Pointer[Page]
	data atomic.Pointer[Buffer] // the page's, for Prefetch alone
}

// frameTable finds a page's frame by id. Lookups take no lock; changes are made under Pager.mu.
type frameTable struct {
	chunks atomic.Pointer[[]atomic.Pointer[frameChunk]]
}

func (t *frameTable) slot(id PageID) *frameSlot {
	if chunks := t.chunks.Load(); chunks != nil && int(id/chunkPages) < len(*chunks) {
		if chunk := (*chunks)[id/chunkPages].Load(); chunk != nil {
			return &chunk[id%chunkPages]
		}
	}
	return nil
}

func (t *frameTable) get(id PageID) *Page {
	if slot := t.slot(id); slot != nil {
		return slot.page.Load()
	}
	return nil
}

func (t *frameTable) all() []atomic.Pointer[frameChunk] {
	if chunks := t.chunks.Load(); chunks != nil {
		return *chunks
	}
	return nil
}

func (t *frameTable) set(id PageID, page *Page) {
	chunks, n := t.all(), int(id/chunkPages)
	if n >= len(chunks) {
		grown := make([]atomic.Pointer[frameChunk], max(n+1, 2*len(chunks)))
		for i := range chunks {
			grown[i].Store(chunks[i].Load())
		}
		t.chunks.Store(&grown)
		chunks = grown
	}
	if chunks[n].Load() == nil {
		chunks[n].Store(new(frameChunk))
	}
	slot := &chunks[n].Load()[id%chunkPages]
	if slot.page.Store(page); page == nil {
		slot.data.Store(nil)
	} else {
		slot.data.Store(page.data)
	}
}
