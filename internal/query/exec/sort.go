package exec

import (
	"bytes"
	"math"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// ordering is a compiled list of sort keys.
type ordering struct {
	exprs  []eval.Expr
	orders []value.KeyOrder
}

func (c *Compiler) ordering(keys []plan.SortKey) ordering {
	o := ordering{make([]eval.Expr, len(keys)), make([]value.KeyOrder, len(keys))}
	for i, key := range keys {
		o.exprs[i], o.orders[i] = c.Expr(key.Expr), value.OrderOf(key.Descending, key.NullsFirst)
	}
	return o
}

// appendFrom evaluates and appends the keys from the given one on.
func (o ordering) appendFrom(dst []byte, first int) []byte {
	for i := first; i < len(o.exprs); i++ {
		dst = value.AppendKey(dst, o.exprs[i].Eval(), o.orders[i])
	}
	return dst
}

// appendValues appends keys that have been evaluated.
func (o ordering) appendValues(dst []byte, values []value.Value) []byte {
	for i, order := range o.orders {
		dst = value.AppendKey(dst, values[i], order)
	}
	return dst
}

const (
	// topSlack is the fewest rows that gather between two truncations.
	topSlack = 32
	// maxTop is the most rows for which truncating is tried.
	maxTop = math.MaxInt32 / 4
)

// sortNode orders its input. If only the first n rows are wanted, it cuts back to
// them whenever it holds twice as many, and from then on turns away any row that
// does not sort before the nth.
type sortNode struct {
	sortedRows
	input  Iterator
	order  ordering
	top    *eval.Expr
	gather *gather[*sortNode]

	row    []value.Value // the live slots and, with top, the first key
	key    []byte
	wanted int // 0 for all
	topN   topNFilter
}

func (c *Compiler) sort(n *plan.Sort) Iterator {
	if len(n.Keys) == 0 {
		return c.Node(n.Input)
	}
	live := c.liveSlots(n.Input)
	s := c.sortOf(n, live)
	if n.Top != nil {
		s.gather = newGather(c, n, n.Input, func(worker *Compiler) *sortNode { return worker.sortOf(n, live) })
	}
	return s
}

func (c *Compiler) sortOf(n *plan.Sort, live []plan.Slot) *sortNode {
	s := &sortNode{}
	s.target = c.readCells(live)
	width := len(s.target)
	if n.Top != nil {
		top := c.Expr(n.Top)
		s.top = &top
		width++
	}
	s.order, s.row, s.sorter = c.ordering(n.Keys), make([]value.Value, width), c.sorter(width)
	s.sorter.internal, s.sorter.external, s.sorter.ordering = c.hints.InternalSort, c.hints.ExternalSort, true
	s.topN.order = s.order.orders[0]
	s.input = c.Node(n.Input)
	if n.Top != nil {
		c.offerTopNFilter(n.Input, n.Keys[0].Expr, &s.topN)
	}
	c.AtClose(func() {
		clear(s.row)
		s.key = emptiedBytes(s.key)
		s.topN.reset()
	})
	return s
}

func (s *sortNode) Open() {
	s.begin()
	if s.wanted == 0 || !s.gather.run((*sortNode).consumeShare, s.absorb) {
		s.consume(false)
	}
	s.sorter.finish()
}

func (s *sortNode) begin() {
	s.sorter.reset()
	s.topN.reset()
	s.wanted = 0
	if s.top != nil {
		if n := s.top.Eval().Int(); n > 0 && n <= maxTop {
			s.wanted = int(n)
		}
	}
	s.input.Open()
}

// consume reads the input. With inMemory it gives up rather than spill.
func (s *sortNode) consume(inMemory bool) bool {
	first := s.order.exprs[0]
	for s.input.Next() {
		v := first.Eval()
		if s.topN.active && s.topN.rejects(v) {
			continue
		}
		s.key = s.order.appendFrom(value.AppendKey(s.key[:0], v, s.topN.order), 1)
		s.target.save(s.row)
		if s.top != nil {
			s.row[len(s.row)-1] = v
		}
		if inMemory && s.sorter.isFull() {
			return false
		}
		s.offer(s.key, s.row)
	}
	return true
}

func (s *sortNode) offer(key []byte, row []value.Value) {
	if s.topN.active && bytes.Compare(key, s.topN.key) >= 0 {
		return
	}
	s.sorter.add(key, row)
	if s.wanted > 0 && s.sorter.batch.rows.count >= 2*s.wanted+topSlack {
		key, row = s.sorter.truncate(s.wanted)
		s.topN.set(key, row[len(row)-1])
	}
}

func (s *sortNode) consumeShare() bool {
	s.begin()
	return s.consume(true)
}

// absorb takes the rows of a worker.
func (s *sortNode) absorb(worker *sortNode) {
	b := &worker.sorter.batch
	for i := range b.rows.count {
		s.offer(b.key(i), b.rows.row(i))
	}
}
