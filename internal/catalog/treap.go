package catalog

import (
	"math/rand/v2"
	"strings"
)

// key orders the entries of a tree. Entries of one group are adjacent.
type key struct {
	group uint64
	// order is an id, or the first bytes of name, which settle most comparisons.
	order uint64
	name  string
}

// orderBytes is how much of a name its key's order holds.
const orderBytes = 8

func idKey(group, id ID) key { return key{group: uint64(group), order: uint64(id)} }

// nameGroup leaves 56 bits to the parent's id, more than the counter will ever reach.
func nameGroup(parent ID, space Namespace) uint64 { return uint64(parent)<<8 | uint64(space) }

func (n Name) key() key {
	k := key{group: nameGroup(n.Parent, n.Namespace), name: n.Folded}
	if n.Spelled != "" {
		k.name += "\x00" + n.Spelled
	}
	for i := range min(len(k.name), orderBytes) {
		k.order |= uint64(k.name[i]) << (56 - 8*i)
	}
	return k
}

// isSpelledBy reports whether k is the key of n in some case.
func (n Name) isSpelledBy(k *key) bool {
	folded, _, _ := strings.Cut(k.name, "\x00")
	return k.group == nameGroup(n.Parent, n.Namespace) && folded == n.Folded
}

func (k *key) less(other *key) bool {
	switch {
	case k.group != other.group:
		return k.group < other.group
	case k.order != other.order:
		return k.order < other.order
	}
	return k.name < other.name
}

// tree is a persistent treap: a change copies the path to the entry. Nil is the empty tree.
type tree[V any] struct {
	left, right *tree[V]
	*entry[V]
}

type entry[V any] struct {
	key      key
	value    V
	priority uint32
}

func (t *tree[V]) get(k key) (value V, found bool) {
	for t != nil {
		var before bool
		switch at := &t.key; {
		case k.group != at.group:
			before = k.group < at.group
		case k.order != at.order:
			before = k.order < at.order
		case len(k.name) == len(at.name) && (len(k.name) <= orderBytes || k.name == at.name):
			return t.value, true
		default:
			before = k.name < at.name
		}
		if before {
			t = t.left
		} else {
			t = t.right
		}
	}
	return value, false
}

// ceiling returns the first entry whose key is not less than k, or nil.
func (t *tree[V]) ceiling(k key) (first *entry[V]) {
	for t != nil {
		if t.key.less(&k) {
			t = t.right
		} else {
			first, t = t.entry, t.left
		}
	}
	return first
}

func newEntry[V any](k key, value V) *entry[V] { return &entry[V]{k, value, rand.Uint32()} }

// searchEntries returns where k belongs in a short list of entries, and whether it is there.
func searchEntries[V any](sorted []*entry[V], k *key) (i int, found bool) {
	for i < len(sorted) && sorted[i].key.less(k) {
		i++
	}
	return i, i < len(sorted) && sorted[i].key == *k
}

func (t *tree[V]) put(k key, value V) *tree[V] { return t.putAll([]*entry[V]{newEntry(k, value)}) }

// putAll adds or replaces entries, which are in order and have different keys.
func (t *tree[V]) putAll(sorted []*entry[V]) *tree[V] {
	if len(sorted) == 0 {
		return t
	}
	n := &tree[V]{entry: sorted[0]}
	if t != nil {
		*n = *t
	}
	i, found := searchEntries(sorted, &n.key)
	less, greater := sorted[:i], sorted[i:]
	if found {
		if t != nil {
			n.entry = &entry[V]{n.key, sorted[i].value, n.priority}
		}
		greater = greater[1:]
	}
	n.left, n.right = n.left.putAll(less), n.right.putAll(greater)
	return n.sink()
}

// sink rotates a new node down to where its priority belongs, and returns the node that takes its
// place. It changes only nodes that outrank t from beneath, which putAll has just made.
func (t *tree[V]) sink() *tree[V] {
	switch left, right := t.left, t.right; {
	case left.outranks(t) && !right.outranks(left):
		t.left = left.right
		left.right = t.sink()
		return left
	case right.outranks(t):
		t.right = right.left
		right.left = t.sink()
		return right
	}
	return t
}

func (t *tree[V]) outranks(other *tree[V]) bool { return t != nil && t.priority > other.priority }

func (t *tree[V]) remove(k key) *tree[V] {
	if t == nil {
		return nil
	}
	switch {
	case k.less(&t.key):
		return &tree[V]{t.left.remove(k), t.right, t.entry}
	case k != t.key:
		return &tree[V]{t.left, t.right.remove(k), t.entry}
	}
	return t.left.join(t.right)
}

// join merges t with a tree whose keys are all greater.
func (t *tree[V]) join(greater *tree[V]) *tree[V] {
	switch {
	case t == nil:
		return greater
	case greater == nil:
		return t
	case t.priority > greater.priority:
		return &tree[V]{t.left, t.right.join(greater), t.entry}
	}
	return &tree[V]{t.join(greater.left), greater.right, greater.entry}
}

// each yields in order the entries of a group, and reports whether it got to the end.
func (t *tree[V]) each(group uint64, yield func(V) bool) bool {
	if t == nil {
		return true
	}
	switch {
	case group < t.key.group:
		return t.left.each(group, yield)
	case group > t.key.group:
		return t.right.each(group, yield)
	}
	return t.left.each(group, yield) && yield(t.value) && t.right.each(group, yield)
}
