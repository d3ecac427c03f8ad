package binder

import (
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// BindCopy binds COPY FROM as an insert of the rows of source, which has a column for each of names.
// It may have as many more, which say that a row takes the default in place of that value.
func BindCopy(env *Env, s *ast.Copy, names []ast.Ident, source *function.Table) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		w := b.startWrite(&ast.TableRef{Pos: s.Pos, Name: s.Table}, "copy to", false)
		in := insertion{writeState: w, names: names, overriding: ast.OverridingSystemValue, at: noPosition}
		scan := &plan.FunctionScan{Fn: source}
		for _, c := range source.Columns {
			scan.Columns = append(scan.Columns, b.newSlot(c.Name, c.Type, true))
		}
		t := w.base.table
		given := make([]plan.Expr, len(t.Columns))
		for i, position := range b.insertedColumns(in, len(names), noPosition) {
			c := &t.Columns[position]
			var e plan.Expr = b.ref(scan.Columns[i])
			if flag := len(names) + i; flag < len(scan.Columns) {
				fallback := b.coerce(b.defaultOrNull(t, c, noPosition), e.Type(), noPosition)
				e = &plan.Case{T: e.Type(), Whens: []plan.When{{Condition: b.ref(scan.Columns[flag]), Result: fallback}}, Else: e}
			}
			given[position] = b.assign(e, c.Type, c.Name, noPosition)
		}
		set := b.withDefaults(in, given)
		if w.node.Input, w.node.KeysByRow = scan, true; s.Where != nil {
			b.filterCopy(w, set, s.Where)
		}
		w.node.Actions = []plan.Action{{Kind: plan.InsertRow, Set: set}}
		b.finish(b.finishWrite(w, nil))
	})
}

// filterCopy applies WHERE to the rows that are about to be inserted, with their defaults.
func (b *binder) filterCopy(w *writeState, set []plan.Assignment, where ast.Expr) {
	row, columns := b.anotherRow(w).base, w.base.table.Columns
	row.requiredRights = nil // the values are the user's own
	values := make([]plan.Expr, len(columns))
	for _, a := range set {
		values[a.Column] = a.Value
	}
	computed := &plan.Project{Input: w.node.Input}
	for position, e := range values {
		if c := &columns[position]; c.Generated == nil {
			if e == nil {
				e = &plan.Const{T: c.Type}
			}
			output := b.computed(c.Name, e)
			computed.Outputs, row.slots[position] = append(computed.Outputs, output), output.Slot
		}
	}
	for i := range set {
		set[i].Value = b.ref(row.slots[set[i].Column])
	}
	b.block.show(row)
	b.block.clause = clause{name: "COPY FROM WHERE conditions", allows: noSubqueries}
	w.node.Input = filtered(computed, b.condition(where, "WHERE"))
	for position := range columns {
		if c := &columns[position]; c.Generated != nil && row.slots[position] != plan.NoSlot {
			b.fail(where.Offset(), sqlerr.InvalidColumnReference, "generated column %q cannot be used in a COPY FROM WHERE condition", c.Name)
		}
	}
}
