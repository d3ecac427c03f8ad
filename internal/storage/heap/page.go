package heap

import (
	"encoding/binary"
	"math"

	"github.com/solidgo/solidgo/internal/storage/pager"
)

// rowPage holds the rows whose ids lie in [low, high):
//
//	header | slots, in order of id | free | cells, in any order
//
// A slot is the row's id less low, the offset of its cell, and the cell's
// length with two flags. A cell is the row, or for a large row a stub.
type rowPage pager.Buffer

const (
	kindAt      = pager.ChecksumBytes
	countAt     = 6  // slots
	cellsAt     = 8  // offset of the lowest cell
	garbageAt   = 10 // bytes of dead cells
	lowAt       = 16
	highAt      = 24
	headerBytes = 32

	rowsKind = 'H'

	slotOffsetAt = 2
	slotLengthAt = 4
	slotBytes    = 6

	deletedFlag  = 1 << 15
	overflowFlag = 1 << 14
	lengthMask   = overflowFlag - 1

	pageRoom = pager.PageSize - headerBytes
	// maxCellBytes lets two rows share a page, so that one split always makes room.
	maxCellBytes = pageRoom/2 - slotBytes
	// maxSpan is the furthest that a stored id can lie from low.
	maxSpan = math.MaxUint16

	// noLimit is the high of the last page.
	noLimit = math.MaxUint64
)

var le = binary.LittleEndian

func (g *rowPage) field(at int) int   { return int(le.Uint16(g[at:])) }
func (g *rowPage) setField(at, v int) { le.PutUint16(g[at:], uint16(v)) }

func slotAt(i int) int { return headerBytes + i*slotBytes }

func (g *rowPage) count() int         { return g.field(countAt) }
func (g *rowPage) low() RowID         { return le.Uint64(g[lowAt:]) }
func (g *rowPage) high() RowID        { return le.Uint64(g[highAt:]) }
func (g *rowPage) setHigh(high RowID) { le.PutUint64(g[highAt:], high) }
func (g *rowPage) id(i int) RowID     { return g.low() + RowID(g.field(slotAt(i))) }
func (g *rowPage) flags(i int) int    { return g.field(slotAt(i)+slotLengthAt) &^ lengthMask }
func (g *rowPage) length(i int) int   { return g.field(slotAt(i)+slotLengthAt) & lengthMask }
func (g *rowPage) gap() int           { return g.field(cellsAt) - slotAt(g.count()) }
func (g *rowPage) room() int          { return g.gap() + g.field(garbageAt) }

func (g *rowPage) cell(i int) []byte {
	at := g.field(slotAt(i) + slotOffsetAt)
	end := at + g.length(i)
	return g[at:end:end]
}

func (g *rowPage) prefetchCell(i int) {
	at := g.field(slotAt(i) + slotOffsetAt)
	(*pager.Buffer)(g).Prefetch(at, at+g.length(i)-1)
}

func (g *rowPage) reset(low, high RowID) {
	clear(g[kindAt:headerBytes])
	g[kindAt] = rowsKind
	g.setField(cellsAt, pager.PageSize)
	le.PutUint64(g[lowAt:], low)
	g.setHigh(high)
}

// search returns the position of the first row whose id is not less than id, and whether it is equal.
func (g *rowPage) search(id RowID) (i int, found bool) {
	count := g.count()
	if count == 0 || id < g.id(0) {
		return 0, false
	}
	// Ids ascend by at least one, so the row is here unless some are missing.
	high := int(min(id-g.id(0), RowID(count-1)))
	if at := g.id(high); at == id {
		return high, true
	} else if at < id {
		return count, false
	}
	for i < high {
		if mid := (i + high) / 2; g.id(mid) < id {
			i = mid + 1
		} else {
			high = mid
		}
	}
	return i, g.id(i) == id
}

// insert adds a row at position i. There must be room for it.
func (g *rowPage) insert(i int, id RowID, cell []byte, flags int) {
	if g.gap() < slotBytes+len(cell) {
		g.compact()
	}
	count, slot, at := g.count(), slotAt(i), g.field(cellsAt)-len(cell)
	if i < count {
		copy(g[slot+slotBytes:], g[slot:slotAt(count)])
	}
	copy(g[at:], cell)
	g.setField(slot, int(id-g.low()))
	g.setField(slot+slotOffsetAt, at)
	g.setField(slot+slotLengthAt, len(cell)|flags)
	g.setField(cellsAt, at)
	g.setField(countAt, count+1)
}

// overwrite replaces a cell with one that is no longer.
func (g *rowPage) overwrite(i int, cell []byte, flags int) {
	g.setField(garbageAt, g.field(garbageAt)+g.length(i)-len(cell))
	copy(g.cell(i), cell)
	g.setField(slotAt(i)+slotLengthAt, len(cell)|flags)
}

func (g *rowPage) remove(i int) {
	count := g.count()
	g.setField(garbageAt, g.field(garbageAt)+g.length(i))
	copy(g[slotAt(i):], g[slotAt(i+1):slotAt(count)])
	g.setField(countAt, count-1)
}

// truncate removes the rows from position i on.
func (g *rowPage) truncate(i int) {
	for last := g.count() - 1; last >= i; last-- {
		g.remove(last)
	}
}

// compact joins the garbage to the gap.
func (g *rowPage) compact() {
	old, at := *g, pager.PageSize
	for i := range old.count() {
		at -= old.length(i)
		copy(g[at:], old.cell(i))
		g.setField(slotAt(i)+slotOffsetAt, at)
	}
	g.setField(cellsAt, at)
	g.setField(garbageAt, 0)
}

// appendRows adds another page's rows from position i on, which sort last and fit.
func (g *rowPage) appendRows(source *rowPage, i int) {
	for ; i < source.count(); i++ {
		g.insert(g.count(), source.id(i), source.cell(i), source.flags(i))
	}
}
