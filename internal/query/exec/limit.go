package exec

import (
	"math"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// limit reads no more of its input than it must, since reading may lock rows.
type limit struct {
	input         Iterator
	count, offset eval.Expr
	whole         *materializedScan // the input, if count is a percentage of it
	ties          []eval.Expr

	skip, remaining int64
	last            []value.Value // the ties of the last row counted
	tying           bool
}

var noBound = &plan.Const{}

func (c *Compiler) optional(e plan.Expr) eval.Expr {
	if e == nil {
		e = noBound
	}
	return c.Expr(e)
}

func (c *Compiler) limit(n *plan.Limit) Iterator {
	l := &limit{count: c.optional(n.Count), offset: c.optional(n.Offset), ties: c.ordering(n.Ties).exprs, last: c.scratch(len(n.Ties))}
	if n.Percent {
		l.whole = c.materialized(n.Input)
		l.input = l.whole
	} else {
		l.input = c.Node(n.Input)
	}
	return l
}

func (l *limit) Open() {
	l.skip, l.remaining, l.tying = l.offset.Eval().Int(), math.MaxInt64, false
	if l.skip < 0 {
		eval.Raise(sqlerr.New(sqlerr.InvalidOffset, "OFFSET must not be negative"))
	}
	if l.whole != nil {
		l.whole.refresh()
	}
	switch count := l.count.Eval(); {
	case count.IsNull():
	case l.whole != nil:
		l.remaining = l.share(count.Float())
	case count.Int() < 0:
		eval.Raise(sqlerr.New(sqlerr.InvalidLimit, "LIMIT must not be negative"))
	default:
		l.remaining = count.Int()
	}
	if l.remaining > 0 {
		l.input.Open()
	}
}

func (l *limit) share(percent float64) int64 {
	if !(percent >= 0 && percent <= 100) {
		eval.Raise(sqlerr.New(sqlerr.InvalidLimit, "PERCENT must be between 0 and 100"))
	}
	l.whole.complete()
	return int64(math.Ceil(percent * float64(l.whole.spool.Len()) / 100))
}

func (l *limit) Next() bool {
	if l.remaining == 0 {
		return l.tying && l.input.Next() && l.isTie()
	}
	for ; l.skip > 0; l.skip-- {
		if !l.input.Next() {
			return false
		}
	}
	if !l.input.Next() {
		return false
	}
	if l.remaining--; l.remaining == 0 && len(l.ties) > 0 {
		eval.EvalAll(l.ties, l.last)
		l.tying = true
	}
	return true
}

func (l *limit) isTie() bool {
	for i, e := range l.ties {
		if !value.Equal(e.Eval(), l.last[i]) {
			return false
		}
	}
	return true
}
