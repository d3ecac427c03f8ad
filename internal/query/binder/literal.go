package binder

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// A literal in stored text keeps the value that it had when the text was defined. Since the text is
// parsed at each use, the text itself says so: a point in time is written with its offset, and a
// literal whose place changes its type is given a cast. The first release stored literals as they
// were written. One of those that lacks a zone is still read in the zone of each session.

// typedLiteral is a string literal with the type that its place gave it.
type typedLiteral struct {
	untypedString
	t value.Type
	// zoned is the literal with the offset of Env.Zone, if it depends on the zone. Otherwise it is empty.
	zoned string
}

// otherZone shows, by giving a result other than UTC's, that a literal depends on the session's zone.
var otherZone = time.FixedZone("", 3600)

func (b *binder) parseLiteral(s *untypedString, t value.Type) plan.Expr {
	o := b.origin
	if o.listsLiterals {
		o.literals = append(o.literals, typedLiteral{untypedString: *s, t: t})
	}
	v, err := value.Parse(s.text, t, nil)
	b.check(s.at, err)
	if o.defining && b.env.Committed != nil {
		b.check(s.at, RequireCommittedLabels(b.env.Committed, v, t))
	}
	switch {
	case dependsOnZone(s.text, t, v):
	case s.open != nil:
		return b.parseOpen(s.open, t, false)
	default:
		return &plan.Const{Value: v, T: t}
	}
	// The target of ON CONFLICT is never run, but compared with the expressions of indexes.
	fixed := o.defining || b.block.clause == arbiterClause
	if fixed || o.listsLiterals {
		v, err = value.Parse(s.text, t, b.env.Zone)
		b.check(s.at, err)
		o.literals = append(o.literals, typedLiteral{*s, t, value.Format(v, t, b.env.Zone)})
	}
	if fixed {
		return &plan.Const{Value: v, T: t}
	}
	b.noteVolatility(function.Stable)
	if s.open != nil {
		return &plan.Cast{Operand: b.parseOpen(s.open, t, true), T: t, Explicit: true}
	}
	return &plan.Cast{Operand: text(s.text), T: t, Explicit: true}
}

// dependsOnZone reports whether a text, which gives inUTC as a t, gives something else in other zones.
func dependsOnZone(text string, t value.Type, inUTC value.Value) bool {
	if !value.CastUsesZone(textType, t) {
		return false
	}
	other, err := value.Parse(text, t, otherZone)
	return err != nil || !value.Identical(inUTC, other)
}

// respell returns text, which starts at the offset start, with each of the literals as spelling gives it.
func respell(text string, start int, literals []typedLiteral, spelling func(written string, l typedLiteral) string) string {
	slices.SortStableFunc(literals, func(x, y typedLiteral) int { return y.at - x.at })
	for _, l := range slices.CompactFunc(literals, func(x, y typedLiteral) bool { return x.at == y.at }) {
		at := l.at - start
		scanner := parser.NewScanner(text[at:])
		// The parser makes up some literals, such as the field of EXTRACT.
		if token := scanner.Next(); token.Kind == parser.String && token.Text == l.text {
			text = text[:at] + spelling(text[at:at+token.End], l) + text[at+token.End:]
		}
	}
	return text
}

// withZones writes the offset into each of the literals, all of which depend on the zone.
func withZones(text string, start int, literals []typedLiteral) string {
	return respell(text, start, literals, func(_ string, l typedLiteral) string { return ast.QuoteString(l.zoned) })
}

// convertedInZone returns a generation expression whose result, of the type from, is stored as a to.
// If that conversion depends on the session's zone, the expression is made to name the given one.
func convertedInZone(expression string, from, to value.Type, zone *time.Location) string {
	isMoment := func(t value.Type) bool { return t.Kind.IsTimestamp() || t.Kind == value.Date || t.Kind == value.Time }
	if !isMoment(from) || !isMoment(to) || !value.CastUsesZone(from, to) {
		return expression
	}
	if expression = "(" + expression + ")"; from.Kind == value.Date {
		expression += "::timestamp"
	}
	zone = cmp.Or(zone, time.UTC)
	if _, err := time.LoadLocation(zone.String()); err == nil {
		return expression + " AT TIME ZONE " + ast.QuoteString(zone.String())
	}
	_, seconds := time.Now().In(zone).Zone()
	return fmt.Sprintf("%s AT TIME ZONE INTERVAL '%d seconds'", expression, seconds)
}

// WithZones returns the text of a definition with the offset written into the literals of one
// expression in it. If that does not bind yet, the text stays as it is.
func WithZones(env *Env, definition ast.Source, e ast.Expr, want value.Type) string {
	text := definition.Text
	_, _ = run(env, func(b *binder) {
		b.origin.listsLiterals, b.block.clause = true, clause{name: "this expression"}
		b.convert(b.expr(e), cmp.Or(want, textType), value.Assignment, noPosition)
		text = withZones(definition.Text, definition.Offset(), slices.DeleteFunc(b.origin.literals, func(l typedLiteral) bool { return l.zoned == "" }))
	})
	return text
}

// Retyping is a change to the types of some columns of a table.
type Retyping struct {
	Env           *Env
	Before, After *catalog.Table
}

// Rule returns a default or a check as it is to be stored for After. was and
// want are the types of its result. As in PostgreSQL its literals keep their types, where that makes
// sense. Otherwise they take the new ones, in the session's zone.
func (r Retyping) Rule(source *catalog.Source, was, want value.Type) *catalog.Source {
	return r.adapt(source, was, want, false)
}

// Generation is Rule for the expression of a generated column.
func (r Retyping) Generation(source *catalog.Source, was, want value.Type) *catalog.Source {
	adapted := *r.adapt(source, was, want, true)
	if bound, err := BindStoredOverTable(r.Env, r.After, &adapted, value.Type{}); err == nil {
		adapted.Text = convertedInZone(adapted.Text, bound.Columns[1].Type, want, r.Env.Zone)
	}
	return &adapted
}

// IndexExpression is Rule for the key or the predicate of an index, which must stay immutable.
func (r Retyping) IndexExpression(source *catalog.Source, was, want value.Type) (*catalog.Source, error) {
	source = r.adapt(source, was, want, true)
	if _, mutable, err := r.inspect(r.After, source, want); err != nil || !mutable {
		return source, err
	}
	return nil, sqlerr.Hinted(sqlerr.New(sqlerr.InvalidObjectDefinition, "the index expression %s would not be immutable with the new type", source.Text),
		"drop the index first")
}

func (r Retyping) adapt(source *catalog.Source, was, want value.Type, immutable bool) *catalog.Source {
	old, _, err := r.inspect(r.Before, source, was)
	if err != nil {
		return source
	}
	now, _, _ := r.inspect(r.After, source, want)
	keepsType := func(l typedLiteral, others []typedLiteral) bool {
		return slices.ContainsFunc(others, func(other typedLiteral) bool {
			return other.at == l.at && other.t.Kind.Runtime() == l.t.Kind.Runtime() && other.t.Elem.Runtime() == l.t.Elem.Runtime()
		})
	}
	toCast := slices.DeleteFunc(slices.Clone(old), func(l typedLiteral) bool { return keepsType(l, now) || l.t.Kind == value.Text || l.t.User != nil })
	adapted := *source
	adapted.Text = respell(source.Text, 0, toCast, func(written string, l typedLiteral) string { return written + "::" + l.t.String() })
	now, mutable, err := r.inspect(r.After, &adapted, want)
	if err != nil || mutable && immutable {
		adapted.Text = source.Text
		now, _, _ = r.inspect(r.After, source, want)
	}
	adapted.Text = withZones(adapted.Text, 0, slices.DeleteFunc(now, func(l typedLiteral) bool {
		return l.zoned == "" || slices.ContainsFunc(old, func(other typedLiteral) bool { return other.zoned != "" && other.text == l.text })
	}))
	return &adapted
}

// inspect binds a rule of t. It returns its literals, as far as it got, and whether it is anything but immutable.
func (r Retyping) inspect(t *catalog.Table, source *catalog.Source, want value.Type) (literals []typedLiteral, mutable bool, err error) {
	_, err = run(r.Env, func(b *binder) {
		b.nameScope = b.ruleScope(source, t.Owner, noPosition)
		o := b.origin
		o.listsLiterals = true
		defer func() { literals = o.literals }()
		b.ownTable(t, nil)
		b.wanted(b.parseExpr(source), want, "")
		mutable = b.mutables > 0
	})
	return literals, mutable, err
}
