package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/value"
)

// tolerance is the factor by which an estimate may differ from the one that a plan was chosen for.
const tolerance = 1.25

func endOf(r *restriction) plan.RangeEnd {
	if r == nil {
		return plan.RangeEnd{}
	}
	return plan.RangeEnd{Value: r.value, Inclusive: r.inclusive}
}

// Holds reports whether an estimate would be much the same now, and with these values of the literals.
func Holds(a *plan.Assumption, cache *stats.Cache, literals []value.Value) bool {
	rows := estimate(a, cache, literals)
	return rows <= a.Rows*tolerance && a.Rows <= rows*tolerance
}

// estimate returns 0 for a column without statistics. With nil literals it goes by the text that is being planned.
func estimate(a *plan.Assumption, cache *stats.Cache, literals []value.Value) float64 {
	rows := max(cache.Rows(a.Table), leastTableRows)
	if a.Column == nil {
		return rows
	}
	column := cache.Known(a.Table, a.Column)
	if column == nil && a.Sampled {
		column = cache.Column(a.Table, a.Column)
	}
	if column == nil {
		return 0
	}
	if a.Values == nil {
		return max(rows*shareBetween(column, a.Low, a.High, literals), 1)
	}
	share := 0.0
	for _, e := range a.Values {
		if v := valueGiven(e, literals); !v.IsNull() {
			share += column.Equal(v)
		}
	}
	return max(rows*share, 1)
}

// valueGiven is writtenValue for other values of the literals, unless they are nil.
func valueGiven(e plan.Expr, literals []value.Value) value.Value {
	if param, ok := e.(*plan.Param); ok && param.Literal != nil && literals != nil {
		return literals[param.Index]
	}
	v, _ := writtenValue(e)
	return v
}

func (p *planner) assume(a plan.Assumption) {
	if p.stmt.Literals == nil || slices.ContainsFunc(p.stmt.Assumptions, func(b plan.Assumption) bool {
		return a.Table == b.Table && a.Column == b.Column && a.Low == b.Low && a.High == b.High && a.Sampled == b.Sampled && slices.Equal(a.Values, b.Values)
	}) {
		return
	}
	a.Rows = estimate(&a, p.env.Stats, nil)
	p.stmt.Assumptions = append(p.stmt.Assumptions, a)
}

// assumeOneOf notes the estimate for operand being one of values.
func (p *planner) assumeOneOf(operand plan.Expr, values ...plan.Expr) {
	if p.stmt.Literals == nil || !slices.ContainsFunc(values, isWritten) {
		return
	}
	if o := p.originOf(operand); o.column != nil && !o.isUnique() {
		p.assume(plan.Assumption{Table: o.table, Column: o.column, Values: slices.Clone(values), Sampled: p.sampling})
	}
}

// assumeBetween notes the estimate for a range whose ends are written.
func (p *planner) assumeBetween(operand plan.Expr, low, high plan.RangeEnd) {
	if o := p.originOf(operand); o.column != nil {
		p.assume(plan.Assumption{Table: o.table, Column: o.column, Low: low, High: high, Sampled: p.sampling})
	}
}
