// Package pager keeps fixed-size pages, in a file behind a bounded pool or
// purely in memory.
//
// Callers know a page by its logical id. In a file, a map gives each id a place,
// and a changed page is always written to a free place, so the last checkpoint
// stays whole until the next one has replaced it.
//
// Latches come before Pager.mu. Code that holds mu only ever tries a latch.
package pager

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	// PageSize is the size of a page in bytes.
	PageSize = 8192
	// ChecksumBytes at the start of a page belong to the pager.
	ChecksumBytes = 4

	// maxPages leaves ids to spare for writes that have already passed Writable.
	maxPages = math.MaxUint32 - 1<<24
)

// PageID names a page for as long as it is allocated. Zero is no page.
type PageID uint32

// Buffer is the content of a page.
type Buffer [PageSize]byte

// Pager is a set of pages. It is safe for concurrent use.
type Pager struct {
	frames frameTable
	// epoch counts checkpoints begun, or for a memory pager freezes, from 1.
	epoch atomic.Uint64
	// writesNeedCheck sends Writable down its slow path, after a failed write or near the limit of pages.
	writesNeedCheck atomic.Bool
	// views is nil unless some are open. It is replaced under mu.
	views atomic.Pointer[[]*view]
	disk  *disk // nil for a memory pager

	mu      sync.Mutex
	highest PageID // the highest id ever allocated
	// Free ids. A fork shares the inherited list with its parent, so that list is only ever shortened.
	free, inherited    []PageID
	pool               pool
	buffers            buffers
	frozen             frozenPages
	changedSinceFreeze bool // a memory pager has changed since it was last frozen
}

// Read returns a page under a shared latch.
func (p *Pager) Read(id PageID) (*Page, error) {
	for {
		page, hit := p.frames.get(id), true
		if page == nil {
			var err error
			if page, err = p.load(id); err != nil {
				return nil, err
			}
			hit = false
		}
		if !page.latch.TryRLock() {
			page.waitShared()
		}
		if page.data != nil {
			if hit {
				page.touch()
			}
			return page, nil
		}
		page.latch.RUnlock()
		if _, err := p.load(id); err != nil {
			return nil, err
		}
	}
}

// TryReadAll is Read for several pages, with nil for each that would take a wait or a read. Any id is safe to try.
func (p *Pager) TryReadAll(ids []PageID, pages []*Page) {
	// Taking a latch stalls until its frame is in the cache, so all frames are asked for first.
	for i, id := range ids {
		if pages[i] = p.frames.get(id); pages[i] != nil {
			pages[i].touch()
		}
	}
	for i, page := range pages[:len(ids)] {
		if page == nil || !page.latch.TryRLock() {
			pages[i] = nil
		} else if page.data == nil {
			page.latch.RUnlock()
			pages[i] = nil
		}
	}
}

// Write returns a page under an exclusive latch. Call Modify before changing it.
func (p *Pager) Write(id PageID) (*Page, error) {
	for {
		if page := p.frames.get(id); page != nil {
			page.lock()
			if page.data != nil {
				page.touch()
				return page, nil
			}
			page.Release()
		}
		if _, err := p.load(id); err != nil {
			return nil, err
		}
	}
}

// TryWrite is Write that gives nil rather than wait or read, so that any id is safe to try.
func (p *Pager) TryWrite(id PageID) *Page {
	page := p.frames.get(id)
	if page == nil || !page.tryLock() {
		return nil
	}
	if page.data == nil {
		page.Release()
		return nil
	}
	page.touch()
	return page
}

// load returns the frame of a page, unlatched, bringing the page in if need be.
func (p *Pager) load(id PageID) (*Page, error) {
	if p.disk == nil {
		return p.loadFrozen(id)
	}
	return p.loadFromDisk(id)
}

func unallocatedError(id PageID) error {
	return sqlerr.Corrupt("database is damaged: page %d is referred to but not allocated", id)
}

// Allocate returns a new page of zeros, latched exclusively and ready to be
// changed. It cannot fail: see Writable.
func (p *Pager) Allocate() *Page {
	page := &Page{pager: p}
	if p.disk == nil {
		page.data = new(Buffer)
	} else {
		page.data = p.buffer()
		clear(page.data[:])
	}
	page.lock()
	p.mu.Lock()
	defer p.mu.Unlock()
	page.id = p.takeID()
	p.frames.set(page.id, page)
	p.markChanged(page)
	if p.disk != nil {
		p.pool.probation.push(page)
	}
	return page
}

func (p *Pager) takeID() PageID {
	for _, list := range [...]*[]PageID{&p.free, &p.inherited} {
		if n := len(*list); n > 0 {
			id := (*list)[n-1]
			*list = (*list)[:n-1]
			return id
		}
	}
	if p.highest++; p.highest >= maxPages {
		p.writesNeedCheck.Store(true)
	}
	return p.highest
}

// Free gives up an allocated page, which the caller has not latched. It reads the page only for a view that needs it.
func (p *Pager) Free(id PageID) {
	p.loadForViews(id)
	for {
		p.mu.Lock()
		page := p.frames.get(id)
		if page == nil {
			p.forget(&Page{id: id})
			p.mu.Unlock()
			return
		}
		p.mu.Unlock()
		page.lock()
		if page.data != nil {
			page.Free()
			return
		}
		page.Release()
		if p.disk == nil {
			return // only freeing empties a memory pager's frame
		}
	}
}

// forget records that a page is free. The caller holds mu.
func (p *Pager) forget(page *Page) {
	p.free = append(p.free, page.id)
	if p.disk == nil {
		// The empty frame stays, to hide the frozen page of the same id.
		page.data, p.changedSinceFreeze = nil, true
		p.frames.set(page.id, page)
		return
	}
	p.disk.supersede(page.id).freed = true
	if page.data != nil {
		p.recycle(p.discard(page))
	}
}

// Writable reports whether the database can take new data. Changes to pages do
// not fail for lack of disk, so that they can always be undone: the pool
// outgrows its limit instead, and it is this that tells writers to stop.
func (p *Pager) Writable() error {
	if !p.writesNeedCheck.Load() {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.highest >= maxPages && len(p.free) == 0 {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "database has reached its limit of %d pages", uint32(maxPages))
	}
	if p.disk != nil {
		if p.disk.broken != nil {
			return p.disk.broken
		}
		if err := p.evictTo(p.pool.limit - 1); err != nil {
			return err
		}
	}
	p.writesNeedCheck.Store(p.highest >= maxPages)
	return nil
}

// Stats are a pager's sizes, in pages.
type Stats struct {
	Pages        int // allocated
	ChangedPages int // changed since the last Begin
	CachedPages  int // in the pool
	FilePages    int // up to the last place in use
}

// Stats returns the present sizes. A memory pager has only Pages.
func (p *Pager) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	s := Stats{Pages: int(p.highest) - len(p.free) - len(p.inherited)}
	if p.disk != nil {
		s.ChangedPages = len(p.disk.live)
		s.CachedPages = p.pool.size() + p.pool.kept.length
		s.FilePages = int(p.disk.space.end())
	}
	return s
}
