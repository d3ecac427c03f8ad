package routine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Caller is a statement that sets off a trigger or calls a function, and is suspended while that runs.
type Caller interface {
	// View returns the snapshot that the statement reads.
	View() *table.Snapshot
	// TablesInUse lists the tables that it reads or writes.
	TablesInUse() []*catalog.Table
}

func (m *Machine) suspend(caller Caller) { m.suspended = append(m.suspended, caller) }

func (m *Machine) resumeCaller() {
	last := len(m.suspended) - 1
	m.suspended[last], m.suspended = nil, m.suspended[:last]
}

// open starts a statement, but refuses DDL on a table that a suspended statement is using.
func (m *Machine) open(ctx context.Context, p statement.Prepared, args []value.Value) (statement.Rows, error) {
	if len(m.suspended) == 0 {
		return m.runner.Open(ctx, p, args)
	}
	switch p.Nested().Node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge, *ast.Call:
		return m.runner.Open(ctx, p, args)
	}
	control, editor := m.session.Control, m.session.Editor
	mark, before := control.Mark(), editor.Snapshot()
	rows, err := m.runner.Open(ctx, p, args)
	if err != nil || !editor.Changed() {
		return rows, err
	}
	if err := m.checkTablesKept(before); err != nil {
		_, err = rows.Close(err)
		control.RollbackTo(mark)
		return nil, err
	}
	return rows, nil
}

// checkTablesKept fails if a trigger or function has changed a table under a statement that is using it.
func (m *Machine) checkTablesKept(before *catalog.Snapshot) error {
	after := m.session.Editor.Snapshot()
	for _, caller := range m.suspended {
		for _, t := range caller.TablesInUse() {
			if before.Table(t.ID) != after.Table(t.ID) {
				return sqlerr.New(sqlerr.ObjectInUse, "cannot change table %q: the statement that set off this trigger or function is using it", t.Name)
			}
		}
	}
	return nil
}
