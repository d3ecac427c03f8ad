package routine

import (
	"context"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// ControlTransaction carries out, or refuses, those statements about the transaction that differ inside a routine.
func (m *Machine) ControlTransaction(ctx context.Context, node ast.Statement) (done bool, err error) {
	switch node := node.(type) {
	case *ast.Commit:
		if err = m.mayControl("COMMIT"); err == nil {
			err = m.commit(ctx)
		}
		return true, err
	case *ast.Rollback:
		if err = m.mayControl("ROLLBACK"); err != nil || !m.session.Control.UndoesAll(node) {
			return err != nil, err
		}
		return true, m.restart(ctx, false)
	case *ast.Begin:
		err = m.mayControl("BEGIN")
	case *ast.Savepoint:
		err = m.mayControl("SAVEPOINT")
	case *ast.Release:
		err = m.mayControl("RELEASE SAVEPOINT")
	case *ast.SetTransaction:
		err = m.mayControl("SET TRANSACTION")
	}
	return err != nil, err
}

func (m *Machine) mayControl(what string) error {
	switch {
	case m.insideStatement():
		return sqlerr.New(sqlerr.InvalidTransactionTermination, "%s is not allowed while a trigger or function is running", what)
	case m.atomicBlocks > 0:
		return sqlerr.New(sqlerr.InvalidTransactionTermination, "%s is not allowed inside BEGIN ATOMIC", what)
	}
	return m.session.Control.Failed()
}

// commit only counts down a BEGIN TRAN that a procedure has nested in another.
func (m *Machine) commit(ctx context.Context) error {
	if control := m.session.Control; control.Count() > max(m.callerCount, 1) {
		return control.Commit(ctx, false)
	}
	return m.restart(ctx, true)
}

// restart ends the work so far. The caller's transaction, if it had one, stays open for it to end.
func (m *Machine) restart(ctx context.Context, commit bool) error {
	control := m.session.Control
	control.Unnest(m.callerCount)
	return control.Restart(ctx, commit)
}

// Atomically runs the statements of a BEGIN ATOMIC block, inside which no routine may end the transaction.
func (m *Machine) Atomically(run func() error) error {
	m.atomicBlocks++
	defer func() { m.atomicBlocks-- }()
	return run()
}
