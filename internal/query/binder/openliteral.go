package binder

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// An open literal is one that Env.OpenLiterals leaves to a parameter. It gets the type that its constant
// would, and each conversion that the binder would apply to the constant gives one more parameter.

// open returns a parameter of the statement that stands for a literal.
func (b *binder) open(l plan.Literal, t value.Type) *plan.Param {
	s := b.statement
	s.Literals = append(s.Literals, &l)
	return &plan.Param{Index: len(s.Literals) - 1, T: t, Literal: &l}
}

// derive returns an open literal as convert makes it a t. If that fails, the statement needs the constant.
func (b *binder) derive(from *plan.Param, t value.Type, convert func(value.Value) (value.Value, bool)) *plan.Param {
	l := *from.Literal
	v, ok := convert(l.Value)
	l.From, l.Convert, l.Value, l.Needed = from.Index, convert, v, !ok
	return b.open(l, t)
}

// parseOpen is parseLiteral for an open one. Whether it depends on the session's zone is the same in all texts that share a plan.
func (b *binder) parseOpen(s *plan.Param, t value.Type, zoned bool) *plan.Param {
	parse := func(text value.Value) (value.Value, bool) {
		v, err := value.Parse(text.Text(), t, nil)
		ok := err == nil && !v.IsNull() && dependsOnZone(text.Text(), t, v) == zoned
		if zoned {
			return text, ok
		}
		return v, ok
	}
	if zoned {
		return b.derive(s, textType, parse)
	}
	return b.derive(s, t, parse)
}

// convertOpen applies to an open literal a conversion, which is nil if it changes only the type.
func (b *binder) convertOpen(e plan.Expr, t value.Type, convert func(value.Value) (value.Value, error)) *plan.Param {
	param := e.(*plan.Param)
	if convert == nil {
		return &plan.Param{Index: param.Index, T: t, Literal: param.Literal}
	}
	return b.derive(param, t, func(v value.Value) (value.Value, bool) {
		v, err := convert(v)
		return v, err == nil && !v.IsNull()
	})
}

// castOpen is the cast, which does not depend on the zone, of an open literal.
func (b *binder) castOpen(e plan.Expr, t value.Type, cast value.CastFunc) *plan.Param {
	if cast == nil {
		return b.convertOpen(e, t, nil)
	}
	return b.convertOpen(e, t, func(v value.Value) (value.Value, error) { return cast(v, nil) })
}
