package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// Grammar reads the text of one dialect. The functions of the same names as its methods read dialect.Solid.
type Grammar struct{ dialect dialect.Dialect }

// For returns the grammar of a dialect.
func For(d dialect.Dialect) Grammar { return Grammar{d} }

// Parse parses statements separated by semicolons.
func (g Grammar) Parse(text string) (*Script, error) { return parse(g, text, (*parser).script) }

// ParseExpr parses an expression.
func (g Grammar) ParseExpr(text string) (ast.Expr, error) { return parse(g, text, (*parser).expr) }

// ParseQuery parses a query.
func (g Grammar) ParseQuery(text string) (*ast.Query, error) { return parse(g, text, (*parser).query) }

// ParseType parses the name of a type.
func (g Grammar) ParseType(text string) (*ast.TypeName, error) {
	return parse(g, text, (*parser).typeName)
}

// ParseName parses the dotted name of an object, such as the argument of nextval.
// Its parts may be reserved words.
func (g Grammar) ParseName(text string) (ast.Name, error) {
	return parse(g, text, func(p *parser) ast.Name { return p.nameFrom(p.label(), maxObjectParts) })
}

// NewScanner returns a Scanner at the start of text.
func (g Grammar) NewScanner(text string) Scanner {
	return Scanner{text: text, pos: len(text) - len(strings.TrimPrefix(text, "\uFEFF")), dialect: g.dialect}
}

func Parse(text string) (*Script, error)           { return Grammar{}.Parse(text) }
func ParseExpr(text string) (ast.Expr, error)      { return Grammar{}.ParseExpr(text) }
func ParseQuery(text string) (*ast.Query, error)   { return Grammar{}.ParseQuery(text) }
func ParseType(text string) (*ast.TypeName, error) { return Grammar{}.ParseType(text) }
func ParseName(text string) (ast.Name, error)      { return Grammar{}.ParseName(text) }
func NewScanner(text string) Scanner               { return Grammar{}.NewScanner(text) }

// follows reports whether a rule holds in the dialect being parsed.
func (p *parser) follows(rule dialect.Rule) bool { return p.scanner.dialect.Has(rule) }

// Cut is Grammar.Cut for dialect.Solid.
func Cut(text string) (statement ast.Source, end int, complete bool) { return Grammar{}.Cut(text) }
