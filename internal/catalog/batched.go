package catalog

import "slices"

// batched is a tree whose latest entries wait in a short list. They go in together,
// and so share one copy of the paths to them. The zero value is empty.
type batched[V any] struct {
	settled *tree[V]
	waiting *waiting[V]
}

// waiting is a persistent list, newest first. An entry hides the older ones of its key.
type waiting[V any] struct {
	*entry[V]
	older  *waiting[V]
	length int
}

const maxWaiting = 16

func (b batched[V]) get(k key) (value V, found bool) {
	for w := b.waiting; w != nil; w = w.older {
		if w.key == k {
			return w.value, true
		}
	}
	return b.settled.get(k)
}

func (b batched[V]) put(k key, value V) batched[V] {
	length := 1
	if b.waiting != nil {
		length += b.waiting.length
	}
	b.waiting = &waiting[V]{newEntry(k, value), b.waiting, length}
	if length == maxWaiting {
		return batched[V]{settled: b.whole()}
	}
	return b
}

func (b batched[V]) remove(k key) batched[V] { return batched[V]{settled: b.whole().remove(k)} }

func (b batched[V]) each(group uint64, yield func(V) bool) {
	w := b.waiting
	for w != nil && w.key.group != group {
		w = w.older
	}
	if w != nil {
		b.settled = b.whole()
	}
	b.settled.each(group, yield)
}

// whole returns a tree of all the entries.
func (b batched[V]) whole() *tree[V] {
	sorted := make([]*entry[V], 0, maxWaiting)
	for w := b.waiting; w != nil; w = w.older {
		if i, hidden := place(sorted, &w.key); !hidden {
			sorted = slices.Insert(sorted, i, w.entry)
		}
	}
	return b.settled.putAll(sorted)
}
