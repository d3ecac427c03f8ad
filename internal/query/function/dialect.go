package function

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// ResolveScalarIn is ResolveScalar under the rules of a dialect.
func ResolveScalarIn(d dialect.Dialect, name string, args []value.Type) (*Scalar, error) {
	s, err := ResolveScalar(name, args)
	if err == nil && d.Has(dialect.StaticParameters) && !takesAnyType(name) {
		// An overload that would go by the value of a parameter takes text.
		for i := range s.Args {
			s.Args[i].Kind = cmp.Or(s.Args[i].Kind, value.Text)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case d.Has(dialect.StrictTypes) && isLenient(s, args):
		return nil, undefined(name, args)
	case d.Has(dialect.StrictTypes) && name == "current_time":
		return nil, sqlerr.Hinted(sqlerr.Unsupported("type time with time zone"), "use localtime")
	case d.Has(dialect.CommonLogarithm) && name == "log" && len(args) == 1:
		return ResolveScalar("log10", args)
	case d.Has(dialect.IntegerDateDifference) && name == "-" && len(args) == 2 && s.Args[0].Kind == value.Date && s.Args[1].Kind == value.Date:
		s.Name, s.Result, s.Eval, s.bind = "date_mi", value.TypeOf(value.Int), daysBetween, nil
	case d.Has(dialect.PostgresCatalog) && name == "quote_ident":
		s.Name, s.Eval = "quote_ident_postgres", textFunction(render.QuotePostgres)
	case d.Has(dialect.WireValues) && name == "hashtext":
		s.Name, s.Eval = "hashtext_lookup3", hashLookup3
	case d.Has(dialect.PosixZoneOffsets) && name == "timezone" && s.Args[0].Kind == value.Text:
		s.wrap(withPosixZone(0))
	case d.Has(dialect.PosixZoneOffsets) && name == "date_trunc" && len(args) == 3:
		s.wrap(withPosixZone(2))
	case d.Has(dialect.NoNulInText) && slices.Contains(nulMakers, name):
		s.wrap(thenConformed(d))
	case d.Has(dialect.Microseconds) && s.Result.HasSeconds() && name != "+" && name != "-":
		s.wrap(thenConformed(d))
	}
	return s, nil
}

// takesAnyType reports whether PostgreSQL has no overload of a function to give an argument a type.
func takesAnyType(name string) bool {
	return slices.Contains([]string{"concat", "concat_ws", "format", "num_nulls", "num_nonnulls", "to_json", "to_jsonb"}, name) ||
		strings.Contains(name, "_build_")
}

// nulMakers are the functions whose result may hold NUL though no text among their arguments does.
var nulMakers = []string{
	"chr", "convert_from", "unistr", "->>", "#>>", "json_extract_path_text", "to_jsonb", "jsonb_build_object", "jsonb_build_array",
}

// isLenient reports whether s takes the arguments only by an overload or a narrowing that PostgreSQL lacks.
func isLenient(s *Scalar, args []value.Type) bool {
	switch s.Name {
	case "subscript":
		return false
	case "+":
		return s.Result.Kind == value.Text
	case "round", "trunc", "log":
		if len(args) == 2 && s.Result.Kind == value.Double {
			return true
		}
	}
	for i, arg := range args {
		if arg.Kind == value.BigInt && s.Args[i].Kind == value.Int {
			return true
		}
	}
	return false
}

// CheckUnambiguous fails for the calls in which PostgreSQL cannot choose an overload, mostly for want of an argument's type,
// and for the aggregates that it lacks.
func CheckUnambiguous(name string, args []value.Type) error {
	open := func(t value.Type) bool { return t.Kind == value.Null }
	allOpen := len(args) > 0 && !slices.ContainsFunc(args, func(t value.Type) bool { return !open(t) })
	ambiguous, what := false, "function"
	switch name {
	case "+", "-", "*", "/", "%", "&", "|", "#":
		beside := func(t value.Type) bool { return t.Kind == value.Date || t.Kind == value.Time }
		ambiguous = allOpen && (name != "+" || len(args) == 2) || name == "+" && slices.ContainsFunc(args, open) && slices.ContainsFunc(args, beside)
		ambiguous = ambiguous || name == "+" && len(args) == 2 && args[0].Kind == value.Time && args[1].Kind == value.Time
		what = "operator"
	case "generate_series", "sum", "avg", "mod", "unnest", "array_agg":
		ambiguous = allOpen
	case "date_trunc", "extract", "date_part":
		ambiguous = len(args) == 2 && open(args[1])
	case "min", "max":
		if len(args) == 1 && (args[0].Kind == value.Bool || args[0].Kind == value.UUID || args[0].Kind == value.JSONB) {
			return undefined(name, args)
		}
	case "to_char":
		ambiguous = len(args) == 2 && open(args[0])
	}
	if !ambiguous {
		return nil
	}
	return sqlerr.Hinted(sqlerr.New(sqlerr.AmbiguousFunction, "%s %s is not unique for these arguments", what, name),
		"you might need to add explicit type casts")
}

// wrap puts a function around every Eval of s.
func (s *Scalar) wrap(around func(Func) Func) {
	if bind := s.bind; bind != nil {
		s.bind = func(types []value.Type) Func { return around(bind(types)) }
	}
	s.Eval = around(s.Eval)
}

func daysBetween(_ *Context, args []value.Value) (value.Value, error) {
	return value.NewInt(int64(value.SubDates(args[0], args[1]).Span().Days)), nil
}

func withPosixZone(position int) func(Func) Func {
	return func(eval Func) Func {
		return func(ctx *Context, args []value.Value) (value.Value, error) {
			if name := value.PosixZoneName(args[position].Text()); name != args[position].Text() {
				args = slices.Clone(args)
				args[position] = value.NewText(name)
			}
			return eval(ctx, args)
		}
	}
}

func thenConformed(d dialect.Dialect) func(Func) Func {
	return func(eval Func) Func {
		return func(ctx *Context, args []value.Value) (value.Value, error) {
			v, err := eval(ctx, args)
			if err != nil {
				return null, err
			}
			return Conform(d, v)
		}
	}
}

// Conform rounds a value to the precision that times have in a dialect, and fails if it holds a character that text may not.
func Conform(d dialect.Dialect, v value.Value) (value.Value, error) {
	if d.Has(dialect.NoNulInText) {
		if err := value.CheckNoNul(v); err != nil {
			return null, err
		}
	}
	if d.Has(dialect.Microseconds) {
		return value.ToMicroseconds(v)
	}
	return v, nil
}

// Conforming returns Conform as a function of values of type t.
func Conforming(d dialect.Dialect, t value.Type) *Scalar {
	return &Scalar{
		Name: "as_in_" + d.String(), Args: []value.Type{t}, Result: t, Strict: true,
		Eval: func(_ *Context, args []value.Value) (value.Value, error) { return Conform(d, args[0]) },
	}
}
