package hashtable

import "math"

const (
	// maxDenseSpread is how many integers a dense index may span for each key. It then
	// takes no more memory than buckets do.
	maxDenseSpread = 6
	maxDenseKeys   = 1 << 27
	denseSlotBytes = 4
)

// denseIndex takes the place of buckets for integers that lie close together, as
// generated keys do. It needs no hash, is smaller, and keeps neighbours side by side.
type denseIndex struct {
	slots []int32 // by key less base: the key's number plus one, or 0
	base  int64
}

// slot returns nil for a key that is out of range.
func (d *denseIndex) slot(n int64) *int32 {
	if i := uint64(n - d.base); i < uint64(len(d.slots)) {
		return &d.slots[i]
	}
	return nil
}

// makeDense indexes the keys densely, with room on both sides, and reports whether they suit that.
func (t *Table) makeDense() bool {
	low, high := int64(math.MaxInt64), int64(math.MinInt64)
	for id, key := range t.keys {
		if id != t.null {
			low, high = min(low, key.Int()), max(high, key.Int())
		}
	}
	span := uint64(high - low)
	if t.count > maxDenseKeys || span > maxDenseSpread*uint64(t.count) {
		return false
	}
	t.buckets, t.dense = nil, denseIndex{make([]int32, 2*span+1), low - int64(span/4)}
	for id, key := range t.keys {
		if id != t.null {
			*t.dense.slot(key.Int()) = int32(id + 1)
		}
	}
	return true
}
