package exec

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// materialize keeps the rows of its input for several scans. It runs the input once, and only as far as any of its scans has read.
//
// A scan that fills the input's own slots reaches the end of the spool with the
// last row in the frame, which is how the input left it.
type materialize struct {
	input  Iterator
	source cells
	row    []value.Value
	spool  *spool
	fixed  bool // the rows serve the whole execution

	opened, finished bool
}

// materialize keeps the given cells of each row. The caller sets input.
func (c *Compiler) materialize(n plan.Node, source cells) *materialize {
	r := &materialize{source: source, row: c.scratch(len(source)), spool: c.newSpool(len(source)), fixed: isFixed(n)}
	c.AtClose(func() { r.opened, r.finished = false, false })
	return r
}

// materialized compiles n to be run once and read many times through its own slots.
func (c *Compiler) materialized(n plan.Node) *materializedScan {
	r := c.materialize(n, c.liveCells(n))
	r.input = c.Node(n)
	return r.scan(r.source)
}

// refresh forgets the rows if they may depend on outer slots.
func (r *materialize) refresh() {
	if !r.fixed {
		r.spool.Reset()
		r.opened, r.finished = false, false
	}
}

// extend adds a row to the spool, if the input has another.
func (r *materialize) extend() bool {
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

func (r *materialize) complete() {
	for r.extend() {
	}
}

type materializedScan struct {
	*materialize
	reader *spoolReader
	target cells
}

func (r *materialize) scan(target cells) *materializedScan {
	return &materializedScan{r, r.spool.newReader(), target}
}

func (s *materializedScan) Open() { s.reader.rewind() }

func (s *materializedScan) Next() bool {
	if s.reader.position == s.spool.count && !s.extend() {
		return false
	}
	row, _ := s.reader.Next()
	s.target.restore(row)
	return true
}
