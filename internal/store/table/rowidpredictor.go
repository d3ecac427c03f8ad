package table

import (
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/value"
)

// A rowIDPredictor predicts a row's id from its key, for a unique index on one integer. Keys that come
// from a sequence advance with the ids, so the two differ by a constant. If the row at that
// id has the key, it is the only one, and the lookup needs no tree. A wrong prediction costs only time.
type rowIDPredictor struct {
	offset     atomic.Int64 // key less id
	confidence atomic.Int32 // predictions are made while it is positive
}

const (
	maxConfidence = 16
	missPenalty   = -2 // prediction stops unless two in three are right
	// learnEvery is how many row ids there are to one that is learnt from. It saves most
	// writes to the predictor of an index whose keys follow no pattern.
	learnEvery = 8
)

func (p *rowIDPredictor) score(right bool) {
	if !right {
		p.confidence.Add(missPenalty)
	} else if p.confidence.Load() < maxConfidence {
		p.confidence.Add(1)
	}
}

// learn takes note of a row that the tree led to.
func (p *rowIDPredictor) learn(key int64, id RowID) {
	if id%learnEvery != 0 || p.confidence.Load() > 0 {
		return
	}
	if offset := key - int64(id); p.offset.Swap(offset) == offset {
		p.confidence.Store(1 - missPenalty)
	}
}

func (s *IndexSpec) isOneUniqueInteger() bool {
	return s.Unique && len(s.Columns) == 1 && s.Columns[0].Kind.IsInteger() && s.Columns[0].Order&value.Descending == 0
}

// seesDistinctKeys reports whether no two rows that the cursor sees can share a key of its unique index. That holds
// for the commits since the index was made, and for the connection's own writes if none met another with its key
// or carried over a key from a commit that the snapshot does not see.
func (c *IndexCursor) seesDistinctKeys() bool {
	return !c.locking && !c.view.Dirty && !c.snap.mayRepeatKeys && c.index.createdBy(c.view.At) && !c.index.dropped.Load()
}

// seekPredicted makes the row with the key current, if that can be done without the tree.
func (c *IndexCursor) seekPredicted(key []byte) bool {
	if !c.index.spec.isOneUniqueInteger() {
		return false
	}
	p := &c.index.predictor
	if c.sought, c.learning = value.IntOfKey(key); !c.learning || p.confidence.Load() <= 0 || !c.seesDistinctKeys() {
		return false
	}
	id := RowID(c.sought - p.offset.Load())
	if id == 0 || id >= c.table.Span().To {
		return false
	}
	m, _ := c.read(id)
	c.low = append(c.low[:0], key...)
	c.key = c.low
	right := m != nil && c.hasKey(m)
	if p.score(right); right {
		c.row.load(id, m)
	}
	return right
}
