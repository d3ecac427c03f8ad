package exec

import "github.com/solidgo/solidgo/internal/value"

// sortOverheadBytes is what the sorter holds for each row besides its key and values.
const sortOverheadBytes = 40

// sorter orders rows by keys that compare as bytes, keeping equal ones in the order
// of their arrival. No key may be a proper prefix of another. Past work memory it
// writes sorted runs to a file and merges them.
type sorter struct {
	program *Program
	batch   sortBatch
	spare   sortBatch // for truncate to copy into
	runs    runMerger
	// Hints may demand that the sort be done in memory, or through a file.
	internal, external bool
	// ordering marks the sorter of a Sort node, to which Env.SortRows applies.
	ordering bool

	position int
	key      []byte // of the row last returned
}

// sortBatch is the rows in memory.
type sortBatch struct {
	rows    rowList
	keys    []byte
	ends    []int // in keys, by row
	entries []sortEntry
	scratch []sortEntry
}

func (c *Compiler) sorter(width int) *sorter {
	s := &sorter{program: c.program, runs: runMerger{file: c.spillFile(), output: c.spillFile()}}
	s.batch.rows.width, s.spare.rows.width = width, width
	c.AtClose(s.reset)
	return s
}

func (s *sorter) reset() {
	s.batch.reset()
	s.spare.reset()
	s.runs.reset()
	s.position, s.key = 0, nil
}

func (s *sorter) spilled() bool { return len(s.runs.ends) > 0 }
func (s *sorter) isEmpty() bool { return s.batch.rows.count == 0 && !s.spilled() }

// isFull reports whether the next row would spill those in memory.
func (s *sorter) isFull() bool {
	b := &s.batch
	bytes := b.rows.bytes + int64(len(b.keys)) + int64(b.rows.count)*sortOverheadBytes
	if s.internal {
		s.program.limitMemory(bytes, "an internal sort")
		return false
	}
	if most := s.program.env.SortRows; s.ordering && most > 0 && b.rows.count >= most {
		return true
	}
	return bytes > s.program.workMemory()
}

func (s *sorter) add(key []byte, row []value.Value) {
	if s.isFull() {
		s.spill()
	}
	s.batch.add(key, row)
}

func (s *sorter) spill() {
	b := &s.batch
	b.sort(s.program)
	for _, e := range b.entries {
		s.program.Tick()
		s.runs.file.add(b.key(e.row), b.rows.row(e.row))
	}
	s.runs.endRun()
	b.rows.reset()
	b.keys, b.ends = b.keys[:0], b.ends[:0]
}

// truncate keeps only the first n of the rows in memory, of which there are at
// least n, and returns the last one kept.
func (s *sorter) truncate(n int) (key []byte, row []value.Value) {
	b := &s.batch
	b.sort(s.program)
	for _, e := range b.entries[:n] {
		s.spare.add(b.key(e.row), b.rows.row(e.row))
	}
	b.rows.reset()
	b.keys, b.ends = b.keys[:0], b.ends[:0]
	s.batch, s.spare = s.spare, s.batch
	return b.key(n - 1), b.rows.row(n - 1)
}

// finish ends the adding, and readies next.
func (s *sorter) finish() {
	if !s.spilled() && !s.external {
		s.batch.sort(s.program)
		return
	}
	s.spill()
	s.batch.reset()
	s.runs.start()
}

// next returns the next row in order, which is valid, like key, until the next call.
func (s *sorter) next() ([]value.Value, bool) {
	s.program.Tick()
	if s.spilled() {
		r := s.runs.next()
		if r == nil {
			return nil, false
		}
		s.key = r.key
		return r.row, true
	}
	if s.position == len(s.batch.entries) {
		return nil, false
	}
	row := s.batch.entries[s.position].row
	s.position++
	s.key = s.batch.key(row)
	return s.batch.rows.row(row), true
}

func (b *sortBatch) add(key []byte, row []value.Value) {
	b.rows.add(row)
	b.keys = append(roomFor(b.keys, len(key)), key...)
	b.ends = append(roomFor(b.ends, 1), len(b.keys))
}

func (b *sortBatch) key(row int) []byte {
	if row == 0 {
		return b.keys[:b.ends[0]]
	}
	return b.keys[b.ends[row-1]:b.ends[row]]
}

func (b *sortBatch) reset() {
	b.rows.reset()
	b.keys, b.ends, b.entries, b.scratch = emptiedBytes(b.keys), emptied(b.ends), emptied(b.entries), emptied(b.scratch)
}

// appendKeys appends a sort key that brings equal rows together.
func appendKeys(dst []byte, values []value.Value) []byte {
	for _, v := range values {
		dst = value.AppendKey(dst, v, 0)
	}
	return dst
}

// sortedRows yields the rows of a finished sorter into cells.
type sortedRows struct {
	sorter *sorter
	target cells
}

func (s *sortedRows) Next() bool {
	row, ok := s.sorter.next()
	if ok {
		s.target.restore(row)
	}
	return ok
}
