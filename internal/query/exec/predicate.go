package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// maxPredicates bounds the predicates that a correlated scan leaves with its
// transaction. Later runs count as reading every row in their range.
const maxPredicates = 64

// predicate is the part of a scan's filter that can be tested on a stored row
// alone, even after the statement has ended. It narrows what a SERIALIZABLE
// transaction has read, and what a pessimistic one keeps locked.
type predicate struct {
	analyzed   bool
	condition  plan.Expr // nil if there is no such part
	decoder    *value.RowDecoder
	correlated bool
	built      int // in this execution
}

func (p *predicate) analyze(n *plan.Scan) {
	p.analyzed = true
	p.condition = plan.Conjoin(slices.DeleteFunc(plan.Conjuncts(n.Filter), func(term plan.Expr) bool {
		return plan.VolatilityOf(term) != function.Immutable || plan.ReadSlots(term).Intersects(plan.SlotSetOf(n.RowID, n.RowVersion))
	}))
	read := plan.ReadSlots(p.condition)
	p.decoder = decoderFor(n, func(slot plan.Slot, _ value.Kind) bool { return read.Has(slot) })
	p.correlated = !read.SubsetOf(plan.SlotSetOf(n.Columns...))
}

// updateMatch sets access.Match for a run of the scan.
func (s *scan) updateMatch() {
	p := &s.predicate
	if !p.analyzed {
		p.analyze(s.node)
	}
	if p.decoder == nil || p.built > 0 && !p.correlated {
		return
	}
	s.access.Match = nil
	if p.built++; p.built <= maxPredicates {
		s.access.Match = p.detach(s.frame, s.program.compiler.Params())
	}
}

// detach compiles the condition over its own copy of the frame and the arguments.
func (p *predicate) detach(frame, args []value.Value) func(row []byte) bool {
	c, decoder := new(eval.Compiler), p.decoder
	c.Init(len(frame), len(args), nil)
	holds := c.Condition(p.condition)
	c.Begin(nil, nil, args)
	copy(c.Frame(), frame)
	test := func(row []byte) (matches bool, err error) {
		defer eval.Catch(&err)
		decoder.Borrow(row, c.Frame())
		return holds(), nil
	}
	return func(row []byte) bool {
		matches, err := test(row)
		return matches || err != nil
	}
}
