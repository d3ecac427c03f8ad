package lock

import "math/bits"

// entryTable is a chained hash table of entries. Unlike a map, it shrinks after a
// large transaction, and adds and removes at a small part of the cost of a lock.
type entryTable struct {
	buckets []*entry // a power of two, or none
	count   int
}

const (
	minBuckets        = 16
	largeTableBuckets = 4096 // a smaller one is not worth shrinking
)

func (t *entryTable) bucket(key Key) **entry {
	i, _ := bits.Mul64(key.hash(), uint64(len(t.buckets)))
	return &t.buckets[i]
}

func (t *entryTable) find(key Key) *entry {
	if t.count == 0 {
		return nil
	}
	e := *t.bucket(key)
	for e != nil && e.key != key {
		e = e.next
	}
	return e
}

func (t *entryTable) add(e *entry) {
	if t.count++; t.count > len(t.buckets) {
		t.resize(max(2*len(t.buckets), minBuckets))
	}
	t.link(e)
}

func (t *entryTable) link(e *entry) {
	head := t.bucket(e.key)
	e.next, *head = *head, e
}

func (t *entryTable) remove(e *entry) {
	link := t.bucket(e.key)
	for *link != e {
		link = &(*link).next
	}
	*link, e.next = e.next, nil
	if t.count--; len(t.buckets) > largeTableBuckets && t.count < len(t.buckets)/16 {
		t.resize(len(t.buckets) / 4)
	}
}

func (t *entryTable) resize(buckets int) {
	old := *t
	t.buckets = make([]*entry, buckets)
	for e := range old.all {
		t.link(e)
	}
}

// all lets yield relink the entry that it is given.
func (t *entryTable) all(yield func(*entry) bool) {
	for _, e := range t.buckets {
		for e != nil {
			next := e.next
			if !yield(e) {
				return
			}
			e = next
		}
	}
}
