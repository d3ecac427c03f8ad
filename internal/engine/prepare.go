package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// checkPreparable applies dialect.StaticParameters to the text as a whole: it is one statement, which gives every parameter a type.
func checkPreparable(parsed *parser.Script) error {
	if len(parsed.Statements) > 1 {
		return errSeveralStatements()
	}
	if parsed.NumParams == 0 {
		return nil
	}
	used := make([]bool, parsed.NumParams+1)
	for _, param := range parsed.Statements[0].Params {
		used[param.Number] = true
	}
	if unused := slices.Index(used[1:], false); unused >= 0 {
		return sqlerr.New(sqlerr.IndeterminateDatatype, "could not determine data type of parameter $%d", unused+1)
	}
	return nil
}

func errSeveralStatements() error {
	return sqlerr.New(sqlerr.SyntaxError, "cannot insert multiple commands into a prepared statement")
}

// Unpreparable returns why the script cannot be prepared or given arguments, or nil.
func (s *Script) Unpreparable() error { return s.unpreparable }

// Resolve binds the names of a script that the program prepares, if the dialect asks for that, and keeps nothing.
func (s *Session) Resolve(ctx context.Context, script *Script) error {
	if !s.state.Dialect.Has(dialect.EagerPrepare) || len(script.statements) == 0 {
		return nil
	}
	if script.unpreparable != nil {
		return script.unpreparable
	}
	return s.exclusively(func() error {
		stmt := script.statements[0].withoutCursor()
		switch stmt.node.(type) {
		case *ast.Commit, *ast.Rollback:
			return nil
		case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		default:
			return s.state.Control.Failed()
		}
		schema, err := s.state.Schema()
		if err = cmp.Or(s.state.Control.Failed(), err); err != nil {
			return err
		}
		_, err = stmt.bindIn(s.envOf(ctx, schema, stmt, make([]value.Value, script.Positional)))
		if err == nil || sqlerr.Is(err, sqlerr.InsufficientPrivilege) {
			return nil // privileges count when the statement runs
		}
		return sqlerr.Locate(err, script.text)
	})
}
