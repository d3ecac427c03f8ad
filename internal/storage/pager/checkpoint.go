package pager

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	// batchPages is how many pages a checkpoint writes at once.
	batchPages = 32
	// pagesPerSync keeps a checkpoint from queueing so much that a commit's sync waits long behind it.
	pagesPerSync = 1024
)

// Checkpoint is the state of all pages at one moment, on its way to the file.
type Checkpoint struct {
	pager      *Pager
	highest    PageID
	compacting bool
}

// Begin starts a checkpoint of a file pager without any I/O. No page may be
// latched for a change meanwhile, and the checkpoint before must have ended.
func (p *Pager) Begin() *Checkpoint {
	d := p.disk
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(d.pending) == 0 {
		d.pending = d.live
	} else { // the last checkpoint did not finish, so this one takes over its pages
		for id, v := range d.live {
			if old := d.pending[id]; old != nil {
				if d.space.release(old.location.place); old.saved != nil {
					p.recycle(old.saved)
				}
			}
			d.pending[id] = v
		}
	}
	d.live = map[PageID]*version{}
	p.epoch.Add(1)
	return &Checkpoint{pager: p, highest: p.highest, compacting: d.compacting}
}

// Finish makes the checkpoint durable, together with a blob that Open will
// return, while pages go on changing. If it fails, or is never called, the next
// checkpoint takes over its pages; but after a failed sync none succeeds.
func (c *Checkpoint) Finish(blob []byte) error {
	p, d := c.pager, c.pager.disk
	if d.readOnly {
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "database file %q is open read-only", d.path)
	}
	if err := cmp.Or(p.checkNotOverwritten(), p.Err()); err != nil {
		return err
	}
	// Only Begin and Finish change d.durable and the keys of d.pending.
	ids := slices.Sorted(maps.Keys(d.pending))
	if err := c.writePages(ids); err != nil {
		return err
	}
	next, err := c.writeImage(ids, blob)
	if err != nil {
		return err
	}
	if err := p.switchTo(next.header); err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	d.install(next, ids)
	if c.compacting {
		d.compacting = false
		return d.trim()
	}
	return nil
}

// writePages gives every pending version a place.
func (c *Checkpoint) writePages(ids []PageID) error {
	p := c.pager
	scratch := make([]byte, min(len(ids), batchPages)*PageSize)
	batch, unsynced := make([]PageID, 0, batchPages), 0
	for n, id := range ids {
		if p.saveForCheckpoint(id) {
			batch = append(batch, id)
		}
		if len(batch) < batchPages && n < len(ids)-1 {
			continue
		}
		if err := p.writeBatch(batch, scratch); err != nil {
			return err
		}
		if unsynced += len(batch); unsynced >= pagesPerSync {
			if err := p.stopWritesOn(p.disk.file.Sync()); err != nil {
				return err
			}
			unsynced = 0
		}
		batch = batch[:0]
	}
	return nil
}

// saveForCheckpoint makes sure that a pending version does not depend on its frame, and
// reports whether it is still to be written.
func (p *Pager) saveForCheckpoint(id PageID) bool {
	v := p.disk.pending[id]
	p.mu.Lock()
	defer p.mu.Unlock()
	if *v == (version{}) {
		page := p.frames.get(id)
		p.mu.Unlock()
		page.lock()
		page.preserve()
		page.Release()
		p.mu.Lock()
	}
	return v.saved != nil
}

// writeBatch writes saved versions, with one write for each run of places.
func (p *Pager) writeBatch(ids []PageID, scratch []byte) (err error) {
	d := p.disk
	var at [batchPages]location
	for i, id := range ids {
		data := (*Buffer)(scratch[i*PageSize:])
		*data = *d.pending[id].saved
		at[i].checksum = seal(id, data)
	}
	p.mu.Lock()
	for i := range ids {
		at[i].place = d.space.take()
	}
	p.mu.Unlock()
	for start, end := 0, 1; start < len(ids) && err == nil; end++ {
		if end == len(ids) || at[end].place != at[end-1].place+1 {
			_, err = d.file.WriteAt(scratch[start*PageSize:end*PageSize], at[start].place.offset())
			start = end
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for i, id := range ids {
		if v := d.pending[id]; err != nil {
			d.space.release(at[i].place)
		} else {
			p.recycle(v.saved)
			v.location, v.saved = at[i], nil
		}
	}
	return err
}

// writeImage writes the changed map pages and the root.
func (c *Checkpoint) writeImage(ids []PageID, blob []byte) (*image, error) {
	p, d := c.pager, c.pager.disk
	next := d.durable.successor(c.highest, blob)
	for _, id := range ids {
		next.set(id, d.pending[id].location)
	}
	if c.compacting {
		for n := range next.maps {
			next.editMap(n)
		}
	}
	var taken []place
	err := next.store(func(data *Buffer) (location, error) {
		p.mu.Lock()
		at := d.space.take()
		p.mu.Unlock()
		taken = append(taken, at)
		sum := seal(0, data)
		_, err := d.file.WriteAt(data[:], at.offset())
		return location{at, sum}, err
	})
	if err != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		for _, at := range taken {
			d.space.release(at)
		}
	}
	return next, err
}

// stopWritesOn ends all writing if err is not nil. After a failed sync the
// operating system may have dropped data, and a second sync would not say so.
func (p *Pager) stopWritesOn(err error) error {
	if err != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.disk.broken = err
		p.writesNeedCheck.Store(true)
	}
	return err
}

// Err returns why the file takes no more writes, or nil.
func (p *Pager) Err() error {
	if p.disk == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.disk.broken
}

// install makes next the durable image and retires the places that only the old one used.
func (d *disk) install(next *image, changed []PageID) {
	old := d.durable
	d.retired = append(d.retired, old.rootPlaces...)
	for n, page := range old.maps {
		if page != nil && page != next.maps[n] {
			d.retired = append(d.retired, page.location.place)
		}
	}
	for _, id := range changed {
		if at := old.locate(id); at.place != 0 {
			d.retired = append(d.retired, at.place)
		}
	}
	d.durable, d.pending = next, nil
	d.releaseRetired()
}

func (d *disk) releaseRetired() {
	if d.pins == 0 {
		for _, at := range d.retired {
			d.space.release(at)
		}
		d.retired = nil
	}
}

// Compact marks as changed the pages that lie past where the file would end if
// it had no gaps. The next checkpoint writes them into the gaps and truncates
// the file. Space counts as a gap only once a checkpoint has freed it.
func (p *Pager) Compact(ctx context.Context) error {
	d := p.disk
	if d == nil {
		return nil
	}
	p.mu.Lock()
	d.compacting = true
	highest, end := p.highest, place(d.space.used)
	p.mu.Unlock()
	for id := PageID(1); id <= highest; id++ {
		if ctx.Err() != nil {
			return sqlerr.Canceled(ctx)
		}
		if err := p.Writable(); err != nil {
			return err
		}
		if !p.liesPast(id, end) {
			continue
		}
		if page, err := p.Write(id); err == nil {
			page.Modify()
			page.Release()
		} else if p.liesPast(id, end) { // else it was freed meanwhile
			return err
		}
	}
	return nil
}

func (p *Pager) liesPast(id PageID, end place) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.disk.current(id).location.place >= end
}
