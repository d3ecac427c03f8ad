package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// columnExpr returns the expression over the scan's slots whose values a column of
// an index holds, or nil if the statement cannot mention it. It serves for matching
// only, and never enters a plan.
func (a *accessPlanner) columnExpr(id catalog.ColumnID) plan.Expr {
	position := a.scan.Table.Position(id)
	if column := &a.scan.Table.Columns[position]; column.Hidden {
		return a.hiddenExpr(position)
	} else if slot := a.scan.Columns[position]; slot != plan.NoSlot {
		return &plan.Ref{Slot: slot, T: column.Type}
	}
	return nil
}

func (a *accessPlanner) hiddenExpr(position int) plan.Expr {
	if a.env.Rules == nil {
		return nil
	}
	rules, err := a.env.Rules(a.scan.Table)
	eval.Check(err)
	at := slices.IndexFunc(rules.Generated, func(g plan.Assignment) bool { return g.Column == position })
	if at < 0 {
		return nil
	}
	// The rules have a frame of their own. What is not a column of the scan goes past the end of ours.
	foreign := plan.Slot(len(a.stmt.Slots) + 1)
	return bare(plan.Rewrite(a.fold(rules.Generated[at].Value), func(e plan.Expr) plan.Expr {
		switch e := e.(type) {
		case *plan.Let:
			return &plan.Let{Slot: foreign + e.Slot, Value: e.Value, Body: e.Body}
		case *plan.Ref:
			if i := slices.Index(rules.Row, e.Slot); i >= 0 && a.scan.Columns[i] != plan.NoSlot {
				return &plan.Ref{Slot: a.scan.Columns[i], T: e.T}
			}
			return &plan.Ref{Slot: foreign + e.Slot, T: e.T}
		}
		return e
	}))
}

// indexShare estimates the share of the table's rows that a partial index holds.
func (a *accessPlanner) indexShare(index *catalog.Index) float64 {
	if a.tableRows >= sampledTableRows {
		if column := a.env.Stats.Column(a.scan.Table, a.scan.Table.Column(index.Predicate)); column != nil {
			return column.Equal(value.NewBool(true))
		}
	}
	return openRangeShare
}

// implied reports whether goal is sure to be true of every row that passes conds.
func implied(goal plan.Expr, conds []plan.Expr, local plan.SlotSet) bool {
	if and, ok := goal.(*plan.And); ok {
		return !slices.ContainsFunc(and.Terms, func(term plan.Expr) bool { return !implied(term, conds, local) })
	}
	if isTrue(goal) || containsExpr(conds, goal) {
		return true
	}
	if or, ok := goal.(*plan.Or); ok {
		return slices.ContainsFunc(or.Terms, func(term plan.Expr) bool { return implied(term, conds, local) })
	}
	wide, ok := restrictionOf(goal, local)
	if !ok || !wide.exact {
		return false
	}
	return slices.ContainsFunc(conds, func(cond plan.Expr) bool {
		narrow, ok := restrictionOf(cond, local)
		return ok && plan.SameExpr(narrow.operand, wide.operand) && narrow.within(&wide)
	})
}

// within reports whether every value that r admits is sure to pass wide, which restricts the same operand.
func (r *restriction) within(wide *restriction) bool {
	switch {
	case r.matchNull:
		return false
	case wide.kind == notNull:
		return true
	case r.kind == equalTo:
		return wide.admits(r.value)
	case r.kind == oneOf:
		return r.list != nil && !slices.ContainsFunc(r.list, func(e plan.Expr) bool { return !wide.admits(e) })
	}
	return r.kind == wide.kind && (wide.admits(r.value) || !r.inclusive && isConstant(r.value) && plan.SameExpr(r.value, wide.value))
}

// admits reports whether e is a constant that is sure to pass r.
func (r *restriction) admits(e plan.Expr) bool {
	v, known := constantOf(e)
	compares := func(limit plan.Expr, sign int, orEqual bool) bool {
		bound, fixed := constantOf(limit)
		if !known || !fixed || v.IsNull() || bound.IsNull() {
			return false
		}
		order := value.Compare(v, bound)
		return order == sign || order == 0 && orEqual
	}
	switch r.kind {
	case equalTo:
		return compares(r.value, 0, true)
	case above:
		return compares(r.value, 1, r.inclusive)
	case below:
		return compares(r.value, -1, r.inclusive)
	}
	return slices.ContainsFunc(r.list, func(item plan.Expr) bool { return compares(item, 0, true) })
}
