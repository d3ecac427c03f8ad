package engine

import (
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// requireCommittedLabels applies dialect.CommittedLabels to the constants of a planned statement.
func (s *Session) requireCommittedLabels(bound *plan.Statement) (err error) {
	committed := s.state.Editor.Committed()
	isNew := func(e plan.Expr) bool {
		if constant, ok := e.(*plan.Const); ok && err == nil {
			err = binder.RequireCommittedLabels(committed, constant.Value, constant.T)
		}
		return err != nil
	}
	plan.WalkNodes(bound.Root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) { plan.Contains(*e, isNew) })
	})
	return err
}
