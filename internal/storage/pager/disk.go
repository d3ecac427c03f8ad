package pager

import (
	"io"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// disk is the part of a pager that knows where pages are in the file. A page's
// present version is the first found in live, pending and durable.
type disk struct {
	file     vfs.File
	path     string
	readOnly bool
	verify   func(*Buffer) bool

	surrendered atomic.Pointer[sqlerr.Error] // why the file was closed before the pager

	headerMu    sync.Mutex // comes before Pager.mu
	header      header     // the one written last
	firstSector sector     // what the file starts with, unless someone else has written to it
	scratch     sector

	// Guarded by Pager.mu.
	live    map[PageID]*version // changed since the last Begin
	pending map[PageID]*version // changed before it, and in no finished checkpoint
	durable *image
	space   space
	// retired places belong to earlier checkpoints, and stay in use while any is pinned.
	retired    []place
	pins       int
	spilling   int   // places taken by evictions that are still writing
	compacting bool  // the next checkpoint is to shrink the file
	broken     error // why the file can no longer be trusted with writes
	closed     bool
}

// version says where to find a page as one epoch left it. With no field set, the content is only in the page's frame.
type version struct {
	location location
	saved    *Buffer // content set aside for a checkpoint
	freed    bool
}

// supersede returns the live version of a page that is about to change, with no place.
func (d *disk) supersede(id PageID) *version {
	v := d.live[id]
	if v == nil {
		v = &version{}
		d.live[id] = v
	}
	d.space.release(v.location.place)
	v.location = location{}
	return v
}

func (d *disk) current(id PageID) version {
	if v := d.live[id]; v != nil {
		return *v
	}
	if v := d.pending[id]; v != nil {
		return *v
	}
	at := d.durable.locate(id)
	return version{location: at, freed: at.place == 0}
}

func (p *Pager) loadFromDisk(id PageID) (*Page, error) {
	data := p.buffer()
	p.mu.Lock()
	if p.disk.closed {
		p.recycle(data)
		p.mu.Unlock()
		return nil, sqlerr.New(sqlerr.ConnectionDoesNotExist, "database is closed")
	}
	v := p.disk.current(id)
	if page := p.frames.get(id); page != nil || v.freed {
		p.recycle(data)
		p.mu.Unlock()
		if page == nil {
			return nil, unallocatedError(id)
		}
		return page, nil
	}
	page := &Page{pager: p, id: id, data: data}
	page.lock()
	defer page.Release()
	p.frames.set(id, page)
	p.pool.probation.push(page)
	if v.saved != nil {
		*data = *v.saved
		p.mu.Unlock()
		return page, nil
	}
	p.mu.Unlock()

	// The place cannot be reused meanwhile: that takes a change to the page, and so its latch.
	if err := p.disk.read(id, v.location, data); err != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.recycle(p.discard(page))
		return nil, err
	}
	return page, nil
}

// read reads and verifies one page. The pager's own pages have id 0.
func (d *disk) read(id PageID, at location, data *Buffer) error {
	_, err := d.file.ReadAt(data[:], at.place.offset())
	switch {
	case err != nil && d.surrendered.Load() != nil:
		return new(*d.surrendered.Load())
	case err == io.EOF:
		return d.damaged("it ends before byte %d", at.place.offset()+PageSize)
	case err != nil:
		return err
	case le.Uint32(data[:]) != at.checksum || checksum(id, data) != at.checksum:
		return d.damaged("the page at byte %d fails its checksum", at.place.offset())
	case id != 0 && d.verify != nil && !d.verify(data):
		return d.damaged("the page at byte %d is malformed", at.place.offset())
	}
	return nil
}

func (d *disk) damaged(format string, args ...any) error {
	return sqlerr.Corrupt("database file %q is damaged: "+format, append([]any{d.path}, args...)...)
}

// spill writes a changed page to a free place, without syncing, so that it can
// be evicted. The caller holds its latch, and mu, which is let go meanwhile.
func (p *Pager) spill(page *Page) error {
	d := p.disk
	if d.broken != nil {
		return d.broken
	}
	at := location{place: d.space.take()}
	d.spilling++
	p.mu.Unlock()
	at.checksum = seal(page.id, page.data)
	_, err := d.file.WriteAt(page.data[:], at.place.offset())
	p.mu.Lock()
	d.spilling--
	if err != nil {
		d.space.release(at.place)
		return err
	}
	versions := d.pending
	if page.changedIn == p.epoch.Load() {
		versions = d.live
	}
	versions[page.id].location, page.changedIn = at, 0
	return nil
}

// preserve sets aside the page's content if a checkpoint needs it and has not
// written it yet. The caller holds the exclusive latch.
func (g *Page) preserve() {
	p := g.pager
	if g.changedIn == 0 || g.changedIn == p.epoch.Load() {
		return
	}
	p.mu.Lock()
	saved := p.takeBuffer()
	p.mu.Unlock()
	*saved = *g.data
	p.mu.Lock()
	defer p.mu.Unlock()
	p.disk.pending[g.id].saved, g.changedIn = saved, 0
}
