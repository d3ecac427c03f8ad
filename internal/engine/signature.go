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

// signature is what a statement takes and gives. A parameter that it leaves out, or without a type, is text.
type signature struct {
	params  []plan.Parameter
	columns []plan.Column
	effects bool
}

// signature finds that of the request's statement without running it. Every statement that returns rows needs a case.
func (r *request) signature(schema *catalog.Snapshot) (signature, error) {
	s := r.session
	switch r.stmt.node.(type) {
	case *ast.Commit, *ast.Rollback:
		return signature{}, nil
	}
	if err := s.state.Control.Failed(); err != nil && !readsOnlyVariables(r.stmt.node) {
		return signature{}, err
	}
	switch node := r.stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		if p := s.sharedPlan(r.ctx, r.stmt, schema); p != nil {
			return signature{nil, p.Columns, p.effects}, nil
		}
		stmt := r.stmt.withoutCursor()
		p, err := s.planFor(r.ctx, stmt, schema, r.args)
		if err != nil {
			bound, err := r.bindDespite(err, schema, stmt.bindIn)
			if err != nil {
				return signature{}, err
			}
			return signature{bound.Params, bound.Columns, bound.Writes || bound.Locks}, nil
		}
		return signature{p.Params, p.Columns, p.effects}, nil
	case *ast.Explain:
		return r.signatureAround(schema, node.Statement, explainColumns(node))
	case *ast.CreateTable:
		if node.As != nil {
			return r.signatureAround(schema, node.As, nil)
		}
	case *ast.DeclareCursor:
		return r.signatureAround(schema, node.Query, nil)
	case *ast.Fetch:
		if cursor, found := s.cursors.Describe(node.Cursor.Word()); found && !node.Move {
			return signature{columns: cursor.Columns}, nil
		}
	case *ast.Copy:
		if node.Query != nil {
			return r.signatureAround(schema, node.Query, nil)
		}
	case *ast.ExecuteStatement:
		return r.signatureOfExecute(schema, node)
	case *ast.Call:
		if execute := s.statements.Meant(&s.state, node); execute != nil {
			return r.signatureOfExecute(schema, execute)
		}
		params, columns, err := routine.DescribeCall(r, node, schema)
		return signature{params: params, columns: columns}, err
	case *ast.Conditional:
		r.stmt = r.stmt.inner(node.Then)
		return r.signature(schema)
	case *ast.Show:
		return signature{columns: configure.ShowColumns(node)}, nil
	case *ast.AdminCommand:
		return signature{columns: admin.Columns()}, nil
	case *ast.AdminEvent:
		return signature{columns: event.AdminColumns(node)}, nil
	case *ast.StartAfterCommit:
		return signature{columns: job.StartColumns()}, nil
	}
	return signature{}, nil
}

// signatureAround is the signature of a statement whose parameters are those of one inside it.
func (r *request) signatureAround(schema *catalog.Snapshot, inner ast.Statement, columns []plan.Column) (signature, error) {
	bind := func(env *binder.Env) (*plan.Statement, error) { return binder.Bind(env, inner) }
	bound, err := bind(r.session.envOf(r.ctx, schema, r.stmt, r.args))
	if err != nil {
		bound, err = r.bindDespite(err, schema, bind)
	}
	if err != nil {
		return signature{}, err
	}
	return signature{params: bound.Params, columns: columns}, nil
}

// bindDespite binds a statement that has failed for want of a privilege, which counts only when it runs. The result is
// for its signature alone. Any other failure is returned as it is: a later one could name what the user may not see.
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
