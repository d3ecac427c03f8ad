package heap

import (
	"encoding/binary"
	"math"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// State is all that is needed to open a heap again. The zero State is an empty
// heap, which owns no page.
type State struct {
	First, Directory     pager.PageID
	LastID               RowID
	Rows                 uint64 // tombstones included
	Pages, OverflowPages uint32
}

// State returns the heap's state, which is exact if no change is in progress.
func (h *Heap) State() State {
	return State{
		First: pager.PageID(h.first.Load()), Directory: h.directory.Root(),
		LastID: h.lastID.Load(), Rows: uint64(h.rows.Load()),
		Pages: uint32(h.pages.Load()), OverflowPages: uint32(h.overflowPages.Load()),
	}
}

func (h *Heap) restore(s State) {
	h.first.Store(uint32(s.First))
	h.last.Store(nil)
	h.lastID.Store(s.LastID)
	h.rows.Store(int64(s.Rows))
	h.pages.Store(int64(s.Pages))
	h.overflowPages.Store(int64(s.OverflowPages))
}

// Append appends the state as unsigned varints.
func (s State) Append(dst []byte) []byte {
	for _, n := range [...]uint64{uint64(s.First), uint64(s.Directory), uint64(s.Pages), uint64(s.OverflowPages), s.LastID, s.Rows} {
		dst = binary.AppendUvarint(dst, n)
	}
	return dst
}

// DecodeState undoes Append, and returns what follows the state.
func DecodeState(src []byte) (s State, rest []byte, err error) {
	var fields [6]uint64
	for i := range fields {
		n, size := binary.Uvarint(src)
		if size <= 0 || i < 4 && n > math.MaxUint32 {
			return State{}, nil, sqlerr.Corrupt("database is damaged: a table's state is malformed")
		}
		fields[i], src = n, src[size:]
	}
	return State{
		First: pager.PageID(fields[0]), Directory: pager.PageID(fields[1]),
		Pages: uint32(fields[2]), OverflowPages: uint32(fields[3]), LastID: fields[4], Rows: fields[5],
	}, src, nil
}
