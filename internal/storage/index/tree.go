// Package index keeps ordered sets of byte strings in B+trees.
//
// Latches are taken from the root down, each before its parent's is released.
// The root never moves and leaves are not linked, so no latch is taken sideways
// without the parent's.
package index

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// MaxKeyBytes is the length of the longest entry, row id included.
const MaxKeyBytes = 2048

// Tree is an ordered set of entries. It is safe for concurrent use, and a
// change that fails leaves the set as it was.
type Tree struct {
	pager    *pager.Pager
	root     atomic.Uint32 // 0 until the first insert
	resident atomic.Bool
	// lastLeaf is the rightmost leaf while inserts ascend, else 0. It is set,
	// and cleared when it stops being true, under that leaf's exclusive latch.
	lastLeaf atomic.Uint32
	// uniqueLocks order the calls of InsertUnique for one key. They come before latches, and are made on first use.
	uniqueLocks atomic.Pointer[[8]sync.Mutex]
}

// Open returns the tree with the given root. Root 0 is an empty tree, which owns no page.
func Open(p *pager.Pager, root pager.PageID) *Tree {
	t := &Tree{pager: p}
	t.root.Store(uint32(root))
	return t
}

// Root returns what Open needs to find the tree again.
func (t *Tree) Root() pager.PageID { return pager.PageID(t.root.Load()) }

// SetResident says whether the tree's pages stay in memory once they are used.
func (t *Tree) SetResident(on bool) { t.resident.Store(on) }

func view(page *pager.Page) *node   { return (*node)(page.Data()) }
func modify(page *pager.Page) *node { return (*node)(page.Modify()) }

func damaged(id pager.PageID, fault string) error {
	return sqlerr.Corrupt("database is damaged: index page %d %s", id, fault)
}

// anyLevel is the level expected of a root.
const anyLevel = -1

func (t *Tree) latch(id pager.PageID, level int, exclusive bool) (page *pager.Page, err error) {
	if exclusive {
		page, err = t.pager.Write(id)
	} else {
		page, err = t.pager.Read(id)
	}
	if err != nil {
		return nil, err
	}
	if n := view(page); n[kindAt] != nodeKind || level != anyLevel && int(n[levelAt]) != level {
		page.Release()
		return nil, damaged(id, "is not the node that its parent expects")
	}
	page.KeepWhile(&t.resident)
	return page, nil
}

// stepDown latches child i and then releases the parent, also on failure.
func (t *Tree) stepDown(parent *pager.Page, i int, exclusiveLeaf bool) (*pager.Page, error) {
	n := view(parent)
	level := int(n[levelAt]) - 1
	id := n.child(i)
	if level == 0 {
		t.pager.Prefetch(id, 0, pager.PageSize-1)
	}
	child, err := t.latch(id, level, exclusiveLeaf && level == 0)
	parent.Release()
	return child, err
}

// editLeaf returns the leaf for key under an exclusive latch, and whether it is the rightmost.
func (t *Tree) editLeaf(key []byte) (page *pager.Page, rightmost bool, err error) {
	page, err = t.latch(t.Root(), anyLevel, false)
	for err == nil && view(page).isLeaf() {
		page.Release()
		if page, err = t.latch(t.Root(), anyLevel, true); err != nil || view(page).isLeaf() {
			return page, true, err
		}
		// It grew meanwhile, and an exclusive latch serves for the way down too.
	}
	for rightmost = true; err == nil && !view(page).isLeaf(); {
		i := view(page).childFor(key)
		rightmost = rightmost && i == view(page).count()
		page, err = t.stepDown(page, i, true)
	}
	return page, rightmost, err
}

func (t *Tree) createRoot() {
	page := t.pager.Allocate()
	modify(page).reset(0, nil)
	if t.root.CompareAndSwap(0, uint32(page.ID())) {
		page.Release()
	} else {
		page.Free()
	}
}

// Drop frees all pages and leaves the tree empty. Nobody else may be using it.
func (t *Tree) Drop() error {
	if t.Root() == 0 {
		return nil
	}
	ids, err := t.appendPages(nil, t.Root(), anyLevel)
	if err != nil {
		return err
	}
	t.root.Store(0)
	t.lastLeaf.Store(0)
	for _, id := range slices.Backward(ids) { // so that they are reused in order
		t.pager.Free(id)
	}
	return nil
}

// appendPages lists a subtree without reading its leaves.
func (t *Tree) appendPages(ids []pager.PageID, id pager.PageID, level int) ([]pager.PageID, error) {
	if ids = append(ids, id); level == 0 {
		return ids, nil
	}
	page, err := t.latch(id, level, false)
	if err != nil {
		return nil, err
	}
	defer page.Release()
	for n, i := view(page), 0; err == nil && !n.isLeaf() && i <= n.count(); i++ {
		ids, err = t.appendPages(ids, n.child(i), int(n[levelAt])-1)
	}
	return ids, err
}
