package exec

import (
	"github.com/solidgo/solidgo/internal/value"
)

const (
	chunkShift = 8
	chunkRows  = 1 << chunkShift
)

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
