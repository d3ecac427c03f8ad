package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (b *binder) update(s *ast.Update) result {
	w := b.startWrite(s.Table, "update", true)
	b.selectRows(w, s.From, s.Top, s.Hints, s.Where, s.CurrentOf, func() {
		w.node.Actions = []plan.Action{{Kind: plan.UpdateRow, Matched: true, Set: b.assignments(w, s.Set)}}
	})
	return b.finishWrite(w, s.Returning)
}

func (b *binder) delete(s *ast.Delete) result {
	w := b.startWrite(s.Table, "delete from", true)
	b.selectRows(w, s.Using, s.Top, s.Hints, s.Where, s.CurrentOf, func() {
		b.requireThrough(w.target, catalog.Delete, 0, s.Table.Offset())
		w.node.Actions = []plan.Action{{Kind: plan.DeleteRow, Matched: true}}
	})
	return b.finishWrite(w, s.Returning)
}

// selectRows binds the input of an UPDATE or DELETE, and its action once the tables are in sight.
func (b *binder) selectRows(w *writeState, from []ast.TableExpr, top *ast.Top, hints []ast.Hint, condition ast.Expr, cursor ast.Ident, action func()) {
	k, node := b.block, b.rowsOf(w.target)
	if from != nil {
		node = &plan.Join{Left: node, Right: b.fromList(from)}
		b.checkNameIsFree(k.from, w.top)
	}
	k.from = slices.Insert(k.from, 0, entry{relation: w.top})
	k.visible = k.from
	b.applyHints(hints)
	where := b.where(condition)
	if !cursor.IsZero() {
		where.filter = recheckCondition{expr: b.currentOf(w, cursor)}
	}
	action()
	w.node.Input = b.restrict(node, where)
	w.node.Target = b.planTarget(w.target, b.appendRecheck(b.viewConditions(w.target), where.filter))
	if top != nil {
		b.limitWrite(w, top, where.filter, from != nil)
	}
}

// limitWrite applies TOP, which counts each row of the target once. A row is counted only when it
// is locked and still meets the condition, so writers side by side each get their full number.
func (b *binder) limitWrite(w *writeState, top *ast.Top, condition recheckCondition, joined bool) {
	input := w.node.Input
	if joined {
		input = &plan.Unique{Input: input, Keys: []plan.Expr{b.ref(b.rowID(w.base))}, On: true}
	}
	if !top.Percent { // a share needs all the rows first, and would lock those that it leaves
		target := b.planTarget(w.target, b.appendRecheck(b.viewConditions(w.target), condition))
		input = &plan.LockRows{Input: input, Targets: []plan.Target{target}, Strength: ast.ForNoKeyUpdate}
	}
	w.node.Input = b.limitedByTop(input, top)
}

func (b *binder) limitedByTop(input plan.Node, top *ast.Top) plan.Node {
	countType := bigintType
	if top.Percent {
		countType = doubleType
	}
	return &plan.Limit{Input: input, Count: b.count(top.Count, countType, "TOP"), Percent: top.Percent}
}

func (b *binder) currentOf(w *writeState, cursor ast.Ident) plan.Expr {
	at := cursor.Offset()
	if b.env.Cursor == nil {
		b.fail(at, sqlerr.InvalidCursorName, "cursor %q does not exist", cursor.Name)
	}
	table, index, err := b.env.Cursor(cursor)
	b.check(at, err)
	if table != w.base.table.ID {
		b.fail(at, sqlerr.InvalidCursorState, "cursor %q is not a simply updatable scan of table %q", cursor.Name, w.base.table.Name)
	}
	return &plan.Compare{Op: plan.Equal, Left: b.ref(b.rowID(w.base)), Right: b.variable(index, bigintType)}
}

// assignments binds a SET list.
func (b *binder) assignments(w *writeState, list []ast.Assignment) []plan.Assignment {
	b.block.clause = clause{name: "UPDATE", allows: b.block.clause.allows & rowNumbers}
	set, assigned := make([]plan.Assignment, 0, len(list)), make([]bool, len(w.base.slots))
	for _, a := range list {
		b.leaveOpen(a.Value)
	}
	for _, a := range list {
		if a.Table != nil {
			if rel, _ := b.relationNamed(a.Table); rel != w.top {
				b.fail(a.Table.Offset(), sqlerr.UndefinedColumn, "SET names table %q, but the table being updated is %q", a.Table, w.top.name.Name)
			}
		}
		for i, name := range a.Columns {
			position := b.writtenColumn(b.targetColumn(w.target, name), catalog.Update, name.Offset())
			if assigned[position] {
				b.fail(name.Offset(), sqlerr.SyntaxError, "multiple assignments to same column %q", name.Name)
			}
			assigned[position] = true
			if e := b.assignedValue(w.base.table, &w.base.table.Columns[position], a, i); e != nil {
				set = append(set, plan.Assignment{Column: position, Value: e})
			}
		}
	}
	return set
}

// assignedValue binds the value for the ith column of an assignment. It is nil for a generated column.
func (b *binder) assignedValue(t *catalog.Table, c *catalog.Column, a ast.Assignment, i int) plan.Expr {
	at := a.Value.Offset()
	switch {
	case isDefault(a.Value) && c.Generated != nil:
		return nil
	case isDefault(a.Value):
		return b.defaultOrNull(t, c, at)
	case c.Generated != nil || c.IdentityAlways:
		b.raise(a.Columns[i].Offset(), generatedAlways(c, "column %q can only be updated to DEFAULT"))
	case len(a.Columns) == 1:
		return b.wanted(a.Value, c.Type, c.Name)
	}
	// Each column runs the subquery for itself, so all runs must find the same row.
	q, volatiles := a.Value.(*ast.Subquery).Query, b.volatiles
	var r result
	b.rebind(b.nameScope, func() { r = b.subquery(q) })
	switch {
	case len(r.columns) != len(a.Columns):
		b.fail(at, sqlerr.SyntaxError, "number of columns does not match number of values")
	case b.volatiles > volatiles:
		b.raise(at, sqlerr.Hinted(sqlerr.Unsupported("assigning several columns from a subquery with volatile functions"), "use UPDATE ... FROM"))
	}
	r.columns = r.columns[i : i+1]
	return b.assign(b.subqueryOf(plan.ScalarSubquery, nil, r, b.typeOfSlot(r.columns[0].slot)), c.Type, c.Name, at)
}

func generatedAlways(c *catalog.Column, format string) *sqlerr.Error {
	err := sqlerr.New(sqlerr.GeneratedAlways, format, c.Name)
	err.ColumnName, err.Detail = c.Name, "it is a generated column"
	if c.Generated == nil {
		err.Detail = "it is an identity column defined as GENERATED ALWAYS"
	}
	return err
}
