package heap

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// A large row is a chain of overflow pages, each with its kind, the next page
// and a part of the row. The row's cell is a stub: the row's length, the first
// page, and the end of the row if that is short enough to save a page.
const (
	overflowKind    = 'O'
	nextAt          = 8
	overflowStart   = 12
	overflowPayload = pager.PageSize - overflowStart

	stubFirstAt = 4
	stubBytes   = 8
)

// cellBytes returns the size of the cell for a row.
func cellBytes(rowBytes int) int {
	if rowBytes <= maxCellBytes {
		return rowBytes
	}
	if size := stubBytes + rowBytes%overflowPayload; size <= maxCellBytes {
		return size
	}
	return stubBytes
}

// writeLarge writes a row's chain and returns its stub.
func (h *Heap) writeLarge(row []byte) []byte {
	stub := make([]byte, cellBytes(len(row)))
	le.PutUint32(stub, uint32(len(row)))
	chained := len(row) - (len(stub) - stubBytes)
	copy(stub[stubBytes:], row[chained:])

	var previous *pager.Page
	link := stub[stubFirstAt:]
	for part := range slices.Chunk(row[:chained], overflowPayload) {
		page := h.pager.Allocate()
		page.KeepWhile(&h.resident)
		le.PutUint32(link, uint32(page.ID()))
		if previous != nil {
			previous.Release()
		}
		data := page.Modify()
		data[kindAt] = overflowKind
		copy(data[overflowStart:], part)
		previous, link = page, data[nextAt:]
		h.overflowPages.Add(1)
	}
	previous.Release()
	return stub
}

// decodeStub returns the first page of a chain and how many bytes the chain holds.
func decodeStub(stub []byte) (first pager.PageID, chained int, err error) {
	if len(stub) >= stubBytes {
		if length := le.Uint32(stub); length > maxCellBytes && length <= MaxRowBytes && cellBytes(int(length)) == len(stub) {
			return pager.PageID(le.Uint32(stub[stubFirstAt:])), int(length) - (len(stub) - stubBytes), nil
		}
	}
	return 0, 0, sqlerr.Corrupt("database is damaged: the reference to a large row is malformed")
}

// nextInChain returns the page after an overflow page, from which on the chain holds so many bytes.
func nextInChain(id pager.PageID, data *pager.Buffer, left int) (pager.PageID, error) {
	next := pager.PageID(le.Uint32(data[nextAt:]))
	if data[kindAt] != overflowKind || (next == 0) != (left <= overflowPayload) {
		return 0, damaged(id, "is not the next part of its large row")
	}
	return next, nil
}

// walkChain visits each page of a chain with its part of the row. The caller has latched the row.
func (h *Heap) walkChain(stub []byte, visit func(id pager.PageID, part []byte)) error {
	id, left, err := decodeStub(stub)
	for ; err == nil && left > 0; left -= overflowPayload {
		var page *pager.Page
		if page, err = h.pager.Read(id); err != nil {
			break
		}
		data := page.Data()
		var next pager.PageID
		if next, err = nextInChain(id, data, left); err == nil {
			page.KeepWhile(&h.resident)
			visit(id, data[overflowStart:][:min(left, overflowPayload)])
		}
		page.Release()
		id = next
	}
	return err
}

func (h *Heap) appendLarge(dst, stub []byte) ([]byte, error) {
	_, chained, err := decodeStub(stub)
	if err != nil {
		return dst, err
	}
	row := slices.Grow(dst, chained+len(stub))
	if err := h.walkChain(stub, func(_ pager.PageID, part []byte) { row = append(row, part...) }); err != nil {
		return dst, err
	}
	return append(row, stub[stubBytes:]...), nil
}

// appendChain appends the overflow pages of row i, if it has any.
func (h *Heap) appendChain(ids []pager.PageID, g *rowPage, i int) ([]pager.PageID, error) {
	if g.flags(i)&overflowFlag == 0 {
		return ids, nil
	}
	err := h.walkChain(g.cell(i), func(id pager.PageID, _ []byte) { ids = append(ids, id) })
	return ids, err
}

func (h *Heap) freeChain(ids []pager.PageID) {
	for _, id := range ids {
		h.pager.Free(id)
		h.overflowPages.Add(-1)
	}
}
