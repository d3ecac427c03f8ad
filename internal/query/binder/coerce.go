package binder

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

var (
	booleanType = value.TypeOf(value.Bool)
	integerType = value.TypeOf(value.Int)
	bigintType  = value.TypeOf(value.BigInt)
	doubleType  = value.TypeOf(value.Double)
	textType    = value.TypeOf(value.Text)
)

// untypedString is a string literal whose context has not given it a type yet. Like
// untypedParam and a NULL of no type, it must pass through adopt before it enters a plan.
type untypedString struct {
	text string
	at   int
	open *plan.Param // unless nil, has the text when the statement runs
}

// content returns the text, for a decision that other texts must not share.
func (s *untypedString) content() string {
	if s.open != nil {
		s.open.Literal.Needed = true
	}
	return s.text
}

func (*untypedString) Type() value.Type { return value.Type{} }

func isUntyped(e plan.Expr) bool { return e.Type().Kind == value.Null }

// plain returns t without what would make a value fail to fit: its modifiers and its domain.
func plain(t value.Type) value.Type {
	if t.User != nil && t.User.Class == value.DomainClass {
		t = t.Base()
	}
	return t.Unsized()
}

// settle gives an untyped expression its default type, where its context asks for none: that of
// a placeholder's first use or argument, or else text.
func (b *binder) settle(e plan.Expr) plan.Expr {
	if !isUntyped(e) {
		return e
	}
	if p, ok := e.(*untypedParam); ok {
		if t := b.defaultType(p); t.Kind != value.Null {
			return b.adopt(e, t)
		}
	}
	return b.adopt(e, textType)
}

// adopt gives an untyped expression the type plain(t).
func (b *binder) adopt(e plan.Expr, t value.Type) plan.Expr {
	spelling := t.Spelling // an interval's fields say what a bare number counts
	t = plain(t)
	t.Spelling = spelling
	if b.annotateConversion(e, t); t.IsReg() {
		return b.adoptOID(e, t)
	}
	switch e := e.(type) {
	case *untypedParam:
		return b.parameter(e, t)
	case *untypedString:
		return b.computedValue(b.parseLiteral(e, t), e.at)
	}
	return &plan.Const{T: t}
}

// convert returns e as a t, if the context allows that.
func (b *binder) convert(e plan.Expr, t value.Type, context value.CastContext, at int) (plan.Expr, bool) {
	if isUntyped(e) {
		e = b.adopt(e, t)
	}
	from := e.Type()
	if from.Equal(t) {
		return b.requireDomainValue(e), true
	}
	if context != value.Explicit {
		b.annotateConversion(e, t)
	}
	if converted := b.convertOID(e, t, context, at); converted != nil {
		return converted, true
	}
	cast, ok := value.FindCast(from, t, context)
	if !ok {
		return nil, false
	}
	if b.needsDisplay(from) && (t.Kind == value.Text || t.Elem == value.Text) {
		e = b.displayed(e)
	}
	if value.CastUsesZone(from, t) {
		b.noteVolatility(function.Stable)
	} else if plan.LiteralOf(e) != nil {
		return b.enforceDomain(b.computedValue(b.castOpen(e, t, cast), at), at), true
	} else if constant, ok := e.(*plan.Const); ok {
		// A cast that fails is left to run time: it may be in a branch that is never taken.
		v, err := constant.Value, error(nil)
		if cast != nil {
			v, err = cast(v, nil)
		}
		if err == nil {
			return b.enforceDomain(b.computedValue(&plan.Const{Value: v, T: t}, at), at), true
		}
	}
	e = &plan.Cast{Operand: e, T: t, Explicit: context == value.Explicit}
	if kind := cmp.Or(from.Elem, from.Kind); kind == value.Text || kind == value.JSON {
		e = b.computedValue(e, at)
	}
	return b.enforceDomain(e, at), true
}

// coerce converts an operand to the type that was chosen for it.
func (b *binder) coerce(e plan.Expr, t value.Type, at int) plan.Expr {
	if e.Type().Equal(t) {
		return e
	}
	converted, ok := b.convert(e, t, value.Assignment, at)
	if !ok {
		b.fail(at, sqlerr.CannotCoerce, "cannot convert type %s to %s", e.Type().Name(), t.Name())
	}
	return converted
}

// assign converts e as storing it in a column would. With a zero t, it keeps its own type.
func (b *binder) assign(e plan.Expr, t value.Type, column string, at int) plan.Expr {
	if t.Kind == value.Null {
		return b.settle(e)
	}
	converted, ok := b.convert(e, t, value.Assignment, at)
	if ok {
		return converted
	}
	err := sqlerr.New(sqlerr.DatatypeMismatch, "a value of type %s is needed but expression is of type %s", t.Name(), e.Type().Name())
	if err.ColumnName = column; column != "" {
		err.Message = fmt.Sprintf("column %q is of type %s but expression is of type %s", column, t.Name(), e.Type().Name())
	}
	b.raise(at, sqlerr.Hinted(err, "you will need to rewrite or cast the expression"))
	return nil
}

// wanted binds e and assigns it to a type.
func (b *binder) wanted(e ast.Expr, t value.Type, column string) plan.Expr {
	if list, ok := e.(*ast.Array); ok && t.Kind == value.Array && len(list.Items) == 0 {
		return b.assign(b.array(list, t.Element()), t, column, e.Offset())
	}
	return b.assign(b.expr(e), t, column, e.Offset())
}

// castTo converts e as CAST does.
func (b *binder) castTo(e plan.Expr, t value.Type, at int) plan.Expr {
	converted, ok := b.convert(e, t, value.Explicit, at)
	if !ok {
		b.fail(at, sqlerr.CannotCoerce, "cannot cast type %s to %s", e.Type().Name(), t.Name())
	}
	return converted
}

// commonType returns the type that holds all of list. If two do not go together, it
// returns the type so far and the index of the other; otherwise that index is -1.
func (b *binder) commonType(list []plan.Expr) (common value.Type, clash int) {
	uniform := true
	for i, e := range list {
		switch t := e.Type(); {
		case t.Kind == value.Null:
			uniform = false
		case common.Kind == value.Null:
			common = t
		case !t.Equal(common):
			merged, ok := value.CommonType(common, t)
			if !ok {
				return common, i
			}
			common, uniform = merged, false
		}
	}
	// The blanks of a CHAR(n) are in its type, which a NULL beside it must therefore leave alone.
	if uniform || common.Padded && !slices.ContainsFunc(list, func(e plan.Expr) bool { return !e.Type().Equal(common) && !isBareNull(e) }) {
		return common, -1
	}
	if common = b.widenForArguments(plain(common), list); common.Kind == value.Null {
		return textType, -1
	}
	return common, -1
}

// isBareNull reports whether e is the literal NULL, without a cast.
func isBareNull(e plan.Expr) bool {
	constant, ok := e.(*plan.Const)
	return ok && constant.T.Kind == value.Null && constant.Value.IsNull()
}

// unify converts the alternatives of a construct such as CASE, in place, to their common type.
func (b *binder) unify(list []plan.Expr, construct string, at int) value.Type {
	common, clash := b.commonType(list)
	if clash >= 0 {
		b.fail(at, sqlerr.DatatypeMismatch, "%s types %s and %s cannot be matched", construct, common.Name(), list[clash].Type().Name())
	}
	common = paddedAlternatives(b.keepingReal(common, list), list)
	for i, e := range list {
		list[i] = b.coerce(e, common, at)
	}
	return common
}
