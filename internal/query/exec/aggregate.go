package exec

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// aggregate groups its input, in two stages of which either may be empty. First
// come the groups that it found room for in a hash table. Then come those that it
// forms one at a time from rows that arrive together: a sorted input, or the rows
// that the table had no room for, sorted by their keys.
type aggregate struct {
	program *Program
	node    *plan.Aggregate
	input   Iterator
	keys    []eval.Expr
	calls   []aggregateCall
	outputs cells // of key
	gather  *gather[*aggregate]

	// row is all that is needed of an input row: its key, and the inputs of the calls.
	// With grouping sets the key ends in the number of the set, and whole has all the Keys.
	row, key, whole []value.Value

	groups   *hashtable.Table
	last     int // the group of the row before, which a join or the order of a table often repeats
	full     bool
	overflow *sorter
	sortKey  []byte
	position int   // the number of the table's groups yielded
	order    []int // in which to yield them, with grouping sets

	sorted    bool // the input is
	streaming bool // the second stage has begun
	pending   bool // row starts its next group
	groupKey  []value.Value
}

func (c *Compiler) aggregate(n *plan.Aggregate) Iterator {
	a := c.aggregateOf(n)
	if !a.sorted && !slices.ContainsFunc(a.calls, func(call aggregateCall) bool { return call.sortedInput != nil }) {
		a.gather = newGather(c, n, n.Input, func(worker *Compiler) *aggregate { return worker.aggregateOf(n) })
	}
	return a
}

func (c *Compiler) aggregateOf(n *plan.Aggregate) *aggregate {
	a := &aggregate{program: c.program, node: n, sorted: n.Sorted && n.Sets == nil && len(n.Keys) > 0}
	var kinds []value.Kind
	for _, key := range n.Keys {
		a.keys, a.outputs, kinds = append(a.keys, c.Expr(key.Expr)), append(a.outputs, &c.Frame()[key.Slot]), append(kinds, key.Expr.Type().Kind)
	}
	if n.Sets != nil {
		a.outputs, kinds, a.whole = append(a.outputs, &c.Frame()[n.SetIndex]), append(kinds, value.BigInt), c.scratch(len(n.Keys))
	}
	width := len(kinds)
	for i := range n.Calls {
		width += callWidth(&n.Calls[i])
	}
	a.row, a.groups, a.calls = c.scratch(width), hashtable.New(kinds...), make([]aggregateCall, len(n.Calls))
	a.key, a.groupKey, width = a.row[:len(kinds)], c.scratch(len(kinds)), len(kinds)
	for i := range n.Calls {
		a.calls[i] = c.aggregateCall(&n.Calls[i], a.row[width:], len(kinds) > 0 && !a.sorted)
		width += callWidth(&n.Calls[i])
	}
	a.overflow, a.input = c.sorter(width), c.Node(n.Input)
	c.AtClose(func() {
		a.groups.Reset()
		a.sortKey, a.order = emptiedBytes(a.sortKey), emptied(a.order)
	})
	return a
}

func (a *aggregate) Open() {
	a.begin()
	if a.sorted {
		return
	}
	if !a.gather.run((*aggregate).consumeShare, a.absorb) {
		a.consume(false)
	}
	a.flushCalls()
	a.overflow.finish()
	if a.node.Sets != nil {
		for id := range a.groups.Len() {
			a.order = append(a.order, id)
		}
		set := func(id int) int64 { return a.groups.Key(id)[len(a.keys)].Int() }
		slices.SortStableFunc(a.order, func(x, y int) int { return cmp.Compare(set(x), set(y)) })
	}
}

func (a *aggregate) begin() {
	a.clearGroups()
	a.overflow.reset()
	a.full, a.streaming, a.position, a.order = false, false, 0, a.order[:0]
	// A set without keys has its group even if there are no rows.
	if len(a.key) == 0 {
		a.group(a.key)
	}
	for i, set := range a.node.Sets {
		if len(set) == 0 {
			a.selectSet(i)
			a.group(a.key)
		}
	}
	a.input.Open()
}

func (a *aggregate) clearGroups() {
	a.groups.Reset()
	for i := range a.calls {
		if a.calls[i].reset(); a.calls[i].sortedInput != nil {
			a.calls[i].sortedInput.reset()
		}
	}
}

// group returns the number of a key's group, which it makes if need be.
func (a *aggregate) group(key []value.Value) int {
	id, added := a.groups.Add(key)
	if added {
		bytes := a.groups.Bytes()
		for i := range a.calls {
			a.calls[i].grow(id + 1)
			bytes += a.calls[i].bytes()
		}
		a.full = bytes > a.program.workMemory()
	}
	return id
}

func (a *aggregate) selectSet(i int) {
	clear(a.key)
	for _, k := range a.node.Sets[i] {
		a.key[k] = a.whole[k]
	}
	a.key[len(a.keys)] = value.NewInt(int64(i))
}

func (a *aggregate) loadCalls() {
	for i := range a.calls {
		a.calls[i].load()
	}
}

func (a *aggregate) feedCalls(group int) {
	for i := range a.calls {
		a.calls[i].feed(group)
	}
}

func (a *aggregate) flushCalls() {
	for i := range a.calls {
		if call := &a.calls[i]; call.sortedInput != nil {
			call.sortedInput.flush(call.accumulator)
		}
	}
}

// consume reads the input. With inMemory it gives up rather than spill.
func (a *aggregate) consume(inMemory bool) bool {
	for a.input.Next() {
		a.loadCalls()
		switch {
		case len(a.key) == 0:
			a.feedCalls(0)
			continue
		case a.node.Sets == nil:
			eval.EvalAll(a.keys, a.key)
			a.place()
		default:
			eval.EvalAll(a.keys, a.whole)
			for i := range a.node.Sets {
				a.program.Tick()
				a.selectSet(i)
				a.place()
			}
		}
		if inMemory && a.full {
			return false
		}
	}
	return true
}

// place adds the loaded row to its group, or sets it aside if there is no room for that.
func (a *aggregate) place() {
	id := hashtable.Absent
	switch {
	case a.groups.Integral():
		id = a.groups.Find(a.key)
	case a.last < a.groups.Len() && hashtable.Equal(a.key, a.groups.Key(a.last)):
		id = a.last
	case a.full:
		id = a.groups.Find(a.key)
	}
	if id == hashtable.Absent {
		if a.full {
			a.sortKey = appendKeys(a.sortKey[:0], a.key)
			a.overflow.add(a.sortKey, a.row)
			return
		}
		id = a.group(a.key)
	}
	a.last = id
	a.feedCalls(id)
}

func (a *aggregate) consumeShare() bool {
	a.begin()
	return a.consume(true)
}

func (a *aggregate) absorb(worker *aggregate) {
	for other := range worker.groups.Len() {
		a.program.Tick()
		id := a.group(worker.groups.Key(other))
		for i := range a.calls {
			a.calls[i].merge(id, worker.calls[i].accumulator, other)
		}
	}
}

func (a *aggregate) Next() bool {
	if a.position >= a.groups.Len() {
		return a.nextStreamed()
	}
	a.program.Tick()
	id := a.position
	if a.position++; len(a.order) > 0 {
		id = a.order[id]
	}
	a.outputs.restore(a.groups.Key(id))
	a.yield(id)
	return true
}

func (a *aggregate) yield(group int) {
	for i := range a.calls {
		*a.calls[i].output = a.calls[i].result(group)
	}
}

func (a *aggregate) nextStreamed() bool {
	if !a.streaming {
		a.clearGroups()
		a.streaming, a.pending = true, a.advance()
	}
	if !a.pending {
		return false
	}
	a.outputs.restore(a.key)
	copy(a.groupKey, a.key)
	for i := range a.calls {
		a.calls[i].grow(1)
		a.calls[i].clear(0)
	}
	for same := true; same; same = a.pending && hashtable.Equal(a.key, a.groupKey) {
		a.feedCalls(0)
		a.pending = a.advance()
	}
	a.flushCalls()
	a.yield(0)
	return true
}

// advance loads the next row of the second stage.
func (a *aggregate) advance() bool {
	if !a.sorted {
		row, ok := a.overflow.next()
		copy(a.row, row)
		return ok
	}
	if !a.input.Next() {
		return false
	}
	eval.EvalAll(a.keys, a.key)
	a.loadCalls()
	return true
}
