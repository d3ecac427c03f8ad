package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/configure"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/job"
	"github.com/solidgo/solidgo/internal/statement/routine"
)

// shape is what a statement takes and gives. A parameter that it leaves out, or without a type, is text.
type shape struct {
	params  []plan.Parameter
	columns []plan.Column
	effects bool
}

// shape finds that of the request's statement without running it. Every statement that returns rows needs a case.
func (r *request) shape(schema *catalog.Snapshot) (shape, error) {
	s := r.session
	switch r.stmt.node.(type) {
	case *ast.Commit, *ast.Rollback:
		return shape{}, nil
	}
	if err := s.state.Control.Failed(); err != nil && !readsOnlyVariables(r.stmt.node) {
		return shape{}, err
	}
	switch node := r.stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		if p := s.sharedPlan(r.ctx, r.stmt, schema); p != nil {
			return shape{nil, p.Columns, p.effects}, nil
		}
		stmt := r.stmt.withoutCursor()
		p, err := s.planFor(r.ctx, stmt, schema, r.args)
		if err != nil {
			bound, err := r.bindDespite(err, schema, stmt.bindIn)
			if err != nil {
				return shape{}, err
			}
			return shape{bound.Params, bound.Columns, bound.Writes || bound.Locks}, nil
		}
		return shape{p.Params, p.Columns, p.effects}, nil
	case *ast.Explain:
		return r.shapeAround(schema, node.Statement, explainColumns(node))
	case *ast.CreateTable:
		if node.As != nil {
			return r.shapeAround(schema, node.As, nil)
		}
	case *ast.DeclareCursor:
		return r.shapeAround(schema, node.Query, nil)
	case *ast.Fetch:
		if cursor, found := s.cursors.Describe(node.Cursor.Word()); found && !node.Move {
			return shape{columns: cursor.Columns}, nil
		}
	case *ast.Copy:
		if node.Query != nil {
			return r.shapeAround(schema, node.Query, nil)
		}
	case *ast.ExecuteStatement:
		return r.shapeOfExecute(schema, node)
	case *ast.Call:
		if execute := s.statements.Meant(&s.state, node); execute != nil {
			return r.shapeOfExecute(schema, execute)
		}
		params, columns, err := routine.DescribeCall(r, node, schema)
		return shape{params: params, columns: columns}, err
	case *ast.Conditional:
		r.stmt = r.stmt.inner(node.Then)
		return r.shape(schema)
	case *ast.Show:
		return shape{columns: configure.ShowColumns(node)}, nil
	case *ast.AdminCommand:
		return shape{columns: admin.Columns()}, nil
	case *ast.AdminEvent:
		return shape{columns: event.AdminColumns(node)}, nil
	case *ast.StartAfterCommit:
		return shape{columns: job.StartColumns()}, nil
	}
	return shape{}, nil
}

// shapeAround is the shape of a statement whose parameters are those of one inside it.
func (r *request) shapeAround(schema *catalog.Snapshot, inner ast.Statement, columns []plan.Column) (shape, error) {
	bind := func(env *binder.Env) (*plan.Statement, error) { return binder.Bind(env, inner) }
	bound, err := bind(r.session.envOf(r.ctx, schema, r.stmt, r.args))
	if err != nil {
		bound, err = r.bindDespite(err, schema, bind)
	}
	if err != nil {
		return shape{}, err
	}
	return shape{params: bound.Params, columns: columns}, nil
}

// bindDespite binds a statement that has failed for want of a privilege, which counts only when it runs. The result is
// for its shape alone. Any other failure is returned as it is: a later one could name what the user may not see.
func (r *request) bindDespite(failure error, schema *catalog.Snapshot, bind func(*binder.Env) (*plan.Statement, error)) (*plan.Statement, error) {
	if !sqlerr.Is(failure, sqlerr.InsufficientPrivilege) || !r.session.state.Dialect.Has(dialect.EagerPrepare) {
		return nil, failure
	}
	env := r.session.envOf(r.ctx, schema, r.stmt, r.args)
	env.User = catalog.Administrator // its Path still asks for the user's USAGE on schemas
	bound, err := bind(env)
	if err != nil {
		return nil, failure
	}
	return bound, nil
}
