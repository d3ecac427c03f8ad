package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// merge joins the source to the target, as far outward as its WHEN clauses need.
func (b *binder) merge(s *ast.Merge) result {
	w := b.startWrite(s.Table, "merge into", true)
	k := b.block
	if w.top.requiredRights != nil {
		// Even one that does nothing tells which rows match.
		b.require(w.top.requiredRights, w.top.object, catalog.AnyColumn, s.Table.Offset(), catalog.Select, catalog.Insert, catalog.Update, catalog.Delete)
	}
	join := &plan.Join{Left: b.tableExpr(s.Source, false), Right: b.rowsOf(w.target)}
	source := slices.Clip(k.from)
	b.add(w.top)

	subqueries := b.subqueries
	k.visible, k.clause = k.from, clause{name: "JOIN conditions"}
	join.Condition = b.condition(s.On, "JOIN/ON")
	recheck := b.appendRecheck(nil, b.recheckCondition(join.Condition, []ast.Expr{s.On}, subqueries))

	handles := func(match ast.MergeMatch) bool {
		return slices.ContainsFunc(s.Whens, func(when ast.MergeWhen) bool { return when.Match == match })
	}
	if handles(ast.NotMatched) {
		join.Kind = plan.LeftJoin
	}
	var sourceMark plan.Expr // NULL where a target row has no source row
	if handles(ast.NotMatchedBySource) {
		mark := b.computed("source", boolean(true))
		join.Left, sourceMark = projected(join.Left, []plan.Output{mark}), b.ref(mark.Slot)
		if join.Kind = plan.RightJoin; handles(ast.NotMatched) {
			join.Kind = plan.FullJoin
		}
		nullExtend(source, &join.Left)
		recheck = []plan.Expr{anyOf([]plan.Expr{&plan.IsNull{Operand: sourceMark}, plan.Conjoin(recheck)})}
	}

	for _, when := range s.Whens {
		k.visible = [...][]entry{ast.Matched: k.from, ast.NotMatched: source, ast.NotMatchedBySource: k.from[len(source):]}[when.Match]
		w.node.Actions = append(w.node.Actions, b.mergeAction(w, when, sourceMark))
	}
	w.node.Input, w.node.Merge = join, true
	w.node.Target = b.planTarget(w.target, append(b.viewConditions(w.target), recheck...))
	return b.finishWrite(w, s.Returning)
}

func (b *binder) mergeAction(w *writeState, when ast.MergeWhen, sourceMark plan.Expr) plan.Action {
	action := plan.Action{Kind: plan.SkipRow, Matched: when.Match != ast.NotMatched}
	b.block.clause = clause{name: "MERGE"}
	var terms []plan.Expr
	if sourceMark != nil {
		terms = append(terms, &plan.IsNull{Operand: sourceMark, Negated: when.Match != ast.NotMatchedBySource})
	}
	if when.Cond != nil {
		terms = append(terms, b.condition(when.Cond, "WHEN"))
	}
	action.Condition = plan.Conjoin(terms)
	switch when.Action {
	case ast.MergeInsert:
		in := insertion{writeState: w, names: when.Columns, overriding: when.Overriding, at: when.Offset()}
		action.Kind, action.Set = plan.InsertRow, b.insertRow(in, when.Values)
	case ast.MergeUpdate:
		action.Kind, action.Set = plan.UpdateRow, b.assignments(w, when.Set)
	case ast.MergeDelete:
		b.requireThrough(w.target, catalog.Delete, 0, when.Offset())
		action.Kind = plan.DeleteRow
	}
	return action
}
