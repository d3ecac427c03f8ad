package exec

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// aggregateCall is one aggregate of a group, and its inputs for the current row.
type aggregateCall struct {
	accumulator
	output *value.Value
	filter eval.Condition
	exprs  []eval.Expr // the arguments, and then the ORDER BY

	passed *value.Value  // whether the row passed the filter; nil without one
	inputs []value.Value // of exprs
	args   []value.Value // the start of inputs

	staging *staging // with DISTINCT or ORDER BY
}

func callWidth(call *plan.AggregateCall) int {
	width := len(call.Args) + len(call.OrderBy)
	if call.Filter != nil {
		width++
	}
	return width
}

// aggregateCall compiles a call that keeps its inputs in row, which has callWidth places.
func (c *Compiler) aggregateCall(call *plan.AggregateCall, row []value.Value, grouped bool) aggregateCall {
	order := c.ordering(call.OrderBy)
	a := aggregateCall{
		accumulator: c.accumulator(call.Fn), output: &c.Frame()[call.Slot],
		filter: c.Condition(call.Filter), exprs: append(c.Exprs(call.Args), order.exprs...),
	}
	a.inputs, a.args = row[:len(a.exprs)], row[:len(call.Args)]
	if a.filter != nil {
		a.passed = &row[len(a.exprs)]
	}
	if call.Distinct || len(call.OrderBy) > 0 {
		a.staging = c.staging(call, order, grouped)
	}
	return a
}

// load evaluates the inputs for the row in the frame.
func (a *aggregateCall) load() {
	if a.filter != nil {
		if *a.passed = value.NewBool(a.filter()); !a.passed.Bool() {
			return
		}
	}
	for i, e := range a.exprs {
		a.inputs[i] = e.Eval()
	}
}

// feed adds the loaded inputs to a group.
func (a *aggregateCall) feed(group int) {
	switch {
	case a.passed != nil && !a.passed.Bool():
	case a.staging != nil:
		a.staging.add(a, group)
	default:
		a.add(group, a.args)
	}
}

// staging holds back the rows of a call that must be sorted, or rid of repeats.
type staging struct {
	order    ordering
	distinct bool
	sorter   *sorter
	// seen, where the order of the rows does not matter, lets them through at once
	// until it fills the memory. Its keys are rows without the group, unless grouped.
	seen    *hashtable.Table
	grouped bool
	// packed says that a key of seen is one integer: the group above an argument of 32 bits.
	packed bool
	word   [1]value.Value

	row          []value.Value // the group, and then the arguments
	key, lastKey []byte
}

func (c *Compiler) staging(call *plan.AggregateCall, order ordering, grouped bool) *staging {
	s := &staging{order: order, distinct: call.Distinct, grouped: grouped, row: c.scratch(1 + len(call.Args)), sorter: c.sorter(1 + len(call.Args))}
	if len(call.OrderBy) == 0 && !call.Fn.Collects {
		kinds := kindsOf(call.Args)
		if s.packed = grouped && len(kinds) == 1 && fitsHalfWord(kinds[0]); s.packed {
			kinds[0] = value.BigInt
		} else if grouped {
			kinds = append([]value.Kind{value.BigInt}, kinds...)
		}
		s.seen = hashtable.New(kinds...)
	}
	c.AtClose(s.reset)
	return s
}

func fitsHalfWord(k value.Kind) bool {
	return k.IsInteger() && k != value.BigInt || k == value.Bool || k == value.Date
}

// seenKey returns the key of row in seen.
func (s *staging) seenKey() []value.Value {
	switch {
	case s.packed:
		const nullBit = 1 << 32
		arg := int64(uint32(s.row[1].Int()))
		if s.row[1].IsNull() {
			arg = nullBit
		}
		s.word[0] = value.NewInt(s.row[0].Int()<<33 | arg)
		return s.word[:]
	case s.grouped:
		return s.row
	}
	return s.row[1:]
}

func (s *staging) reset() {
	if s.seen != nil {
		s.seen.Reset()
	}
	s.sorter.reset()
	s.key, s.lastKey = emptiedBytes(s.key), emptiedBytes(s.lastKey)
}

func (s *staging) add(call *aggregateCall, group int) {
	s.row[0] = value.NewInt(int64(group))
	copy(s.row[1:], call.args)
	if s.seen != nil {
		if id, added := admit(s.sorter.program, s.seen, s.seenKey()); id != hashtable.Absent {
			if added {
				call.add(group, call.args)
			}
			return
		}
	}
	s.key = s.order.appendValues(value.AppendIntKey(s.key[:0], int64(group)), call.inputs[len(call.args):])
	if s.distinct {
		s.key = appendKeys(s.key, call.args)
	}
	s.sorter.add(s.key, s.row)
}

// admit is Add while the table fits in work memory, and Find from then on.
func admit(p *Program, t *hashtable.Table, key []value.Value) (id int, added bool) {
	if t.Bytes() > p.workMemory() {
		return t.Find(key), false
	}
	return t.Add(key)
}

// flush hands the rows held back to the accumulator.
func (s *staging) flush(a accumulator) {
	s.sorter.finish()
	for row, ok := s.sorter.next(); ok; row, ok = s.sorter.next() {
		if s.distinct {
			if bytes.Equal(s.sorter.key, s.lastKey) {
				continue
			}
			s.lastKey = append(s.lastKey[:0], s.sorter.key...)
		}
		a.add(int(row[0].Int()), row[1:])
	}
	s.reset()
}
