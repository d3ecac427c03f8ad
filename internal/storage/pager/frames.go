package pager

import "sync/atomic"

// chunkPages is small so that a fork or a new database pays for few slots.
const chunkPages = 128

type frameChunk [chunkPages]atomic.Pointer[Page]

// frameTable finds a page's frame by id. Lookups take no lock; changes are made under Pager.mu.
type frameTable struct {
	chunks atomic.Pointer[[]atomic.Pointer[frameChunk]]
}

func (t *frameTable) get(id PageID) *Page {
	if chunks := t.chunks.Load(); chunks != nil && int(id/chunkPages) < len(*chunks) {
		if chunk := (*chunks)[id/chunkPages].Load(); chunk != nil {
			return chunk[id%chunkPages].Load()
		}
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
	chunks[n].Load()[id%chunkPages].Store(page)
}
