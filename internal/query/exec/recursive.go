package exec

import (
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// workTable holds two rounds of a recursion: the one being read, and the one being made.
type workTable struct {
	rounds  [2]*spool
	reading int
}

// recursive yields each row as it is found, so a LIMIT above can end an endless recursion.
type recursive struct {
	program       *Program
	initial, step branch
	work          workTable
	seen          *hashtable.Table // for UNION without ALL
	target        cells
	row           []value.Value
	current       *branch
}

func (c *Compiler) recursive(n *plan.Recursive) Iterator {
	width := len(n.Columns)
	r := &recursive{program: c.program, target: c.cellsOf(n.Columns), row: c.scratch(width)}
	r.work.rounds = [2]*spool{c.newSpool(width), c.newSpool(width)}
	put(&c.work, n.Work, &r.work)
	if n.Distinct {
		r.seen = hashtable.New(kindsOf(c.refsTo(n.Columns))...)
		c.AtClose(r.seen.Reset)
	}
	r.initial, r.step = c.branch(n.Initial), c.branch(n.Step)
	return r
}

func (r *recursive) Open() {
	if r.seen != nil {
		r.seen.Reset()
	}
	r.work.rounds[0].Reset()
	r.work.rounds[1].Reset()
	r.current = &r.initial
	r.current.Open()
}

func (r *recursive) Next() bool {
	for {
		made := r.work.rounds[1-r.work.reading]
		for r.current.Next() {
			if r.current.columns.save(r.row); r.isNew() {
				made.Add(r.row)
				r.target.restore(r.row)
				return true
			}
		}
		if made.Len() == 0 {
			return false
		}
		r.work.rounds[r.work.reading].Reset()
		r.work.reading, r.current = 1-r.work.reading, &r.step
		r.current.Open()
	}
}

func (r *recursive) isNew() bool {
	if r.seen == nil {
		return true
	}
	_, added := r.seen.Add(r.row)
	r.program.limitMemory(r.seen.Bytes(), "a recursive UNION")
	return added
}

type workScan struct {
	work    *workTable
	readers [2]*spoolReader
	target  cells
}

func (c *Compiler) workScan(n *plan.WorkScan) Iterator {
	work := c.work[n.Work]
	return &workScan{work, [2]*spoolReader{work.rounds[0].newReader(), work.rounds[1].newReader()}, c.cellsOf(n.Columns)}
}

func (s *workScan) Open() { s.readers[s.work.reading].rewind() }

func (s *workScan) Next() bool {
	row, ok := s.readers[s.work.reading].Next()
	if ok {
		s.target.restore(row)
	}
	return ok
}
