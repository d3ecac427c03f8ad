package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

// The values of regclass and its kin are OIDs, which package value converts as numbers. This
// file adds what takes the catalog: from a name to an OID. The way back is in display.go.

var regclassType = value.SystemType(value.SpelledRegClass)

// adoptOID gives a literal or a placeholder a reg type. It is taken as text, which may be a name or a number.
func (b *binder) adoptOID(e plan.Expr, t value.Type) plan.Expr {
	if p, ok := e.(*untypedParam); ok && b.parameterAt(p.index).Type.Kind == value.Null {
		b.parameterAt(p.index).LookedUpAs = t
	}
	if t.Kind == value.Array {
		return b.apply(function.LookUpOIDs(value.ArrayOf(textType), t), []plan.Expr{e}, noPosition)
	}
	literal, ok := e.(*untypedString)
	if !ok || b.origin.stored {
		return b.apply(function.LookUpOIDs(textType, t), []plan.Expr{e}, noPosition)
	}
	// A plan serves one schema and one search path, so the answer can be part of it.
	o, err := pgcatalog.Lookup(systable.NewReader(b.env.Catalog, b.origin.user, b.env.Path, b.env.Dialect, nil), t.Spelling, literal.content())
	b.check(literal.at, err)
	b.noteVolatility(function.Stable)
	return &plan.Const{Value: value.NewInt(int64(o)), T: t}
}

// oidParameter returns a use of a parameter that is known to be of a reg type.
func (b *binder) oidParameter(index int, t value.Type) plan.Expr {
	given := TextOfOIDs(t)
	b.parameterAt(index).LookedUpAs = t
	return b.apply(function.LookUpOIDs(given, t), []plan.Expr{b.variable(index, given)}, noPosition)
}

// TextOfOIDs returns the type in which an argument of a reg type, or an array of one, is given as text.
func TextOfOIDs(t value.Type) value.Type {
	if t.Kind == value.Array {
		return value.ArrayOf(textType)
	}
	return textType
}

// pinnedRelation binds 'name'::regclass in text that is stored, so that it follows a table that is renamed. It returns nil for anything else.
func (b *binder) pinnedRelation(e ast.Expr, t value.Type) plan.Expr {
	literal, ok := e.(*ast.Literal)
	if !ok || t != regclassType || literal.Kind != ast.StringLiteral || b.origin.isAdHoc() {
		return nil
	}
	if name, err := parser.For(b.dialect()).ParseName(literal.Text); err == nil {
		if found := b.find(catalog.Relations, name).object; found != nil {
			b.noteVolatility(function.Stable)
			return &plan.Const{Value: value.NewInt(int64(oid.Of(found.Head().ID))), T: t}
		}
	}
	return nil
}

// convertOID converts text to a reg type, or returns nil.
func (b *binder) convertOID(e plan.Expr, t value.Type, context value.CastContext, at int) plan.Expr {
	from := e.Type()
	switch {
	case t.IsReg() && (from.Kind == value.Text && t.Kind != value.Array || from.Elem == value.Text && t.Kind == value.Array) &&
		(context == value.Explicit || t.Spelling == value.SpelledRegClass):
		return b.enforceDomain(b.apply(function.LookUpOIDs(from, t), []plan.Expr{e}, at), at)
	case t.IsOID() && isRelationName(e):
		return b.coerce(b.asOID(e), t, at)
	}
	return nil
}

// isRelationName reports whether e is a call of the to_regclass that gives text.
func isRelationName(e plan.Expr) bool {
	call, ok := e.(*plan.Call)
	return ok && call.Fn.Name == "to_regclass" && call.T.Kind == value.Text && !call.Fn.Registered
}

// asOID turns such a call into one that gives a regclass.
func (b *binder) asOID(e plan.Expr) plan.Expr {
	return b.apply(function.FindRelation(), slices.Clone(e.(*plan.Call).Args), noPosition)
}

// alignOIDs lets such a call be compared with an OID.
func (b *binder) alignOIDs(list []plan.Expr) {
	for i, e := range list {
		if isRelationName(e) && slices.ContainsFunc(list, func(other plan.Expr) bool { return other.Type().IsOID() }) {
			list[i] = b.asOID(e)
		}
	}
}

// typeOfCall binds pg_typeof.
func (b *binder) typeOfCall(arg ast.Expr) plan.Expr {
	t := b.expr(arg).Type()
	if !b.follows(dialect.PostgresCatalog) {
		return text(t.Name())
	}
	of := oid.OfType(t)
	if t.Kind == value.Null {
		of = oid.Unknown
	}
	return &plan.Const{Value: value.NewInt(int64(of)), T: value.SystemType(value.SpelledRegType)}
}

// sequenceByName turns, in place, the OID that nextval, currval or setval is given into the name that they take.
func (b *binder) sequenceByName(function string, args []plan.Expr, at int) {
	if (function == "nextval" || function == "currval" || function == "setval") && len(args) > 0 && args[0].Type().IsOID() {
		args[0] = b.coerce(b.coerce(args[0], regclassType, at), textType, at)
	}
}

// keepVectorBounds undoes, in place, the cast of a vector to an array where a function goes by its
// subscripts. In PostgreSQL they still start at 0, which those of an array here cannot.
func keepVectorBounds(function string, args []plan.Expr) {
	if len(args) < 2 {
		return
	}
	if cast, ok := args[0].(*plan.Cast); ok && cast.T.Elem.IsInteger() && cast.Operand.Type().IsVector() &&
		slices.Contains([]string{"subscript", "array_lower", "array_upper", "array_position", "generate_subscripts"}, function) {
		args[0] = cast.Operand
	}
}
