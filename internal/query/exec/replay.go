package exec

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// replay runs its input once, and only as far as any of its scans has read.
//
// A scan that fills the input's own slots reaches the end of the spool with the
// last row in the frame, which is how the input left it.
type replay struct {
	input  Iterator
	source cells
	row    []value.Value
	spool  *spool
	fixed  bool // the rows serve the whole execution

	opened, finished bool
}

// replay keeps the given cells of each row. The caller sets input.
func (c *Compiler) replay(n plan.Node, source cells) *replay {
	r := &replay{source: source, row: c.scratch(len(source)), spool: c.newSpool(len(source)), fixed: isFixed(n)}
	c.AtClose(func() { r.opened, r.finished = false, false })
	return r
}

// replayed compiles n to be run once and read many times through its own slots.
func (c *Compiler) replayed(n plan.Node) *replayScan {
	r := c.replay(n, c.liveCells(n))
	r.input = c.Node(n)
	return r.scan(r.source)
}

// refresh forgets the rows if they may depend on outer slots.
func (r *replay) refresh() {
	if !r.fixed {
		r.spool.Reset()
		r.opened, r.finished = false, false
	}
}

// extend adds a row to the spool, if the input has another.
func (r *replay) extend() bool {
	if !r.opened {
		r.opened = true
		r.input.Open()
	}
	if r.finished = r.finished || !r.input.Next(); r.finished {
		return false
	}
	r.source.save(r.row)
	r.spool.Add(r.row)
	return true
}

func (r *replay) complete() {
	for r.extend() {
	}
}

type replayScan struct {
	*replay
	reader *spoolReader
	target cells
}

func (r *replay) scan(target cells) *replayScan { return &replayScan{r, r.spool.newReader(), target} }

func (s *replayScan) Open() { s.reader.rewind() }

func (s *replayScan) Next() bool {
	if s.reader.position == s.spool.count && !s.extend() {
		return false
	}
	row, _ := s.reader.Next()
	s.target.restore(row)
	return true
}
