package index

import "github.com/solidgo/solidgo/internal/storage/pager"

const (
	sparseBytes = pager.PageSize / 3
	// mergeLimit is the most that a merge may fill, so that a split does not follow at once.
	mergeLimit = pager.PageSize * 3 / 4
)

// Delete removes an entry, and reports whether it was there.
func (t *Tree) Delete(entry []byte) (found bool, err error) {
	if t.Root() == 0 {
		return false, nil
	}
	page, _, err := t.editLeaf(entry)
	if err != nil {
		return false, err
	}
	i, found := view(page).search(entry)
	sparse := false
	if found {
		n := modify(page)
		n.remove(i)
		// Trying only as the count halves bounds the cost when the neighbours are full.
		count := n.count()
		sparse = count&(count-1) == 0 && n.used() < sparseBytes && page.ID() != t.Root()
	}
	page.Release()
	if sparse {
		t.reclaim(entry)
	}
	return found, nil
}

// reclaim frees the leaf for key if it is empty, and merges the sparse nodes on the way.
// A page that cannot be read only stops that, and is reported when it is needed.
func (t *Tree) reclaim(key []byte) {
	p, err := t.latchPath(make(path, 0, 8), key)
	if err != nil {
		return
	}
	if leaf := len(p) - 1; leaf > 0 && view(p[leaf].page).count() == 0 {
		t.prune(p)
	}
	for depth := len(p) - 1; depth > 0; depth-- {
		if page := p[depth].page; page != nil && view(page).used() < sparseBytes {
			t.merge(p[depth-1], &p[depth])
		}
	}
	p[1:].release()
	t.lowerRoot(p[0].page)
	p[:1].release()
}

// prune frees an empty leaf and the ancestors that have no other child.
func (t *Tree) prune(p path) {
	t.forgetLastLeaf(p[len(p)-1].page)
	for depth := len(p) - 1; depth > 0; depth-- {
		p[depth].page.Free()
		p[depth].page = nil
		if parent := p[depth-1]; view(parent.page).count() > 0 {
			modify(parent.page).removeChild(parent.child)
			return
		}
	}
	modify(p[0].page).reset(0, nil)
}

// merge joins a node with the one before it, or else with the one after.
func (t *Tree) merge(parent pathNode, sparse *pathNode) {
	for _, i := range [...]int{parent.child - 1, parent.child + 1} {
		if i < 0 || i > view(parent.page).count() {
			continue
		}
		other, err := t.latch(view(parent.page).child(i), int(view(sparse.page)[levelAt]), true)
		if err != nil {
			return
		}
		left, right, rightAt := sparse.page, other, i
		if i < parent.child {
			left, right, rightAt = other, sparse.page, parent.child
		}
		var separator keyBuffer
		if view(left).used()+view(right).used() <= mergeLimit &&
			modify(left).absorb(view(parent.page).appendKey(separator[:0], rightAt-1), view(right)) {
			modify(parent.page).removeChild(rightAt)
			t.forgetLastLeaf(right)
			right.Free()
			sparse.page = left
			return
		}
		other.Release()
	}
}

// lowerRoot removes the levels that have a single node.
func (t *Tree) lowerRoot(root *pager.Page) {
	for n := view(root); !n.isLeaf() && n.count() == 0; n = view(root) {
		child, err := t.latch(n.child(0), int(n[levelAt])-1, true)
		if err != nil {
			return
		}
		*modify(root) = *view(child)
		t.forgetLastLeaf(child)
		child.Free()
	}
}

// absorb adds the keys of the next node, and between inner nodes their separator, if all fit.
func (n *node) absorb(separator []byte, next *node) bool {
	prefix := separator
	for _, half := range [...]*node{n, next} {
		if half.count() > 0 {
			var buffer keyBuffer
			prefix = prefix[:commonLen(prefix, half.appendPrefixOf(buffer[:0], 0, half.count()))]
		}
	}
	size := headerBytes + len(prefix) + n.bytesWithPrefix(len(prefix)) + next.bytesWithPrefix(len(prefix))
	if !n.isLeaf() {
		size += slotBytes + n.bodyBytes(len(separator)-len(prefix))
	}
	if size > mergeLimit {
		return false
	}
	old := *n
	n.fill(&old, 0, old.count(), prefix)
	if !n.isLeaf() {
		n.insert(n.count(), separator, next.child(0))
	}
	n.appendRun(next, 0, next.count())
	return true
}
