package parser

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (p *parser) stringValue() string {
	text := p.tok.Text
	if p.tok.Kind != String {
		p.expected("a string in single quotes")
	}
	if p.text[p.tok.Pos] != '\'' && !utf8.ValidString(text) {
		panic(sqlerr.At(p.tok.Pos, sqlerr.InvalidEncoding, "invalid byte sequence for encoding UTF8 in an escape"))
	}
	if p.text[p.tok.Pos] != '\'' && p.follows(dialect.NoNulInText) {
		checkNoNul(text, p.tok.Pos)
	}
	p.advance()
	return text
}

// signedNumber returns a number as text.
func (p *parser) signedNumber() string {
	sign := ""
	if p.sym == "-" {
		sign = "-"
	}
	p.acceptAny("-", "+")
	if p.tok.Kind != Integer && p.tok.Kind != Decimal {
		p.expected("a number")
	}
	digits := p.tok.Text
	p.advance()
	return sign + digits
}

// integer parses a whole number between low and high.
func (p *parser) integer(low, high int64) int64 {
	pos := p.tok.Pos
	text := p.signedNumber()
	if strings.ContainsAny(text, ".eE") {
		p.failAt(ast.Pos(pos), "found %s, expected a whole number", quote(text))
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < low || n > high {
		panic(sqlerr.At(pos, sqlerr.InvalidParameterValue, "%s is out of range: it must be from %d to %d", quote(text), low, high))
	}
	return n
}

func (p *parser) literal(pos ast.Pos, kind ast.LiteralKind, text string) *ast.Literal {
	e := p.literals.new()
	e.Pos, e.Kind, e.Text = pos, kind, text
	return e
}

func (p *parser) stringLiteral() *ast.Literal {
	return p.literal(p.pos(), ast.StringLiteral, p.stringValue())
}

func (p *parser) number(kind ast.LiteralKind) *ast.Literal {
	e := p.literal(p.pos(), kind, p.tok.Text)
	if p.advance(); p.tok.Kind == Word && p.tok.Pos == p.prevEnd {
		p.failAt(e.Pos, "trailing junk after the number in %s", quote(p.text[e.Pos:p.tok.End]))
	}
	return e
}

// slab allocates nodes in batches that grow with the statement.
type slab[T any] struct {
	free  []T
	batch int
}

func (s *slab[T]) new() *T {
	if len(s.free) == 0 {
		s.batch = min(2*s.batch+1, 255)
		s.free = make([]T, s.batch)
	}
	node := &s.free[0]
	s.free = s.free[1:]
	return node
}
