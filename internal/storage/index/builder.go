package index

import "github.com/solidgo/solidgo/internal/sqlerr"

// builderBytes is how much a Builder gathers before it writes.
const builderBytes = 32 << 10

// Builder loads ascending entries into an empty tree that nobody else changes,
// and fills its pages. Between calls the tree is valid and no latch is held.
type Builder struct {
	tree    *Tree
	entries []byte
	ends    []int
	last    []byte // the entry added last, in entries or before they were written
	started bool
}

// NewBuilder returns a builder for t.
func (t *Tree) NewBuilder() *Builder { return &Builder{tree: t} }

// Add adds an entry greater than all before it.
func (b *Builder) Add(entry []byte) error {
	if err := checkLength(entry); err != nil {
		return err
	}
	if b.started && string(entry) <= string(b.last) {
		return sqlerr.New(sqlerr.InternalError, "index entries are not in ascending order")
	}
	start := len(b.entries)
	b.entries = append(b.entries, entry...)
	b.ends, b.last, b.started = append(b.ends, len(b.entries)), b.entries[start:], true
	if len(b.entries) >= builderBytes {
		return b.Finish()
	}
	return nil
}

// Finish writes the entries that are still gathered.
func (b *Builder) Finish() error {
	if err := b.tree.pager.Writable(); err != nil {
		return err
	}
	for i, start := 0, 0; i < len(b.ends); {
		s, err := b.tree.place(b.entries[start:b.ends[i]])
		if err != nil {
			return err
		}
		n := modify(s.page)
		atEnd := s.rightmost && s.i == n.count()-1
		for start, i = b.ends[i], i+1; atEnd && i < len(b.ends); start, i = b.ends[i], i+1 {
			entry := b.entries[start:b.ends[i]]
			if !n.reserve(entry) {
				break
			}
			n.insert(n.count(), entry, 0)
		}
		s.page.Release()
	}
	b.entries, b.ends = b.entries[:0], b.ends[:0]
	return nil
}
