package binder

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// onConflict binds ON CONFLICT. The existing row is in sight.
func (b *binder) onConflict(w *writeState, s *ast.OnConflict) *plan.OnConflict {
	conflict := &plan.OnConflict{Arbiters: b.arbiters(w, s)}
	if len(s.Set) == 0 {
		return conflict
	}
	k, proposed := b.block, b.anotherRow(w)
	proposed.top.name, proposed.top.aliased = ast.NewIdent(s.Pos, "excluded"), true
	// NOT NULL says nothing about a row that is only proposed.
	proposed.base.nullExtended = true
	b.add(proposed.top)
	k.visible = k.from
	update := &plan.Action{Kind: plan.UpdateRow, Matched: true, Set: b.assignments(w, s.Set)}
	if s.Where != nil {
		k.clause = clause{name: "WHERE"}
		update.Condition = b.condition(s.Where, "WHERE")
	}
	// The row in the way may be one that a view hides. It is neither changed nor shown to any expression.
	for _, layer := range slices.Backward(w.views) {
		if b.hidesRows(layer.rel) && layer.where != nil {
			shown := plan.When{Condition: b.viewCondition(layer), Result: cmp.Or[plan.Expr](update.Condition, boolean(true))}
			update.Condition = &plan.Case{Whens: []plan.When{shown}, Else: boolean(false), T: booleanType}
		}
	}
	k.from = k.from[:len(k.from)-1]
	conflict.Update, conflict.Excluded = update, proposed.base.slots
	return conflict
}

// arbiters returns the unique indexes whose conflicts the clause handles.
func (b *binder) arbiters(w *writeState, s *ast.OnConflict) (indexes []*catalog.Index) {
	t, at := w.base.table, s.Offset()
	switch {
	case !s.Constraint.IsZero():
		indexes = []*catalog.Index{b.uniqueConstraint(w, s.Constraint)}
	case s.Target != nil:
		indexes = b.inferArbiters(w, s)
	case len(s.Set) > 0:
		b.raise(at, sqlerr.Hinted(sqlerr.New(sqlerr.SyntaxError, "ON CONFLICT DO UPDATE requires inference specification or constraint name"),
			"for example, ON CONFLICT (column_name)"))
	default:
		indexes = slices.DeleteFunc(slices.Clone(t.Indexes), func(x *catalog.Index) bool { return !x.Unique })
	}
	for _, index := range indexes {
		if index.Timing != catalog.NotDeferrable {
			b.fail(at, sqlerr.NotInPrerequisiteState, "ON CONFLICT does not support the deferrable constraint %q as an arbiter", index.Name)
		}
	}
	return indexes
}

func (b *binder) uniqueConstraint(w *writeState, name ast.Ident) *catalog.Index {
	t := w.base.table
	index := t.IndexOf(name)
	if index == nil || !index.Unique {
		err := sqlerr.New(sqlerr.UndefinedObject, "unique constraint %q for table %q does not exist", name.Name, t.Name)
		b.raise(name.Offset(), sqlerr.Suggest(err, name.Name, slices.Values(indexNames(t))))
	}
	for _, key := range index.Keys {
		b.requireOn(w.base, catalog.Select, key.Column, name.Offset())
	}
	return index
}

var arbiterClause = clause{name: "the target of ON CONFLICT", allows: noSubqueries}

// inferArbiters returns the unique indexes on exactly the listed keys whose predicates the clause repeats.
func (b *binder) inferArbiters(w *writeState, s *ast.OnConflict) (indexes []*catalog.Index) {
	b.block.clause = arbiterClause
	keys := b.exprs(s.Target)
	var known []plan.Expr
	if s.TargetWhere != nil {
		known = plan.Conjuncts(b.condition(s.TargetWhere, "WHERE"))
	}
	t, m := w.base.table, b.matcherIn(b.block)
	within := func(some, all []plan.Expr) bool {
		return !slices.ContainsFunc(some, func(x plan.Expr) bool {
			return !slices.ContainsFunc(all, func(y plan.Expr) bool { return m.Same(x, y) })
		})
	}
	valueOf := func(id catalog.ColumnID) plan.Expr {
		if c := t.Column(id); c.Hidden {
			return b.overRow(t, w.base.slots, c.Generated, value.Type{}, s.Offset())
		}
		return &plan.Ref{Slot: w.base.slots[t.Position(id)]}
	}
	for _, index := range t.Indexes {
		if !index.Unique {
			continue
		}
		indexed := make([]plan.Expr, len(index.Keys))
		for i, key := range index.Keys {
			indexed[i] = valueOf(key.Column)
		}
		if within(indexed, keys) && within(keys, indexed) && (index.Predicate == 0 || within(plan.Conjuncts(valueOf(index.Predicate)), known)) {
			indexes = append(indexes, index)
		}
	}
	if indexes == nil {
		b.fail(s.Offset(), sqlerr.InvalidColumnReference, "there is no unique or exclusion constraint matching the ON CONFLICT specification")
	}
	return indexes
}
