package table

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/storage/index"
)

// KeyRange is a part of an index. Low and High are prefixes of keys, in whole
// columns; an empty one is no bound. Low comes first in the index's order, also
// when the scan is in reverse.
type KeyRange struct {
	Low, High         []byte
	LowOpen, HighOpen bool // leave out the keys that have the prefix
	Reverse           bool
	KeysOnly          bool // the caller needs neither Row nor Version
}

// bounds returns the range as [low, high) over entries, made in the given buffers.
func (r *KeyRange) bounds(low, high []byte) (_, _ []byte) {
	low, high = append(low[:0], r.Low...), append(high[:0], r.High...)
	if r.LowOpen {
		low = pastPrefix(low)
	}
	if !r.HighOpen {
		high = pastPrefix(high)
	}
	return low, high
}

// pastPrefix turns prefix into the least string above all that start with it.
// No key starts with FF, so only an empty prefix gives an empty result.
func pastPrefix(prefix []byte) []byte {
	for len(prefix) > 0 && prefix[len(prefix)-1] == 0xFF {
		prefix = prefix[:len(prefix)-1]
	}
	if len(prefix) > 0 {
		prefix[len(prefix)-1]++
	}
	return prefix
}

// IndexCursor scans an index. The zero value is ready, it can be opened again
// and again, and it holds nothing that needs closing.
type IndexCursor struct {
	reader
	index             *Index
	entries           index.Cursor
	low, high         []byte
	reverse, keysOnly bool
	move              Move
	removals          uint64 // of the index, from before any entry in hand was read
	rechecks          int    // entries checked only because removals had moved
	lockedKey         []byte // of the last row that a locking cursor yielded, if no other row may have it
	key, rowKey       []byte
	prefetch          *rowPrefetch // nil until a range has had several entries

	sought    int64 // the key, if learning
	learning  bool  // the row that the tree leads to is for the index's predictor
	predicted bool  // the only row is current already, and Next has yet to say so
}

// reseekAfter is how many needless heap reads an index-only scan makes before
// it reads its entries afresh, so that it can trust them again.
const reseekAfter = 16

func (c *IndexCursor) start(snap *Snapshot, x *Index, a Access) bool {
	c.index, c.rechecks, c.learning, c.predicted = x, 0, false, false
	c.lockedKey = c.lockedKey[:0]
	c.prefetch.reset()
	if !c.open(snap, x.table, a) {
		return false
	}
	if x.goneAt(c.view.At) || c.locking && x.dropped.Load() {
		c.err = droppedError("index")
		return false
	}
	if x.omitted != nil && !c.locking {
		if c.err = x.checkServes(c.view.At); c.err != nil {
			return false
		}
	}
	if c.view.Dirty || c.locking || slices.Contains(snap.tx.buffered, x) {
		c.err = x.flushBuffer()
	}
	c.removals = x.removals.Load()
	return c.err == nil
}

// Open starts a scan of r, which it copies. Errors come from Err.
func (c *IndexCursor) Open(snap *Snapshot, x *Index, r KeyRange, a Access) {
	if !c.start(snap, x, a) {
		return
	}
	c.low, c.high = r.bounds(c.low, c.high)
	c.reverse, c.keysOnly = r.Reverse, r.KeysOnly
	if c.mustRecord() {
		if len(r.Low) > 0 && !r.LowOpen && !r.HighOpen && bytes.Equal(r.Low, r.High) {
			c.record(func(reads *indexReads) { reads.addPrefix(r.Low) })
		} else {
			c.record(func(reads *indexReads) { reads.addRange(c.low, c.high, c.rangeMatch()) })
		}
	}
	c.entries.Seek(x.tree, c.low, c.high, r.Reverse)
}

// Seek starts a scan of the rows whose keys begin with prefix.
func (c *IndexCursor) Seek(snap *Snapshot, x *Index, prefix []byte, a Access) {
	if !c.start(snap, x, a) {
		return
	}
	if c.reverse, c.keysOnly = false, false; c.locking {
		c.low, c.high = (&KeyRange{Low: prefix, High: prefix}).bounds(c.low, c.high)
	}
	if c.mustRecord() {
		c.record(func(reads *indexReads) { reads.addPrefix(prefix) })
	}
	if c.predicted = c.seekPredicted(prefix); c.predicted {
		c.entries.Exhaust()
	} else {
		c.entries.SeekPrefix(x.tree, prefix)
	}
}

// Release is HeapCursor.Release.
func (c *IndexCursor) Release() {
	c.release()
	c.index = nil
	c.prefetch.reset()
	c.entries.Exhaust()
}

func (c *IndexCursor) mustRecord() bool {
	if c.locking {
		return c.snap.keepsPhantomsOut()
	}
	return c.snap.reads != nil
}

// record notes the range for a SERIALIZABLE transaction: as a range lock that makes
// writers wait, or else as a read to validate at commit.
func (c *IndexCursor) record(add func(*indexReads)) {
	if c.locking {
		c.err = c.snap.tx.lockRange(c.snap.ctx, c.index, add, c.access.Wait)
	} else {
		c.snap.reads.addKeys(c.index, add)
	}
}

// rangeMatch is nil for a range lock, which other connections consult.
func (c *IndexCursor) rangeMatch() func([]byte) bool {
	if c.locking {
		return nil
	}
	return c.access.Match
}

// Next moves to the next row and reports whether there is one.
func (c *IndexCursor) Next() bool {
	if c.predicted {
		c.predicted = false
		return true
	}
	if c.keysOnly && c.rechecks >= reseekAfter && c.err == nil {
		c.reseek()
	}
	for c.err == nil {
		if !c.entries.Next() {
			c.err, c.rechecks = c.entries.Err(), 0
			return false
		}
		key, id := index.SplitRowID(c.entries.Entry())
		c.key = key
		if c.resolve(RowID(id)) {
			if c.learning {
				c.index.predictor.learn(c.sought, RowID(id))
			}
			return true
		}
	}
	return false
}

// resolve makes the row current if the entry in hand stands for its visible image.
func (c *IndexCursor) resolve(id RowID) bool {
	var m image
	switch {
	case c.locking:
		m = c.lockEntry(id)
	case c.keysOnly && c.table.chains.Head(uint64(id)) == nil && c.trusted():
		c.row = Row{ID: id}
		return true
	default:
		var versioned bool
		if c.keysOnly {
			m, versioned = c.read(id)
		} else {
			m, versioned = c.readEntry(id)
		}
		if m != nil && (versioned || !c.trusted()) && !c.hasKey(m) {
			return false
		}
	}
	if m != nil {
		c.row.load(id, m)
	}
	return m != nil
}

// lockEntry locks the row of the entry in hand, and returns its image if the scan wants it.
//
// It does not wait for another transaction that is giving a row the unique key which the cursor has
// just locked. That writer will fail, or else wait for this transaction, which would be a deadlock.
func (c *IndexCursor) lockEntry(id RowID) image {
	if bytes.Equal(c.key, c.lockedKey) {
		var state presence
		if state, _, c.err = c.snap.tx.presenceOfKey(c.index, id, c.key); state == arriving || c.err != nil {
			return nil
		}
	}
	m := c.readLocked(id, c.leadsTo)
	if m != nil && c.index.spec.Unique {
		var exclusive bool
		if c.lockedKey, _, exclusive = c.index.appendKey(c.lockedKey[:0], m.data()); !exclusive {
			c.lockedKey = c.lockedKey[:0]
		}
	}
	return m
}

// trusted reports whether the entry in hand is right if its row has no chain.
func (c *IndexCursor) trusted() bool {
	if c.index.dropped.Load() {
		return false // rollbacks no longer clean it
	}
	if c.index.removals.Load() == c.removals {
		return true
	}
	c.rechecks++
	return false
}

func (c *IndexCursor) hasKey(m image) bool { return bytes.Equal(c.index.keyOf(m, &c.rowKey), c.key) }

func (c *IndexCursor) reseek() {
	if c.reverse {
		c.high = append(c.high[:0], c.entries.Entry()...)
	} else {
		c.low = append(append(c.low[:0], c.entries.Entry()...), 0)
	}
	c.removals, c.rechecks = c.index.removals.Load(), 0
	c.entries.Seek(c.index.tree, c.low, c.high, c.reverse)
}

// Key returns the key of the current row, which is valid until the cursor moves.
func (c *IndexCursor) Key() []byte { return c.key }
