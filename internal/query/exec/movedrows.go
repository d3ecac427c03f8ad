package exec

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// movedRows has an index scan of a pessimistic table yield once each row whose key
// others move within its ranges. Such a row is met again at its old entry.
//
//	the plan              the scan
//	needs no order        yields the row where it is first met
//	needs every row       locks them all first, and then reads them in order
//	needs the first rows  yields the row in its place; if that has passed, it has firstRows start
//	                      again, or fails with 40001 where that would repeat a volatile call
type movedRows struct {
	scan    *indexScan
	yielded map[table.RowID]bool // of the rows that have changed since the snapshot
	lastKey []byte               // yielded, if the order matters
	key     []byte
}

// followMoves returns nil if the scan, whose first range is not yet open, has no moves to follow.
func (s *indexScan) followMoves(snapshot *table.Snapshot) *movedRows {
	if s.access.Selects = nil; s.readsOneKey() || !snapshot.KeysMayMove(s.access) {
		return nil
	}
	m := &movedRows{scan: s}
	if s.access.Selects = m.selects; !s.node.Ordered || s.limit != nil {
		return m
	}
	path := &s.paths[0]
	for more := path.first(); more; more = !path.point && path.next() {
		for s.openRange(snapshot, true); s.cursor.Next(); {
			s.program.Tick()
		}
		eval.Check(s.cursor.Err())
	}
	s.access.Selects = nil
	return nil
}

func (s *indexScan) readsOneKey() bool {
	path := &s.node.Paths[0]
	return len(s.paths) == 1 && s.paths[0].point && (path.Index == nil || len(path.Prefix) == len(path.Index.Keys))
}

// selects looks at the paths begun so far. A later one will find its rows for itself.
func (m *movedRows) selects(row []byte) bool {
	for i, index := range m.scan.indexes[:m.scan.path+1] {
		if index == nil {
			continue
		}
		var indexed bool
		if m.key, indexed = index.AppendKey(m.key[:0], row); indexed && m.scan.paths[i].contains(m.key) {
			return true
		}
	}
	return false
}

// admit reports whether the cursor's row is to be yielded now.
func (m *movedRows) admit() bool {
	s, cursor := m.scan, &m.scan.cursor
	if m.yielded[cursor.ID()] {
		return false
	}
	if s.node.Ordered {
		switch move := cursor.Move(); {
		case move == table.MovedOn:
			cursor.Refresh()
			return false
		case move == table.MovedBack && m.hasPassed(cursor.Key()):
			if s.access.Wait == table.SkipLocked {
				return false
			}
			if s.limit.buffered {
				s.limit.outdated = true
				return false
			}
			err := sqlerr.New(sqlerr.SerializationFailure,
				"could not serialize access: a concurrent update moved a row of table %q before those already read in order", s.node.Table.Name)
			eval.Raise(sqlerr.Hinted(err, "retry the transaction"))
		}
		m.lastKey = append(m.lastKey[:0], cursor.Key()...)
	}
	if cursor.Changed() {
		put(&m.yielded, cursor.ID(), true)
	}
	return true
}

func (m *movedRows) hasPassed(key []byte) bool {
	order := bytes.Compare(key, m.lastKey)
	if m.scan.paths[0].keyRange.Reverse {
		order = -order
	}
	return m.lastKey != nil && order < 0
}

// contains reports whether a whole key is in any of the ranges, as first evaluated them.
func (r *keyRanges) contains(key []byte) bool {
	if r.empty || r.point {
		return !r.empty && bytes.HasPrefix(key, r.keyRange.Low)
	}
	for i := range r.prefix {
		at, found := slices.BinarySearchFunc(r.prefix[i].keys, key, func(listed, key []byte) int {
			if r.keyRange.Reverse {
				return comparePrefix(key, listed)
			}
			return -comparePrefix(key, listed)
		})
		if !found {
			return false
		}
		key = key[len(r.prefix[i].keys[at]):]
	}
	low, high := comparePrefix(key, r.low.encoded), comparePrefix(key, r.high.encoded)
	return (low > 0 || low == 0 && !r.low.open) && (high < 0 || high == 0 && !r.high.open)
}

func comparePrefix(key, prefix []byte) int {
	return bytes.Compare(key[:min(len(key), len(prefix))], prefix)
}
