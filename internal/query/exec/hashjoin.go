package exec

import (
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// hashBuild is the right side of a hash join. Once built it is only read, so parallel workers share it.
type hashBuild struct {
	rowChains
	slots   []plan.Slot
	rows    rowList
	built   bool
	spilled bool
}

func (b *hashBuild) reset() {
	b.rowChains.reset()
	b.rows.reset()
	b.built, b.spilled = false, false
}

// maxBuildRows keeps row numbers within the links of rowChains.
const maxBuildRows = 1<<31 - 1

// hashMatcher probes a hashBuild.
type hashMatcher struct {
	joinRule
	program *Program
	build   *hashBuild
	key     joinKey
	target  cells
	integer bool // the key is one integer, and NULL matches nothing

	probes    int // since a probePrefetcher last looked
	row       int // the candidate
	marks     bitSet
	revisited int
}

// hashJoin builds the right side and probes it with the left. If the right side
// does not fit in memory, it sorts both and merges them instead.
type hashJoin struct {
	hashMatcher
	left, right Iterator
	rightKey    joinKey
	fixed       bool // the build serves the whole execution
	keysOnly    bool // one row of each key is enough

	leftRows, rightRows sortedRows // the live cells, and then the key
	merger              *mergeMatcher
	scratch             []value.Value
	sortKey             []byte
}

func (c *Compiler) hashJoin(n *plan.Join, j *join) func() (rowSource, matcher) {
	h := &hashJoin{hashMatcher: hashMatcher{joinRule: j.joinRule, program: c.program, key: c.joinKey(n, leftOf)}}
	if c.leader != nil {
		h.build = c.leader.builds[n]
	} else {
		h.build = c.hashBuild(n)
	}
	j.rightCells = c.cellsOf(h.build.slots)
	h.target, h.integer = j.rightCells, h.build.keys.Integral() && !n.Keys[0].MatchNull
	if c.leader == nil {
		h.compileRight(c, n, j)
	}
	h.left = c.Node(n.Left)
	c.offerPrefetcher(n, &h.hashMatcher)
	return h.open
}

func (c *Compiler) hashBuild(n *plan.Join) *hashBuild {
	kinds := make([]value.Kind, len(n.Keys))
	for i, key := range n.Keys {
		kinds[i] = key.Right.Type().Kind
	}
	b := &hashBuild{rowChains: rowChains{keys: hashtable.New(kinds...)}, slots: c.liveSlots(n.Right)}
	b.rows.width = len(b.slots)
	put(&c.builds, n, b)
	return b
}

func (h *hashJoin) compileRight(c *Compiler, n *plan.Join, j *join) {
	h.rightKey = c.joinKey(n, rightOf)
	h.fixed, h.keysOnly = isFixed(n.Right) && !hasOuterKey(n), !h.pairs && !h.revisitsRight && j.condition == nil
	h.leftRows.target, h.rightRows.target = j.leftCells.with(h.key.values), j.rightCells.with(h.rightKey.values)
	h.leftRows.sorter, h.rightRows.sorter = c.sorter(len(h.leftRows.target)), c.sorter(len(h.rightRows.target))
	h.scratch = c.scratch(max(len(h.leftRows.target), len(h.rightRows.target)))
	h.merger = c.mergeMatcher(j, joinKey{nil, h.key.values, n.Keys}, joinKey{nil, h.rightKey.values, n.Keys})
	h.right = c.Node(n.Right)
	c.AtClose(func() {
		h.build.reset()
		h.marks, h.sortKey = emptied(h.marks), emptiedBytes(h.sortKey)
	})
}

// hasOuterKey reports whether the right keys read anything besides the right side.
func hasOuterKey(n *plan.Join) bool {
	outputs := plan.OutputSlots(n.Right)
	for _, key := range n.Keys {
		if !plan.ReadSlots(key.Right).SubsetOf(outputs) || plan.HasSubquery(key.Right) {
			return true
		}
	}
	return false
}

func (h *hashJoin) open() (rowSource, matcher) {
	if h.right != nil && !(h.fixed && h.build.built) {
		h.build.reset()
		h.right.Open()
		if !h.fill() {
			return h.spill()
		}
	}
	h.marks, h.revisited = h.marks[:0], 0
	if h.build.rows.count == 0 && !h.unmatchedLeft {
		return nil, h
	}
	h.left.Open()
	return h.left, h
}

// fill builds the table, and reports false if it outgrew work memory.
func (h *hashJoin) fill() bool {
	b, row, budget := h.build, h.scratch[:len(h.target)], h.program.workMemory()
	for h.right.Next() {
		key, added := hashtable.Absent, false
		if h.rightKey.evaluate() {
			key, added = b.keys.Add(h.rightKey.values)
		} else if !h.revisitsRight {
			continue
		}
		if h.keysOnly && !added {
			continue
		}
		b.add(b.rows.count, key)
		h.target.save(row)
		b.rows.add(row)
		if b.bytes()+b.rows.bytes > budget || b.rows.count == maxBuildRows {
			return false
		}
	}
	b.built = true
	return true
}

func (h *hashJoin) spill() (rowSource, matcher) {
	h.leftRows.sorter.reset()
	h.rightRows.sorter.reset()
	h.spillBuild()
	for h.right.Next() {
		if h.rightKey.evaluate() || h.revisitsRight {
			h.sortRow(&h.rightRows, h.rightKey.values)
		}
	}
	h.rightRows.sorter.finish()
	for h.left.Open(); h.left.Next(); {
		if h.key.evaluate() || h.unmatchedLeft {
			h.sortRow(&h.leftRows, h.key.values)
		}
	}
	h.leftRows.sorter.finish()
	h.merger.start(&h.rightRows)
	return &h.leftRows, h.merger
}

// spillBuild moves the rows built so far to the sorter, and leaves the last in the frame as it was.
func (h *hashJoin) spillBuild() {
	b, key := h.build, h.rightKey.values
	var moved bitSet
	move := func(row int) {
		h.program.Tick()
		h.target.restore(b.rows.row(row))
		h.sortRow(&h.rightRows, key)
	}
	for id := range b.keys.Len() {
		copy(key, b.keys.Key(id))
		for row := b.head(id); row != endOfChain; row = b.after(row) {
			moved.add(row)
			move(row)
		}
	}
	clear(key) // the other rows had a NULL that matches nothing
	for row := range b.rows.count {
		if !moved.has(row) {
			move(row)
		}
	}
	h.target.restore(b.rows.row(b.rows.count - 1))
	b.reset()
	b.spilled = true
}

func (h *hashJoin) sortRow(side *sortedRows, key []value.Value) {
	row := h.scratch[:len(side.target)]
	side.target.save(row)
	h.sortKey = appendKeys(h.sortKey[:0], key)
	side.sorter.add(h.sortKey, row)
}

func (m *hashMatcher) first() bool {
	key := hashtable.Absent
	if m.probes++; m.integer {
		if v := m.key.exprs[0].Eval(); !v.IsNull() {
			key = m.build.keys.FindInt(v.Int())
		}
	} else if m.key.evaluate() {
		key = m.build.keys.Find(m.key.values)
	}
	if m.row = m.build.head(key); m.row == endOfChain {
		return false
	}
	m.target.restore(m.build.rows.row(m.row))
	return true
}

func (m *hashMatcher) next() bool {
	if m.row = m.build.after(m.row); m.row == endOfChain {
		return false
	}
	m.program.Tick()
	m.target.restore(m.build.rows.row(m.row))
	return true
}

func (m *hashMatcher) mark() bool { return m.marks.add(m.row) }

func (m *hashMatcher) revisit() bool {
	for m.revisited < m.build.rows.count {
		m.program.Tick()
		row := m.revisited
		if m.revisited++; m.marks.has(row) == m.matchedRight {
			m.target.restore(m.build.rows.row(row))
			return true
		}
	}
	return false
}
