package pager

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Audit checks that every page has exactly one owner or is free. No page may
// change, and no checkpoint run, while it lasts.
type Audit struct {
	pager *Pager
	seen  []bool // by id
}

// NewAudit starts an audit. Every heap and tree then reads its pages through it.
func (p *Pager) NewAudit() *Audit {
	p.mu.Lock()
	defer p.mu.Unlock()
	return &Audit{pager: p, seen: make([]bool, int(p.highest)+1)}
}

// Claim records that a page has an owner, and copies it to data.
func (a *Audit) Claim(id PageID, data *Buffer) error {
	if id == 0 || int(id) >= len(a.seen) {
		return unallocatedError(id)
	}
	if a.seen[id] {
		return sqlerr.Corrupt("database is damaged: page %d is used twice", id)
	}
	a.seen[id] = true
	page, err := a.pager.Read(id)
	if err == nil {
		*data = *page.data
		page.Release()
	}
	return err
}

func (p *Pager) isAllocated(id PageID) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.disk != nil {
		return !p.disk.current(id).freed
	}
	if page := p.frames.get(id); page != nil {
		return page.data != nil
	}
	return p.frozen.get(id) != nil
}

// Finish checks that the pages not claimed are free. In a file it also checks
// the account of free space, and reads the whole last checkpoint.
func (a *Audit) Finish() error {
	p := a.pager
	p.mu.Lock()
	free := slices.Concat(p.free, p.inherited)
	p.mu.Unlock()
	for _, id := range free {
		if a.seen[id] || p.isAllocated(id) {
			return sqlerr.Corrupt("database is damaged: page %d is both free and in use", id)
		}
		a.seen[id] = true
	}
	if i := slices.Index(a.seen[1:], false); i >= 0 {
		return sqlerr.Corrupt("database is damaged: page %d is neither free nor in use", i+1)
	}
	if p.disk == nil {
		return nil
	}
	if err := p.auditSpace(); err != nil {
		return err
	}
	return p.disk.auditCheckpoint()
}

func (p *Pager) auditSpace() error {
	d := p.disk
	p.mu.Lock()
	defer p.mu.Unlock()
	places := slices.Clone(d.retired)
	for _, at := range d.durable.pages() {
		places = append(places, at.place)
	}
	for _, versions := range [...]map[PageID]*version{d.live, d.pending} {
		for _, v := range versions {
			places = append(places, v.location.place)
		}
	}
	wanted := newSpace()
	for _, at := range places {
		if at != 0 && (!wanted.claim(at) || !d.space.has(at)) {
			return d.damaged("the space at byte %d is given out twice", at.offset())
		}
	}
	if lost := d.space.used - d.spilling - wanted.used; lost != 0 && d.broken == nil {
		return d.damaged("the space of %d pages is neither free nor in use", lost)
	}
	return nil
}

// auditCheckpoint reads from the file itself, since the pool may hide damage.
func (d *disk) auditCheckpoint() error {
	size, err := d.file.Size()
	if err != nil {
		return err
	}
	m, err := d.readImage(d.durable.header, size)
	if err != nil {
		return err
	}
	var data Buffer
	for id, at := range m.pages() {
		if id != 0 {
			if err := d.read(id, at, &data); err != nil {
				return err
			}
		}
	}
	return nil
}
