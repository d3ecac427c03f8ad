package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// window holds one partition at a time in memory, and computes its calls a row at a time.
//
// All expressions are evaluated as the input arrives. A row that it keeps is the live
// slots, the partition keys, the order keys, and then the inputs of each call.
type window struct {
	program *Program
	input   Iterator
	live    cells
	keys    ordering // the partition keys, and then the order keys
	orderAt int      // in a row
	calls   []*windowCall

	sorter  *sorter // nil if the input is in order
	sortKey []byte
	row     []value.Value
	pending bool // row starts the next partition

	rows     rowList
	groupOf  []int // by row: its group of peers
	starts   []int // by group of peers: its first row, and at the end the number of rows
	position int
}

func (c *Compiler) window(n *plan.Window) Iterator {
	w := &window{program: c.program, live: c.liveCells(n.Input)}
	keys := make([]plan.SortKey, len(n.PartitionBy), len(n.PartitionBy)+len(n.OrderBy))
	for i, e := range n.PartitionBy {
		keys[i].Expr = e
	}
	w.keys, w.orderAt = c.ordering(append(keys, n.OrderBy...)), len(w.live)+len(keys)
	width := w.orderAt + len(n.OrderBy)
	for i := range n.Calls {
		w.calls = append(w.calls, c.windowCall(w, &n.Calls[i], &width))
	}
	w.rows.width, w.row = width, c.scratch(width)
	if !n.Sorted && len(w.keys.exprs) > 0 {
		w.sorter = c.sorter(width)
	}
	w.input = c.Node(n.Input)
	c.AtClose(func() {
		w.rows.reset()
		w.sortKey, w.groupOf, w.starts = emptiedBytes(w.sortKey), emptied(w.groupOf), emptied(w.starts)
	})
	return w
}

func (w *window) partitionKey(row []value.Value) []value.Value { return row[len(w.live):w.orderAt] }

func (w *window) orderKey(row []value.Value) []value.Value {
	return row[w.orderAt : len(w.live)+len(w.keys.exprs)]
}

func (w *window) Open() {
	for _, call := range w.calls {
		call.frame.open()
	}
	w.rows.reset()
	w.position = 0
	w.input.Open()
	if w.sorter != nil {
		w.sorter.reset()
		for w.readInput() {
			w.sortKey = w.keys.appendValues(w.sortKey[:0], w.row[len(w.live):])
			w.sorter.add(w.sortKey, w.row)
		}
		w.sorter.finish()
	}
	w.pending = w.advance()
}

func (w *window) readInput() bool {
	if !w.input.Next() {
		return false
	}
	w.live.save(w.row)
	eval.EvalAll(w.keys.exprs, w.row[len(w.live):])
	for _, call := range w.calls {
		call.load(w.row)
	}
	return true
}

func (w *window) advance() bool {
	if w.sorter == nil {
		return w.readInput()
	}
	row, ok := w.sorter.next()
	copy(w.row, row)
	return ok
}

func (w *window) loadPartition() {
	w.rows.reset()
	w.position, w.groupOf, w.starts = 0, w.groupOf[:0], w.starts[:0]
	w.live.restore(w.row) // as the input left it
	for same := true; same; same = w.pending && hashtable.Equal(w.partitionKey(w.row), w.partitionKey(w.rows.row(0))) {
		if n := w.rows.count; n == 0 || !hashtable.Equal(w.orderKey(w.row), w.orderKey(w.rows.row(n-1))) {
			w.starts = append(roomFor(w.starts, 1), n)
		}
		w.groupOf = append(roomFor(w.groupOf, 1), len(w.starts)-1)
		w.rows.add(w.row)
		w.program.limitMemory(w.rows.bytes+8*int64(len(w.groupOf)+len(w.starts)), "a window partition")
		w.pending = w.advance()
	}
	w.starts = append(w.starts, w.rows.count)
	for _, call := range w.calls {
		if call.aggregate != nil {
			call.aggregate.reset()
		}
	}
}

func (w *window) Next() bool {
	if w.position == w.rows.count {
		if !w.pending {
			return false
		}
		w.loadPartition()
	}
	w.program.Tick()
	w.live.restore(w.rows.row(w.position))
	for _, call := range w.calls {
		*call.output = call.result(w.position)
	}
	w.position++
	return true
}

// Len returns the number of rows in the partition.
func (w *window) Len() int { return w.rows.count }

// Peers returns the rows that sort equal to row, and the number of their group.
func (w *window) Peers(row int) (first, end, group int) {
	group = w.groupOf[row]
	return w.starts[group], w.starts[group+1], group
}

// windowCall is one call of a window. It is the function.Partition that its function sees.
type windowCall struct {
	*window
	call      *plan.WindowCall
	output    *value.Value
	args      []eval.Expr
	filter    eval.Condition
	frame     windowFrame
	aggregate *frameAggregate

	argsAt, passedAt int // in a row
	leadingNulls     int // the rows that FirstNotNull has passed over
}

// windowCall takes places in the window's rows from *width on.
func (c *Compiler) windowCall(w *window, call *plan.WindowCall, width *int) *windowCall {
	k := &windowCall{window: w, call: call, output: &c.Frame()[call.Slot], args: c.Exprs(call.Args), filter: c.Condition(call.Filter)}
	k.argsAt, k.passedAt = *width, *width+len(call.Args)
	if *width = k.passedAt; k.filter != nil {
		*width++
	}
	k.frame = c.windowFrame(w, &call.Frame, width)
	if call.Fn == nil {
		k.aggregate = c.frameAggregate(k)
	}
	return k
}

func (k *windowCall) load(row []value.Value) {
	k.frame.load(row)
	if k.filter != nil {
		if row[k.passedAt] = value.NewBool(k.filter()); !row[k.passedAt].Bool() {
			return
		}
	}
	eval.EvalAll(k.args, row[k.argsAt:])
}

func (k *windowCall) result(row int) value.Value {
	if k.aggregate != nil {
		return k.aggregate.over(k.frame.spans(row))
	}
	v, err := k.call.Fn.Eval(k, row)
	eval.Check(err)
	return v
}

// Arg returns an argument as evaluated at a row.
func (k *windowCall) Arg(row, arg int) value.Value { return k.rows.row(row)[k.argsAt+arg] }

// FirstNotNull returns the first row at which an argument is not NULL, or row + 1 if there is none up to row.
func (k *windowCall) FirstNotNull(row, arg int) int {
	if row == 0 {
		k.leadingNulls = 0
	}
	for k.leadingNulls <= row && k.Arg(k.leadingNulls, arg).IsNull() {
		k.leadingNulls++
	}
	return k.leadingNulls
}

// FrameRow returns the nth row of a row's frame, or the last if n is -1.
func (k *windowCall) FrameRow(row, n int) (found int, ok bool) {
	for _, s := range k.frame.spans(row) {
		switch length := s.end - s.start; {
		case length == 0:
		case n < 0:
			found, ok = s.end-1, true
		case n < length:
			return s.start + n, true
		default:
			n -= length
		}
	}
	return found, ok
}
