package pager

import "sync/atomic"

const (
	minPoolPages = 8
	// maxStuckVictims bounds one search among pages that are latched or cannot be written.
	maxStuckVictims = 64
)

// pool chooses which pages of a file stay in memory. A page enters on
// probation and is protected only if it is hit there, so a scan, which reads
// each page once, does not push out the others. Pager.mu guards it.
type pool struct {
	limit                int
	probation, protected queue
	kept                 queue       // outside the limit
	cannotWrite          atomic.Bool // keeps the changed pages of a read-only file
}

func (o *pool) size() int { return o.probation.length + o.protected.length }

// queue is a first-in, first-out ring of frames.
type queue struct {
	oldest *Page
	length int
}

func (q *queue) push(page *Page) {
	if page.queue != nil {
		page.queue.remove(page)
	}
	if q.oldest == nil {
		q.oldest, page.prev, page.next = page, page, page
	} else {
		page.prev, page.next = q.oldest.prev, q.oldest
		page.prev.next, page.next.prev = page, page
	}
	page.queue = q
	q.length++
}

func (q *queue) remove(page *Page) {
	page.prev.next, page.next.prev = page.next, page.prev
	if q.length--; q.length == 0 {
		q.oldest = nil
	} else if q.oldest == page {
		q.oldest = page.next
	}
	page.queue, page.prev, page.next = nil, nil, nil
}

// victim returns the next page to evict, or nil if there is none.
func (o *pool) victim() *Page {
	if page := o.kept.oldest; page != nil && page.kept() {
		o.kept.push(page)
	} else if page != nil {
		o.protected.push(page)
	}
	for chances := o.size(); o.size() > 0; chances-- {
		page := o.protected.oldest
		if page == nil || o.probation.length > o.limit/8 {
			page = o.probation.oldest
		}
		switch {
		case page.kept():
			o.kept.push(page)
		case page.used.Swap(false) && chances > 0:
			o.protected.push(page)
		default:
			return page
		}
	}
	return nil
}

// RaiseCache lifts the pool's limit to at least the given size.
func (p *Pager) RaiseCache(bytes int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pool.limit = max(p.pool.limit, int(min(bytes/PageSize, 1<<30)), minPoolPages)
}

// buffer makes room in a file's pool for one more page, and returns a buffer with any content.
func (p *Pager) buffer() *Buffer {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.evictTo(p.pool.limit-1) != nil {
		p.writesNeedCheck.Store(true)
	}
	return p.takeBuffer()
}

// evictTo shrinks the pool to the given size if it can, and returns the write
// error that kept it from doing so. The caller holds mu, which is let go during writes.
func (p *Pager) evictTo(size int) (writeErr error) {
	for stuck := 0; p.pool.size() > size; {
		page := p.pool.victim()
		if page == nil {
			return nil
		}
		if page.tryLock() {
			if page.changedIn != 0 && writeErr == nil && !p.disk.readOnly {
				p.pool.protected.push(page) // out of the way of other searches
				writeErr = p.spill(page)
			}
			if page.changedIn == 0 {
				p.recycle(p.discard(page))
				page.Release()
				continue
			}
			page.Release()
			if p.disk.readOnly {
				page.KeepWhile(&p.pool.cannotWrite)
				continue
			}
		}
		p.pool.protected.push(page)
		if stuck++; stuck == maxStuckVictims {
			return writeErr
		}
	}
	return nil
}

// discard takes a frame out of use and returns its buffer. The caller holds its latch and mu.
func (p *Pager) discard(page *Page) *Buffer {
	data := page.data
	page.data, page.changedIn = nil, 0
	page.queue.remove(page)
	p.frames.set(page.id, nil)
	return data
}
