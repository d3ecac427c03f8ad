package index

import (
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// pathNode is a node on the way to a key, latched exclusively.
type pathNode struct {
	page      *pager.Page // nil once freed
	child     int         // the way on, in an inner node
	rightmost bool
}

type path []pathNode

func (p path) release() {
	for _, s := range p {
		if s.page != nil {
			s.page.Release()
		}
	}
}

// latchPath latches every node from the root to the leaf for key.
func (t *Tree) latchPath(p path, key []byte) (path, error) {
	id, level, rightmost := t.Root(), anyLevel, true
	for {
		page, err := t.latch(id, level, true)
		if err != nil {
			p.release()
			return nil, err
		}
		n := view(page)
		if n.isLeaf() {
			return append(p, pathNode{page, 0, rightmost}), nil
		}
		i := n.childFor(key)
		p = append(p, pathNode{page, i, rightmost})
		id, level, rightmost = n.child(i), int(n[levelAt])-1, rightmost && i == n.count()
	}
}

// split takes one step towards making room for key: it splits the lowest node
// on the way whose parent has room for the separator, or else adds a level.
// Each step leaves a valid tree, and the caller repeats it until the key fits.
func (t *Tree) split(key []byte) error {
	p, err := t.latchPath(make(path, 0, 8), key)
	if err != nil {
		return err
	}
	defer p.release()
	leaf := p[len(p)-1].page
	if modify(leaf).reserve(key) {
		return nil // another writer was quicker
	}
	t.forgetLastLeaf(leaf)
	var buffers [2]keyBuffer
	for depth := len(p) - 1; depth > 0; depth-- {
		n, parent := modify(p[depth].page), modify(p[depth-1].page)
		at := n.splitPoint(key, p[depth].rightmost)
		separator := n.appendSeparator(buffers[depth%2][:0], at, key)
		if parent.reserve(separator) {
			right := t.pager.Allocate()
			n.moveFrom(at, modify(right), key)
			parent.insert(p[depth-1].child, separator, right.ID())
			right.Release()
			return nil
		}
		key = separator
	}
	root, child := modify(p[0].page), t.pager.Allocate()
	*modify(child) = *root
	root.reset(root[levelAt]+1, nil)
	root.setFirstChild(child.ID())
	child.Release()
	return nil
}

// splitPoint returns the first key to leave a node that has no room for key.
// At the right edge of the tree keys are taken to ascend, and the node stays full.
func (n *node) splitPoint(key []byte, rightmost bool) int {
	count := n.count()
	if i, _ := n.search(key); rightmost && i >= count-count/16 {
		if n.isLeaf() {
			return i
		}
		return min(i, count-1)
	}
	return count / 2
}

// appendSeparator appends the key for the parent: from an inner node the key at
// the split, from a leaf the shortest that tells the halves apart.
func (n *node) appendSeparator(dst []byte, at int, key []byte) []byte {
	if at == n.count() {
		dst = append(dst, key...)
	} else {
		dst = n.appendKey(dst, at)
	}
	if !n.isLeaf() {
		return dst
	}
	var before keyBuffer
	return dst[:commonLen(dst, n.appendKey(before[:0], at-1))+1]
}

// moveFrom moves the keys from a position on to an empty node. An inner node's
// key at that position goes to neither half.
func (n *node) moveFrom(at int, right *node, key []byte) {
	count := n.count()
	if at == count {
		// Starting from the same prefix saves repacking as the new leaf fills.
		right.reset(0, key[:commonLen(key, n.prefix())])
		return
	}
	from := at
	if !n.isLeaf() {
		from++
	}
	var prefix keyBuffer
	old := *n
	right.fill(&old, from, count, old.appendPrefixOf(prefix[:0], from, count))
	n.fill(&old, 0, at, old.appendPrefixOf(prefix[:0], 0, at))
}
