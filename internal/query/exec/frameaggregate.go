package exec

import (
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	// running is the group of the accumulator that holds the current frame.
	running = 0
	// leafRows is the rows in a leaf of the tree.
	leafRows = 8
)

// frameAggregate computes an aggregate over one frame after another. It extends the
// last state if the frame only grew. Otherwise it starts afresh, and for a long frame
// merges O(log n) nodes of a segment tree over the partition.
type frameAggregate struct {
	call *windowCall
	// The groups after running are the tree: node i has children 2i and 2i+1.
	state  accumulator
	leaves int              // 0 until the tree is built
	seen   *hashtable.Table // for DISTINCT

	known  bool
	last   frameSpans
	result value.Value
}

func (c *Compiler) frameAggregate(call *windowCall) *frameAggregate {
	a := &frameAggregate{call: call, state: c.accumulator(call.call.Aggregate)}
	if call.call.Distinct {
		a.seen = hashtable.New(kindsOf(call.call.Args)...)
		c.AtClose(a.seen.Reset)
	}
	c.AtClose(func() { a.result = null })
	return a
}

// reset starts a partition.
func (a *frameAggregate) reset() {
	a.state.reset()
	a.state.grow(running + 1)
	a.leaves, a.known = 0, false
}

func (a *frameAggregate) over(frame frameSpans) value.Value {
	switch {
	case a.known && frame == a.last:
		return a.result
	case a.known && frame[0].start == a.last[0].start && frame[0].end > a.last[0].end && frame[1] == a.last[1] && frame[1] == span{}:
		a.addRows(running, a.last[0].end, frame[0].end)
	default:
		if a.state.clear(running); a.seen != nil {
			a.seen.Reset()
		}
		for _, s := range frame {
			a.addSpan(s)
		}
	}
	a.known, a.last, a.result = true, frame, a.state.result(running)
	return a.result
}

func (a *frameAggregate) addRows(group, start, end int) {
	k := a.call
	for i := start; i < end; i++ {
		k.program.Tick()
		row := k.rows.row(i)
		if k.filter != nil && !row[k.passedAt].Bool() {
			continue
		}
		args := row[k.argsAt:k.passedAt]
		if a.seen != nil {
			if _, added := a.seen.Add(args); !added {
				continue
			}
		}
		a.state.add(group, args)
	}
}

func (a *frameAggregate) addSpan(s span) {
	// The first frame may be the only one, so it does not pay for a tree.
	if !a.known || s.end-s.start < 3*leafRows || a.seen != nil || a.call.call.Aggregate.Collects {
		a.addRows(running, s.start, s.end)
		return
	}
	if a.leaves == 0 {
		a.buildTree()
	}
	first, end := (s.start+leafRows-1)/leafRows, s.end/leafRows
	a.addRows(running, s.start, first*leafRows)
	for low, high := first+a.leaves, end+a.leaves; low < high; low, high = (low+1)/2, high/2 {
		if low%2 == 1 {
			a.state.merge(running, a.state, low)
		}
		if high%2 == 1 {
			a.state.merge(running, a.state, high-1)
		}
	}
	a.addRows(running, end*leafRows, s.end)
}

func (a *frameAggregate) buildTree() {
	a.leaves = a.call.Len() / leafRows
	a.state.grow(2 * a.leaves)
	for leaf := range a.leaves {
		a.addRows(a.leaves+leaf, leaf*leafRows, (leaf+1)*leafRows)
	}
	for node := a.leaves - 1; node > 0; node-- {
		a.state.merge(node, a.state, 2*node)
		a.state.merge(node, a.state, 2*node+1)
	}
}
