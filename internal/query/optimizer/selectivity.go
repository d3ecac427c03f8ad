package optimizer

import (
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/value"
)

// What is assumed where statistics or values are not known. Ranges are taken to be
// narrow: an index that should not have been used costs a few times too much, a full
// scan that should not have been made thousands of times.
const (
	defaultSelectivity = 0.3
	openRangeShare     = 0.1
	closedRangeShare   = 0.005
	patternShare       = 0.05
	defaultNullShare   = 0.02
	defaultDistinct    = 200
	arrayLength        = 10
	// leastTableRows keeps the plans for empty tables from being arbitrary.
	leastTableRows = 5
	// maxEstimatedTerms bounds the work on one list; further terms hardly change the result.
	maxEstimatedTerms = 64
)

func (p *planner) tableRows(t *catalog.Table) float64 {
	return max(p.env.Stats.Rows(t), leastTableRows)
}

// statistics returns those of the column that e is, or nil.
func (p *planner) statistics(e plan.Expr) *stats.Column {
	switch o := p.originOf(e); {
	case o.column == nil:
		return nil
	case p.sampling:
		return p.env.Stats.Column(o.table, o.column)
	default:
		return p.env.Stats.Known(o.table, o.column)
	}
}

func (o origin) isUnique() bool {
	return o.column != nil && slices.ContainsFunc(o.table.Indexes, func(x *catalog.Index) bool {
		return x.Unique && x.Predicate == 0 && len(x.Keys) == 1 && x.Keys[0].Column == o.column.ID
	})
}

// distinct estimates how many values e has before any filter, or returns guess.
func (p *planner) distinct(e plan.Expr, guess float64) float64 {
	if cast, ok := e.(*plan.Cast); ok {
		return p.distinct(cast.Operand, guess)
	}
	if o := p.originOf(e); o.isUnique() {
		return p.tableRows(o.table)
	}
	if column := p.statistics(e); column != nil {
		return column.Distinct
	}
	switch {
	case isWritten(e):
		return 1
	case e.Type().Kind == value.Bool:
		return 2
	}
	return guess
}

// selectivity estimates the share of rows that pass conds. Slots that are not local count as unknown constants.
func (p *planner) selectivity(conds []plan.Expr, local plan.SlotSet) float64 {
	conds = conds[:min(len(conds), maxEstimatedTerms)]
	var buffer [4]restriction
	exact := buffer[:0]
	share := 1.0
	for _, cond := range conds {
		if r, ok := restrictionOf(cond, local); ok {
			exact = append(exact, r)
		} else {
			share *= p.termShare(cond, local)
		}
	}
	return share * p.restrictedShare(exact)
}

// restrictedShare is the selectivity of restrictions. Of those on one operand, the narrowest counts.
func (p *planner) restrictedShare(all []restriction) float64 {
	share := 1.0
	for i := range all {
		operand := all[i].operand
		if slices.ContainsFunc(all[:i], func(r restriction) bool { return plan.SameExpr(r.operand, operand) }) {
			continue
		}
		least := 1.0
		if r := find(all, operand, equalTo); r != nil {
			least = p.equalShare(operand, r.value)
			p.assumeOneOf(operand, r.value)
		} else if r := find(all, operand, oneOf); r != nil {
			least = p.listShare(r)
		}
		if low, high := find(all, operand, above), find(all, operand, below); low != nil || high != nil {
			least = min(least, p.rangeShare(operand, low, high))
		} else if find(all, operand, notNull) != nil {
			least = min(least, 1-p.nullShare(operand))
		}
		share *= least
	}
	return share
}

func (p *planner) nullShare(e plan.Expr) float64 {
	if p.nullExtended.Has(slotOf(e)) {
		return defaultSelectivity
	}
	if p.neverNull(e) {
		return 0
	}
	if column := p.statistics(e); column != nil {
		return column.NullShare
	}
	return defaultNullShare
}

func (p *planner) equalShare(operand, other plan.Expr) float64 {
	if isNull(other) {
		return p.nullShare(operand)
	}
	if o := p.originOf(operand); o.isUnique() {
		return 1 / p.tableRows(o.table)
	}
	column := p.statistics(operand)
	if column == nil {
		return 1 / p.distinct(operand, defaultDistinct)
	}
	if v, known := writtenValue(other); known {
		return column.Equal(v)
	}
	return (1 - column.NullShare) / column.Distinct
}

func (p *planner) listShare(r *restriction) float64 {
	if r.list == nil {
		return min(r.count()*p.equalShare(r.operand, nil), 1)
	}
	some, share := r.list[:min(len(r.list), maxEstimatedTerms)], 0.0
	for _, e := range some {
		if !isNull(e) {
			share += p.equalShare(r.operand, e)
		}
	}
	p.assumeOneOf(r.operand, some...)
	return min(share*r.count()/float64(len(some)), 1)
}

// count estimates how many values a oneOf has.
func (r *restriction) count() float64 {
	if r.list != nil {
		return float64(len(r.list))
	}
	if v, known := constantOf(r.value); known && !v.IsNull() {
		return float64(len(v.Elements()))
	}
	return arrayLength
}

// rangeShare is the selectivity of two bounds, one of which may be nil.
func (p *planner) rangeShare(operand plan.Expr, low, high *restriction) float64 {
	known := func(r *restriction) bool { return r == nil || isWritten(r.value) && !isNull(r.value) }
	var column *stats.Column
	if known(low) && known(high) {
		column = p.statistics(operand)
		p.assumeBetween(operand, endOf(low), endOf(high))
	}
	switch {
	case column == nil && low != nil && high != nil:
		return closedRangeShare
	case column == nil:
		return openRangeShare
	}
	return shareBetween(column, endOf(low), endOf(high), nil)
}

// shareBetween is the share of a column in a range whose ends are written. literals is as for valueGiven.
func shareBetween(column *stats.Column, low, high plan.RangeEnd, literals []value.Value) float64 {
	share := 1 - column.NullShare
	if high.Value != nil {
		share = column.Below(valueGiven(high.Value, literals), high.Inclusive)
	}
	if low.Value != nil {
		share -= column.Below(valueGiven(low.Value, literals), !low.Inclusive)
	}
	return max(share, min(1/column.Distinct, closedRangeShare))
}

// termShare is the selectivity of a condition that is not a restriction.
func (p *planner) termShare(cond plan.Expr, local plan.SlotSet) float64 {
	if !reads(cond, local) {
		return 1
	}
	of := func(e plan.Expr) float64 { return p.selectivity(plan.Conjuncts(e), local) }
	switch e := cond.(type) {
	case *plan.Not:
		return max(1-of(e.Operand), closedRangeShare)
	case *plan.Or:
		some, missed := e.Terms[:min(len(e.Terms), maxEstimatedTerms)], 1.0
		for _, term := range some {
			if reads(term, local) {
				missed *= 1 - of(term)
			} else {
				missed *= 1 - defaultSelectivity
			}
		}
		return 1 - math.Pow(missed, float64(len(e.Terms))/float64(len(some)))
	case *plan.Compare:
		switch e.Op {
		case plan.NotEqual, plan.Distinct:
			return max(1-of(negate(e)), closedRangeShare)
		case plan.Equal, plan.NotDistinct:
			return 1 / max(p.distinct(e.Left, defaultDistinct), p.distinct(e.Right, defaultDistinct))
		}
	case *plan.Call:
		return p.callShare(e)
	case *plan.Subquery:
		return 0.5
	}
	return defaultSelectivity
}

// callShare tries a test such as LIKE on the sampled values of its first argument.
func (p *planner) callShare(call *plan.Call) float64 {
	guess := defaultSelectivity
	if isLike(call) {
		guess = patternShare
	}
	if len(call.Args) == 0 || call.Fn.Volatility != function.Immutable || !call.Fn.Strict {
		return guess
	}
	args := make([]value.Value, len(call.Args))
	for i, arg := range call.Args[1:] {
		if args[i+1], _ = constantOf(arg); args[i+1].IsNull() {
			return guess
		}
	}
	column := p.statistics(call.Args[0])
	if column == nil {
		return guess
	}
	return column.Matching(func(v value.Value) bool {
		args[0] = v
		result, err := call.Fn.Eval(&p.functions, args)
		return err == nil && result.Bool()
	})
}
