package heap

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// MaxRowBytes leaves room for a value of 1 GiB and other columns.
const MaxRowBytes = 1<<30 + 1<<24

// Ref is a row id whose page is latched, whether or not the row exists, so that
// a caller can read or change a row together with state of its own. Until
// Release the caller must not wait, nor use any heap or tree in another way.
type Ref struct {
	heap   *Heap
	page   *pager.Page // nil for a read of a heap that has no page
	id     RowID
	slot   int
	exists bool
	sparse bool // Release is to try a merge
}

// Read latches a row for reading.
func (h *Heap) Read(id RowID) (Ref, error) {
	if h.first.Load() == 0 {
		return Ref{id: id}, nil
	}
	page, err := h.latch(id, false)
	if err != nil {
		return Ref{}, err
	}
	slot, exists := view(page).search(id)
	return Ref{heap: h, page: page, id: id, slot: slot, exists: exists}, nil
}

// Edit latches a row for changing.
func (h *Heap) Edit(id RowID) (Ref, error) {
	page, err := h.edit(id)
	if err != nil {
		return Ref{}, err
	}
	slot, exists := view(page).search(id)
	return Ref{heap: h, page: page, id: id, slot: slot, exists: exists}, nil
}

// Append stores a row under the next id, and returns it as Edit would.
func (h *Heap) Append(row []byte) (Ref, error) {
	page, err := h.edit(noLimit)
	if err != nil {
		return Ref{}, err
	}
	r := Ref{heap: h, page: page, id: h.lastID.Load() + 1, slot: view(page).count()}
	if err := r.Set(row); err != nil {
		r.Release()
		return Ref{}, err
	}
	return r, nil
}

// ID returns the row's id.
func (r *Ref) ID() RowID { return r.id }

// Exists reports whether the row is stored, as a tombstone or not.
func (r *Ref) Exists() bool { return r.exists }

// Deleted reports whether the row is a tombstone.
func (r *Ref) Deleted() bool { return r.exists && view(r.page).flags(r.slot)&deletedFlag != 0 }

// Inline returns the row without a copy, if it exists and is not a large one.
// The bytes are valid until Release or a change.
func (r *Ref) Inline() (row []byte, ok bool) {
	if !r.exists || view(r.page).flags(r.slot)&overflowFlag != 0 {
		return nil, false
	}
	return view(r.page).cell(r.slot), true
}

// AppendTo appends a copy of the row, if it exists.
func (r *Ref) AppendTo(dst []byte) ([]byte, error) {
	if row, ok := r.Inline(); ok || !r.exists {
		return append(dst, row...), nil
	}
	return r.heap.appendLarge(dst, view(r.page).cell(r.slot))
}

// Set stores the row, which must not be the bytes that Inline returned, and clears any tombstone.
func (r *Ref) Set(row []byte) error {
	h := r.heap
	if len(row) > MaxRowBytes {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "row of %d bytes exceeds the limit of %d", len(row), MaxRowBytes)
	}
	if r.id == 0 || r.id == noLimit {
		return sqlerr.New(sqlerr.InternalError, "row id %d is out of range", r.id)
	}

	// First the steps that can fail. They leave all rows as they are.
	oldChain, err := r.chain()
	if err != nil {
		return err
	}
	if size := cellBytes(len(row)); !r.fits(size) {
		if err := r.split(size); err != nil {
			return err
		}
	}

	h.freeChain(oldChain)
	cell, flags := row, 0
	if len(row) > maxCellBytes {
		cell, flags = h.writeLarge(row), overflowFlag
	}
	switch g := modify(r.page); {
	case !r.exists:
		g.insert(r.slot, r.id, cell, flags)
		r.exists = true
		h.rows.Add(1)
		if r.id > h.lastID.Load() { // then this is the last page, and its latch guards lastID
			h.lastID.Store(r.id)
		}
	case len(cell) <= g.length(r.slot):
		g.overwrite(r.slot, cell, flags)
	default:
		g.remove(r.slot)
		g.insert(r.slot, r.id, cell, flags)
	}
	return nil
}

func (r *Ref) fits(cellBytes int) bool {
	g := view(r.page)
	if r.exists {
		return cellBytes <= g.room()+g.length(r.slot)
	}
	return slotBytes+cellBytes <= g.room() && r.id-g.low() <= maxSpan
}

// chain lists the row's overflow pages.
func (r *Ref) chain() ([]pager.PageID, error) {
	if !r.exists {
		return nil, nil
	}
	return r.heap.appendChain(nil, view(r.page), r.slot)
}

// SetDeleted sets or clears the tombstone of a row that exists. Its bytes stay.
func (r *Ref) SetDeleted(deleted bool) {
	if r.exists && r.Deleted() != deleted {
		g, at := modify(r.page), slotAt(r.slot)+slotLengthAt
		g.setField(at, g.field(at)^deletedFlag)
	}
}

// Remove removes the row, if it exists.
func (r *Ref) Remove() error {
	chain, err := r.chain()
	if err != nil || !r.exists {
		return err
	}
	r.heap.freeChain(chain)
	g := modify(r.page)
	g.remove(r.slot)
	r.heap.rows.Add(-1)
	// Trying only as the count halves bounds the cost when the neighbours are full.
	count := g.count()
	r.exists, r.sparse = false, count&(count-1) == 0 && g.room() > pageRoom*2/3
	return nil
}

// Release unlatches the row. A second call does nothing.
func (r *Ref) Release() {
	page := r.page
	if page == nil {
		return
	}
	r.page, r.exists = nil, false
	if !r.sparse {
		page.Release()
		return
	}
	low := view(page).low()
	page.Release()
	if low == 0 || !r.heap.mergeAfter(low-1) {
		r.heap.mergeAfter(low)
	}
}
