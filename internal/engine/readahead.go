package engine

import "github.com/solidgo/solidgo/internal/value"

const (
	// rowsPerRowAhead is how many rows the caller must have read for each row that is read ahead.
	// It keeps wasted work and delay to a small share of the work done so far.
	rowsPerRowAhead = 16
	maxValuesAhead  = 256
	maxBytesAhead   = 32 << 10
)

// readAhead holds the next rows of a long plain query, so that most calls for a row need
// not lock the session. Such a query has no effects, so only the timing differs.
type readAhead struct {
	values      []value.Value
	next, width int
	failed      bool // the cursor's error came while reading ahead
}

// take returns the next row, or nil.
func (a *readAhead) take() []value.Value {
	start := a.next
	if start == len(a.values) {
		return nil
	}
	a.next += a.width
	return a.values[start:a.next]
}

// fill reads rows ahead from a cursor, in proportion to the number that its caller has already read.
func (a *readAhead) fill(c *cursor, fetched int64) {
	if c.entered || len(c.buffered) > 0 || c.source == nil {
		return
	}
	clear(a.values)
	a.values, a.next, a.width = a.values[:0], 0, len(c.columns)
	for rows, bytes := fetched/rowsPerRowAhead, 0; rows > 0 && len(a.values) < maxValuesAhead && bytes < maxBytesAhead; rows-- {
		if !c.advance() {
			a.failed = c.err != nil
			return
		}
		start := len(a.values)
		a.values = c.source.Row(a.values)
		for i := start; i < len(a.values); i++ {
			bytes += a.values[i].Size()
		}
	}
}

// drop forgets the rows, and reports whether the cursor failed in reading them.
func (a *readAhead) drop() (failed bool) {
	failed = a.failed
	clear(a.values)
	*a = readAhead{values: a.values[:0]}
	return failed
}
