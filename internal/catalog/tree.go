package catalog

import "math/rand/v2"

// key orders the entries of a tree. Entries of one group are adjacent.
type key struct {
	group uint64
	// order is an id, or the first bytes of name, which settle most comparisons.
	order uint64
	name  string
}

func idKey(group, id ID) key { return key{group: uint64(group), order: uint64(id)} }

// nameGroup leaves 56 bits to the parent's id, more than the counter will ever reach.
func nameGroup(parent ID, space Namespace) uint64 { return uint64(parent)<<8 | uint64(space) }

func (n Name) key() key {
	k := key{group: nameGroup(n.Parent, n.Namespace), name: n.Folded}
	for i := range min(len(k.name), 8) {
		k.order |= uint64(k.name[i]) << (56 - 8*i)
	}
	return k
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
		switch {
		case k == t.key:
			return t.value, true
		case k.less(&t.key):
			t = t.left
		default:
			t = t.right
		}
	}
	return value, false
}

// put returns a tree whose root is a new node, which the caller may still rotate.
func (t *tree[V]) put(k key, value V) *tree[V] {
	if t == nil {
		return &tree[V]{entry: &entry[V]{k, value, rand.Uint32()}}
	}
	n := *t
	switch {
	case k.less(&t.key):
		if n.left = t.left.put(k, value); n.left.priority > n.priority {
			top := n.left
			n.left, top.right = top.right, &n
			return top
		}
	case k != t.key:
		if n.right = t.right.put(k, value); n.right.priority > n.priority {
			top := n.right
			n.right, top.left = top.left, &n
			return top
		}
	default:
		n.entry = &entry[V]{k, value, t.priority}
	}
	return &n
}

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
