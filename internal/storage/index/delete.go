package index

import "github.com/solidgo/solidgo/internal/storage/pager"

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
		sparse = count&(count-1) == 0 && n.used() < pager.PageSize/3 && page.ID() != t.Root()
	}
	page.Release()
	if sparse {
		t.reclaim(entry)
	}
	return found, nil
}

// reclaim frees the leaf for key if it is empty, or merges it with a neighbour.
// A page that cannot be read only stops that, and is reported when it is needed.
func (t *Tree) reclaim(key []byte) {
	p, err := t.latchPath(make(path, 0, 8), key)
	if err != nil {
		return
	}
	if leaf := len(p) - 1; leaf > 0 && view(p[leaf].page).count() > 0 {
		t.merge(p[leaf-1], &p[leaf])
	} else if leaf > 0 {
		t.prune(p)
	}
	p[1:].release()
	t.lowerRoot(p[0].page)
	p[:1].release()
}

// prune frees an empty leaf and the ancestors that have no other child.
func (t *Tree) prune(p path) {
	t.retireLeaf(p[len(p)-1].page)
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

// merge joins a leaf with the one before it, or else with the one after.
func (t *Tree) merge(parent step, leaf *step) {
	for _, i := range [...]int{parent.child - 1, parent.child + 1} {
		if i < 0 || i > view(parent.page).count() {
			continue
		}
		other, err := t.latch(view(parent.page).child(i), 0, true)
		if err != nil {
			return
		}
		left, right := leaf.page, other
		if i < parent.child {
			left, right = right, left
		}
		if view(left).used()+view(right).used() <= mergeLimit && modify(left).absorb(view(right)) {
			modify(parent.page).removeChild(max(i, parent.child))
			t.retireLeaf(right)
			right.Free()
			leaf.page = left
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
		t.retireLeaf(child)
		child.Free()
	}
}

// mergeLimit is the most that a merge may fill, so that a split does not follow at once.
const mergeLimit = pager.PageSize * 3 / 4

// absorb adds the keys of the next leaf, if they fit.
func (n *node) absorb(next *node) bool {
	if next.count() == 0 {
		return true
	}
	var first, last keyBuffer
	prefix := next.appendPrefixOf(last[:0], 0, next.count())
	if n.count() > 0 {
		prefix = prefix[:commonLen(prefix, n.appendKey(first[:0], 0))]
	}
	if headerBytes+len(prefix)+n.bytesWithPrefix(len(prefix))+next.bytesWithPrefix(len(prefix)) > mergeLimit {
		return false
	}
	old := *n
	n.fill(&old, 0, old.count(), prefix)
	n.appendRun(next, 0, next.count())
	return true
}
