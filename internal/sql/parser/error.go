package parser

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// expected fails at the current token, saying what should have been there.
func (p *parser) expected(what string) {
	p.refuseMissingSyntax()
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
