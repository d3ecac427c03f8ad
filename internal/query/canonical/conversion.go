package canonical

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// place is the kind of construct around an operand, which decides the conversions that show.
type place uint8

const (
	inChoice   place = iota // CASE, COALESCE or ARRAY, where all values take one type
	inOperator              // PostgreSQL has operators for each pair of integers, of floats and of times
	inFunction
)

func (p *printer) typeOf(e ast.Expr) value.Type {
	if bound := p.notes.Bound[e]; bound != nil {
		return bound.Type()
	}
	return value.Type{}
}

// givenType returns the type that e was converted to without a cast, or zero.
func (p *printer) givenType(e ast.Expr) value.Type {
	if bound := p.notes.Bound[e]; bound != nil {
		return p.notes.Converted[bound]
	}
	return value.Type{}
}

var textType = value.TypeOf(value.Text)

// isVarchar reports whether t has no operators or functions of its own in PostgreSQL, and uses those of text.
func isVarchar(t value.Type) bool {
	return t.Spelling == value.SpelledVarchar || t.Spelling == value.SpelledWVarchar
}

// shownCast returns the type of the cast that PostgreSQL shows around an operand, or zero.
func (p *printer) shownCast(e ast.Expr, at place) value.Type {
	from, to := p.typeOf(e), p.givenType(e)
	switch {
	case from.Kind == value.Null || from.IsDistinct() || to.IsDistinct() || to.IsOID():
		return value.Type{}
	case to.Kind == value.Null || from.Kind == to.Kind && from.Elem == to.Elem || at != inChoice && areKin(from, to, at):
		to = from.Base()
	}
	if at != inChoice && to.Kind == value.Text && isVarchar(to) {
		to = textType
	}
	if to = to.Base().Unsized(); to.Equal(from.Unsized()) {
		return value.Type{}
	}
	return to
}

// areKin reports whether PostgreSQL takes one of the types for the other at a place without showing a cast.
func areKin(a, b value.Type, at place) bool {
	isDay := func(k value.Kind) bool { return k == value.Date || k.IsTimestamp() }
	return a.Kind.IsInteger() && b.Kind.IsInteger() || a.Kind == value.Array ||
		at == inOperator && (a.Kind.IsFloat() && b.Kind.IsFloat() || isDay(a.Kind) && isDay(b.Kind))
}

// converted writes an operand with the conversion that its place gives it. bare writes it where that is none.
func (p *printer) converted(e ast.Expr, at place, bare func(ast.Expr)) {
	literal, isLiteral := e.(*ast.Literal)
	switch to := p.shownCast(e, at); {
	case to.Kind != value.Null:
		p.castOf(e, to)
	case isLiteral && at != inChoice && isVarchar(p.givenType(e)) && p.givenType(e).Kind == value.Text:
		p.literal(literal, textType)
	default:
		bare(e)
	}
}

func (p *printer) castOf(e ast.Expr, to value.Type) {
	parenthesized := !p.pretty || p.shapeOf(e) != atom
	p.writeIf(parenthesized, "(")
	p.expr(e)
	p.writeIf(parenthesized, ")")
	p.write("::", p.typeName(to))
}

func (p *printer) cast(e *ast.Cast) {
	to := p.typeOf(e)
	switch x := e.X.(type) {
	case *ast.Literal:
		if x.Kind == ast.StringLiteral || x.Kind == ast.NullLiteral {
			p.literal(x, to)
			return
		}
	case *ast.Array:
		if x.Query == nil && to.Kind == value.Array {
			p.write("ARRAY[")
			each(p, x.Items, func(item ast.Expr) { p.castTo(item, to.Element()) })
			p.write("]")
			p.writeIf(x.Items == nil, "::"+p.typeName(to))
			return
		}
	}
	p.castTo(e.X, to)
}

// castTo writes e as a value of a type.
func (p *printer) castTo(e ast.Expr, to value.Type) {
	switch literal, isLiteral := e.(*ast.Literal); {
	case isLiteral && p.typeOf(e).Kind == value.Null:
		p.literal(literal, to)
	case p.typeOf(e).Equal(to):
		p.expr(e)
	default:
		p.castOf(e, to)
	}
}

// literal writes a constant. t is the type of a string or a NULL, and zero if it has none.
func (p *printer) literal(l *ast.Literal, t value.Type) {
	switch l.Kind {
	case ast.BoolLiteral:
		p.write(l.Text)
	case ast.IntegerLiteral, ast.DecimalLiteral:
		v, own, _ := value.ParseNumber(l.Text)
		p.constant(value.Format(v, own, nil), own)
	case ast.HexLiteral:
		p.constant(`\x`+strings.ToLower(l.Text), value.TypeOf(value.Bytes))
	case ast.NullLiteral:
		p.write("NULL")
		p.writeIf(t.Kind != value.Null, "::"+p.typeName(t))
	default:
		p.constant(p.normalText(l.Text, t), t)
	}
}

// normalText returns a string as its type prints it, unless its value depends on the moment or the time zone.
func (p *printer) normalText(text string, t value.Type) string {
	if t.IsReg() && t.Kind != value.Array {
		r := systable.NewReader(p.env.Catalog, p.env.User, p.env.Path, p.env.Dialect, nil)
		if o, err := pgcatalog.Lookup(r, t.Spelling, text); err == nil && o.Object(p.env.Catalog) != nil {
			r.Path = p.path
			return pgcatalog.Name(r, t.Spelling, o)
		}
	}
	if t.Kind == value.Text || t.Kind == value.Null || t.Kind != value.Bool && t.Kind != value.Array && !strings.ContainsAny(text, "0123456789") {
		return text
	}
	v, err := value.Parse(text, t, nil)
	if elsewhere, _ := value.Parse(text, t, time.FixedZone("", 3600)); err != nil || !value.Identical(v, elsewhere) {
		return text
	}
	if t.Kind == value.Bytes {
		t = value.TypeOf(value.Bytes)
	}
	return value.Format(v, t, nil)
}

// constant writes the text of a value, with its type unless the text alone reads back as that.
func (p *printer) constant(text string, t value.Type) {
	plain := t.User == nil && !strings.HasPrefix(text, "-")
	switch {
	case plain && (t.Kind == value.Int || t.Kind == value.Bool || t.Kind == value.Decimal && t.Length == 0 && strings.Contains(text, ".")):
		p.write(text)
	case t.Kind == value.Null:
		p.write(ast.QuoteString(text))
	default:
		p.write(ast.QuoteString(text), "::", p.typeName(t))
	}
}
