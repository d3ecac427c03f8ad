// Package heap stores rows of bytes in order of their permanent ids.
//
// The pages of a heap divide all ids among them. The first is known from the
// heap's State, and a directory gives the others by their lowest id.
//
// Latches are taken in this order: row pages from left to right, then either
// the directory or overflow pages. A lookup therefore leaves the directory
// before it latches the page it found, and starts over if pages have split or
// merged in between.
package heap

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// RowID names a row for good. Ids start at 1.
type RowID = uint64

// Heap is the rows of one table. It is safe for concurrent use, and a change
// that fails leaves it as it was.
type Heap struct {
	pager     *pager.Pager
	directory *index.Tree
	first     atomic.Uint32 // 0 until the first write
	resident  atomic.Bool
	// shape counts splits and merges. It changes after the directory does, and
	// before the latches of the pages concerned are released.
	shape atomic.Uint64
	// last is the last page, or nil if that is not known. It changes under that page's latch.
	last atomic.Pointer[directoryEntry]
	// frees counts merges and drops, each before it frees a page.
	frees          atomic.Uint64
	directoryCache atomic.Pointer[directoryCache]

	_                    [64]byte // keeps what every insert writes off the cache line that readers need
	lastID               atomic.Uint64
	rows                 atomic.Int64
	pages, overflowPages atomic.Int64
	directoryLookups     atomic.Int64 // lookups in the directory since it was last cached
}

// directoryEntry is stored as both numbers, big-endian.
type directoryEntry struct {
	low  RowID
	page pager.PageID
}

const directoryEntryBytes = 12

func (e directoryEntry) encode() (b [directoryEntryBytes]byte) {
	binary.BigEndian.PutUint64(b[:], e.low)
	binary.BigEndian.PutUint32(b[8:], uint32(e.page))
	return b
}

func decodeDirectoryEntry(b []byte) (directoryEntry, error) {
	if len(b) != directoryEntryBytes {
		return directoryEntry{}, sqlerr.Corrupt("database is damaged: a table's directory has an entry of %d bytes", len(b))
	}
	return directoryEntry{binary.BigEndian.Uint64(b), pager.PageID(binary.BigEndian.Uint32(b[8:]))}, nil
}

// Open returns the heap that a State describes, without any I/O.
func Open(p *pager.Pager, s State) *Heap {
	h := &Heap{pager: p, directory: index.Open(p, s.Directory)}
	h.restore(s)
	return h
}

// LastID returns the highest id that has ever been used.
func (h *Heap) LastID() RowID { return h.lastID.Load() }

// SetResident says whether the heap's pages stay in memory once they are used.
func (h *Heap) SetResident(on bool) {
	h.resident.Store(on)
	h.directory.SetResident(on)
}

func view(page *pager.Page) *rowPage   { return (*rowPage)(page.Data()) }
func modify(page *pager.Page) *rowPage { return (*rowPage)(page.Modify()) }

func damaged(id pager.PageID, fault string) error {
	return sqlerr.Corrupt("database is damaged: table page %d %s", id, fault)
}

// locate returns the page that the directory gives for an id below noLimit.
func (h *Heap) locate(id RowID) (pager.PageID, error) {
	if last := h.last.Load(); last != nil && id >= last.low {
		return last.page, nil
	}
	var high [8]byte
	var buffer [2 * directoryEntryBytes]byte
	binary.BigEndian.PutUint64(high[:], id+1)
	b, found, err := h.directory.Floor(buffer[:0], high[:])
	if err != nil || !found {
		return pager.PageID(h.first.Load()), err
	}
	e, err := decodeDirectoryEntry(b)
	return e.page, err
}

// latch returns the page for an id, in a heap that has pages. The caller holds no latch.
func (h *Heap) latch(id RowID, exclusive bool) (*pager.Page, error) {
	id = min(id, noLimit-1)
	if page := h.latchFromCache(id, exclusive); page != nil {
		return page, nil
	}
	if last := h.last.Load(); last == nil || id < last.low {
		h.noteDirectoryLookup()
	}
	for {
		shape := h.shape.Load()
		at, err := h.locate(id)
		if err != nil {
			return nil, err
		}
		page, err := h.latchPage(at, exclusive)
		if h.shape.Load() == shape {
			return h.confirm(page, id, err)
		}
		if err == nil {
			page.Release()
		}
	}
}

func (h *Heap) latchPage(id pager.PageID, exclusive bool) (*pager.Page, error) {
	if exclusive {
		return h.pager.Write(id)
	}
	return h.pager.Read(id)
}

// confirm returns the result of latching the page for an id, after checking that the page's range holds that id.
func (h *Heap) confirm(page *pager.Page, id RowID, err error) (*pager.Page, error) {
	if err != nil {
		return nil, err
	}
	if g := view(page); g[kindAt] != rowsKind || id < g.low() || id >= g.high() {
		defer page.Release()
		return nil, damaged(page.ID(), "does not hold the rows that the directory says")
	}
	page.KeepWhile(&h.resident)
	return page, nil
}

// edit is latch for writers. It gives an empty heap its first page.
func (h *Heap) edit(id RowID) (*pager.Page, error) {
	if h.first.Load() == 0 {
		page := h.pager.Allocate()
		modify(page).reset(0, noLimit)
		if h.first.CompareAndSwap(0, uint32(page.ID())) {
			h.pages.Add(1)
			page.Release()
		} else {
			page.Free()
		}
	}
	page, err := h.latch(id, true)
	if err == nil && h.last.Load() == nil {
		h.noteIfLast(page)
	}
	return page, err
}

func (h *Heap) noteIfLast(page *pager.Page) {
	if g := view(page); g.high() == noLimit {
		h.last.Store(&directoryEntry{g.low(), page.ID()})
	}
}

// Drop frees all pages and leaves the heap empty. Nobody else may be using it.
func (h *Heap) Drop() error {
	entries, err := h.listPages()
	if err != nil {
		return err
	}
	var ids []pager.PageID
	for _, e := range entries {
		if ids = append(ids, e.page); h.overflowPages.Load() > 0 {
			if ids, err = h.appendOverflowPages(ids, e); err != nil {
				return err
			}
		}
	}
	if err := h.directory.Drop(); err != nil {
		return err
	}
	h.restore(State{LastID: h.LastID()})
	h.frees.Add(1)
	for _, id := range slices.Backward(ids) { // so that they are reused in order
		h.pager.Free(id)
	}
	return nil
}

func (h *Heap) appendOverflowPages(ids []pager.PageID, e directoryEntry) ([]pager.PageID, error) {
	page, err := h.latch(e.low, false)
	if err != nil {
		return nil, err
	}
	defer page.Release()
	for g, i := view(page), 0; i < g.count() && err == nil; i++ {
		ids, err = h.appendChain(ids, g, i)
	}
	return ids, err
}

// listPages returns the row pages from left to right.
func (h *Heap) listPages() ([]directoryEntry, error) {
	if h.first.Load() == 0 {
		return nil, nil
	}
	entries := []directoryEntry{{0, pager.PageID(h.first.Load())}}
	var c index.Cursor
	for c.Seek(h.directory, nil, nil, false); c.Next(); {
		e, err := decodeDirectoryEntry(c.Entry())
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	return entries, c.Err()
}
