package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// controlTransaction carries out, or refuses, those statements about the transaction that differ inside a routine.
func (h *routineHost) controlTransaction(ctx context.Context, node ast.Statement) (done bool, err error) {
	switch node := node.(type) {
	case *ast.Commit:
		if err = h.mayControl("COMMIT"); err == nil {
			err = h.commit(ctx)
		}
		return true, err
	case *ast.Rollback:
		if err = h.mayControl("ROLLBACK"); err != nil || !h.session.control.UndoesAll(node) {
			return err != nil, err
		}
		return true, h.restart(ctx, false)
	case *ast.Begin:
		err = h.mayControl("BEGIN")
	case *ast.Savepoint:
		err = h.mayControl("SAVEPOINT")
	case *ast.Release:
		err = h.mayControl("RELEASE SAVEPOINT")
	case *ast.SetTransaction:
		err = h.mayControl("SET TRANSACTION")
	}
	return err != nil, err
}

func (h *routineHost) mayControl(what string) error {
	switch {
	case h.InsideStatement():
		return sqlerr.New(sqlerr.InvalidTransactionTermination, "%s is not allowed while a trigger or function is running", what)
	case h.atomic > 0:
		return sqlerr.New(sqlerr.InvalidTransactionTermination, "%s is not allowed inside BEGIN ATOMIC", what)
	}
	return h.session.control.Failed()
}

// commit only counts down a BEGIN TRAN that a procedure has nested in another.
func (h *routineHost) commit(ctx context.Context) error {
	if control := h.session.control; control.Count() > max(h.callerCount, 1) {
		return control.Commit(ctx, false)
	}
	return h.restart(ctx, true)
}

// restart ends the work so far. The caller's transaction, if it had one, stays open for it to end.
func (h *routineHost) restart(ctx context.Context, commit bool) error {
	control := h.session.control
	control.Unnest(h.callerCount)
	return control.Restart(ctx, commit)
}
