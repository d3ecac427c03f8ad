package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) listen() ast.Statement {
	if p.sym == "unlisten" {
		return &ast.Listen{Pos: p.skip(), Unlisten: true, Channel: p.identOr("*")}
	}
	return &ast.Listen{Pos: p.skip(), Channel: p.ident()}
}

func (p *parser) notify() ast.Statement {
	s := &ast.Notify{Pos: p.skip(), Channel: p.ident()}
	if p.accept(",") {
		s.Payload = p.stringValue()
	}
	return s
}
