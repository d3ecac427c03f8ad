package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// request adapts a cursor to statement.Request, which is what a family of statements is given.
type request cursor

var _ statement.Request = (*request)(nil)

func (r *request) Context() context.Context { return r.ctx }
func (r *request) Session() *session.State  { return &r.session.state }
func (r *request) Arguments() []value.Value { return r.args }
func (r *request) Start() *transaction.Mark { return &r.mark }

func (r *request) Env(schema *catalog.Snapshot) *binder.Env {
	env := r.session.state.Env(schema)
	r.stmt.script.addArguments(env, r.args)
	return env
}

// keptBinding is a family's binding of a statement, with what it depends on.
type keptBinding struct {
	key     planKey
	binding statement.Binding
}

func (r *request) Binding(schema *catalog.Snapshot) statement.Binding {
	if kept := r.stmt.binding.Load(); kept != nil && kept.key == r.session.planKey(schema) {
		return kept.binding
	}
	return nil
}

func (r *request) SetBinding(schema *catalog.Snapshot, b statement.Binding) {
	r.stmt.binding.Store(&keptBinding{r.session.planKey(schema), b})
}

func (r *request) Inner(node ast.Statement) statement.Prepared { return r.stmt.inner(node) }

func (r *request) Values(bind func(*binder.Env) (*plan.Statement, error)) statement.Prepared {
	return &prepared{node: &ast.Query{}, script: r.stmt.script, bind: bind, expression: true}
}

func (r *request) Compute(values statement.Prepared) ([]value.Value, error) {
	x, err := r.session.startStatement(r.ctx, values.(*prepared), r.args)
	if err != nil {
		return nil, err
	}
	defer x.Close()
	if _, err := x.Next(); err != nil {
		return nil, err
	}
	return x.Row(make([]value.Value, 0, len(x.plan.Columns))), nil
}

func (r *request) SetRowsAffected(n int64) { r.result.RowsAffected = n }

func (r *request) SetRows(columns []plan.Column, rows [][]value.Value) {
	r.columns, r.buffered = columns, rows
}

func (r *request) SetSource(columns []plan.Column, source statement.RowSource, streams bool) {
	if r.columns, r.source = columns, source; !streams {
		(*cursor)(r).buffer()
	}
}
