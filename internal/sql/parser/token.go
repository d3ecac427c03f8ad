package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// sym returns the text of a word or a symbol, and "" for any other token. Keywords and
// punctuation are matched against it.
func (t *Token) sym() string {
	if t.Kind == Word || t.Kind == Symbol {
		return t.Text
	}
	return ""
}

// isIdent reports whether t can name a table or a column.
func (t *Token) isIdent() bool {
	return t.Kind == QuotedName || t.Kind == Word && !ast.IsReserved(t.Text)
}

// maxTokens bounds a statement, whose tree and plan take a few hundred bytes for each token.
const maxTokens = 10_000_000

func (p *parser) advance() {
	if p.tokens++; p.tokens > maxTokens {
		panic(sqlerr.At(p.tok.Pos, sqlerr.ProgramLimitExceeded, "statement is longer than the limit of %d tokens", maxTokens))
	}
	p.prevEnd = p.tok.End
	p.tok, p.next = p.next, p.scanner.Next()
	p.sym = p.tok.sym()
}

// refill reads the current token afresh, after the scanner has moved.
func (p *parser) refill() {
	p.tok.End = p.scanner.pos
	p.next = p.scanner.Next()
	p.advance()
}

func (p *parser) pos() ast.Pos { return ast.Pos(p.tok.Pos) }

// skip takes the current token and returns its position.
func (p *parser) skip() ast.Pos {
	pos := p.pos()
	p.advance()
	return pos
}

// ahead returns the token n places after the current one, for n of 2 or more.
func (p *parser) ahead(n int) *Token {
	scanner, t := p.scanner, p.next
	for ; n > 1; n-- {
		t = scanner.Next()
	}
	return &t
}

// at reports whether the next two tokens are first and second.
func (p *parser) at(first, second string) bool { return p.sym == first && p.next.sym() == second }

// atEnd reports whether the statement ends here.
func (p *parser) atEnd() bool {
	return p.tok.Kind == EOF || p.sym == ";" || p.sym == `"` || p.sym == "end" || p.sym == "else"
}

func (p *parser) accept(sym string) bool {
	if p.sym != sym {
		return false
	}
	p.advance()
	return true
}

// acceptAny takes the current token if it is one of syms.
func (p *parser) acceptAny(syms ...string) bool {
	for _, sym := range syms {
		if p.accept(sym) {
			return true
		}
	}
	return false
}

// acceptPhrase takes a phrase if its first two words are next; it then insists on the rest.
func (p *parser) acceptPhrase(first, second string, rest ...string) bool {
	if !p.at(first, second) {
		return false
	}
	p.advance()
	p.advance()
	p.expect(rest...)
	return true
}

// expect takes each of syms in turn.
func (p *parser) expect(syms ...string) {
	for _, sym := range syms {
		if !p.accept(sym) {
			p.expected(spell(sym))
		}
	}
}

// choose takes one of syms and returns it.
func (p *parser) choose(syms ...string) string {
	for _, sym := range syms {
		if p.accept(sym) {
			return sym
		}
	}
	spelled := make([]string, len(syms))
	for i, sym := range syms {
		spelled[i] = spell(sym)
	}
	last := len(spelled) - 1
	p.expected(strings.Join(spelled[:last], ", ") + " or " + spelled[last])
	return ""
}
