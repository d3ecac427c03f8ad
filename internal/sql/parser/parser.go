// Package parser turns SQL text into the trees of package ast.
//
// It descends recursively with a few tokens of lookahead and never backtracks,
// so its time is linear in the text. Errors are *sqlerr.Error values with a byte
// offset, which sqlerr.Locate turns into a line and a column. The strings in a
// tree share memory with the text.
package parser

import (
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/freelist"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Script is a parsed text of zero or more statements.
type Script struct {
	Statements []Statement
	NumParams  int      // the highest number of a ? or $n
	ParamNames []string // the distinct :name and @name, as first written
	CutNames   []string // those that were too long, in full
}

// Statement is a statement with its placeholders and its text, which leaves out
// the semicolon, the comments around it and any wrapping quotes.
type Statement = ast.Embedded

// parser is the state of one parse. It reports an error by panicking with it, and parse recovers.
type parser struct {
	scanner Scanner
	text    string
	tok     Token
	sym     string // the Text of tok if it is a Word or a Symbol, so that keywords match by ==
	next    Token
	prevEnd int // where the token before tok ends

	tokens  int // taken so far in the current statement
	depth   int // of the recursion
	deepest int // the greatest depth in the tree under construction, counting chains

	placeholders placeholders
	cutNames     []string
	literals     slab[ast.Literal]
	inConnectBy  bool
	restoring    bool       // inside IN DIALECT
	secret       bool       // the statement may hold a password, so its errors quote none of it
	body         *bodyState // nil outside the body of a routine
}

// idleParsers holds parsers for reuse. They are zeroed, so they keep no text alive.
var idleParsers freelist.List[parser]

func parse[T any](g Grammar, text string, rule func(*parser) T) (result T, err error) {
	p := idleParsers.Take()
	if p == nil {
		p = new(parser)
	}
	defer func() {
		*p = parser{}
		idleParsers.Leave(p)
		if panicked := recover(); panicked != nil {
			err = sqlerr.Recovered(panicked)
		}
	}()
	checkEncoding(text)
	if g.dialect.Has(dialect.NoNulInText) {
		checkNoNul(text, 0)
	}
	p.scanner, p.text = g.NewScanner(text), text
	p.refill()
	parsed := rule(p)
	if p.tok.Kind != EOF {
		p.expected("the end of the text")
	}
	return parsed, nil
}

func checkEncoding(text string) {
	if utf8.ValidString(text) {
		return
	}
	for i := 0; ; {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			panic(sqlerr.At(i, sqlerr.InvalidEncoding, "invalid byte sequence for encoding UTF8: 0x%02x", text[i]))
		}
		i += size
	}
}

// checkNoNul fails if a text, which starts at an offset, holds the character NUL.
func checkNoNul(text string, offset int) {
	if i := strings.IndexByte(text, 0); i >= 0 {
		panic(sqlerr.At(offset+i, sqlerr.InvalidEncoding, "invalid byte sequence for encoding UTF8: 0x00"))
	}
}

func (p *parser) script() *Script {
	script := &Script{}
	for p.tok.Kind != EOF {
		if p.accept(";") {
			continue
		}
		p.tokens = 0
		wrapped := p.scanner.unwrap(p.tok)
		if wrapped {
			p.refill()
		}
		statement := (*parser).embedded
		if p.at("in", "dialect") && !wrapped {
			statement = (*parser).definitionInDialect
		}
		script.Statements = append(script.Statements, statement(p))
		if wrapped {
			p.accept(";")
			if !p.accept(`"`) {
				p.expected("the double quote that ends the statement")
			}
		}
		if p.tok.Kind != EOF && !p.accept(";") {
			p.expected("the end of the statement")
		}
	}
	script.NumParams, script.ParamNames, script.CutNames = p.placeholders.highest, p.placeholders.names(), p.cutNames
	return script
}

// embedded parses a statement and notes its text and placeholders.
func (p *parser) embedded() ast.Embedded {
	start, first := p.pos(), len(p.placeholders.seen)
	node := p.statement()
	last := len(p.placeholders.seen)
	return ast.Embedded{Source: p.source(start), Node: node, Params: p.placeholders.seen[first:last:last], Dialect: p.scanner.dialect}
}

// source returns the text from start to the last token taken.
func (p *parser) source(start ast.Pos) ast.Source {
	return ast.Source{Pos: start, Text: p.text[start:p.prevEnd]}
}

// maxNesting bounds the recursion. One level of SQL, such as a subquery, takes up to five.
const maxNesting = 1500

// enter goes one level deeper and enforces maxNesting. The caller passes the result to leave.
func (p *parser) enter() (outerDeepest int) {
	if p.depth++; p.depth > maxNesting {
		panic(sqlerr.At(p.tok.Pos, sqlerr.StatementTooComplex,
			"statement is nested too deeply: the limit is %d levels of syntax", maxNesting))
	}
	outerDeepest, p.deepest = p.deepest, p.depth
	return outerDeepest
}

func (p *parser) leave(outerDeepest int) {
	p.depth--
	p.deepest = max(p.deepest, outerDeepest)
}

// grow notes that the subtree so far has become the child of a new node, as a
// left-deep chain grows without recursion.
func (p *parser) grow() {
	if p.deepest++; p.deepest > ast.MaxHeight {
		panic(sqlerr.At(p.tok.Pos, sqlerr.StatementTooComplex,
			"statement is too complex: the limit is %d operators or joins in a chain", ast.MaxHeight))
	}
}
