package engine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// runAtomic runs statements that stand or fall together.
func (r *request) runAtomic(block *ast.Atomic) error {
	var inner cursor
	for _, node := range block.Statements {
		r.session.open(r.ctx, &inner, r.stmt.inner(node), r.args)
		if err := inner.drain(); err != nil {
			return err
		}
		if r.result.RowsAffected += inner.result.RowsAffected; inner.result.HasInsertID {
			r.result.LastInsertID, r.result.HasInsertID = inner.result.LastInsertID, true
		}
	}
	return nil
}

// runConditional carries out IF in a script. Its condition is a query of its own.
func (r *request) runConditional(node *ast.Conditional) error {
	one := ast.SelectItem{Expr: &ast.Variable{Pos: node.Pos, Name: "trancount"}}
	query := &ast.Query{Pos: node.Pos, Body: &ast.Select{Pos: node.Pos, Items: []ast.SelectItem{one}, Where: node.Cond}}
	var test cursor
	r.session.open(r.ctx, &test, r.stmt.inner(query), r.args)
	holds := test.advance()
	if err := test.close(); err != nil {
		return err
	}
	chosen := node.Else
	if holds {
		chosen = node.Then
	}
	if chosen == nil {
		return nil
	}
	r.stmt = r.stmt.inner(chosen)
	return r.route()
}
