package table

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/value"
)

// IndexID names an index, on the same terms as ID.
type IndexID uint64

// KeyColumn is one column of an index.
type KeyColumn struct {
	Slot    int
	Kind    value.Kind
	Order   value.KeyOrder
	Missing value.Value // for a row too short to have the slot
}

// IndexSpec says how a row's key is made.
type IndexSpec struct {
	Columns          []KeyColumn
	Unique           bool
	NullsNotDistinct bool
	Gated            bool // only rows with TRUE in GateSlot are indexed
	GateSlot         int
}

// Index is a B+tree of entries, each a key followed by a row id.
type Index struct {
	lifetime
	table     *Table
	id        IndexID
	spec      IndexSpec
	tree      *index.Tree
	built     atomic.Bool
	omitted   *omittedKeys // nil if there are none
	removals  atomic.Uint64
	predictor rowIDPredictor
	buffer    atomic.Pointer[insertBuffer] // nil until an entry is first buffered

	settleMu  sync.Mutex
	unsettled map[string]struct{} // entries whose writer has yet to check them for duplicates
}

// maxKeyBytes leaves room in an entry for the longest row id.
const maxKeyBytes = index.MaxKeyBytes - 9

// Index returns the index with the given id, or nil if it has no storage.
func (s *Store) Index(id IndexID) *Index { return s.indexesByID.get(id) }

func (t *Table) addIndex(id IndexID, spec IndexSpec, root pager.PageID) *Index {
	s := t.store
	x := &Index{table: t, id: id, spec: spec, tree: index.Open(s.pager, root)}
	if t.resident.Load() {
		x.tree.SetResident(true)
	}
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	indexes := append(slices.Clip(t.allIndexes()), x)
	t.indexes.Store(&indexes)
	s.indexesByID.put(id, x)
	return x
}

func (x *Index) forget() { x.table.store.indexesByID.remove(x.id, x) }

func (x *Index) free() error {
	if err := x.tree.Drop(); err != nil {
		return err
	}
	x.forget()
	t := x.table
	t.store.directoryMu.Lock()
	defer t.store.directoryMu.Unlock()
	indexes := slices.DeleteFunc(slices.Clone(t.allIndexes()), func(other *Index) bool { return other == x })
	t.indexes.Store(&indexes)
	return nil
}

// ID returns the id that x was created with.
func (x *Index) ID() IndexID { return x.id }

// Table returns the table that x indexes.
func (x *Index) Table() *Table { return x.table }

// AppendKey appends the key of row, unless the index leaves the row out.
func (x *Index) AppendKey(dst, row []byte) (key []byte, indexed bool) {
	key, indexed, _ = x.appendKey(dst, row)
	return key, indexed
}

// appendKey also says whether no other row may have the same key.
func (x *Index) appendKey(dst, row []byte) (key []byte, indexed, exclusive bool) {
	if x.spec.Gated {
		if gate, presence := value.RowInt(row, x.spec.GateSlot); presence != value.Present || gate == 0 {
			return dst, false, false
		}
	}
	exclusive = x.spec.Unique
	for i := range x.spec.Columns {
		column := &x.spec.Columns[i]
		v, presence := value.BorrowRowValue(row, column.Slot, column.Kind)
		if presence == value.Missing {
			v = column.Missing
		}
		if v.IsNull() && !x.spec.NullsNotDistinct {
			exclusive = false
		}
		dst = value.AppendKey(dst, v, column.Order)
	}
	return dst, true, exclusive
}

// keyOf returns the key of m, made in buffer, or nil if m has no entry.
func (x *Index) keyOf(m image, buffer *[]byte) []byte {
	if m == nil {
		return nil
	}
	key, indexed, _ := x.appendKey((*buffer)[:0], m.data())
	if *buffer = key; !indexed {
		return nil
	}
	return key
}

// entryOf is keyOf with the row id appended.
func (x *Index) entryOf(m image, id RowID, buffer *[]byte) []byte {
	key := x.keyOf(m, buffer)
	if key == nil {
		return nil
	}
	*buffer = index.AppendRowID(key, uint64(id))
	return *buffer
}

func checkKeySize(bytes int) error {
	if bytes > maxKeyBytes {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "index key of %d bytes is larger than the limit of %d", bytes, maxKeyBytes)
	}
	return nil
}

// Share estimates the part of the index, from 0 to 1, that lies in r.
func (x *Index) Share(snap *Snapshot, r KeyRange) (float64, error) {
	if x.goneAt(snap.view.At) || x.table.goneAt(snap.view.At) {
		return 0, droppedError("index")
	}
	return x.tree.Share(r.bounds(nil, nil))
}
