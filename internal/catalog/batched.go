package catalog

import "slices"

// batched is a persistent tree with a write buffer: a short list of the latest entries. They are
// merged into the tree together, and so share one copy of the paths to them. The zero value is empty.
type batched[V any] struct {
	merged  *tree[V]
	pending *pendingEntry[V]
}

// pendingEntry is a link of the write buffer, a persistent list with the newest entry first.
// An entry hides the older ones of its key.
type pendingEntry[V any] struct {
	*entry[V]
	older  *pendingEntry[V]
	length int32
	// filter has the bit of each key from this entry on, so most searches never walk the list.
	filter uint32
}

const maxPending = 16

// filterBit hashes a key to one of 32 bits.
func (k *key) filterBit() uint32 {
	return 1 << ((k.order ^ k.order>>32 + k.group) * 0x9e3779b97f4a7c15 >> 59)
}

func (b batched[V]) get(k key) (value V, found bool) {
	for w, bit := b.pending, k.filterBit(); w != nil && w.filter&bit != 0; w = w.older {
		if w.key.order == k.order && w.key == k {
			return w.value, true
		}
	}
	return b.merged.get(k)
}

func (b batched[V]) ceiling(k key) (first *entry[V]) {
	for w := b.pending; w != nil; w = w.older {
		if !w.key.less(&k) && (first == nil || w.key.less(&first.key)) {
			first = w.entry
		}
	}
	if merged := b.merged.ceiling(k); first == nil || merged != nil && merged.key.less(&first.key) {
		return merged
	}
	return first
}

func (b batched[V]) put(k key, value V) batched[V] {
	length, filter := int32(1), k.filterBit()
	if b.pending != nil {
		length, filter = length+b.pending.length, filter|b.pending.filter
	}
	b.pending = &pendingEntry[V]{newEntry(k, value), b.pending, length, filter}
	if length == maxPending {
		return batched[V]{merged: b.flushed()}
	}
	return b
}

func (b batched[V]) remove(k key) batched[V] { return batched[V]{merged: b.flushed().remove(k)} }

func (b batched[V]) each(group uint64, yield func(V) bool) {
	w := b.pending
	for w != nil && w.key.group != group {
		w = w.older
	}
	if w != nil {
		b.merged = b.flushed()
	}
	b.merged.each(group, yield)
}

// flushed returns a tree of all the entries.
func (b batched[V]) flushed() *tree[V] {
	sorted := make([]*entry[V], 0, maxPending)
	for w := b.pending; w != nil; w = w.older {
		if i, hidden := searchEntries(sorted, &w.key); !hidden {
			sorted = slices.Insert(sorted, i, w.entry)
		}
	}
	return b.merged.putAll(sorted)
}
