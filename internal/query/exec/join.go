package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// joinRule says what a kind of join yields.
type joinRule struct {
	pairs                      bool // each matching pair
	matchedLeft, unmatchedLeft bool // a left row once, for having a match or none
	// revisitsRight yields, after all else, the right rows that had no match, or with matchedRight those that had.
	revisitsRight, matchedRight bool
}

var joinRules = [...]joinRule{
	plan.InnerJoin:     {pairs: true},
	plan.LeftJoin:      {pairs: true, unmatchedLeft: true},
	plan.RightJoin:     {pairs: true, revisitsRight: true},
	plan.FullJoin:      {pairs: true, unmatchedLeft: true, revisitsRight: true},
	plan.SemiJoin:      {matchedLeft: true},
	plan.AntiJoin:      {unmatchedLeft: true},
	plan.RightSemiJoin: {revisitsRight: true, matchedRight: true},
	plan.RightAntiJoin: {revisitsRight: true},
}

// rowSource is the half of an Iterator that yields rows.
type rowSource interface{ Next() bool }

// matcher is a join method: it puts in the frame the right rows that may match the left row there.
type matcher interface {
	// first and next move to a candidate, if there is one.
	first() bool
	next() bool
	// mark notes that the candidate matched, and reports whether it had before.
	mark() bool
	// revisit moves to the next right row that the rule yields once the left side has ended.
	revisit() bool
}

// join applies the rule of a kind of join to the candidates of any method.
type join struct {
	joinRule
	condition             eval.Condition
	leftCells, rightCells cells // those read above or by the condition
	// open opens both sides. It returns no left rows if none can matter.
	open func() (rowSource, matcher)

	left    rowSource // nil at its end
	right   matcher
	probing bool // the left row in the frame has matched, and may have more candidates
}

func (c *Compiler) join(n *plan.Join) Iterator {
	j := &join{joinRule: joinRules[n.Kind]}
	lateral := n.Lateral || plan.OuterSlots(n.Right).Intersects(plan.OutputSlots(n.Left))
	if lateral && j.revisitsRight {
		eval.Raise(sqlerr.Unsupported("a RIGHT or FULL join whose right side refers to its left"))
	}
	method := joinMethod(n)
	if lateral {
		method = plan.LoopJoin
	}
	j.condition = c.Condition(residual(n, method))
	j.leftCells = c.liveCells(n.Left)
	switch method {
	case plan.HashJoin:
		j.open = c.hashJoin(n, j)
	case plan.MergeJoin:
		j.open = c.mergeJoin(n, j)
	default:
		j.open = c.loopJoin(n, j, lateral)
	}
	return j
}

func joinMethod(n *plan.Join) plan.JoinMethod {
	if len(n.Keys) == 0 || n.Method == plan.ByCost || n.Lateral {
		return plan.LoopJoin
	}
	return n.Method
}

// residual returns what must be tested of each candidate that the method finds.
func residual(n *plan.Join, method plan.JoinMethod) plan.Expr {
	if method != plan.LoopJoin || len(n.Keys) == 0 {
		return n.Condition
	}
	var terms []plan.Expr
	for _, key := range n.Keys {
		equality := &plan.Compare{Op: plan.Equal, Left: key.Left, Right: key.Right}
		if key.MatchNull {
			equality.Op = plan.NotDistinct
		}
		terms = append(terms, equality)
	}
	return plan.Conjoin(plan.AppendConjuncts(terms, n.Condition))
}

func (j *join) Open() {
	j.left, j.right = j.open()
	j.probing = false
}

func (j *join) Next() bool {
	if j.probing && j.right.next() && j.seekMatch() {
		return true
	}
	for j.probing = false; j.left != nil; {
		switch {
		case !j.left.Next():
			j.left = nil
		case !j.right.first() || !j.seekMatch():
			if j.unmatchedLeft {
				j.rightCells.setNull()
				return true
			}
		case j.pairs || j.matchedLeft:
			j.probing = j.pairs
			return true
		case j.revisitsRight:
			for j.right.next() && j.seekMatch() {
			}
		}
	}
	if !j.revisitsRight {
		return false
	}
	j.leftCells.setNull()
	return j.right.revisit()
}

// seekMatch moves on from the current candidate until one matches.
func (j *join) seekMatch() bool {
	for j.condition != nil && !j.condition() {
		if !j.right.next() {
			return false
		}
	}
	// Without a condition, an earlier left row that marked one candidate marked them all.
	return !j.revisitsRight || !j.right.mark() || j.pairs || j.condition != nil
}

// loopMatcher offers every row of the right side.
type loopMatcher struct {
	right        Iterator
	position     int // of the candidate
	marks        bitSet
	matchedRight bool
	revisiting   bool
}

func (c *Compiler) loopJoin(n *plan.Join, j *join, lateral bool) func() (rowSource, matcher) {
	m := &loopMatcher{matchedRight: j.matchedRight}
	j.rightCells = c.liveCells(n.Right)
	var kept *materializedScan
	if lateral {
		m.right = c.Node(n.Right)
	} else {
		kept = c.materialized(n.Right)
		m.right = kept
	}
	if j.revisitsRight {
		c.AtClose(func() { m.marks = emptied(m.marks) })
	}
	left := c.Node(n.Left)
	return func() (rowSource, matcher) {
		if kept != nil {
			kept.refresh()
		}
		m.marks, m.revisiting = m.marks[:0], false
		left.Open()
		return left, m
	}
}

func (m *loopMatcher) first() bool {
	m.right.Open()
	m.position = 0
	return m.right.Next()
}

func (m *loopMatcher) next() bool {
	m.position++
	return m.right.Next()
}

func (m *loopMatcher) mark() bool { return m.marks.add(m.position) }

func (m *loopMatcher) revisit() bool {
	if !m.revisiting {
		m.right.Open()
		m.revisiting, m.position = true, -1
	}
	for m.next() {
		if m.marks.has(m.position) == m.matchedRight {
			return true
		}
	}
	return false
}
