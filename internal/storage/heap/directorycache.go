package heap

import (
	"math/bits"

	"github.com/solidgo/solidgo/internal/storage/pager"
)

const (
	// A heap caches its directory once the lookups in it outnumber the heap's
	// pages by this many, so building the cache costs each lookup little.
	lookupsBeforeCaching = 64
	// maxCachedPages bounds the cache's memory, and the wait of the lookup that builds it.
	maxCachedPages = 1 << 19
)

// directoryCache is a copy of the directory that needs no latch and no search. It never
// changes. Every page in it belongs to the heap until the heap frees a page, but
// after a split a page may no longer hold the ids that it is listed for.
type directoryCache struct {
	frees   uint64           // Heap.frees before the copy was made
	entries []directoryEntry // the last is a sentinel, whose low is past every id
	// The entry for an id lies from starts[id>>shift] to starts[id>>shift+1].
	starts []uint32
	shift  uint
}

// A rowHint is where a row is likely to be.
type rowHint struct {
	page        pager.PageID
	slot, count uint16 // the row's slot and the page's row count, if no id of the page is missing
}

func newDirectoryCache(entries []directoryEntry, lastID RowID, frees uint64) *directoryCache {
	lastID = max(lastID, entries[len(entries)-1].low)
	s := &directoryCache{frees: frees, shift: uint(bits.Len64(lastID / RowID(len(entries))))}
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

// find returns the hint for id, whose page is 0 if the cache does not know the id. s may be nil.
func (s *directoryCache) find(id RowID) rowHint {
	if s == nil || id >= s.entries[len(s.entries)-1].low {
		return rowHint{}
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
	return rowHint{s.entries[at].page, uint16(id - low), uint16(s.entries[at+1].low - low)}
}

// currentDirectoryCache returns the cache, or nil if there is none or a page has been freed since it was built.
func (h *Heap) currentDirectoryCache() *directoryCache {
	if s := h.directoryCache.Load(); s != nil && s.frees == h.frees.Load() {
		return s
	}
	return nil
}

// covers reports whether a page that s named, and that is now latched, is the one for id.
func (h *Heap) covers(s *directoryCache, page *pager.Page, id RowID) bool {
	g := view(page)
	return s.frees == h.frees.Load() && g[kindAt] == rowsKind && g.low() <= id && id < g.high()
}

// latchFromCache is latch that gives nil if it would need the directory.
func (h *Heap) latchFromCache(id RowID, exclusive bool) *pager.Page {
	s := h.currentDirectoryCache()
	to := s.find(id)
	if to.page == 0 {
		return nil
	}
	h.prefetch(to)
	page, err := h.latchPage(to.page, exclusive)
	if err != nil {
		return nil // unless the page has just been freed, the lookup in the directory meets the error too
	}
	if !h.covers(s, page, id) {
		page.Release()
		return nil
	}
	page.KeepWhile(&h.resident)
	return page
}

// noteDirectoryLookup counts a lookup in the directory, and builds the cache when it is due. The caller holds no latch.
func (h *Heap) noteDirectoryLookup() {
	pages, directoryLookups := h.pages.Load(), h.directoryLookups.Add(1)
	if directoryLookups < pages+lookupsBeforeCaching || pages > maxCachedPages || !h.directoryLookups.CompareAndSwap(directoryLookups, 0) {
		return
	}
	frees, lastID := h.frees.Load(), h.LastID()
	// A directory that cannot be read is reported by the lookups that need it.
	if entries, err := h.listPages(); err == nil && len(entries) > 0 {
		h.directoryCache.Store(newDirectoryCache(entries, lastID, frees))
	}
}

// prefetch starts loading a row's slot and cell without waiting for the header, so that the cache misses overlap.
func (h *Heap) prefetch(to rowHint) {
	slot, count := uint32(to.slot), uint32(to.count)
	if slot < count && count < pageRoom/slotBytes {
		cellBytes := pageRoom - count*slotBytes // of a full page
		h.pager.Prefetch(to.page, slotAt(int(slot)), int(pager.PageSize-(2*slot+1)*cellBytes/(2*count)))
	}
}
