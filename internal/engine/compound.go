package engine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// runAtomic runs statements that stand or fall together.
func (s *Session) runAtomic(c *cursor, outer *statement, block *ast.Atomic, args []value.Value) error {
	s.routines.atomic++
	defer func() { s.routines.atomic-- }()
	var inner cursor
	for _, node := range block.Statements {
		s.open(c.ctx, &inner, outer.inner(node), args)
		if err := inner.drain(); err != nil {
			return err
		}
		if c.result.RowsAffected += inner.result.RowsAffected; inner.result.HasInsertID {
			c.result.LastInsertID, c.result.HasInsertID = inner.result.LastInsertID, true
		}
	}
	return nil
}

// inner returns a statement that is part of this one.
func (stmt *statement) inner(node ast.Statement) *statement {
	return &statement{node: node, script: stmt.script}
}

// runConditional carries out IF in a script. Its condition is a query of its own.
func (s *Session) runConditional(c *cursor, outer *statement, node *ast.Conditional, args []value.Value) error {
	one := ast.SelectItem{Expr: &ast.Variable{Pos: node.Pos, Name: "trancount"}}
	query := &ast.Query{Pos: node.Pos, Body: &ast.Select{Pos: node.Pos, Items: []ast.SelectItem{one}, Where: node.Cond}}
	var test cursor
	s.open(c.ctx, &test, outer.inner(query), args)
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
	return s.route(c, outer.inner(chosen), args)
}
