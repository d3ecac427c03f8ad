package table

import (
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// ID names a table. The caller chooses it, and never again once its creation has committed.
type ID uint64

// RowID names a row for good. Ids start at 1.
type RowID uint64

// RowRange is the row ids in [From, To). The zero RowRange is the whole table.
type RowRange struct{ From, To RowID }

// Row is a row as a cursor or a lock returns it.
type Row struct {
	ID      RowID
	Data    []byte
	Version uint64 // how often the row has been updated
}

// An image is a row as it is stored: its Version as a uvarint, then its Data.
// A nil image is a row that does not exist.
type image []byte

func newImage(dst []byte, version uint64, data []byte) image {
	return append(binary.AppendUvarint(dst[:0], version), data...)
}

// load sets r field by field, which in a scan is much quicker than copying a Row.
func (r *Row) load(id RowID, m image) {
	version, width := uint64(m[0]), 1
	if version >= 0x80 {
		version, width = binary.Uvarint(m)
	}
	r.ID, r.Data, r.Version = id, m[width:], version
}

func (m image) row(id RowID) (r Row) {
	r.load(id, m)
	return r
}

func (m image) data() []byte {
	width := 1
	for m[width-1] >= 0x80 {
		width++
	}
	return m[width:]
}

// TableOptions say how a table is kept.
type TableOptions struct {
	Transient    bool // its rows are not logged, and it is empty after reopening
	Temporary    bool // nothing about it is logged, and it is gone after reopening; a READ ONLY transaction may write it
	StayInMemory bool
}

// Table is a heap with its indexes.
type Table struct {
	lifetime
	store      *Store
	id         ID
	transient  bool // also if temporary
	temporary  bool
	resident   atomic.Bool
	heap       *heap.Heap
	indexes    atomic.Pointer[[]*Index] // replaced under Store.directoryMu; dropped ones stay until freed
	chains     mvcc.Chains
	rangeLocks rangeLocks
	keyShares  keyShares

	rows          atomic.Int64
	modifications atomic.Uint64
}

// Table returns the table with the given id, or nil if it has no storage.
func (s *Store) Table(id ID) *Table { return s.tablesByID.get(id) }

func (s *Store) addTable(id ID, o TableOptions, state heap.State) *Table {
	t := &Table{store: s, id: id, transient: o.Transient || o.Temporary, temporary: o.Temporary, heap: heap.Open(s.pager, state)}
	if o.StayInMemory {
		t.setResident(true)
	}
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	s.tables[t] = struct{}{}
	s.tablesByID.put(id, t)
	return t
}

func (t *Table) forget() { t.store.tablesByID.remove(t.id, t) }

func (t *Table) free() error {
	for _, x := range t.allIndexes() {
		if err := x.free(); err != nil {
			return err
		}
	}
	if err := t.heap.Drop(); err != nil {
		return err
	}
	t.forget()
	t.store.directoryMu.Lock()
	defer t.store.directoryMu.Unlock()
	delete(t.store.tables, t)
	return nil
}

func (t *Table) setResident(on bool) {
	t.resident.Store(on)
	t.heap.SetResident(on)
	for _, x := range t.allIndexes() {
		x.tree.SetResident(on)
	}
}

func (t *Table) allIndexes() []*Index {
	if indexes := t.indexes.Load(); indexes != nil {
		return *indexes
	}
	return nil
}

func (t *Table) keyLatch(id RowID) *sync.Mutex {
	latches := &t.store.keyLatches
	return &latches[(uint64(t.id)*31+uint64(id))%uint64(len(latches))]
}

// ID returns the id that t was created with.
func (t *Table) ID() ID { return t.id }

// CreatedAt returns the commit that created t, or 0 before there is one.
func (t *Table) CreatedAt() Timestamp { return Timestamp(t.createdAt.Load()) }

// Rows returns the number of rows, counting the writes of transactions in flight.
func (t *Table) Rows() int64 { return t.rows.Load() }

// RowBytes returns the size of the pages that hold the rows, with those of large values but not the indexes.
func (t *Table) RowBytes() int64 {
	state := t.heap.State()
	return (int64(state.Pages) + int64(state.OverflowPages)) * pager.PageSize
}

// Modifications returns the number of rows written since the store was opened.
func (t *Table) Modifications() uint64 { return t.modifications.Load() }

// Span returns a range that holds every row so far.
func (t *Table) Span() RowRange { return RowRange{1, RowID(t.heap.LastID()) + 1} }

// LockKey returns the key of the lock on the whole table.
func (t *Table) LockKey() lock.Key { return lock.Key{Class: lock.Table, A: uint64(t.id)} }

func (t *Table) rowKey(class lock.Class, id RowID) lock.Key {
	return lock.Key{Class: class, A: uint64(t.id), B: uint64(id)}
}

// newest copies the latched row into buffer, or returns nil if it is absent or deleted.
func newest(ref *heap.Ref, buffer *[]byte) (image, error) {
	if !ref.Exists() || ref.Deleted() {
		return nil, nil
	}
	stored, err := ref.AppendTo((*buffer)[:0])
	if err != nil {
		return nil, err
	}
	*buffer = stored
	return stored, nil
}

// visible returns the image of the latched row that view sees.
func visible(ref *heap.Ref, head *mvcc.Version, view *mvcc.View, buffer *[]byte) (image, error) {
	if head != nil {
		if hidden := view.Hidden(head, ref.ID()); hidden != nil {
			return hidden.Before, nil
		}
	}
	return newest(ref, buffer)
}

const maxKeptBufferBytes = 256 << 10

// trimmed empties a reusable buffer, and lets go of one that a huge row has grown.
func trimmed(buffer []byte) []byte {
	if cap(buffer) > maxKeptBufferBytes {
		return nil
	}
	return buffer[:0]
}
