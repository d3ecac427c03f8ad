package parser

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// cursorWords are those that may follow the name of a cursor in DECLARE.
var cursorWords = []string{"cursor", "binary", "insensitive", "asensitive", "scroll", "no"}

func (p *parser) declareCursor() ast.Statement {
	if !slices.Contains(cursorWords, p.ahead(2).sym()) {
		p.unsupported("the DECLARE statement for anything but a cursor")
	}
	s := &ast.DeclareCursor{Pos: p.skip(), Name: p.ident()}
	asensitive := false
	for !p.accept("cursor") {
		switch p.choose(cursorWords...) {
		case "binary":
			s.Binary = true
		case "insensitive":
			s.Insensitive = true
		case "asensitive":
			asensitive = true
		case "scroll":
			s.Scroll = true
		case "no":
			p.expect("scroll")
			s.NoScroll = true
		}
	}
	switch {
	case s.Scroll && s.NoScroll:
		panic(sqlerr.At(s.Offset(), sqlerr.InvalidCursorDefinition, "cannot specify both SCROLL and NO SCROLL"))
	case s.Insensitive && asensitive:
		panic(sqlerr.At(s.Offset(), sqlerr.InvalidCursorDefinition, "cannot specify both ASENSITIVE and INSENSITIVE"))
	}
	s.Hold = !p.acceptPhrase("without", "hold") && p.acceptPhrase("with", "hold")
	p.expect("for")
	s.Query = p.query()
	s.Text = p.source(s.Pos).Text
	return s
}

func (p *parser) fetch() ast.Statement {
	s := &ast.Fetch{Move: p.sym == "move", Count: 1}
	s.Pos = p.skip()
	if isName := p.tok.isIdent() && (p.next.Kind == EOF || p.next.sym() == ";"); !isName {
		p.fetchDirection(s)
		p.acceptAny("from", "in")
	}
	s.Cursor = p.ident()
	return s
}

func (p *parser) fetchDirection(s *ast.Fetch) {
	switch {
	case p.accept("next"):
	case p.accept("prior"):
		s.Count = -1
	case p.accept("first"):
		s.Direction = ast.Absolute
	case p.accept("last"):
		s.Direction, s.Count = ast.Absolute, -1
	case p.accept("absolute"):
		s.Direction, s.Count = ast.Absolute, p.fetchCount()
	case p.accept("relative"):
		s.Direction, s.Count = ast.Relative, p.fetchCount()
	default:
		backward := !p.accept("forward") && p.accept("backward")
		if p.accept("all") {
			s.Count = ast.AllRows
		} else if p.tok.Kind == Integer || p.sym == "-" || p.sym == "+" {
			s.Count = p.fetchCount()
		}
		if backward {
			s.Count = -s.Count
		}
	}
}

func (p *parser) fetchCount() int64 {
	if !p.accept("+") && p.accept("-") {
		return -p.integer(0, ast.AllRows)
	}
	return p.integer(0, ast.AllRows)
}
