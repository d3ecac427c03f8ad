package write

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// AffectedTables is the tables that must keep their shape while a statement runs.
type AffectedTables struct {
	Written   []*catalog.Table // by the statement or its cascades
	Consulted []*catalog.Table // to check constraints, or to lock rows
	// Nests says that triggers or functions may run other statements inside it.
	Nests bool
}

// Write adds a table that may be written, and reports whether it is new.
func (r *AffectedTables) Write(t *catalog.Table) bool {
	if slices.Contains(r.Written, t) {
		return false
	}
	r.Written = append(r.Written, t)
	r.Consulted = slices.DeleteFunc(r.Consulted, func(other *catalog.Table) bool { return other == t })
	return true
}

// Consult adds a table that may be read.
func (r *AffectedTables) Consult(t *catalog.Table) {
	if !slices.Contains(r.Written, t) && !slices.Contains(r.Consulted, t) {
		r.Consulted = append(r.Consulted, t)
	}
}

// effect is one thing that may happen to rows of a table.
type effect struct {
	table  *catalog.Table
	event  Event
	column catalog.ColumnID // that an update sets
}

// TablesAffectedBy returns what a statement may write and consult. Its triggers and functions answer for themselves.
func TablesAffectedBy(schema *catalog.Snapshot, stmt *plan.Statement) (r AffectedTables) {
	var queue []effect
	seen := make(map[effect]bool)
	add := func(e effect) {
		if !seen[e] {
			seen[e], queue = true, append(queue, e)
		}
	}
	addAction := func(t *catalog.Table, a *plan.Action) {
		switch a.Kind {
		case plan.InsertRow:
			add(effect{table: t, event: Insert})
		case plan.DeleteRow:
			add(effect{table: t, event: Delete})
		case plan.UpdateRow:
			for _, set := range a.Set {
				add(effect{t, Update, t.Columns[set.Column].ID})
			}
		}
	}
	plan.WalkNodes(stmt.Root, func(n plan.Node) {
		switch n := n.(type) {
		case *plan.LockRows:
			for i := range n.Targets {
				r.Consult(n.Targets[i].Table)
			}
		case *plan.Write:
			r.Write(n.Table)
			for i := range n.Actions {
				addAction(n.Table, &n.Actions[i])
			}
			if n.OnConflict != nil && n.OnConflict.Update != nil {
				addAction(n.Table, n.OnConflict.Update)
			}
		}
	})
	for i := 0; i < len(queue); i++ {
		r.follow(schema, queue[i], add)
	}
	r.Nests = runsOtherStatements(schema, stmt.Root) ||
		slices.ContainsFunc(r.Written, func(t *catalog.Table) bool { return schema.TriggersOn(t.ID) != nil })
	return r
}

// follow notes an effect, and adds those that foreign keys make of it.
func (r *AffectedTables) follow(schema *catalog.Snapshot, e effect, add func(effect)) {
	t := e.table
	r.Write(t)
	touches := func(columns []catalog.ColumnID) bool {
		return e.event != Update || schema.TriggersOn(t.ID) != nil ||
			slices.ContainsFunc(columns, func(id catalog.ColumnID) bool { return id == e.column || t.Column(id).Generated != nil })
	}
	for _, key := range t.ForeignKeys {
		if e.event != Delete && touches(key.Columns) {
			r.Consult(schema.Table(key.Parent))
		}
	}
	if e.event == Insert {
		return
	}
	for _, reference := range schema.ReferencesTo(t.ID) {
		action := reference.Key.OnUpdate
		if e.event == Delete {
			action = reference.Key.OnDelete
		}
		switch {
		case !touches(reference.Key.ParentColumns):
		case action == catalog.NoAction || action == catalog.Restrict:
			r.Consult(reference.Child)
		case action == catalog.Cascade && e.event == Delete:
			add(effect{table: reference.Child, event: Delete})
		default:
			for _, id := range reference.Key.Columns {
				add(effect{reference.Child, Update, id})
			}
		}
	}
}
