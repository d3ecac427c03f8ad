package exec

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// spool is a list of rows of one width. Those that do not fit in work memory go to a file.
type spool struct {
	memory  rowList
	file    spillFile
	count   int
	readers []*spoolReader
}

// newSpool returns a spool that is emptied at the end of each execution.
func (c *Compiler) newSpool(width int) *spool {
	s := &spool{memory: rowList{width: width}, file: c.spillFile()}
	c.AtClose(s.Reset)
	return s
}

// Len returns the number of rows.
func (s *spool) Len() int { return s.count }

// Add appends a copy of row.
func (s *spool) Add(row []value.Value) {
	switch {
	case s.memory.width == 0:
	case s.memory.bytes < s.file.program.workMemory():
		s.memory.add(row)
	default:
		s.file.add(nil, row)
	}
	s.count++
}

// Reset empties the spool and rewinds its readers.
func (s *spool) Reset() {
	if s.count == 0 {
		return
	}
	s.memory.reset()
	s.file.reset()
	s.count = 0
	for _, r := range s.readers {
		*r = spoolReader{spool: s}
	}
}

// spoolReader reads a spool in order. Rows may be added meanwhile.
type spoolReader struct {
	spool    *spool
	position int // the number of rows read
	file     spillReader
}

// newReader returns a reader, which lasts as long as the spool.
func (s *spool) newReader() *spoolReader {
	r := &spoolReader{spool: s}
	s.readers = append(s.readers, r)
	return r
}

// rewind goes back to before the first row.
func (r *spoolReader) rewind() { r.position, r.file.offset, r.file.unread = 0, 0, nil }

// Next returns the next row, in a slice that is valid until the next call and must not be changed.
func (r *spoolReader) Next() ([]value.Value, bool) {
	s := r.spool
	if r.position >= s.count {
		return nil, false
	}
	s.file.program.Tick()
	r.position++
	switch {
	case s.memory.width == 0:
		return nil, true
	case r.position <= s.memory.count:
		return s.memory.row(r.position - 1), true
	}
	r.file.next(&s.file, s.file.size())
	return r.file.row, true
}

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
