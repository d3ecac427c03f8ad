package heap

import "github.com/solidgo/solidgo/internal/storage/pager"

// GatherRows is the most rows that one call of Gather reads.
const GatherRows = 32

// Gather reads scattered rows side by side, so that their cache misses overlap. It
// calls visit with the position in ids of each row that it can have without a wait
// or any I/O, and leaves the others for Read. visit must not keep or release the Ref.
func (h *Heap) Gather(ids []RowID, ref *Ref, visit func(i int)) {
	s := h.currentShortcuts()
	if s == nil {
		return
	}
	var to [GatherRows]shortcut
	var wanted [GatherRows]pager.PageID
	var pages [GatherRows]*pager.Page
	distinct := 0 // neighbouring rows share a latch
	for i, id := range ids {
		if to[i] = s.find(id); i == 0 || to[i].page != to[i-1].page {
			wanted[distinct] = to[i].page
			distinct++
		}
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

	var pageOf [GatherRows]*pager.Page
	for i, n := 0, 0; i < len(ids); i++ {
		if to[i].page != wanted[n] {
			n++
		}
		if pageOf[i] = pages[n]; pages[n] != nil {
			view(pages[n]).prefetch(to[i])
		}
	}
	for i, id := range ids {
		if page := pageOf[i]; page != nil && h.leadsTo(s, page, id) {
			page.KeepWhile(&h.resident)
			ref.heap, ref.page, ref.id = h, page, id
			ref.slot, ref.exists = view(page).search(id)
			if !ref.exists || view(page).flags(ref.slot)&overflowFlag == 0 {
				visit(i)
			}
		}
	}
	*ref = Ref{}
}
