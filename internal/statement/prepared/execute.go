package prepared

import (
	"fmt"

	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Meant returns the EXECUTE that a call is, or nil. The word calls a procedure unless a statement is prepared under its name.
func (s *Statements) Meant(state *session.State, call *ast.Call) *ast.ExecuteStatement {
	if !call.Execute || onBehalfOfOthers(state) {
		return nil
	}
	return s.executeOf(call)
}

func (s *Statements) executeOf(call *ast.Call) *ast.ExecuteStatement {
	if !call.Execute || len(call.Name) > 1 || s.Find(s.nameOf(call.Name[0])) == nil {
		return nil
	}
	node := &ast.ExecuteStatement{Pos: call.Pos, Name: call.Name[0]}
	for _, arg := range call.Args {
		if !arg.Name.IsZero() {
			return nil
		}
		node.Args = append(node.Args, arg.Value)
	}
	return node
}

// Target returns the statement that a client's statement carries out: itself, unless it is a valid EXECUTE.
func (s *Statements) Target(node ast.Statement) ast.Statement {
	execute, _ := node.(*ast.ExecuteStatement)
	if call, ok := node.(*ast.Call); ok {
		execute = s.executeOf(call)
	}
	if execute != nil {
		if _, target, err := s.Resolve(execute); err == nil {
			return target
		}
	}
	return node
}

// Resolve returns the prepared statement that an EXECUTE names, and the statement that is to be carried out with it.
func (s *Statements) Resolve(node *ast.ExecuteStatement) (Plan, ast.Statement, error) {
	p := s.Find(s.nameOf(node.Name))
	if p == nil {
		return nil, nil, ErrMissing(node.Name.Name)
	}
	switch p.Node().(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
	default:
		return nil, nil, sqlerr.Unsupported("EXECUTE of a statement that is neither a query nor a write")
	}
	switch {
	case node.Explain != nil:
		explain := *node.Explain
		explain.Statement = p.Node()
		return p, &explain, nil
	case node.Into != nil:
		create := *node.Into
		if create.As, _ = p.Node().(*ast.Query); create.As == nil {
			return nil, nil, sqlerr.New(sqlerr.WrongObjectType, "prepared statement is not a SELECT")
		}
		return p, &create, nil
	}
	return p, p.Node(), nil
}

// Execute carries out EXECUTE.
func (s *Statements) Execute(r Request, node *ast.ExecuteStatement) error {
	if err := requireTopLevel(r.Session(), "EXECUTE of a prepared statement"); err != nil {
		return err
	}
	p, target, err := s.Resolve(node)
	if err != nil {
		return err
	}
	// A position in the prepared text would be taken for one in this statement's.
	if err := r.Revalidate(p); err != nil {
		return sqlerr.Unpositioned(err)
	}
	var args []value.Value
	if len(p.ParameterTypes()) > 0 {
		bind := func(env *binder.Env) (*plan.Statement, error) { return BindArguments(env, node, p) }
		if args, err = r.Compute(r.Values(bind)); err != nil {
			return err
		}
	}
	if err := r.Become(p, target, args); err != nil {
		return sqlerr.Unpositioned(err)
	}
	return nil
}

// BindArguments returns a query of one row, which has the arguments of an EXECUTE.
func BindArguments(env *binder.Env, node *ast.ExecuteStatement, p Plan) (*plan.Statement, error) {
	types := p.ParameterTypes()
	if len(node.Args) != len(types) {
		err := sqlerr.New(sqlerr.SyntaxError, "wrong number of parameters for prepared statement %q", node.Name.Name)
		err.Detail = fmt.Sprintf("Expected %d parameters but got %d.", len(types), len(node.Args))
		return nil, err
	}
	bound, err := binder.BindExprs(env, node.Args, types)
	if err != nil {
		return nil, err
	}
	plan.EachExpr(bound.Root, func(e *plan.Expr) {
		if plan.HasSubquery(*e) {
			err = sqlerr.New(sqlerr.FeatureNotSupported, "cannot use subquery in EXECUTE parameter")
		}
	})
	return bound, err
}
