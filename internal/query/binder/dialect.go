package binder

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// This file has what the rules of a dialect change in the types and values of expressions.

// TypeIn returns a built-in type as a dialect means it.
func TypeIn(d dialect.Dialect, t value.Type) value.Type {
	if d.Has(dialect.PaddedChar) {
		t = t.WithPadding()
	}
	if d.Has(dialect.Microseconds) && t.HasSeconds() {
		t.Scale = min(t.Scale, value.MicrosecondDigits)
	}
	return t
}

// refusesOwn reports whether a rule hides SolidGo's own functions or pseudo-columns from the
// text being bound. The statements of a routine keep them, as its language is not PostgreSQL's.
func (b *binder) refusesOwn(rule dialect.Rule) bool {
	return b.follows(rule) && (b.env.Variable == nil || !b.origin.isAdHoc())
}

func (b *binder) resolveScalar(name string, args []value.Type) (*function.Scalar, error) {
	return function.ResolveScalarIn(b.dialect(), name, args)
}

// prepareArguments applies the dialect to the arguments of a built-in function, in place.
func (b *binder) prepareArguments(fn *function.Scalar, args []plan.Expr, at int) {
	for i, arg := range args {
		switch t := arg.Type(); {
		case fn.Registered:
		case fn.Args[i].Kind == value.Null && fn.Name != "||":
			b.requireDetermined(arg)
		case t.Padded && t.Kind == value.Text && seesPadding(fn.Name, i):
			args[i], fn.Args[i] = b.builtin("rpad", at, b.coerce(arg, textType, at), integer(int(t.Length))), textType
		}
	}
}

// conformed returns e, made to give only values that a dialect allows.
func (b *binder) conformed(d dialect.Dialect, e plan.Expr, at int) plan.Expr {
	if plan.LiteralOf(e) != nil {
		return b.convertOpen(e, e.Type(), func(v value.Value) (value.Value, error) { return function.Conform(d, v) })
	}
	if constant, ok := e.(*plan.Const); ok {
		v, err := function.Conform(d, constant.Value)
		b.check(at, err)
		return &plan.Const{Value: v, T: constant.T}
	}
	return &plan.Call{Fn: function.Conforming(d, e.Type()), Args: []plan.Expr{e}, T: e.Type()}
}

// computedValue is conformed for a value that was parsed or computed from others, which keep to the dialect themselves.
func (b *binder) computedValue(e plan.Expr, at int) plan.Expr {
	if t := e.Type(); b.follows(dialect.Microseconds) && t.HasSeconds() ||
		b.follows(dialect.NoNulInText) && (t.Kind == value.JSONB || t.Elem == value.JSONB) {
		return b.conformed(b.dialect(), e, at)
	}
	return e
}

// conformToColumns makes what a write stores keep to the dialect of each column, whatever the dialect of the statement.
func (b *binder) conformToColumns(t *catalog.Table, action *plan.Action) {
	for i := range action.Set {
		set := &action.Set[i]
		c := &t.Columns[set.Column]
		kind := cmp.Or(c.Type.Elem, c.Type.Kind)
		_, isParam := set.Value.(*plan.Param)
		if c.Dialect.Has(dialect.Microseconds) && c.Type.HasSeconds() && !(isParam && b.follows(dialect.Microseconds)) ||
			c.Dialect.Has(dialect.NoNulInText) && (kind == value.Text || kind == value.JSONB) && !b.follows(dialect.NoNulInText) {
			set.Value = &plan.Call{Fn: function.Conforming(c.Dialect, c.Type), Args: []plan.Expr{set.Value}, T: c.Type}
		}
	}
}

// keepingReal returns the type of alternatives whose common type is given. Under dialect.StrictTypes
// a REAL stays one beside integers and decimals.
func (b *binder) keepingReal(common value.Type, list []plan.Expr) value.Type {
	isDouble := func(e plan.Expr) bool { return e.Type().Kind == value.Double }
	if common.Kind == value.Double && b.follows(dialect.StrictTypes) && !slices.ContainsFunc(list, isDouble) {
		return value.TypeOf(value.Real)
	}
	return common
}

// refuseStrictly fails with 0A000, as PostgreSQL does, if the dialect has dialect.StrictQueries.
func (b *binder) refuseStrictly(at int, feature string) {
	if b.follows(dialect.StrictQueries) {
		b.raise(at, sqlerr.Hinted(sqlerr.Unsupported("%s", feature), "the dialect %s allows it", dialect.Solid))
	}
}

// checkFullJoin refuses a condition that PostgreSQL can neither hash nor merge.
func (b *binder) checkFullJoin(condition plan.Expr, at int) {
	terms := []plan.Expr{condition}
	if and, ok := condition.(*plan.And); ok {
		terms = and.Terms
	}
	reads := func(e plan.Expr) bool {
		return plan.Contains(e, func(e plan.Expr) bool { _, isRef := e.(*plan.Ref); return isRef })
	}
	equates := func(e plan.Expr) bool {
		c, ok := e.(*plan.Compare)
		return ok && c.Op == plan.Equal && reads(c.Left) && reads(c.Right)
	}
	if condition != nil && reads(condition) && !slices.ContainsFunc(terms, equates) {
		b.refuseStrictly(at, "a FULL JOIN without an equality between its sides")
	}
}

// systemColumns are the columns that every table of PostgreSQL has.
var systemColumns = []string{"ctid", "xmin", "xmax", "cmin", "cmax", "tableoid"}

// CheckColumnName fails if a dialect keeps a name from the columns of tables.
func CheckColumnName(d dialect.Dialect, name string, at int) error {
	if d.Has(dialect.StrictSyntax) && slices.Contains(systemColumns, name) {
		return sqlerr.At(at, sqlerr.DuplicateColumn, "column name %q conflicts with a system column name", name)
	}
	return nil
}

// refuseSystemColumn fails at a column that every table of PostgreSQL has.
func (b *binder) refuseSystemColumn(name ast.Ident) {
	if b.follows(dialect.StrictSyntax) && slices.Contains(systemColumns, name.Word()) {
		b.unsupported(name.Offset(), "the system column %q", name.Name)
	}
}

// UnknownCollation is the error for a collation other than those that compare by code point.
func UnknownCollation(d dialect.Dialect, name ast.Name) error {
	err := sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "collation %q does not exist", name)
	if word := name.Object().Name; d.Has(dialect.StrictTypes) && (strings.ContainsAny(word, "_-") || word == "unicode") {
		err = sqlerr.At(name.Offset(), sqlerr.FeatureNotSupported, "the collation %q is not supported", name)
	}
	return sqlerr.Hinted(err, `text compares by code point, as in collation "C"`)
}
