package heap

import (
	"math/bits"

	"github.com/solidgo/solidgo/internal/storage/pager"
)

const (
	// A heap gets shortcuts once it has gone to its directory this many times
	// more than it has pages, so making them costs each lookup little.
	detoursBeforeShortcuts = 64
	// maxShortcutPages bounds their memory, and the wait of the lookup that makes them.
	maxShortcutPages = 1 << 19
)

// shortcuts is a copy of the directory that needs no latch and no search. It never
// changes. Its pages are all the heap's until one is freed, but after a split one
// may no longer hold the ids that it is listed for.
type shortcuts struct {
	frees   uint64           // Heap.frees before the copy was made
	entries []directoryEntry // end in one past every id
	// The entry for an id lies from starts[id>>shift] to starts[id>>shift+1].
	starts []uint32
	shift  uint
}

// A shortcut is where a row is likely to be.
type shortcut struct {
	page        pager.PageID
	slot, count uint16 // if no row of the page is missing
}

func newShortcuts(entries []directoryEntry, lastID RowID, frees uint64) *shortcuts {
	lastID = max(lastID, entries[len(entries)-1].low)
	s := &shortcuts{frees: frees, shift: uint(bits.Len64(lastID / RowID(len(entries))))}
	s.entries = append(entries, directoryEntry{low: lastID + 1})
	s.starts = make([]uint32, lastID>>s.shift+2)
	at := 0
	for i := range s.starts {
		for at+1 < len(entries) && entries[at+1].low>>s.shift < RowID(i) {
			at++
		}
		s.starts[i] = uint32(at)
	}
	return s
}

// find returns the shortcut to id, which has no page if there is none. s may be nil.
func (s *shortcuts) find(id RowID) shortcut {
	if s == nil || id >= s.entries[len(s.entries)-1].low {
		return shortcut{}
	}
	bucket := id >> s.shift
	at := int(s.starts[bucket])
	for span := int(s.starts[bucket+1]) - at + 1; span > 1; {
		half := span >> 1
		// No branch: it would be mispredicted half the time.
		at += half &^ int(int64(id-s.entries[at+half].low)>>63)
		span -= half
	}
	low := max(s.entries[at].low, 1)
	return shortcut{s.entries[at].page, uint16(id - low), uint16(s.entries[at+1].low - low)}
}

// currentShortcuts returns the heap's shortcuts, or nil.
func (h *Heap) currentShortcuts() *shortcuts {
	if s := h.shortcuts.Load(); s != nil && s.frees == h.frees.Load() {
		return s
	}
	return nil
}

// leadsTo reports whether a page that s named, and that is now latched, is the one for id.
func (h *Heap) leadsTo(s *shortcuts, page *pager.Page, id RowID) bool {
	g := view(page)
	return s.frees == h.frees.Load() && g[kindAt] == rowsKind && g.low() <= id && id < g.high()
}

// latchByShortcut is latch that gives nil if it would need the directory.
func (h *Heap) latchByShortcut(id RowID, exclusive bool) *pager.Page {
	s := h.currentShortcuts()
	to := s.find(id)
	if to.page == 0 {
		return nil
	}
	h.prefetch(to)
	page, err := h.latchPage(to.page, exclusive)
	if err != nil {
		return nil // unless the page has just been freed, the long way meets the error too
	}
	if !h.leadsTo(s, page, id) {
		page.Release()
		return nil
	}
	page.KeepWhile(&h.resident)
	return page
}

// noteDetour counts a lookup in the directory, and makes shortcuts when they are due. The caller holds no latch.
func (h *Heap) noteDetour() {
	pages, detours := h.pages.Load(), h.detours.Add(1)
	if detours < pages+detoursBeforeShortcuts || pages > maxShortcutPages || !h.detours.CompareAndSwap(detours, 0) {
		return
	}
	frees, lastID := h.frees.Load(), h.LastID()
	// A directory that cannot be read is reported by the lookups that need it.
	if entries, err := h.listPages(); err == nil && len(entries) > 0 {
		h.shortcuts.Store(newShortcuts(entries, lastID, frees))
	}
}

// prefetch starts loading a row's slot and cell without waiting for the header, so that the cache misses overlap.
func (h *Heap) prefetch(to shortcut) {
	slot, count := uint32(to.slot), uint32(to.count)
	if slot < count && count < pageRoom/slotBytes {
		cellBytes := pageRoom - count*slotBytes // of a full page
		h.pager.Prefetch(to.page, slotAt(int(slot)), int(pager.PageSize-(2*slot+1)*cellBytes/(2*count)))
	}
}
