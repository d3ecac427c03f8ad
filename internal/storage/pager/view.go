package pager

import (
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// maxViewPages is how many old pages a view keeps in memory. The rest go to a temporary file.
const maxViewPages = 2048

// A view is the pages as they were at one moment, while they go on changing. Whoever is about
// to change or free a page first gives the view a copy, unless it has one or has done with the page.
//
// A page's latch comes before view.mu.
type view struct {
	pager   *Pager
	temp    vfs.FS // nil to keep every copy in memory
	highest PageID
	free    []bool // by id

	mu      sync.Mutex
	wanted  []bool // by id: the page is unchanged, and may yet be read
	copies  map[PageID]*Buffer
	spilled map[PageID]int64 // offsets in file
	file    vfs.File
	written int64
	err     error // why some copy is missing
}

// newView is called while no page is being changed. The caller holds mu, and closes the view.
func (p *Pager) newView(temp vfs.FS) *view {
	v := &view{pager: p, temp: temp, highest: p.highest, free: make([]bool, int(p.highest)+1), copies: map[PageID]*Buffer{}, spilled: map[PageID]int64{}}
	v.wanted = slices.Repeat([]bool{true}, len(v.free))
	for _, id := range slices.Concat(p.free, p.inherited) {
		v.free[id], v.wanted[id] = true, false
	}
	views := append(slices.Clip(p.openViews()), v)
	p.views.Store(&views)
	return v
}

func (p *Pager) openViews() []*view {
	if views := p.views.Load(); views != nil {
		return *views
	}
	return nil
}

// close may be repeated.
func (v *view) close() {
	p := v.pager
	p.mu.Lock()
	if views := slices.DeleteFunc(slices.Clone(p.openViews()), func(other *view) bool { return other == v }); len(views) > 0 {
		p.views.Store(&views)
	} else {
		p.views.Store(nil)
	}
	p.mu.Unlock()

	v.mu.Lock()
	defer v.mu.Unlock()
	if v.file != nil {
		_ = v.file.Close() // nothing in it is needed
	}
	v.wanted, v.copies, v.spilled, v.file = nil, nil, nil, nil
}

func (v *view) has(id PageID) bool { return id != 0 && id <= v.highest && !v.free[id] }

// wants is called with v.mu held.
func (v *view) wants(id PageID) bool { return int(id) < len(v.wanted) && v.wanted[id] }

// copyToViews comes before a change to the page, whose latch the caller holds.
func (g *Page) copyToViews() {
	for _, v := range g.pager.openViews() {
		v.keep(g.id, g.data, nil)
	}
}

// loadForViews comes before a page is freed that may not be in the pool.
func (p *Pager) loadForViews(id PageID) {
	for _, v := range p.openViews() {
		v.mu.Lock()
		wanted := v.wants(id)
		v.mu.Unlock()
		if !wanted {
			continue
		}
		page, err := p.Read(id)
		if err != nil {
			v.keep(id, nil, err)
			continue
		}
		v.keep(id, page.data, nil)
		page.Release()
	}
}

// keep takes a copy of a page, or the reason why there is none. A failure is the view's alone: the change goes ahead.
func (v *view) keep(id PageID, data *Buffer, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if !v.wants(id) || v.err != nil {
		return
	}
	switch v.wanted[id] = false; {
	case err != nil:
		v.err = err
	case v.temp == nil || len(v.copies) < maxViewPages:
		v.copies[id] = new(*data)
	default:
		v.err = v.spill(id, data)
	}
}

func (v *view) spill(id PageID, data *Buffer) (err error) {
	if v.file == nil {
		file, err := v.temp.CreateTemp()
		if err != nil {
			return err
		}
		v.file = file
	}
	_, err = v.file.WriteAt(data[:], v.written)
	v.spilled[id], v.written = v.written, v.written+PageSize
	return err
}

// read copies a page to data.
func (v *view) read(id PageID, data *Buffer) error {
	if !v.has(id) {
		return unallocatedError(id)
	}
	// The present page serves only if the view has no copy after it has been read.
	page, err := v.pager.Read(id)
	if err == nil {
		*data = *page.data
		page.Release()
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	switch offset, spilled := v.spilled[id]; {
	case v.err != nil:
		return v.err
	case v.copies[id] != nil:
		*data = *v.copies[id]
		return nil
	case spilled:
		_, err = v.file.ReadAt(data[:], offset)
	}
	return err
}

// discard says that a page will not be read again.
func (v *view) discard(id PageID) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.wanted[id] = false
	delete(v.copies, id)
	delete(v.spilled, id)
}
