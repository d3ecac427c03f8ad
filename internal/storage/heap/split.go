package heap

import "github.com/solidgo/solidgo/internal/storage/pager"

// mergeLimit is the most that a merge may fill, so that a split does not follow at once.
const mergeLimit = pageRoom * 3 / 4

// split divides the row's page so that a cell of the given size fits, and moves r to the row's half.
func (r *Ref) split(cellBytes int) error {
	h, low := r.heap, r.splitPoint(cellBytes)
	page := h.pager.Allocate()
	entry := directoryEntry{low, page.ID()}.encode()
	if _, err := h.directory.Insert(entry[:]); err != nil {
		page.Free()
		return err
	}
	left, right := modify(r.page), modify(page)
	moved, _ := left.search(low)
	right.reset(low, left.high())
	right.appendRows(left, moved)
	left.truncate(moved)
	left.setHigh(low)
	page.KeepWhile(&h.resident)
	h.noteIfLast(page)
	h.pages.Add(1)
	h.shape.Add(1)
	if r.id >= low {
		r.page, r.slot, page = page, r.slot-moved, r.page
	}
	page.Release()
	return nil
}

// splitPoint returns the lowest id of the new page.
func (r *Ref) splitPoint(cellBytes int) RowID {
	g := view(r.page)
	count := g.count()
	if r.id-g.low() > maxSpan {
		// Start early if the page can still take the row, in case lower ids follow.
		start := r.id &^ maxSpan
		if count > 0 {
			start = max(start, g.id(count-1)+1)
		}
		return start
	}
	if r.slot == count {
		return r.id // ids ascend, so the old page stays full
	}

	// Walk the rows as they are to be, until the left page has its share.
	grown := slotBytes + cellBytes
	if r.exists {
		grown = cellBytes - g.length(r.slot)
	}
	total := pageRoom - g.room() + grown
	share := total / 2
	if g.high() == noLimit && r.slot >= count-count/8 {
		share = pageRoom // ids nearly ascend
	}
	for i, left, placed := 0, 0, false; ; {
		id, size := r.id, slotBytes+cellBytes
		if placed || i < r.slot {
			id, size = g.id(i), slotBytes+g.length(i)
			i++
		} else if placed = true; r.exists {
			i++
		}
		if left+size > share && total-left <= pageRoom {
			return id
		}
		left += size
	}
}

// mergeAfter frees the page after the one for id, if the rows of both fit in one.
// A page that cannot be read only stops that, and is reported when it is needed.
func (h *Heap) mergeAfter(id RowID) bool {
	page, err := h.latch(id, true)
	if err != nil {
		return false
	}
	defer page.Release()
	low := view(page).high()
	if low == noLimit {
		return false
	}
	// Only the holder of this page can free the next, so the directory is right about it.
	at, err := h.locate(low)
	if err != nil || at == page.ID() {
		return false
	}
	next, err := h.pager.Write(at)
	if next, err = h.confirm(next, low, err); err != nil {
		return false
	}
	if !canMerge(view(page), view(next)) || !h.unlist(next) {
		next.Release()
		return false
	}
	left := modify(page)
	left.appendRows(view(next), 0)
	left.setHigh(view(next).high())
	h.noteIfLast(page)
	h.pages.Add(-1)
	h.shape.Add(1)
	h.frees.Add(1)
	next.Free()
	return true
}

func canMerge(left, right *rowPage) bool {
	count := right.count()
	return count == 0 ||
		right.id(count-1)-left.low() <= maxSpan && (left.count() == 0 || 2*pageRoom-left.room()-right.room() <= mergeLimit)
}

func (h *Heap) unlist(page *pager.Page) bool {
	entry := directoryEntry{view(page).low(), page.ID()}.encode()
	found, err := h.directory.Delete(entry[:])
	return found && err == nil
}
