package index

import (
	"sync"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// leafPosition is where an entry is or belongs, in a leaf latched exclusively.
type leafPosition struct {
	page      *pager.Page
	i         int
	found     bool
	rightmost bool
}

// Insert adds an entry, and reports whether it was new.
func (t *Tree) Insert(entry []byte) (added bool, err error) {
	s, err := t.place(entry)
	if err != nil {
		return false, err
	}
	s.page.Release()
	return !s.found, nil
}

// InsertAscending adds entries that are in order. Those that fall among the keys of one leaf share one descent.
func (t *Tree) InsertAscending(entries [][]byte) error {
	for len(entries) > 0 {
		s, err := t.place(entries[0])
		if err != nil {
			return err
		}
		for entries = entries[1:]; len(entries) > 0 && len(entries[0]) <= MaxKeyBytes; entries = entries[1:] {
			i, found := view(s.page).search(entries[0])
			if found {
				continue
			}
			n := modify(s.page)
			if i == 0 || i == n.count() && !s.rightmost || !n.reserve(entries[0]) {
				break
			}
			n.insert(i, entries[0], 0)
		}
		s.page.Release()
	}
	return nil
}

// InsertUnique is Insert that also appends to others the row ids of all other
// entries that start with entry[:keyLen]. Of two calls with the same key, the
// later sees the earlier's entry and never the reverse. If added is true, the
// entry is in the tree even when there is an error.
func (t *Tree) InsertUnique(entry []byte, keyLen int, others []uint64) (added bool, _ []uint64, err error) {
	if t.tryAppendUnique(entry, keyLen) {
		return true, others, nil
	}
	key, stripe := entry[:keyLen], 0
	for _, b := range key[max(keyLen-4, 0):] {
		stripe += int(b)
	}
	if t.uniqueLocks.Load() == nil {
		t.uniqueLocks.CompareAndSwap(nil, new([8]sync.Mutex))
	}
	locks := t.uniqueLocks.Load()
	lock := &locks[stripe%len(locks)]
	lock.Lock()
	defer lock.Unlock()

	s, err := t.place(entry)
	if err != nil {
		return false, others, err
	}
	n := view(s.page)
	alone := s.i > 0 && !n.hasPrefix(s.i-1, key)
	if s.i+1 < n.count() {
		alone = alone && !n.hasPrefix(s.i+1, key)
	} else {
		alone = alone && s.rightmost
	}
	s.page.Release()
	if !alone {
		others, err = t.appendNeighbours(others, entry, keyLen)
	}
	return !s.found, others, err
}

// tryAppendUnique is the fast path of InsertUnique, for a key that sorts after all others when the last leaf has room.
// It needs no unique lock, because no earlier call has had the key and this one reads no other leaf.
func (t *Tree) tryAppendUnique(entry []byte, keyLen int) bool {
	page := t.tryLastLeaf()
	if page == nil {
		return false
	}
	n := view(page)
	alone := len(entry) <= MaxKeyBytes && n.endsBefore(entry[:keyLen]) && n.hasRoomFor(entry)
	if alone {
		modify(page).insert(n.count(), entry, 0)
	}
	page.Release()
	return alone
}

func (t *Tree) appendNeighbours(ids []uint64, entry []byte, keyLen int) ([]uint64, error) {
	var c Cursor
	for c.SeekPrefix(t, entry[:keyLen]); c.Next(); {
		if string(c.Entry()) != string(entry) {
			ids = append(ids, c.RowID())
		}
	}
	return ids, c.Err()
}

func checkLength(entry []byte) error {
	if len(entry) > MaxKeyBytes {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "index entry of %d bytes exceeds the limit of %d", len(entry), MaxKeyBytes)
	}
	return nil
}

// place puts an entry in the tree, unless it is found there, and leaves its leaf latched.
func (t *Tree) place(entry []byte) (leafPosition, error) {
	if err := checkLength(entry); err != nil {
		return leafPosition{}, err
	}
	if t.Root() == 0 {
		t.createRoot()
	}
	for {
		s, err := t.findSpot(entry)
		if err != nil || s.found {
			return s, err
		}
		if n := modify(s.page); n.reserve(entry) {
			if id := uint32(s.page.ID()); s.rightmost && s.i == n.count() && t.lastLeaf.Load() != id {
				t.lastLeaf.Store(id)
			}
			n.insert(s.i, entry, 0)
			return s, nil
		}
		s.page.Release()
		if err := t.split(entry); err != nil {
			return leafPosition{}, err
		}
	}
}

// tryLastLeaf latches the rightmost leaf, if inserts ascend. It does not wait for the latch,
// since by then the page may have been freed and given to another tree or heap.
func (t *Tree) tryLastLeaf() *pager.Page {
	id := t.lastLeaf.Load()
	if id == 0 {
		return nil
	}
	page := t.pager.TryWrite(pager.PageID(id))
	if page != nil && t.lastLeaf.Load() != id {
		page.Release()
		return nil
	}
	return page
}

func (t *Tree) findSpot(entry []byte) (s leafPosition, err error) {
	if page := t.tryLastLeaf(); page != nil {
		if i, found := view(page).search(entry); i > 0 {
			return leafPosition{page, i, found, true}, nil
		}
		t.lastLeaf.Store(0)
		page.Release()
	}
	if s.page, s.rightmost, err = t.editLeaf(entry); err == nil {
		s.i, s.found = view(s.page).search(entry)
	}
	return s, err
}

// forgetLastLeaf is called under the latch of a leaf that may stop being the rightmost.
func (t *Tree) forgetLastLeaf(page *pager.Page) { t.lastLeaf.CompareAndSwap(uint32(page.ID()), 0) }
