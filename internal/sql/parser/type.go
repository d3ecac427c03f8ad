package parser

import (
	"math"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// builtinType returns the normal name of a type that is spelled as one word.
func builtinType(word string) (string, bool) {
	switch word {
	case "tinyint", "smallint", "integer", "bigint", "smallserial", "serial", "bigserial", "real", "numeric",
		"boolean", "char", "varchar", "text", "binary", "varbinary", "bytea", "date", "time", "timetz",
		"timestamp", "timestamptz", "interval", "uuid", "json", "jsonb":
		return word, true
	case "int2":
		return "smallint", true
	case "int", "int4":
		return "integer", true
	case "int8":
		return "bigint", true
	case "serial2":
		return "smallserial", true
	case "serial4":
		return "serial", true
	case "serial8":
		return "bigserial", true
	case "float4":
		return "real", true
	case "float", "float8", "double":
		return "double precision", true
	case "decimal", "dec":
		return "numeric", true
	case "bool":
		return "boolean", true
	case "character", "nchar", "wchar", "bpchar":
		return "char", true
	case "nvarchar", "wvarchar":
		return "varchar", true
	case "clob", "nclob", "longvarchar", "wlongvarchar":
		return "text", true
	case "longvarbinary":
		return "varbinary", true
	case "blob":
		return "bytea", true
	case "datetime":
		return "timestamp", true
	}
	return "", false
}

// namedType makes a type of a name, which may be that of a built-in one.
func (p *parser) namedType(path ast.Name) *ast.TypeName {
	p.checkParts(path, maxObjectParts)
	t := &ast.TypeName{Pos: path[0].Pos, Name: path.Object().Key, Path: path}
	if name, ok := builtinType(t.Name); ok && len(withoutSystemSchema(path)) == 1 {
		t.Name, t.Path = name, nil
	}
	return t
}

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
	word := p.sym
	t := p.typeWords()
	if p.accept("(") {
		if (t.Name == "varchar" || t.Name == "varbinary") && p.accept("max") {
			p.expect(")")
			return t
		}
		t.Modifiers = list(p, (*parser).typeModifier)
		p.closeList()
	}
	if t.Path != nil {
		return t
	}
	switch t.Name {
	case "time", "timestamp":
		if p.acceptPhrase("with", "time", "zone") {
			t.Name += "tz"
		} else {
			p.acceptPhrase("without", "time", "zone")
		}
	case "interval":
		p.intervalFields(t)
	case "char":
		if word == "bpchar" && t.Modifiers == nil {
			t.Name = "varchar" // unlike CHAR, it has no default length
		}
	case "double precision":
		if word == "float" && len(t.Modifiers) == 1 {
			sizeFloat(t)
		}
	}
	return t
}

// typeWords parses a type up to its modifiers.
func (p *parser) typeWords() *ast.TypeName {
	pos := p.pos()
	if p.tok.Kind != QuotedName && (p.tok.Kind != Word || p.sym != "binary" && ast.IsReserved(p.sym)) {
		p.expected("a type")
	}
	if p.sym == "long" || p.sym == "national" {
		if name := p.prefixedType(); name != "" {
			return &ast.TypeName{Pos: pos, Name: name}
		}
	}
	name, ok := builtinType(p.sym)
	if !ok || p.next.sym() == "." {
		return p.namedType(p.nameFrom(p.label(), maxObjectParts))
	}
	p.advance()
	switch {
	case name == "double precision":
		p.accept("precision")
	case name == "char" && p.accept("varying"):
		name = "varchar"
	case name == "char" && p.acceptPhrase("large", "object"):
		name = "text"
	case name == "binary" && p.accept("varying"):
		name = "varbinary"
	case name == "binary" && p.acceptPhrase("large", "object"):
		name = "bytea"
	}
	return &ast.TypeName{Pos: pos, Name: name}
}

// prefixedType parses the types that start with LONG, and drops a NATIONAL.
// It returns "" if the rest is an ordinary type.
func (p *parser) prefixedType() string {
	base, _ := builtinType(p.next.sym())
	switch {
	case p.sym == "national":
		if base == "char" || base == "varchar" {
			p.advance()
		}
	case p.acceptPhrase("long", "varbinary"):
		return "varbinary"
	case p.acceptPhrase("long", "national", "varchar"):
		return "text"
	case base == "varchar":
		p.advance()
		p.advance()
		return "text"
	}
	return ""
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

// sizeFloat turns FLOAT(bits) into the type that holds so many.
func sizeFloat(t *ast.TypeName) {
	bits := t.Modifiers[0]
	if bits < 1 || bits > 53 {
		panic(sqlerr.At(t.Offset(), sqlerr.InvalidParameterValue, "precision for type float must be from 1 to 53 bits"))
	}
	if t.Modifiers = nil; bits <= 24 {
		t.Name = "real"
	}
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
		return t.sym() == "time"
	}
	return t.Kind == String
}

func (p *parser) typedLiteral() ast.Expr {
	e := &ast.Cast{Pos: p.pos(), Type: p.scalarType(), X: p.stringLiteral()}
	switch t := e.Type; {
	case t.Name == "interval":
		p.intervalFields(t)
	case t.Name == "char" && t.Modifiers == nil:
		t.Name = "varchar" // CHAR 'abc' is not cut to the default length of one
	}
	return e
}
