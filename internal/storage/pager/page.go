package pager

import (
	"sync"
	"sync/atomic"
)

// latchSpins is how often a latch is tried before the goroutine parks, which
// costs far more than most latches are held for.
const latchSpins = 400

// Page is a latched page. The latch also keeps the page in the pool.
//
// A frame serves one page once and is never given to another, so whoever finds
// it in the table and latches it need only check that it still has data.
type Page struct {
	latch     sync.RWMutex
	data      *Buffer // nil once evicted or freed; set under both the latch and Pager.mu
	id        PageID
	used      atomic.Bool // hit since the pool last looked
	exclusive bool
	// changedIn is the epoch of the latest change that only this frame holds, or 0.
	changedIn uint64
	pager     *Pager
	keepWhile atomic.Pointer[atomic.Bool]

	// Guarded by Pager.mu.
	queue      *queue
	prev, next *Page
}

// ID returns the page's id.
func (g *Page) ID() PageID { return g.id }

// Data returns the content for reading. It is valid until Release or Modify.
func (g *Page) Data() *Buffer { return g.data }

// Modify returns the content for changing. The latch must be exclusive.
func (g *Page) Modify() *Buffer {
	if g.pager.views.Load() != nil {
		g.copyToViews()
	}
	if g.changedIn != g.pager.epoch.Load() {
		g.firstChange()
	}
	return g.data
}

func (g *Page) firstChange() {
	p := g.pager
	data := g.data
	if p.disk == nil {
		data = new(Buffer) // the old bytes are frozen, and forks may be reading them
		*data = *g.data
	} else {
		g.preserve()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if g.data != data {
		g.data = data
		p.frames.set(g.id, g)
	}
	p.markChanged(g)
}

// markChanged enters a page in the present epoch. The caller holds its latch and mu.
func (p *Pager) markChanged(page *Page) {
	page.changedIn = p.epoch.Load()
	if p.disk == nil {
		p.changedSinceFreeze = true
	} else {
		p.disk.supersede(page.id).freed = false
	}
}

// Release unlatches the page.
func (g *Page) Release() {
	if g.exclusive {
		g.exclusive = false
		g.latch.Unlock()
	} else {
		g.latch.RUnlock()
	}
}

// Free gives up the page and releases its latch, which must be exclusive.
func (g *Page) Free() {
	p := g.pager
	if g.copyToViews(); p.disk != nil {
		g.preserve()
	}
	p.mu.Lock()
	p.forget(g)
	p.mu.Unlock()
	g.Release()
}

// KeepWhile spares the page from eviction, outside the pool's limit, for as long as flag is set.
func (g *Page) KeepWhile(flag *atomic.Bool) {
	if flag.Load() && g.keepWhile.Load() != flag {
		g.keepWhile.Store(flag)
	}
}

func (g *Page) kept() bool {
	flag := g.keepWhile.Load()
	return flag != nil && flag.Load()
}

func (g *Page) touch() {
	if !g.used.Load() {
		g.used.Store(true)
	}
}

func (g *Page) waitShared() {
	for range latchSpins {
		if g.latch.TryRLock() {
			return
		}
	}
	g.latch.RLock()
}

func (g *Page) lock() {
	for range latchSpins {
		if g.tryLock() {
			return
		}
	}
	g.latch.Lock()
	g.exclusive = true
}

func (g *Page) tryLock() bool {
	if !g.latch.TryLock() {
		return false
	}
	g.exclusive = true
	return true
}
