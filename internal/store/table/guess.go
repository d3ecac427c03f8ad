package table

import (
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/value"
)

// A guesser predicts a row's id from its key, for a unique index on one integer. Keys that come
// from a sequence advance with the ids, so the two differ by a constant. If the row at that
// id has the key, it is the only one, and the lookup needs no tree. A wrong guess costs only time.
type guesser struct {
	offset atomic.Int64 // key less id
	trust  atomic.Int32 // guesses are made while it is positive
}

const (
	maxTrust  = 16
	missTrust = -2 // guessing stops unless two in three are right
	// lessonEvery spares an index whose keys follow no pattern most of the writes to its guesser.
	lessonEvery = 8
)

func (g *guesser) judge(right bool) {
	if !right {
		g.trust.Add(missTrust)
	} else if g.trust.Load() < maxTrust {
		g.trust.Add(1)
	}
}

// learn takes note of a row that the tree led to.
func (g *guesser) learn(key int64, id RowID) {
	if id%lessonEvery != 0 || g.trust.Load() > 0 {
		return
	}
	if offset := key - int64(id); g.offset.Swap(offset) == offset {
		g.trust.Store(1 - missTrust)
	}
}

func (s *IndexSpec) isOneUniqueInteger() bool {
	return s.Unique && len(s.Columns) == 1 && s.Columns[0].Kind.IsInteger() && s.Columns[0].Order&value.Descending == 0
}

// seesDistinctKeys reports whether no two rows that the cursor sees can share a key of its unique index. That holds
// for the commits since the index was made, and for the connection's own writes if none met another with its key
// or carried over a key from a commit that the snapshot does not see.
func (c *IndexCursor) seesDistinctKeys() bool {
	createdAt := Timestamp(c.index.createdAt.Load())
	return !c.locking && !c.view.Dirty && !c.snap.mayRepeatKeys && createdAt != 0 && createdAt <= c.view.At && !c.index.dropped.Load()
}

// guess makes the row with the key current, if that can be done without the tree.
func (c *IndexCursor) guess(key []byte) bool {
	if !c.index.spec.isOneUniqueInteger() {
		return false
	}
	g := &c.index.guesser
	if c.sought, c.learning = value.IntOfKey(key); !c.learning || g.trust.Load() <= 0 || !c.seesDistinctKeys() {
		return false
	}
	id := RowID(c.sought - g.offset.Load())
	if id == 0 || id >= c.table.Span().To {
		return false
	}
	m, _ := c.read(id)
	c.low = append(c.low[:0], key...)
	c.key = c.low
	right := m != nil && c.hasKey(m)
	if g.judge(right); right {
		c.row.load(id, m)
	}
	return right
}
