package exec

import (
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
