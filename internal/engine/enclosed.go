package engine

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
)

func (r *request) Open(ctx context.Context, bind func(*binder.Env) (*plan.Statement, error)) (statement.Rows, error) {
	return (*nestedRunner)(r.session).Open(ctx, &prepared{node: &ast.Query{}, script: r.stmt.script, bind: bind, enclosed: true}, r.args)
}

// runsOnDemand reports whether the statement does nothing until its rows are asked for, even if it writes or locks.
func (stmt *prepared) runsOnDemand() bool {
	return stmt.enclosed || stmt.script.body != nil && stmt.script.body.Drained
}

// runAtCursor starts an UPDATE or a DELETE. WHERE CURRENT OF in a routine has been resolved to one of its own cursors.
func (r *request) runAtCursor(name ast.Ident) error {
	s := r.session
	if name.IsZero() || r.stmt.script.body != nil {
		return r.runPlanned()
	}
	table, rowID, err := s.cursors.CurrentRow(s.state.Editor.Snapshot(), name)
	if err != nil {
		return err
	}
	node, index := r.stmt.node, len(r.args)
	r.stmt, r.args = r.stmt.inner(node), append(slices.Clip(r.args), rowID)
	r.stmt.bind = func(env *binder.Env) (*plan.Statement, error) {
		env.Cursor = func(asked ast.Ident) (catalog.ID, int, error) {
			if asked.Word() != name.Word() {
				return catalog.NoID, 0, sqlerr.Unsupported("naming two cursors in one statement")
			}
			return table, index, nil
		}
		return binder.Bind(env, node)
	}
	return r.runPlanned()
}

// withoutCursor returns the statement less any WHERE CURRENT OF, whose cursor need not exist until it runs.
func (stmt *prepared) withoutCursor() *prepared {
	switch node := stmt.node.(type) {
	case *ast.Update:
		if !node.CurrentOf.IsZero() {
			all := *node
			all.CurrentOf = ast.Ident{}
			return stmt.inner(&all)
		}
	case *ast.Delete:
		if !node.CurrentOf.IsZero() {
			all := *node
			all.CurrentOf = ast.Ident{}
			return stmt.inner(&all)
		}
	}
	return stmt
}
