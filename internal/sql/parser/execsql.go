package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// execSQL parses what follows EXEC SQL.
func (p *parser) execSQL(pos ast.Pos) ast.Step {
	switch {
	case p.atExecDirect():
		return p.execDirect(pos)
	case p.accept("prepare"):
		s := &ast.Prepare{Pos: pos}
		if !p.at("cursorname", "(") {
			s.Cursor = p.ident()
		}
		s.CursorName = p.cursorName()
		s.Statement, s.Dynamic = p.preparedStatement()
		return s
	case p.accept("execute"):
		s := &ast.Execute{Pos: pos, Cursor: p.ident()}
		for p.usingOrInto(&s.Using, &s.Into) {
		}
		return s
	case p.accept("fetch"):
		return &ast.CursorStep{Pos: pos, Action: ast.FetchCursor, Cursor: p.ident()}
	case p.accept("close"):
		return &ast.CursorStep{Pos: pos, Action: ast.CloseCursor, Cursor: p.ident()}
	case p.sym == "drop" && endsStep(p.ahead(2)):
		p.advance()
		return &ast.CursorStep{Pos: pos, Action: ast.DropCursor, Cursor: p.ident()}
	case p.acceptPhrase("whenever", "sqlerror"):
		s := &ast.Whenever{Pos: pos}
		action := p.choose("abort", "rollback", "continue")
		if s.Abort, s.Rollback = action != "continue", action == "rollback"; s.Rollback {
			p.accept("work")
			p.expect(",", "abort")
		}
		return s
	}
	return p.runSQL(pos, true)
}

func endsStep(t *Token) bool {
	sym := t.sym()
	return t.Kind == EOF || sym == ";" || sym == "end" || sym == "else" || sym == "elseif" || sym == "endif"
}

// atExecDirect reports whether EXECDIRECT or one of the clauses before it starts here.
func (p *parser) atExecDirect() bool {
	switch p.sym {
	case "execdirect", "using", "into", "cursorname":
		return true
	case "insert", "merge", "prepare":
		return false
	}
	after := p.next.sym()
	return p.tok.isIdent() && (after == "execdirect" || after == "using" || after == "into" || after == "cursorname")
}

func (p *parser) execDirect(pos ast.Pos) ast.Step {
	s := &ast.ExecDirect{Pos: pos}
	if p.tok.isIdent() && p.sym != "execdirect" && !p.at("cursorname", "(") {
		s.Cursor = p.ident()
	}
	for p.usingOrInto(&s.Using, &s.Into) {
	}
	s.CursorName = p.cursorName()
	p.expect("execdirect")
	s.Statement, s.Dynamic = p.preparedStatement()
	return s
}

// usingOrInto parses one of the two clauses, if it is next and has not been given.
func (p *parser) usingOrInto(using *[]ast.Expr, into *[]ast.Ident) bool {
	switch {
	case *using == nil && p.accept("using"):
		*using = parenList(p, (*parser).expr)
	case *into == nil && p.accept("into"):
		*into = p.variables()
	default:
		return false
	}
	return true
}

func (p *parser) cursorName() ast.Expr {
	if !p.acceptPhrase("cursorname", "(") {
		return nil
	}
	name := p.expr()
	p.expect(")")
	return name
}

// preparedStatement parses a statement with placeholders of its own, or else an
// expression that gives the text of one.
func (p *parser) preparedStatement() (ast.Embedded, ast.Expr) {
	if p.atDynamicSQL() {
		return ast.Embedded{}, p.expr()
	}
	outer := p.placeholders
	p.placeholders, p.body.inPrepared = placeholders{}, true
	s := p.embedded()
	p.placeholders, p.body.inPrepared = outer, false
	return s, nil
}

func (p *parser) atDynamicSQL() bool {
	switch p.sym {
	case "commit", "rollback", "begin", "checkpoint", "vacuum":
		return false // each is a statement by itself
	}
	return p.tok.Kind == String || p.atNamedPlaceholder() ||
		p.tok.isIdent() && (endsStep(&p.next) || p.next.sym() == "+" || p.next.sym() == "||")
}

// execSequence parses what follows EXEC SEQUENCE. The dot before CURRENT or NEXT may be left out.
func (p *parser) execSequence(pos ast.Pos) ast.Step {
	s := &ast.ExecSequence{Pos: pos, Sequence: ast.Name{p.ident()}}
	for p.accept(".") && p.next.sym() != "into" {
		s.Sequence = append(s.Sequence, p.label())
		p.checkParts(s.Sequence, maxObjectParts)
	}
	switch p.choose("current", "next", "set") {
	case "set":
		p.expect("value", "using")
		s.Action, s.Value = ast.SequenceSet, p.expr()
		return s
	case "next":
		s.Action = ast.SequenceNext
	}
	p.expect("into")
	into := p.variables()
	if len(into) > 1 {
		p.failAt(into[1].Pos, "a sequence gives one value")
	}
	s.Into = into[0]
	return s
}
