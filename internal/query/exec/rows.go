package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

var null value.Value

// cells are the places, mostly in the frame, that make up a row which an operator keeps.
type cells []*value.Value

// cellsOf returns the cells of slots that are to be filled.
func (c *Compiler) cellsOf(slots []plan.Slot) cells {
	list := make(cells, len(slots))
	for i, slot := range slots {
		list[i] = &c.Frame()[slot]
	}
	return list
}

// readCells returns the cells of slots that are to be read.
func (c *Compiler) readCells(slots []plan.Slot) cells {
	for _, slot := range slots {
		c.Read(slot)
	}
	return c.cellsOf(slots)
}

// liveSlots returns the outputs of n that anything compiled so far reads.
func (c *Compiler) liveSlots(n plan.Node) []plan.Slot {
	var live []plan.Slot
	for slot := range plan.OutputSlots(n).All() {
		if c.IsRead(slot) {
			live = append(live, slot)
		}
	}
	return live
}

func (c *Compiler) liveCells(n plan.Node) cells { return c.cellsOf(c.liveSlots(n)) }

// with returns the cells followed by those of more.
func (list cells) with(more []value.Value) cells {
	list = slices.Clip(list)
	for i := range more {
		list = append(list, &more[i])
	}
	return list
}

func (list cells) save(row []value.Value) {
	for i, cell := range list {
		row[i] = *cell
	}
}

func (list cells) restore(row []value.Value) {
	for i, cell := range list {
		*cell = row[i]
	}
}

func (list cells) setNull() {
	for _, cell := range list {
		*cell = null
	}
}

// scratch returns room for n values, which is cleared at the end of each execution.
func (c *Compiler) scratch(n int) []value.Value {
	row := make([]value.Value, n)
	if n > 0 {
		c.AtClose(func() { clear(row) })
	}
	return row
}

const (
	chunkShift = 8
	chunkRows  = 1 << chunkShift
	// keptItems is the most elements of a buffer that outlive an execution, so
	// that small statements allocate nothing and large ones leave nothing.
	keptItems = 1024
)

// emptied returns s with no elements, freeing its memory unless that is small.
func emptied[T any](s []T) []T {
	if cap(s) > keptItems {
		return nil
	}
	clear(s)
	return s[:0]
}

// roomFor doubles s if it has no room for n more. Left to itself, append grows a large slice by only a quarter.
func roomFor[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		return slices.Grow(s, max(n, len(s)))
	}
	return s
}

// rowList holds rows of one width in memory, in chunks so that growing copies little.
type rowList struct {
	width  int
	count  int
	bytes  int64
	chunks [][]value.Value
}

func (l *rowList) add(row []value.Value) {
	at := l.count >> chunkShift
	if at == len(l.chunks) {
		l.chunks = append(l.chunks, make([]value.Value, 0, min(at*chunkRows+1, chunkRows)*l.width))
	}
	l.chunks[at] = append(l.chunks[at], row...)
	l.count++
	l.bytes += sizeOf(row)
}

func (l *rowList) row(i int) []value.Value {
	start := (i & (chunkRows - 1)) * l.width
	return l.chunks[i>>chunkShift][start : start+l.width]
}

func (l *rowList) reset() {
	switch {
	case l.count == 0:
		return
	case len(l.chunks) == 1:
		l.chunks[0] = emptied(l.chunks[0])
	default:
		l.chunks = nil
	}
	l.count, l.bytes = 0, 0
}

func sizeOf(row []value.Value) (bytes int64) {
	for _, v := range row {
		bytes += int64(v.Size())
	}
	return bytes
}

// bitSet is a set of row numbers that grows as needed.
type bitSet []uint64

func (s bitSet) has(i int) bool { return i>>6 < len(s) && s[i>>6]>>(i&63)&1 != 0 }

// add reports whether i was in the set already.
func (s *bitSet) add(i int) bool {
	had := s.has(i)
	for i>>6 >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[i>>6] |= 1 << (i & 63)
	return had
}

func (s bitSet) remove(i int) { s[i>>6] &^= 1 << (i & 63) }

func kindsOf(list []plan.Expr) []value.Kind {
	kinds := make([]value.Kind, len(list))
	for i, e := range list {
		kinds[i] = e.Type().Kind
	}
	return kinds
}
