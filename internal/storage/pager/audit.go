package pager

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// Audit checks that every page had exactly one owner, or was free, when it began. Pages may change meanwhile.
type Audit struct {
	ctx     context.Context
	pages   *view
	claimed []bool // by id
	fault   error  // in the account of free pages and space
}

// NewAudit starts an audit, which ctx ends early. No page may change, and no checkpoint run, during the call.
// Every heap and tree then reads its pages through the audit, and the caller closes it. Old copies of the pages
// that change meanwhile go to a file on temp, unless that is nil.
func (p *Pager) NewAudit(ctx context.Context, temp vfs.FS) *Audit {
	p.mu.Lock()
	defer p.mu.Unlock()
	a := &Audit{ctx: ctx, pages: p.newView(temp), claimed: make([]bool, int(p.highest)+1)}
	for _, id := range slices.Concat(p.free, p.inherited) {
		if a.claimed[id] || p.isAllocated(id) {
			a.fault = sqlerr.Corrupt("database is damaged: page %d is both free and in use", id)
		}
		a.claimed[id] = true
	}
	if a.fault == nil && p.disk != nil {
		a.fault = p.auditSpace()
	}
	return a
}

// Close lets go of the pages that were kept for the audit. It may be repeated.
func (a *Audit) Close() { a.pages.close() }

// Claim records that a page has an owner, and copies it to data.
func (a *Audit) Claim(id PageID, data *Buffer) error {
	switch {
	case a.ctx.Err() != nil:
		return sqlerr.Canceled(a.ctx)
	case !a.pages.has(id):
		return unallocatedError(id)
	case a.claimed[id]:
		return sqlerr.Corrupt("database is damaged: page %d is used twice", id)
	}
	a.claimed[id] = true
	defer a.pages.discard(id)
	return a.pages.read(id, data)
}

// isAllocated is called with mu held.
func (p *Pager) isAllocated(id PageID) bool {
	if p.disk != nil {
		return !p.disk.current(id).freed
	}
	if page := p.frames.get(id); page != nil {
		return page.data != nil
	}
	return p.frozen.get(id) != nil
}

// Finish closes the audit, and checks that the pages not claimed were free. In a file it
// also checks the account of free space, and reads the whole last checkpoint.
func (a *Audit) Finish() error {
	if a.Close(); a.fault != nil {
		return a.fault
	}
	if i := slices.Index(a.claimed[1:], false); i >= 0 {
		return sqlerr.Corrupt("database is damaged: page %d is neither free nor in use", i+1)
	}
	if p := a.pages.pager; p.disk != nil {
		return p.auditCheckpoint(a.ctx)
	}
	return nil
}

// auditSpace is called with mu held.
func (p *Pager) auditSpace() error {
	d := p.disk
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
func (p *Pager) auditCheckpoint(ctx context.Context) error {
	d, last := p.disk, p.Pin()
	defer last.Release()
	size, err := d.file.Size()
	if err != nil {
		return err
	}
	m, err := d.readImage(last.pinned.header, size)
	if err != nil {
		return err
	}
	var data Buffer
	for id, at := range m.pages() {
		if ctx.Err() != nil {
			return sqlerr.Canceled(ctx)
		}
		if id != 0 {
			if err := d.read(id, at, &data); err != nil {
				return err
			}
		}
	}
	return nil
}
