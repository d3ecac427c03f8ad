package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Ending a transaction does nothing if there is none, but must not pass for success where one was lost.

func (s *Session) runCommit(ctx context.Context, node *ast.Commit) error {
	if err := s.refuseStrayEnd(); err != nil {
		return err
	}
	inside := s.control.Explicit()
	err := s.control.Commit(ctx, node.Chain)
	if inside {
		s.undoneInSQL = err != nil
	}
	return err
}

func (s *Session) runRollback(ctx context.Context, node *ast.Rollback) error {
	if err := s.refuseStrayEnd(); err != nil {
		return err
	}
	if s.control.Explicit() && s.control.UndoesAll(node) {
		s.undoneInSQL = true
	}
	s.streams.complete()
	return s.control.Rollback(ctx, node)
}

// refuseStrayEnd fails, once, the COMMIT or ROLLBACK of a transaction that the pool has rolled back.
func (s *Session) refuseStrayEnd() error {
	if s.control.Explicit() || s.control.Tx.Active() || s.abandoned == nil || !s.abandoned.Swap(false) {
		return nil
	}
	err := sqlerr.New(sqlerr.NoActiveTransaction, "there is no transaction in progress")
	err.Detail = "one begun in SQL was rolled back when its connection returned to the pool"
	return sqlerr.Hinted(err, "use db.Begin, or keep one connection with db.Conn")
}

// checkNotUndone fails if SQL has rolled back the transaction that Begin started, and begun no other.
func (s *Session) checkNotUndone() error {
	if s.control.Explicit() || !s.undoneInSQL {
		return nil
	}
	return sqlerr.New(sqlerr.NoActiveTransaction, "cannot commit: the transaction was rolled back by a statement inside it")
}
