package binder

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/released"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// rewrittenNames are the functions that the binder spells with other expressions.
var rewrittenNames = []string{"coalesce", "ifnull", "nvl", "isnull", "nullif", "nvl2", "iif", "grouping", "pg_typeof"}

func (b *binder) call(call *ast.FuncCall) plan.Expr {
	name, at := call.Name.Object().Key, call.Offset()
	class, builtIn := b.classify(call)
	if class != function.Undefined && call.ArgNames != nil && (call.System && !released.IsFunction(name) || b.find(catalog.Routines, call.Name).object == nil) {
		call = b.inPositions(call)
	}
	switch {
	case call.Over != nil && (class == function.AggregateClass || class == function.WindowClass):
		return b.windowCall(name, class, call)
	case class == function.AggregateClass:
		if name == "avg" || name == "percentile_cont" {
			return b.computedValue(b.aggregateCall(name, call), at)
		}
		return b.aggregateCall(name, call)
	case class == function.WindowClass && call.WithinGroup != nil:
		b.unsupported(at, "%s with WITHIN GROUP", name)
	case class == function.WindowClass:
		b.fail(at, sqlerr.WrongObjectType, "window function %s requires an OVER clause", name)
	}
	e := b.plainCall(name, class, builtIn, call)
	if word := aggregateSyntax(call); word != "" {
		b.fail(at, sqlerr.WrongObjectType, "%s specified, but %s is not an aggregate function", word, call.Name)
	}
	return e
}

// inPositions returns the call of a built-in function with its named arguments in their places.
func (b *binder) inPositions(call *ast.FuncCall) *ast.FuncCall {
	params := function.Parameters(call.Name.Object().Key)
	placed := *call
	placed.Args, placed.ArgNames = make([]ast.Expr, len(params)), nil
	for i, arg := range call.Args {
		position, name := i, call.ArgNames[i]
		if !name.IsZero() {
			position = slices.IndexFunc(params, func(p function.Parameter) bool { return p.Name == name.Key })
		}
		if position < 0 || position >= len(params) {
			b.fail(arg.Offset(), sqlerr.UndefinedFunction, "function %s has no parameter %q", call.Name, cmp.Or(name.Name, strconv.Itoa(i+1)))
		}
		if placed.Args[position] != nil {
			b.fail(arg.Offset(), sqlerr.SyntaxError, "parameter %q is given more than once", params[position].Name)
		}
		placed.Args[position] = arg
	}
	for i, p := range params {
		if placed.Args[i] != nil {
			continue
		}
		if p.Default == "" {
			b.fail(call.Offset(), sqlerr.UndefinedFunction, "function %s needs an argument for parameter %q", call.Name, p.Name)
		}
		placed.Args[i] = &ast.Literal{Pos: call.Pos, Kind: ast.StringLiteral, Text: p.Default}
	}
	return &placed
}

// aggregateSyntax names a part of the call that only aggregates and window functions take, if it has one.
func aggregateSyntax(call *ast.FuncCall) string {
	switch {
	case call.Over != nil:
		return "OVER"
	case call.Star:
		return "*"
	case call.Distinct:
		return "DISTINCT"
	case call.OrderBy != nil:
		return "ORDER BY"
	case call.WithinGroup != nil:
		return "WITHIN GROUP"
	case call.Filter != nil:
		return "FILTER"
	}
	return ""
}

func (b *binder) plainCall(name string, class function.Class, builtIn bool, call *ast.FuncCall) plan.Expr {
	at := call.Offset()
	if builtIn && call.ArgNames == nil {
		if e := b.rewrittenCall(name, call); e != nil {
			return e
		}
	}
	if class == function.TableClass {
		return b.setCall(name, call)
	}
	args := b.arguments(name, call.Args)
	b.sequenceByName(name, args, at)
	var unsuitable error
	if class == function.ScalarClass && call.ArgNames == nil {
		fn, err := resolve(b, b.resolveScalar, name, args)
		if err == nil && !b.yieldsOverload(call, args) {
			if routine := b.hidingFunction(call, fn); routine != nil {
				return b.routineCall(routine, call, args)
			}
			return b.apply(fn, args, at)
		}
		unsuitable = err
	}
	if unsuitable != nil && !released.IsFunction(name) {
		b.raise(at, unsuitable)
	}
	if routine, ok := b.find(catalog.Routines, call.Name).object.(*catalog.Routine); ok {
		return b.routineCall(routine, call, args)
	}
	if b.env.Function != nil && len(call.Name) == 1 && call.ArgNames == nil {
		if fn := b.env.Function(name); fn != nil && len(fn.Args) == len(args) {
			return b.apply(fn, args, at)
		} else if fn != nil {
			b.fail(at, sqlerr.UndefinedFunction, "function %s takes %d arguments, not %d", name, len(fn.Args), len(args))
		}
	}
	b.check(at, unsuitable)
	b.unknownFunction(call, args)
	return nil
}

func (b *binder) unknownFunction(call *ast.FuncCall, args []plan.Expr) {
	name := call.Name.Object().Key
	types := make([]string, len(args))
	for i, arg := range args {
		types[i] = arg.Type().Name()
	}
	err := sqlerr.New(sqlerr.UndefinedFunction, "function %s(%s) does not exist", call.Name, strings.Join(types, ", "))
	if word := call.Name.Object().Word(); b.follows(dialect.StrictTypes) && dialect.IsPostgresFunction(word) {
		b.unsupported(call.Offset(), "the function %s", word)
	} else if b.follows(dialect.StrictTypes) && dialect.IsOwnFunction(word) {
		b.raise(call.Offset(), sqlerr.Hinted(err, "it belongs to the dialect %s", dialect.Solid))
	}
	if slices.Contains(rewrittenNames, name) {
		b.raise(call.Offset(), sqlerr.Hinted(err, "no function of that name takes %d arguments", len(args)))
	}
	if b.origin.stored {
		err.Detail = "a stored definition calls it"
		b.raise(call.Offset(), sqlerr.Hinted(err, "register it in Config.Functions, as the handle that made the definition did"))
	}
	names := slices.AppendSeq(slices.Clone(rewrittenNames), function.Names())
	for schema := range b.env.Catalog.Searched(b.env.Path, nil) {
		for routine := range b.env.Catalog.Children(schema, catalog.Routines) {
			if b.origin.rights.Sees(routine) {
				names = append(names, routine.Head().Name)
			}
		}
	}
	b.raise(call.Offset(), sqlerr.Suggest(err, name, slices.Values(names)))
}

// rewrittenCall binds a function that is not evaluated as a call, or returns nil.
func (b *binder) rewrittenCall(name string, call *ast.FuncCall) plan.Expr {
	count := len(call.Args)
	if fewest, most := conditionalArity(name); count > 0 && fewest <= count && count <= most {
		return b.conditionalCall(name, call)
	}
	switch {
	case name == "grouping" && count > 0:
		return b.groupingCall(call)
	case count != 1:
	case name == "nextval" || name == "currval":
		return b.sequenceCall(call.Args[0], name == "currval")
	case name == "pg_typeof":
		return b.typeOfCall(call.Args[0])
	case name == "to_regclass" && b.follows(dialect.PostgresCatalog):
		return b.apply(function.FindRelation(), b.exprs(call.Args), call.Offset())
	case name == "row_to_json" || name == "to_json" || name == "to_jsonb":
		return b.rowAsJSON(call.Args[0], name == "to_jsonb")
	case strings.HasPrefix(name, "convert_"):
		if t := conversionType(name[len("convert_"):]); t.Kind != value.Null {
			return b.castTo(b.expr(call.Args[0]), t, call.Offset())
		}
	}
	return nil
}

// conversionType returns the result type of CONVERT_INTEGER and its like, or zero.
func conversionType(name string) value.Type {
	switch name {
	case "char", "varchar", "longvarchar", "wchar", "wvarchar", "wlongvarchar":
		return value.VarcharType(0)
	case "double", "float":
		return doubleType
	case "tinyint", "smallint", "integer", "bigint", "real", "decimal", "numeric", "date", "time", "timestamp":
		if t, _, err := value.LookupType(name, nil); err == nil {
			return t
		}
	}
	return value.Type{}
}

// builtin applies a built-in operator or scalar function.
func (b *binder) builtin(name string, at int, args ...plan.Expr) plan.Expr {
	fn, err := resolve(b, b.resolveScalar, name, args)
	b.check(at, err)
	return b.apply(fn, args, at)
}

// resolve chooses an overload. A placeholder is first offered as the type of its first use, then
// as that of its argument, and failing those as an untyped literal.
func resolve[F any](b *binder, among func(string, []value.Type) (*F, error), name string, args []plan.Expr) (*F, error) {
	keepVectorBounds(name, args)
	types, guessed := make([]value.Type, len(args)), false
	var borrowed []value.Type
	for i, arg := range args {
		types[i] = arg.Type()
		if p, ok := arg.(*untypedParam); ok {
			types[i] = b.argumentTypeBeside(p, args)
			guessed = guessed || types[i].Kind != value.Null
			if t := b.borrowedType(p, b.argumentType(p)); t.Kind != value.Null {
				borrowed = append(borrowed, make([]value.Type, len(args)-len(borrowed))...)
				borrowed[i] = t
			}
		}
	}
	if b.follows(dialect.StrictTypes) {
		if err := function.CheckUnambiguous(name, types); err != nil {
			return nil, err
		}
	}
	if borrowed != nil {
		for i := range borrowed {
			borrowed[i] = cmp.Or(borrowed[i], types[i])
		}
		if fn, err := among(name, borrowed); err == nil {
			return fn, nil
		}
	}
	if name == "+" && len(args) == 2 && types[0].Kind == value.Null && types[1].Kind == value.Null && slices.ContainsFunc(args, isString) {
		types[0], types[1] = textType, textType
	}
	fn, err := among(name, types)
	if err == nil || !guessed {
		return fn, err
	}
	for i, arg := range args {
		types[i] = arg.Type()
	}
	return among(name, types)
}

func isString(e plan.Expr) bool {
	switch e := e.(type) {
	case *untypedString:
		return true
	case *untypedParam:
		return e.kind == value.Text
	}
	return false
}

func (b *binder) apply(fn *function.Scalar, args []plan.Expr, at int) plan.Expr {
	b.refuseToStore(fn.Name, at)
	b.noteVolatility(fn.Volatility)
	b.prepareArguments(fn, args, at)
	if args = b.pass(args, fn.Args, at); !fn.ReadsCatalog() {
		b.displayArguments(fn.Name, args)
	}
	return &plan.Call{Fn: fn.WrittenBy(b.origin.definer), Args: args, T: fn.Result}
}

// pass converts arguments, in place, to the types of their parameters.
func (b *binder) pass(args []plan.Expr, types []value.Type, at int) []plan.Expr {
	for i, arg := range args {
		if types[i].Kind == value.Null {
			args[i] = b.settle(arg)
		} else {
			if p, ok := arg.(*untypedParam); ok && types[i].Elem == value.Text && !p.borrowed {
				p.takesAny = true // text[] is what a function of any array falls back on
			}
			args[i] = b.coerce(arg, types[i], at)
		}
	}
	return args
}

func (b *binder) noteVolatility(v function.Volatility) {
	if v != function.Immutable {
		b.mutables++
	}
	if v == function.Volatile {
		b.volatiles++
	}
}
