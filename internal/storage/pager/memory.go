package pager

import "slices"

// frozenPages holds pages by id. Neither it nor the pages ever change, so any
// number of pagers may share them.
type frozenPages []*[chunkPages]*Buffer

func (f frozenPages) get(id PageID) *Buffer {
	if n := int(id / chunkPages); n < len(f) && f[n] != nil {
		return f[n][id%chunkPages]
	}
	return nil
}

// NewMemory returns an empty pager with no file, checksums or eviction.
func NewMemory() *Pager {
	p := &Pager{}
	p.epoch.Store(1)
	return p
}

// Fork returns a copy of a memory pager. The two share each page until one of
// them changes it. No change may be in progress; reads and other forks may be.
func (p *Pager) Fork() *Pager {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.freeze()
	fork := NewMemory()
	fork.highest, fork.inherited, fork.frozen = p.highest, p.inherited, p.frozen
	return fork
}

// freeze makes p.frozen hold the present pages. Moving to a new epoch makes
// Modify copy each of them first.
func (p *Pager) freeze() {
	if !p.changedSinceFreeze {
		return
	}
	frozen := make(frozenPages, p.highest/chunkPages+1)
	copy(frozen, p.frozen)
	chunks := p.frames.all()
	for n := range chunks {
		frames := chunks[n].Load()
		if frames == nil {
			continue
		}
		var buffers [chunkPages]*Buffer
		if frozen[n] != nil {
			buffers = *frozen[n]
		}
		for i := range frames {
			if page := frames[i].page.Load(); page != nil {
				buffers[i] = page.data
			}
		}
		if frozen[n] == nil || *frozen[n] != buffers {
			frozen[n] = new(buffers)
		}
	}
	p.frozen, p.changedSinceFreeze = frozen, false
	p.inherited, p.free = slices.Concat(p.inherited, p.free), nil
	p.epoch.Add(1)
}

func (p *Pager) loadFrozen(id PageID) (*Page, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	page := p.frames.get(id)
	if page == nil && p.frozen.get(id) != nil {
		page = &Page{pager: p, id: id, data: p.frozen.get(id)}
		p.frames.set(id, page)
	}
	if page == nil || page.data == nil {
		return nil, unallocatedError(id)
	}
	return page, nil
}
