package catalog

import (
	"cmp"
	"math/rand/v2"
	"strings"
)

// key orders the entries of a tree. Entries with the same owner and space are adjacent.
type key struct {
	owner ID
	space uint8
	id    ID
	name  string
}

func (k *key) compare(other *key) int {
	switch {
	case k.owner != other.owner:
		return cmp.Compare(k.owner, other.owner)
	case k.space != other.space:
		return cmp.Compare(k.space, other.space)
	case k.id != other.id:
		return cmp.Compare(k.id, other.id)
	}
	return strings.Compare(k.name, other.name)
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
		switch order := k.compare(&t.key); {
		case order < 0:
			t = t.left
		case order > 0:
			t = t.right
		default:
			return t.value, true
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
	switch order := k.compare(&t.key); {
	case order < 0:
		if n.left = t.left.put(k, value); n.left.priority > n.priority {
			top := n.left
			n.left, top.right = top.right, &n
			return top
		}
	case order > 0:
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
	switch order := k.compare(&t.key); {
	case order < 0:
		return &tree[V]{t.left.remove(k), t.right, t.entry}
	case order > 0:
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

// each yields in order the entries with the given owner and space, and reports whether it got to the end.
func (t *tree[V]) each(owner ID, space uint8, yield func(V) bool) bool {
	if t == nil {
		return true
	}
	switch order := cmp.Or(cmp.Compare(owner, t.key.owner), cmp.Compare(space, t.key.space)); {
	case order < 0:
		return t.left.each(owner, space, yield)
	case order > 0:
		return t.right.each(owner, space, yield)
	}
	return t.left.each(owner, space, yield) && yield(t.value) && t.right.each(owner, space, yield)
}
