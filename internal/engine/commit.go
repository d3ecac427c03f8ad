package engine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// COMMIT and ROLLBACK do nothing outside a transaction. The checks here keep that from looking like success when a transaction was lost.

func (r *request) runCommit(node *ast.Commit) error {
	s := r.session
	if err := s.refuseStrayEnd(); err != nil {
		return err
	}
	inside, failed := s.state.Control.Explicit(), s.state.Control.Failed() != nil
	err := s.state.Control.Commit(r.ctx, node.Chain)
	if inside {
		s.undoneInSQL = failed || err != nil
	}
	return err
}

func (r *request) runRollback(node *ast.Rollback) error {
	s := r.session
	if err := s.refuseStrayEnd(); err != nil {
		return err
	}
	if s.state.Control.Explicit() && s.state.Control.UndoesAll(node) {
		s.undoneInSQL = true
	}
	s.openQueries.complete()
	return s.state.Control.Rollback(r.ctx, node)
}

// refuseStrayEnd fails, once, the COMMIT or ROLLBACK of a transaction that the pool has rolled back.
func (s *Session) refuseStrayEnd() error {
	if s.state.Control.Explicit() || s.state.Control.Tx.Active() || s.abandoned == nil || !s.abandoned.Swap(false) {
		return nil
	}
	err := sqlerr.New(sqlerr.NoActiveTransaction, "there is no transaction in progress")
	err.Detail = "one begun in SQL was rolled back when its connection returned to the pool"
	return sqlerr.Hinted(err, "use db.Begin, or keep one connection with db.Conn")
}

// checkNotUndone fails if SQL has rolled back the transaction that Begin started, and begun no other.
func (s *Session) checkNotUndone() error {
	if s.state.Control.Explicit() || !s.undoneInSQL {
		return nil
	}
	return sqlerr.New(sqlerr.NoActiveTransaction, "cannot commit: the transaction was rolled back by a statement inside it")
}

// readsOnlyVariables recognizes SELECT @@TRANCOUNT and IF @@ERROR <> 0, which a failed transaction still answers.
func readsOnlyVariables(node ast.Statement) bool {
	query, ok := node.(*ast.Query)
	if !ok || query.With != nil {
		return false
	}
	selected, ok := query.Body.(*ast.Select)
	if !ok || selected.From != nil {
		return false
	}
	variables, others := 0, 0
	count := func(e ast.Expr) bool {
		switch e.(type) {
		case *ast.Variable:
			variables++
		case *ast.Literal, *ast.Unary, *ast.Binary, *ast.Logical:
		default:
			others++
		}
		return true
	}
	ast.Walk(selected.Where, count)
	for _, item := range selected.Items {
		ast.Walk(item.Expr, count)
	}
	return variables > 0 && others == 0
}
