package parser

import (
	"math"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/released"
)

// builtinType returns the name of a type of the first release that is spelled as one word. The parser
// reads the name of any later type as it does a user's, and leaves it to the binder to tell them apart.
func builtinType(word string) (string, bool) {
	switch word {
	case "serial2":
		return "smallserial", true
	case "serial4":
		return "serial", true
	case "serial8":
		return "bigserial", true
	}
	return word, released.IsType(word)
}

// namedType makes a type of a name, which may be that of a built-in one.
func (p *parser) namedType(path ast.Name) *ast.TypeName {
	p.checkParts(path, maxObjectParts)
	t := &ast.TypeName{Pos: path[0].Pos, Name: path.Object().Word(), Path: path}
	if name, ok := builtinType(t.Name); ok && len(withoutSystemSchema(path)) == 1 && !p.hidesType(name) {
		t.Name, t.Path = name, nil
	}
	return t
}

// hidesType reports whether a word is no built-in type here, and so may name a user's.
func (p *parser) hidesType(word string) bool { return p.isStrict() && dialect.IsOwnType(word) }

func (p *parser) typeName() *ast.TypeName {
	t := p.scalarType()
	if p.accept("array") {
		t.Array = true
	}
	for p.accept("[") {
		if t.Array = true; p.tok.Kind == Integer {
			p.advance()
		}
		p.expect("]")
	}
	return t
}

func (p *parser) scalarType() *ast.TypeName {
	quoted := p.tok.Kind == QuotedName || p.next.sym() == "."
	t := p.typeWords()
	if t.Path == nil && (t.Name == "name" || t.Name == "char" && quoted) && p.follows(dialect.PostgresCatalog) {
		t.Name = `"` + t.Name + `"`
	}
	if t.Path != nil && t.Name == "bit" && p.accept("varying") {
		t.Name = "varbit"
	}
	if p.accept("(") {
		p.extensionIf(t.Name == "text" || t.Name == "bytea" || p.sym == "max", "such length for type "+t.Name)
		if (strings.HasSuffix(t.Name, "varchar") || t.Name == "varbinary") && p.accept("max") {
			p.expect(")")
			return t
		}
		t.Modifiers = list(p, (*parser).typeModifier)
		p.closeList()
	}
	switch {
	case t.Path != nil:
	case t.Name == "interval":
		p.intervalFields(t)
	case t.Name != "time" && t.Name != "timestamp":
	case p.acceptPhrase("with", "time", "zone"), p.extensionIf(p.acceptPhrase("with", "timezone"), "TIMEZONE as one word"):
		t.Name += " with time zone"
	case p.acceptPhrase("without", "time", "zone"), p.extensionIf(p.acceptPhrase("without", "timezone"), "TIMEZONE as one word"):
		t.Name += " without time zone"
	}
	return t
}

// typeWords parses a type up to its modifiers.
func (p *parser) typeWords() *ast.TypeName {
	if p.tok.Kind != QuotedName && (p.tok.Kind != Word || p.sym != "binary" && ast.IsReserved(p.sym)) {
		p.expected("a type")
	}
	name, ok := builtinType(p.sym)
	if !ok && continuesType(p.sym, p.next.sym()) {
		name, ok = p.sym, true
	}
	if !ok || p.next.sym() == "." || p.hidesType(name) && !p.at("double", "precision") {
		return p.namedType(p.nameFrom(p.label(), maxObjectParts))
	}
	t := &ast.TypeName{Pos: p.skip(), Name: name}
	for continuesType(t.Name, p.sym) {
		p.extensionIf(p.sym == "large" || p.sym == "varchar", "type "+t.Name+" "+p.sym)
		t.Name += " " + p.sym
		p.advance()
	}
	return t
}

// continuesType reports whether word carries on the name of a type that so far reads start.
func continuesType(start, word string) bool {
	switch start {
	case "double":
		return word == "precision"
	case "char", "character", "nchar", "binary", "national character":
		return word == "varying" || word == "large"
	case "national char":
		return word == "varying"
	case "national":
		return word == "char" || word == "character" || word == "varchar"
	case "long":
		return word == "varchar" || word == "wvarchar" || word == "nvarchar" || word == "varbinary" || word == "national"
	case "long national":
		return word == "varchar"
	}
	return word == "object" && strings.HasSuffix(start, " large")
}

// typeModifier parses a number, which for a large object may have a unit: 10KB, 2G.
func (p *parser) typeModifier() int {
	n := p.integer(math.MinInt32, math.MaxInt32)
	switch {
	case p.acceptAny("k", "kb"):
		n <<= 10
	case p.acceptAny("m", "mb"):
		n <<= 20
	case p.acceptAny("g", "gb"):
		n <<= 30
	}
	return int(max(math.MinInt32, min(n, math.MaxInt32)))
}

func (p *parser) intervalFields(t *ast.TypeName) {
	first := p.sym
	if !p.acceptAny("year", "month", "day", "hour", "minute", "second") {
		return
	}
	last := first
	t.Fields = first
	if first != "month" && first != "second" && p.accept("to") {
		switch first {
		case "year":
			p.expect("month")
			last = "month"
		case "day":
			last = p.choose("hour", "minute", "second")
		case "hour":
			last = p.choose("minute", "second")
		case "minute":
			p.expect("second")
			last = "second"
		}
		t.Fields += " to " + last
	}
	if last == "second" && p.sym == "(" {
		t.Modifiers = parenList(p, (*parser).typeModifier)
	}
}

// atTypedLiteral reports whether the current word starts a built-in type that a string follows.
func (p *parser) atTypedLiteral() bool {
	after := p.next.sym()
	if p.next.Kind != String && after != "(" && after != "with" && after != "without" && after != "precision" && after != "varying" {
		return false
	}
	name, ok := builtinType(p.sym)
	if !ok {
		return false
	}
	// Walk a copy of the scanner over the rest of the type.
	scanner, t := p.scanner, p.next
	if after == "precision" || after == "varying" {
		t = scanner.Next()
	}
	if t.sym() == "(" {
		for t = scanner.Next(); t.Kind == Integer || t.sym() == ","; {
			t = scanner.Next()
		}
		if t.sym() != ")" {
			return false
		}
		t = scanner.Next()
	}
	if (name == "time" || name == "timestamp") && (t.sym() == "with" || t.sym() == "without") {
		t = scanner.Next()
		return t.sym() == "time" || t.sym() == "timezone"
	}
	return t.Kind == String
}

func (p *parser) typedLiteral() ast.Expr {
	e := &ast.Cast{Pos: p.pos(), Type: p.scalarType(), X: p.stringLiteral()}
	switch t := e.Type; {
	case t.Name == "interval":
		p.intervalFields(t)
	case (t.Name == "char" || t.Name == "character") && t.Modifiers == nil:
		t.Name = "bpchar" // CHAR 'abc' is not cut to the default length of one
	}
	return e
}
