package heap

import "github.com/solidgo/solidgo/internal/storage/pager"

// GatherRows is the most rows that one call of Gather reads.
const GatherRows = 32

// Gather reads scattered rows side by side, so that their cache misses overlap. It
// calls visit with the position in ids of each row that it can have without a wait
// or any I/O, and leaves the others for Read. visit must not keep or release the Ref.
func (h *Heap) Gather(ids []RowID, ref *Ref, visit func(i int)) {
	s := h.currentDirectoryCache()
	if s == nil {
		return
	}
	var to [GatherRows]rowHint
	var wanted [GatherRows]pager.PageID
	var pages [GatherRows]*pager.Page
	distinct := 0 // neighbouring rows share a latch
	for i, id := range ids {
		if i > 0 && id == ids[i-1]+1 && to[i-1].slot+1 < to[i-1].count {
			to[i] = rowHint{to[i-1].page, to[i-1].slot + 1, to[i-1].count}
		} else if to[i] = s.find(id); i == 0 || to[i].page != to[i-1].page {
			wanted[distinct] = to[i].page
			distinct++
		}
	}
	// Rows that lie together need no help to reach the cache.
	scattered := 2*distinct > len(ids)
	for i := 0; scattered && i < len(ids); i++ {
		h.prefetch(to[i])
	}
	// Latches that are only tried may be taken in any order.
	h.pager.TryReadAll(wanted[:distinct], pages[:])
	defer func() {
		for _, page := range pages[:distinct] {
			if page != nil {
				page.Release()
			}
		}
	}()

	var found [GatherRows]struct {
		page   *pager.Page
		slot   int
		exists bool
	}
	for i, n := 0, 0; i < len(ids); i++ {
		if to[i].page != wanted[n] {
			n++
		}
		if row, page := &found[i], pages[n]; page != nil && h.covers(s, page, ids[i]) {
			g := view(page)
			if row.slot, row.exists = g.search(ids[i]); row.exists && scattered {
				g.prefetchCell(row.slot)
			}
			row.page = page
		}
	}
	for i, id := range ids {
		if row := &found[i]; row.page != nil && (!row.exists || view(row.page).flags(row.slot)&overflowFlag == 0) {
			row.page.KeepWhile(&h.resident)
			ref.heap, ref.page, ref.id, ref.slot, ref.exists = h, row.page, id, row.slot, row.exists
			visit(i)
		}
	}
	*ref = Ref{}
}
