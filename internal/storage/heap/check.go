package heap

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// Check verifies every page against the directory and the State that a heap had when the audit
// began, and claims the heap's pages. It returns the number of rows that are not deleted.
func Check(a *pager.Audit, want State) (live int64, err error) {
	var entries []directoryEntry
	if want.First != 0 {
		entries = append(entries, directoryEntry{0, want.First})
	}
	if err := index.Check(a, want.Directory, func(entry []byte) error {
		e, err := decodeDirectoryEntry(entry)
		entries = append(entries, e)
		return err
	}); err != nil {
		return 0, err
	}
	found := State{First: want.First, Directory: want.Directory, LastID: want.LastID, Pages: uint32(len(entries))}
	g := new(rowPage)
	for n, e := range entries {
		if err := a.Claim(e.page, (*pager.Buffer)(g)); err != nil {
			return 0, err
		}
		high := RowID(noLimit)
		if n+1 < len(entries) {
			high = entries[n+1].low
		}
		if !g.wellFormed() || g.low() != e.low || g.high() != high {
			return 0, damaged(e.page, "is malformed")
		}
		for i := range g.count() {
			if g.flags(i)&deletedFlag == 0 {
				live++
			}
			if g.flags(i)&overflowFlag != 0 {
				if err := checkChain(a, g.cell(i), &found); err != nil {
					return 0, err
				}
			}
			found.Rows, found.LastID = found.Rows+1, max(found.LastID, g.id(i))
		}
	}
	if found != want {
		return 0, sqlerr.Corrupt("database is damaged: a table is recorded as %+v but found as %+v", want, found)
	}
	return live, nil
}

// checkChain claims the pages of a large row, and counts them in found.
func checkChain(a *pager.Audit, stub []byte, found *State) error {
	id, left, err := decodeStub(stub)
	for data := new(pager.Buffer); err == nil && left > 0; left -= overflowPayload {
		if err = a.Claim(id, data); err == nil {
			id, err = nextInChain(id, data, left)
		}
		found.OverflowPages++
	}
	return err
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
