package parser

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// sym returns what keywords and punctuation are matched against.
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

// closeList takes the parenthesis that ends a list.
func (p *parser) closeList() {
	if !p.accept(")") {
		p.expected(`"," or ")"`)
	}
}

// list parses items separated by commas.
func list[T any](p *parser, item func(*parser) T) []T {
	var first [8]T // most lists fit, and then cost one allocation of the right size
	items := append(first[:0], item(p))
	for p.accept(",") {
		items = append(items, item(p))
	}
	return append(make([]T, 0, len(items)), items...)
}

// parenList parses a list in parentheses.
func parenList[T any](p *parser, item func(*parser) T) []T {
	p.expect("(")
	items := list(p, item)
	p.closeList()
	return items
}

// optionalParenList parses a list in parentheses that may be empty or left out.
func optionalParenList[T any](p *parser, item func(*parser) T) []T {
	if p.sym != "(" || p.acceptPhrase("(", ")") {
		return nil
	}
	return parenList(p, item)
}

func (p *parser) stringValue() string {
	text := p.tok.Text
	if p.tok.Kind != String {
		p.expected("a string in single quotes")
	}
	if p.text[p.tok.Pos] != '\'' && !utf8.ValidString(text) {
		panic(sqlerr.At(p.tok.Pos, sqlerr.InvalidEncoding, "invalid byte sequence for encoding UTF8 in an escape"))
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

// expected fails at the current token, saying what should have been there.
func (p *parser) expected(what string) {
	t := p.tok
	switch t.Kind {
	case Invalid, Unterminated:
		p.failAt(p.pos(), "%s", t.Text)
	case EOF:
		panic(sqlerr.At(t.Pos, sqlerr.SyntaxError, "syntax error at end of input: expected %s", what))
	}
	panic(p.unexpected(what))
}

func (p *parser) unexpected(what string) *sqlerr.Error {
	if p.secret {
		return sqlerr.At(p.tok.Pos, sqlerr.SyntaxError, "syntax error: expected %s", what)
	}
	return sqlerr.At(p.tok.Pos, sqlerr.SyntaxError, "syntax error at or near %s: expected %s",
		quote(p.text[p.tok.Pos:p.tok.End]), what)
}

func (p *parser) failAt(pos ast.Pos, format string, args ...any) {
	panic(sqlerr.At(int(pos), sqlerr.SyntaxError, "syntax error: %s", fmt.Sprintf(format, args...)))
}

// unsupported fails at the current token, which begins a feature that is known but not carried out.
func (p *parser) unsupported(feature string) { p.unsupportedAt(p.pos(), feature) }

// unsupportedFor is unsupported with a hint at what to write instead.
func (p *parser) unsupportedFor(feature, alternative string) {
	panic(sqlerr.Hinted(sqlerr.At(p.tok.Pos, sqlerr.FeatureNotSupported, "%s is not supported", feature), "use %s", alternative))
}

func (p *parser) unsupportedAt(pos ast.Pos, feature string) {
	panic(sqlerr.At(int(pos), sqlerr.FeatureNotSupported, "%s is not supported", feature))
}

// spell writes a keyword or a symbol for a message.
func spell(sym string) string {
	if isLetter(sym[0]) {
		return strings.ToUpper(sym)
	}
	return `"` + sym + `"`
}

// quote writes the start of some source for a message.
func quote(source string) string {
	const most = 40
	if utf8.RuneCountInString(source) > most {
		source = fmt.Sprintf("%.*s...", most, source)
	}
	return strings.ReplaceAll(strconv.Quote(source), `\"`, `"`)
}
