package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// writeState is the state of one INSERT, UPDATE, DELETE or MERGE.
type writeState struct {
	*target  // the existing row
	node     *plan.Write
	resolved resolvedName
	ref      *ast.TableRef
	verb     string
}

// startWrite resolves the target of a write and enters its block, which finishWrite leaves.
func (b *binder) startWrite(ref *ast.TableRef, verb string, scanned bool) *writeState {
	b.enter()
	w := &writeState{resolved: b.findTarget(ref, verb), ref: ref, verb: verb}
	w.target = b.openTarget(w.resolved, ref, verb, scanned)
	table := w.base.table
	w.node = &plan.Write{Target: plan.Target{Table: table, Old: w.base.slots}}
	w.node.HideValues = !b.userText.rights.Allows(table, catalog.Select, 0)
	b.statement.Writes = true
	return w
}

// anotherRow returns a second row of the table being written, under the same names.
func (b *binder) anotherRow(w *writeState) *target {
	return b.openTarget(w.resolved, w.ref, w.verb, false)
}

// finishWrite binds what reads the row as written: check options and RETURNING.
func (b *binder) finishWrite(w *writeState, returning []ast.SelectItem) result {
	defer b.leave()
	for i := range w.node.Actions {
		b.conformToColumns(w.base.table, &w.node.Actions[i])
	}
	if conflict := w.node.OnConflict; conflict != nil && conflict.Update != nil {
		b.conformToColumns(w.base.table, conflict.Update)
	}
	if returning == nil && w.views == nil {
		w.node.New = make([]plan.Slot, len(w.base.slots))
		return result{node: w.node}
	}
	written := b.anotherRow(w)
	w.node.New = written.base.slots
	if slices.ContainsFunc(w.node.Actions, func(a plan.Action) bool { return a.Kind == plan.InsertRow || a.Kind == plan.UpdateRow }) {
		w.node.ViewChecks = b.viewChecks(written)
	}
	if returning == nil {
		return result{node: w.node}
	}
	k := b.block
	k.from = slices.Clone(k.from)
	k.from[slices.IndexFunc(k.from, func(e entry) bool { return e.relation == w.top })].relation = written.top
	k.visible, k.clause = k.from, clause{name: "RETURNING"}
	list := b.expand(returning)
	b.bindItems(&list)
	return b.settleColumns(b.deliver(w.node, &list))
}

// viewChecks returns the conditions that WITH CHECK OPTION puts on a written row, innermost first.
func (b *binder) viewChecks(written *target) (checks []plan.Check) {
	cascaded := false
	for _, layer := range slices.Backward(written.views) {
		option := layer.view.CheckOption
		if (cascaded || option != catalog.NoCheckOption) && layer.where != nil {
			checks = append(checks, plan.Check{Name: layer.view.Name, Condition: b.viewCondition(layer)})
		}
		cascaded = cascaded || option == catalog.CascadedCheckOption
	}
	slices.Reverse(checks)
	return checks
}

// defaultOrNull is the value of the word DEFAULT for a column.
func (b *binder) defaultOrNull(t *catalog.Table, c *catalog.Column, at int) plan.Expr {
	if e := b.defaultOf(t.Owner, c, at); e != nil {
		return e
	}
	return &plan.Const{T: c.Type}
}

func isDefault(e ast.Expr) bool {
	_, ok := e.(*ast.Default)
	return ok
}
