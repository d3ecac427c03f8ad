package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// joinKey is one side's half of the equalities of a join.
type joinKey struct {
	exprs  []eval.Expr // nil where the source of the rows fills values
	values []value.Value
	keys   []plan.JoinKey
}

func (c *Compiler) joinKey(n *plan.Join, side func(plan.JoinKey) plan.Expr) joinKey {
	k := joinKey{make([]eval.Expr, len(n.Keys)), c.scratch(len(n.Keys)), n.Keys}
	for i, key := range n.Keys {
		k.exprs[i] = c.Expr(side(key))
	}
	return k
}

func leftOf(key plan.JoinKey) plan.Expr  { return key.Left }
func rightOf(key plan.JoinKey) plan.Expr { return key.Right }

// evaluate computes the key of the row in the frame, and reports whether it can match any.
func (k *joinKey) evaluate() bool {
	eval.EvalAll(k.exprs, k.values)
	for i, v := range k.values {
		if v.IsNull() && !k.keys[i].MatchNull {
			return false
		}
	}
	return true
}

// mergeMatcher follows a right side that ascends by its key, as the left side does.
type mergeMatcher struct {
	joinRule
	leftKey, rightKey joinKey
	target            cells

	right   rowSource     // nil at its end
	ahead   []value.Value // the right row after the group; rightKey holds its key
	started bool

	// The group is the right rows that have the key of the last left row.
	group    *spool
	reader   *spoolReader
	groupKey []value.Value
	marks    bitSet

	// passed keeps the right rows to revisit, so that no left row need be set aside for them.
	passed     *spool
	revisiting *spoolReader
}

func (c *Compiler) mergeJoin(n *plan.Join, j *join) func() (rowSource, matcher) {
	j.rightCells = c.liveCells(n.Right)
	m := c.mergeMatcher(j, c.joinKey(n, leftOf), c.joinKey(n, rightOf))
	right := c.Node(n.Right)
	left := c.Node(n.Left)
	return func() (rowSource, matcher) {
		left.Open()
		right.Open()
		m.start(right)
		return left, m
	}
}

func (c *Compiler) mergeMatcher(j *join, leftKey, rightKey joinKey) *mergeMatcher {
	width := len(j.rightCells)
	m := &mergeMatcher{
		joinRule: j.joinRule, leftKey: leftKey, rightKey: rightKey, target: j.rightCells,
		ahead: c.scratch(width), groupKey: c.scratch(len(leftKey.values)), group: c.newSpool(width), passed: c.newSpool(width),
	}
	m.reader, m.revisiting = m.group.newReader(), m.passed.newReader()
	c.AtClose(func() { m.marks = emptied(m.marks) })
	return m
}

func (m *mergeMatcher) start(right rowSource) {
	m.group.Reset()
	m.passed.Reset()
	m.right, m.started, m.marks = right, false, m.marks[:0]
	m.advance()
}

func (m *mergeMatcher) advance() {
	if m.started {
		m.target.restore(m.ahead)
	}
	if m.started = true; !m.right.Next() {
		m.right = nil
		return
	}
	m.rightKey.evaluate()
	m.target.save(m.ahead)
}

// skip passes over the row ahead, which matches nothing.
func (m *mergeMatcher) skip() {
	if m.revisitsRight && !m.matchedRight {
		m.passed.Add(m.ahead)
	}
	m.advance()
}

func (m *mergeMatcher) endGroup() {
	if m.revisitsRight {
		m.reader.rewind()
		for row, ok := m.reader.Next(); ok; row, ok = m.reader.Next() {
			if m.marks.has(m.reader.position) == m.matchedRight {
				m.passed.Add(row)
			}
		}
	}
	m.group.Reset()
	m.marks = m.marks[:0]
}

func (m *mergeMatcher) first() bool {
	if !m.leftKey.evaluate() {
		return false
	}
	if key := m.leftKey.values; m.group.Len() == 0 || !slices.EqualFunc(key, m.groupKey, value.Equal) {
		m.endGroup()
		copy(m.groupKey, key)
		for m.right != nil {
			order := slices.CompareFunc(m.rightKey.values, key, value.Compare)
			if order > 0 {
				break
			}
			if order < 0 {
				m.skip()
				continue
			}
			m.group.Add(m.ahead)
			m.advance()
		}
	}
	m.reader.rewind()
	return m.next()
}

func (m *mergeMatcher) next() bool { return m.restoreNext(m.reader) }
func (m *mergeMatcher) mark() bool { return m.marks.add(m.reader.position) }

func (m *mergeMatcher) revisit() bool {
	m.endGroup()
	for m.right != nil && !m.matchedRight {
		m.skip()
	}
	return m.restoreNext(m.revisiting)
}

func (m *mergeMatcher) restoreNext(r *spoolReader) bool {
	row, ok := r.Next()
	if ok {
		m.target.restore(row)
	}
	return ok
}
