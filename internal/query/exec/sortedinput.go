package exec

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// A sortedInput buffers the input rows of an aggregate call that has ORDER BY or DISTINCT, and hands
// them on in order and without repeats.
type sortedInput struct {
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

func (c *Compiler) sortedInput(call *plan.AggregateCall, order ordering, grouped bool) *sortedInput {
	s := &sortedInput{order: order, distinct: call.Distinct, grouped: grouped, row: c.scratch(1 + len(call.Args)), sorter: c.sorter(1 + len(call.Args))}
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
func (s *sortedInput) seenKey() []value.Value {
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

func (s *sortedInput) reset() {
	if s.seen != nil {
		s.seen.Reset()
	}
	s.sorter.reset()
	s.key, s.lastKey = emptiedBytes(s.key), emptiedBytes(s.lastKey)
}

func (s *sortedInput) add(call *aggregateCall, group int) {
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
func (s *sortedInput) flush(a accumulator) {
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
