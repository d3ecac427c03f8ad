package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) prepareStatement() ast.Statement {
	if p.body != nil {
		p.unsupportedFor("the PREPARE statement in a routine", "EXEC SQL PREPARE")
	}
	if p.next.sym() == "transaction" && p.ahead(2).Kind == String {
		p.unsupported("PREPARE TRANSACTION")
	}
	s := &ast.PrepareStatement{Pos: p.skip(), Name: p.ident()}
	if p.sym == "(" {
		s.Types = parenList(p, (*parser).typeName)
	}
	p.expect("as")
	outer, start := p.placeholders, p.pos()
	p.placeholders = placeholders{}
	node := p.dataStatement()
	if asTableDefinition(node) != node {
		p.unsupportedAt(start, "preparing SELECT INTO")
	}
	s.Statement = ast.Embedded{Source: p.source(start), Node: node, Params: p.placeholders.seen, Dialect: p.scanner.dialect}
	for _, param := range s.Statement.Params {
		if param.Name != "" {
			p.failAt(param.Pos, "the parameters of PREPARE are numbered, as in $1")
		}
	}
	p.placeholders = outer
	return s
}

// executeStatement parses EXECUTE where it can only mean a prepared statement.
func (p *parser) executeStatement() *ast.ExecuteStatement {
	s := &ast.ExecuteStatement{Pos: p.skip(), Name: p.ident()}
	if p.sym == "(" {
		s.Args = parenList(p, (*parser).expr)
	}
	return s
}

func (p *parser) deallocate() ast.Statement {
	s := &ast.Deallocate{Pos: p.skip()}
	if p.next.Kind == Word || p.next.Kind == QuotedName {
		p.accept("prepare")
	}
	s.Name = p.identOr("all")
	return s
}

// identOr parses a name, or the symbol that stands for every name, which gives the zero Ident.
func (p *parser) identOr(every string) ast.Ident {
	if p.accept(every) {
		return ast.Ident{}
	}
	return p.ident()
}
