// Package hashtable numbers distinct keys of SQL values in the order of their
// first arrival. Joins, aggregates and set tests keep what they know of each key
// in slices indexed by that number.
package hashtable

import (
	"math/bits"

	"github.com/solidgo/solidgo/internal/value"
)

// Absent is the number of a key that is not in the table.
const Absent = -1

const (
	initialBuckets = 16
	keptBuckets    = 256 // Reset frees a table that has more
	bucketBytes    = 16
	fibonacci      = 0x9E3779B97F4A7C15
)

// Table is a set of keys, in which NULL equals NULL. Any number of goroutines
// may search it while none adds.
type Table struct {
	buckets []bucket // open addressing, a power of two, at most half full
	shift   uint
	keys    []value.Value // laid end to end
	width   int
	count   int
	held    int64 // bytes of the keys
	arena   value.Arena
	// expected is the count before the last Reset. A statement that runs again tends to need as
	// many, so a table that outgrows keptBuckets grows straight to that size.
	expected int

	// A key of one integer is its own tag, so a search reads no keys. NULL then has no bucket.
	integer bool
	null    int
	dense   denseIndex
}

type bucket struct {
	tag  int64
	next int // the key's number plus one; 0 in an empty bucket
}

// New returns an empty table for keys whose columns have the given kinds.
func New(kinds ...value.Kind) *Table {
	return &Table{width: len(kinds), integer: len(kinds) == 1 && IsIntegral(kinds[0]), null: Absent}
}

// IsIntegral reports whether values of kind k are equal, and ordered, as their Int is.
func IsIntegral(k value.Kind) bool {
	return k.IsInteger() || k == value.Bool || k == value.Date || k == value.Time || k == value.Enum
}

// Len returns the number of keys.
func (t *Table) Len() int { return t.count }

// Bytes returns about how much memory the table holds.
func (t *Table) Bytes() int64 {
	return t.held + int64(len(t.buckets))*bucketBytes + int64(len(t.dense.slots))*denseSlotBytes
}

// Integral reports whether FindInt may be used.
func (t *Table) Integral() bool { return t.integer }

// Key returns the key of that number. It must not be changed.
func (t *Table) Key(id int) []value.Value { return t.keys[id*t.width : (id+1)*t.width] }

// Reset empties the table, and frees its memory unless that is small.
func (t *Table) Reset() {
	if t.count == 0 {
		return
	}
	if len(t.buckets) > keptBuckets || t.dense.slots != nil {
		t.buckets, t.keys, t.dense = nil, nil, denseIndex{}
	}
	clear(t.buckets)
	clear(t.keys)
	t.expected = t.count
	t.keys, t.count, t.held, t.null = t.keys[:0], 0, 0, Absent
}

func (t *Table) home(tag int64) int { return int(uint64(tag) * fibonacci >> (t.shift & 63)) }

// FindInt is Find for a key of one integer that is not NULL.
func (t *Table) FindInt(n int64) int {
	if slot := t.dense.slot(n); slot != nil {
		return int(*slot) - 1
	}
	for i := t.home(n); uint(i) < uint(len(t.buckets)); i = (i + 1) & (len(t.buckets) - 1) {
		if b := t.buckets[i]; b.tag == n || b.next == 0 {
			return b.next - 1
		}
	}
	return Absent
}

// Prefetch brings into the processor's cache the buckets where FindInt will start for
// each key. The result means nothing, but the caller must keep it, or nothing is loaded.
func (t *Table) Prefetch(keys []int64) (loaded int) {
	for _, n := range keys {
		if slot := t.dense.slot(n); slot != nil {
			loaded += int(*slot)
		} else if i := t.home(n); uint(i) < uint(len(t.buckets)) {
			loaded += t.buckets[i].next
		}
	}
	return loaded
}

// Find returns the number of key, or Absent.
func (t *Table) Find(key []value.Value) int {
	switch {
	case !t.integer:
		return t.findHashed(key, hash(key))
	case key[0].IsNull():
		return t.null
	}
	return t.FindInt(key[0].Int())
}

func (t *Table) findHashed(key []value.Value, tag int64) int {
	for i := t.home(tag); uint(i) < uint(len(t.buckets)); i = (i + 1) & (len(t.buckets) - 1) {
		if b := t.buckets[i]; b.next == 0 || b.tag == tag && Equal(key, t.Key(b.next-1)) {
			return b.next - 1
		}
	}
	return Absent
}

// Add returns the number of key, and whether it is new. It copies a new key, so
// that the table does not keep alive the memory around it.
func (t *Table) Add(key []value.Value) (id int, added bool) {
	var tag int64
	if t.integer {
		tag, id = key[0].Int(), t.Find(key)
	} else {
		tag = hash(key)
		id = t.findHashed(key, tag)
	}
	if id != Absent {
		return id, false
	}
	if len(t.keys) == cap(t.keys) {
		t.keys = append(make([]value.Value, 0, t.roomAfter(2*t.count)*t.width), t.keys...)
	}
	id = t.count
	t.count++
	for _, v := range key {
		t.keys = append(t.keys, t.arena.Keep(v))
		t.held += int64(v.Size())
	}
	switch slot := t.dense.slot(tag); {
	case t.integer && key[0].IsNull():
		t.null = id
	case slot != nil:
		*slot = int32(id + 1)
	case 2*id < len(t.buckets) || t.grow():
		t.place(bucket{tag, id + 1})
	}
	return id, true
}

// roomAfter returns for how many keys to make room, given that there must be some for least.
func (t *Table) roomAfter(least int) int {
	if 2*t.count >= keptBuckets && t.expected > t.count {
		return max(t.expected, t.count+t.count/4)
	}
	return max(least, initialBuckets/2)
}

func (t *Table) place(b bucket) {
	i := t.home(b.tag)
	for t.buckets[i].next != 0 {
		i = (i + 1) & (len(t.buckets) - 1)
	}
	t.buckets[i] = b
}

// grow makes room for the last key, and reports whether that is still to be placed.
func (t *Table) grow() bool {
	if t.integer && 2*t.count > keptBuckets && t.makeDense() {
		return false
	}
	old, dense := t.buckets, t.dense
	power := bits.Len(uint(2*t.roomAfter(t.count) - 1))
	t.buckets, t.shift, t.dense = make([]bucket, 1<<power), uint(64-power), denseIndex{}
	for _, b := range old {
		if b.next != 0 {
			t.place(b)
		}
	}
	for i, next := range dense.slots {
		if next != 0 {
			t.place(bucket{dense.base + int64(i), int(next)})
		}
	}
	return true
}

func hash(key []value.Value) int64 {
	var h uint64
	for _, v := range key {
		h = value.Hash(v, h)
	}
	return int64(h)
}

// Equal reports whether two keys of one width are the same.
func Equal(a, b []value.Value) bool {
	for i, v := range a {
		if !value.Equal(v, b[i]) {
			return false
		}
	}
	return true
}
