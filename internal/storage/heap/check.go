package heap

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// Check verifies every page against the directory and the State, and claims the heap's pages.
func (h *Heap) Check(a *pager.Audit) error {
	if err := h.directory.Check(a); err != nil {
		return err
	}
	entries, err := h.listPages()
	if err != nil {
		return err
	}
	want := h.State()
	found := State{First: want.First, Directory: want.Directory, LastID: want.LastID, Pages: uint32(len(entries))}
	g := new(rowPage)
	for n, e := range entries {
		if err := a.Claim(e.page, (*pager.Buffer)(g)); err != nil {
			return err
		}
		high := RowID(noLimit)
		if n+1 < len(entries) {
			high = entries[n+1].low
		}
		if !g.wellFormed() || g.low() != e.low || g.high() != high {
			return damaged(e.page, "is malformed")
		}
		if err := h.checkRows(a, g, &found); err != nil {
			return err
		}
	}
	if found != want {
		return sqlerr.Corrupt("database is damaged: a table is recorded as %+v but found as %+v", want, found)
	}
	return nil
}

// checkRows claims the chains of a page and adds its rows to found.
func (h *Heap) checkRows(a *pager.Audit, g *rowPage, found *State) (err error) {
	var chains []pager.PageID
	for i := range g.count() {
		if chains, err = h.appendChain(chains, g, i); err != nil {
			return err
		}
		found.LastID = max(found.LastID, g.id(i))
	}
	found.Rows += uint64(g.count())
	found.OverflowPages += uint32(len(chains))
	var data pager.Buffer
	for _, id := range chains {
		if err := a.Claim(id, &data); err != nil {
			return err
		}
	}
	return nil
}

// Sound reports whether data is a page of a heap that can be used without going out of bounds.
func Sound(data *pager.Buffer) bool {
	return data[kindAt] == overflowKind || (*rowPage)(data).wellFormed()
}

// wellFormed reports whether any bytes are a row page whose ids ascend within its range.
func (g *rowPage) wellFormed() bool {
	cells := g.field(cellsAt)
	if g[kindAt] != rowsKind || cells > pager.PageSize || g.gap() < 0 || g.low() >= g.high() {
		return false
	}
	size, next := g.field(garbageAt), 0 // ids count from low
	for slots := g[slotAt(0):slotAt(g.count())]; len(slots) >= slotBytes; slots = slots[slotBytes:] {
		id, at, length := int(le.Uint16(slots)), int(le.Uint16(slots[slotOffsetAt:])), int(le.Uint16(slots[slotLengthAt:])&lengthMask)
		if at < cells || at+length > pager.PageSize || length > maxCellBytes || id < next {
			return false
		}
		size, next = size+length, id+1
	}
	return size == pager.PageSize-cells && RowID(next) <= g.high()-g.low()
}
