package table

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// A locking cursor reads each row as it is when the lock is granted, so a key may move from where the
// cursor has yet to look to where it has been. But the snapshot keeps the row's old entry in the index,
// and there the cursor finds the row again.

// Move says where the key of a locking cursor's row is, seen from the entry that led to it.
type Move int8

// The moves, in the direction of the scan.
const (
	MovedBack Move = iota - 1
	Stayed
	MovedOn
)

// KeysMayMove reports whether others can move keys within the ranges that such a cursor reads.
func (s *Snapshot) KeysMayMove(a Access) bool {
	return s.Locking(a.Pessimistic) && (a.ForUpdate || !s.view.Dirty) && !s.keepsPhantomsOut()
}

// leadsTo reports whether the entry in hand leads to m, the image of its locked row.
func (c *IndexCursor) leadsTo(m image) bool {
	key := c.index.keyOf(m, &c.rowKey)
	if c.move = Move(bytes.Compare(key, c.key)); c.move == Stayed {
		return true
	}
	if c.reverse {
		c.move = -c.move
	}
	c.key = key
	return c.access.Selects != nil && c.Changed() && c.access.Selects(m.data())
}

// Move returns the move of a locking cursor's current row.
func (c *IndexCursor) Move() Move { return c.move }

// Changed reports whether another connection has changed a locking cursor's current
// row since the snapshot. Only such a row can be met at several entries.
func (c *IndexCursor) Changed() bool {
	id := c.entries.RowID()
	for v := c.table.chains.Head(id); v != nil; v = v.Older() {
		switch {
		case v.Kind == mvcc.Lock:
		case c.view.Sees(v, id):
			return false
		case v.Txn.Connection != c.view.Connection:
			return true
		}
	}
	return false
}

// Refresh leaves a locking cursor's current row, and makes sure that the cursor meets the entries added ahead of it so far.
func (c *IndexCursor) Refresh() { c.reseek() }
