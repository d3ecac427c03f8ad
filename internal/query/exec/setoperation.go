package exec

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// branch is an input, and the cells that hold its columns.
type branch struct {
	Iterator
	columns cells
}

func (c *Compiler) branch(b plan.Branch) branch {
	columns := c.readCells(b.Columns)
	return branch{c.Node(b.Plan), columns}
}

// refsTo returns expressions that read the slots.
func (c *Compiler) refsTo(slots []plan.Slot) []plan.Expr {
	refs := make([]plan.Expr, len(slots))
	for i, slot := range slots {
		refs[i] = &plan.Ref{Slot: slot, T: c.slots[slot].Type}
	}
	return refs
}

func (c *Compiler) setOperation(n *plan.SetOperation) Iterator {
	target, branches := c.cellsOf(n.Columns), make([]branch, len(n.Branches))
	for i, b := range n.Branches {
		branches[i] = c.branch(b)
	}
	if n.Op != ast.Union {
		return c.comparison(n, branches, target)
	}
	all := &concatenation{branches: branches, target: target}
	if n.All {
		return all
	}
	distinct := c.uniqueOf(c.refsTo(n.Columns), target)
	distinct.input = all
	return distinct
}

// concatenation is UNION ALL.
type concatenation struct {
	branches []branch
	target   cells
	current  int
}

func (u *concatenation) Open() {
	if u.current = 0; len(u.branches) > 0 {
		u.branches[0].Open()
	}
}

func (u *concatenation) Next() bool {
	for u.current < len(u.branches) {
		if b := &u.branches[u.current]; b.Next() {
			for i, cell := range u.target {
				*cell = *b.columns[i]
			}
			return true
		}
		if u.current++; u.current < len(u.branches) {
			u.branches[u.current].Open()
		}
	}
	return false
}

// comparison is INTERSECT or EXCEPT. It keeps a copyCount for each row of the first
// branch that fits in a hash table, and sorts all other rows to count those.
type comparison struct {
	branches       []branch
	target         cells
	intersect, all bool

	rows     *hashtable.Table
	tallies  []copyCount
	overflow *sorter
	row      []value.Value // the columns, and then the number of the branch
	sortKey  []byte

	position int
	ahead    []value.Value // the first of the sorted rows not yet tallied; nil at their end
	current  []value.Value
	repeats  int64 // of current, still to be yielded
}

// copyCount counts the copies of one row. They arrive branch by branch.
type copyCount struct {
	kept   int64 // as of the branches before
	branch int
	count  int64 // in that branch
}

// advance moves the copyCount on to a branch.
func (s *comparison) advance(t *copyCount, branch int) {
	switch {
	case t.branch == branch:
		return
	case t.branch == 0:
		if t.kept = t.count; !s.all {
			t.kept = min(t.count, 1)
		}
	case s.intersect:
		t.kept = min(t.kept, t.count)
	default:
		t.kept = max(t.kept-t.count, 0)
	}
	if s.intersect && branch > t.branch+1 {
		t.kept = 0
	}
	t.branch, t.count = branch, 0
}

func (c *Compiler) comparison(n *plan.SetOperation, branches []branch, target cells) Iterator {
	width := len(target)
	s := &comparison{
		branches: branches, target: target, intersect: n.Op == ast.Intersect, all: n.All,
		rows: hashtable.New(kindsOf(c.refsTo(n.Columns))...), overflow: c.sorter(width + 1), row: c.scratch(width + 1),
	}
	c.AtClose(s.reset)
	return s
}

func (s *comparison) reset() {
	s.rows.Reset()
	s.overflow.reset()
	s.tallies, s.sortKey = emptied(s.tallies), emptiedBytes(s.sortKey)
	s.position, s.ahead, s.current, s.repeats = 0, nil, nil, 0
}

func (s *comparison) Open() {
	s.reset()
	for i, b := range s.branches {
		s.row[len(s.target)] = value.NewInt(int64(i))
		for b.Open(); b.Next(); {
			b.columns.save(s.row)
			s.count(i, s.row[:len(s.target)])
		}
	}
	s.overflow.finish()
	s.ahead, _ = s.overflow.next()
}

func (s *comparison) count(branch int, key []value.Value) {
	id, added := hashtable.Absent, false
	if branch > 0 {
		id = s.rows.Find(key)
	} else if id, added = admit(s.overflow.program, s.rows, key); added {
		s.tallies = append(roomFor(s.tallies, 1), copyCount{})
	}
	if id != hashtable.Absent {
		s.advance(&s.tallies[id], branch)
		s.tallies[id].count++
	} else if branch == 0 || !s.overflow.isEmpty() {
		s.sortKey = appendKeys(s.sortKey[:0], key)
		s.overflow.add(s.sortKey, s.row)
	}
}

func (s *comparison) Next() bool {
	s.overflow.program.Tick()
	for s.repeats == 0 {
		var t copyCount
		switch {
		case s.position < len(s.tallies):
			t, s.current = s.tallies[s.position], s.rows.Key(s.position)
			s.position++
		case s.ahead != nil:
			t, s.current = s.tallySorted(), s.row
		default:
			return false
		}
		s.advance(&t, len(s.branches))
		s.repeats = t.kept
	}
	s.repeats--
	s.target.restore(s.current)
	return true
}

// tallySorted counts the next run of equal sorted rows, and leaves the first in row.
func (s *comparison) tallySorted() (t copyCount) {
	copy(s.row, s.ahead)
	s.sortKey = append(s.sortKey[:0], s.overflow.key...)
	for s.ahead != nil && bytes.Equal(s.overflow.key, s.sortKey) {
		s.advance(&t, int(s.ahead[len(s.target)].Int()))
		t.count++
		s.ahead, _ = s.overflow.next()
	}
	return t
}
