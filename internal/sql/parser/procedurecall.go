package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

func (p *parser) callStatement() ast.Statement {
	s := &ast.Call{Pos: p.skip(), Name: p.objectName(), Args: optionalParenList(p, (*parser).callArgument)}
	p.refuseRemoteCall()
	return s
}

// callEscape parses ODBC's {call name(...)}.
func (p *parser) callEscape() ast.Statement {
	if p.advance(); p.sym != "call" {
		p.expected("CALL")
	}
	s := p.callStatement()
	p.expect("}")
	return s
}

// execStatement parses EXEC name a, b, whose arguments need no parentheses.
func (p *parser) execStatement() ast.Statement {
	mayBePrepared := p.sym == "execute" && p.body == nil
	if mayBePrepared && p.follows(dialect.StrictSyntax) {
		return p.executeStatement()
	}
	s := &ast.Call{Pos: p.skip(), Name: p.objectName(), Execute: mayBePrepared}
	if p.sym == "(" {
		s.Args = optionalParenList(p, (*parser).execArgument)
	} else if !p.atEnd() && p.sym != "at" {
		s.Args = list(p, (*parser).execArgument)
	}
	p.refuseRemoteCall()
	return s
}

func (p *parser) refuseRemoteCall() {
	if p.sym == "at" {
		p.unsupported("a remote procedure call")
	}
}

func (p *parser) callArgument() ast.Argument {
	var arg ast.Argument
	if after := p.next.sym(); p.tok.isIdent() && (after == "=" || after == "=>" || after == ":=") {
		arg.Name = p.ident()
		p.advance()
	}
	arg.Value = p.expr()
	return arg
}

func (p *parser) execArgument() ast.Argument {
	var arg ast.Argument
	if p.atNamedPlaceholder() && p.next.sym() == "=" {
		arg.Name = p.variable()
		p.advance()
		arg.Value = p.expr()
	} else {
		arg = p.callArgument()
	}
	p.acceptAny("output", "out") // the procedure's own declaration decides the direction
	return arg
}

func (p *parser) startAfterCommit(pos ast.Pos) ast.Statement {
	if p.expect("commit"); p.at("for", "each") {
		p.unsupported("FOR EACH REPLICA")
	}
	return p.backgroundStatement(pos)
}

// backgroundStatement parses [UNIQUE | NONUNIQUE] statement, after START or START AFTER COMMIT.
func (p *parser) backgroundStatement(pos ast.Pos) ast.Statement {
	s := &ast.StartAfterCommit{Pos: pos, Unique: !p.accept("nonunique") && p.accept("unique")}
	s.Statement = p.embedded()
	return s
}

func (p *parser) postEvent() ast.Statement {
	s := &ast.PostEvent{Pos: p.skip()}
	p.expect("event")
	s.Event, s.Args = p.objectName(), optionalParenList(p, (*parser).expr)
	if p.accept("unique") {
		s.Mode = ast.PostUnique
	} else if p.acceptPhrase("data", "unique") {
		s.Mode = ast.PostDataUnique
	}
	return s
}

func (p *parser) registerEvent() ast.Statement {
	s := &ast.RegisterEvent{Pos: p.pos(), Unregister: p.choose("register", "unregister") == "unregister"}
	p.expect("event")
	s.Event = p.objectName()
	return s
}
