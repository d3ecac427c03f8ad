package function

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// catalogFunc computes a function that reads the catalog.
type catalogFunc = func(r *reader.Reader, args []value.Value) (value.Value, error)

// fromCatalog defines a stable function that gives NULL for any NULL argument.
func fromCatalog(signature string, read catalogFunc) scalarRow {
	return scalarRow{signature: signature, read: read, eval: readingAs(catalog.NoID, read), strict: true, volatility: Stable}
}

func readingAs(author catalog.ID, read catalogFunc) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		r := ctx.Session.CatalogReader(author)
		v, err := read(r, args)
		return v, cmp.Or(err, r.Err)
	}
}

// WrittenBy returns s for a call in a stored definition. If it reads the catalog, it then sees no more than the author does.
func (s *Scalar) WrittenBy(author catalog.ID) *Scalar {
	if s.read == nil || author == catalog.NoID {
		return s
	}
	limited := *s
	limited.Eval = readingAs(author, s.read)
	return &limited
}

// ReadsCatalog reports whether the function describes objects of the catalog.
func (s *Scalar) ReadsCatalog() bool { return s.read != nil }

func oidOf(v value.Value) oid.OID { return oid.OID(v.Int()) }

func textOrNull(text string, found bool) (value.Value, error) {
	if !found {
		return null, nil
	}
	return value.NewText(text), nil
}

func boolOrNull(truth, known bool) (value.Value, error) {
	return reader.Either(known, value.NewBool(truth), null), nil
}

// styleOf reads the optional last argument, which asks for the pretty style.
func styleOf(args []value.Value, required int) reader.Style {
	if last := args[len(args)-1]; len(args) > required && (last.Kind() != value.Bool || last.Bool()) {
		return reader.Pretty
	}
	return reader.Exact
}

func definition(signature string, spell func(*reader.Reader, oid.OID, reader.Style) string) scalarRow {
	return fromCatalog(signature, func(r *reader.Reader, args []value.Value) (value.Value, error) {
		return nameOrNull(spell(r, oidOf(args[0]), styleOf(args, 1)), nil)
	})
}

func description(signature string, describe func(*reader.Reader, oid.OID) string) scalarRow {
	return fromCatalog(signature, func(r *reader.Reader, args []value.Value) (value.Value, error) {
		return nameOrNull(describe(r, oidOf(args[0])), nil)
	})
}

func definitionFunctions() []scalarRow {
	arguments := func(withDefaults bool) catalogFunc {
		return func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return textOrNull(pgcatalog.FunctionArguments(r, oidOf(args[0]), withDefaults))
		}
	}
	return []scalarRow{
		fromCatalog("format_type(oid, int) text", formatType).takingNulls(),
		fromCatalog("oidvectortypes(oid[]) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			var names []string
			for _, element := range args[0].Elements() {
				names = append(names, pgcatalog.FormatType(r, oidOf(element), nil))
			}
			return join(names, ", ")
		}),
		fromCatalog("pg_get_expr(text, oid, bool?) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return nameOrNull(pgcatalog.Expression(r, args[0].Text(), styleOf(args, 2)), nil)
		}),
		fromCatalog("pg_get_indexdef(oid) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return textOrNull(pgcatalog.IndexDefinition(r, oidOf(args[0]), 0, reader.Exact))
		}),
		fromCatalog("pg_get_indexdef(oid, int, bool) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return textOrNull(pgcatalog.IndexDefinition(r, oidOf(args[0]), args[1].Int(), styleOf(args, 2)))
		}),
		fromCatalog("pg_index_has_property(regclass, text) bool", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return boolOrNull(pgcatalog.IndexProperty(r, oidOf(args[0]), 0, strings.ToLower(args[1].Text())))
		}),
		fromCatalog("pg_index_column_has_property(regclass, int, text) bool", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return boolOrNull(pgcatalog.IndexProperty(r, oidOf(args[0]), cmp.Or(args[1].Int(), -1), strings.ToLower(args[2].Text())))
		}),
		strict("pg_indexam_has_property(oid, text) bool", func(_ *Context, args []value.Value) (value.Value, error) {
			return boolOrNull(pgcatalog.MethodProperty(oidOf(args[0]), strings.ToLower(args[1].Text())))
		}),
		definition("pg_get_constraintdef(oid, bool?) text", pgcatalog.ConstraintDefinition),
		definition("pg_get_viewdef(regclass, bool?) text", pgcatalog.ViewDefinition),
		definition("pg_get_viewdef(regclass, int) text", pgcatalog.ViewDefinition),
		definition("pg_get_ruledef(oid, bool?) text", pgcatalog.RuleDefinition),
		definition("pg_get_triggerdef(oid, bool?) text", pgcatalog.TriggerDefinition),
		description("pg_get_functiondef(oid) text", pgcatalog.FunctionDefinition),
		description("pg_get_function_result(oid) text", pgcatalog.FunctionResult),
		description("pg_get_function_sqlbody(oid) text", pgcatalog.FunctionBody),
		fromCatalog("pg_get_function_arguments(oid) text", arguments(true)),
		fromCatalog("pg_get_function_identity_arguments(oid) text", arguments(false)),
		fromCatalog("pg_get_function_arg_default(oid, int) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return nameOrNull(pgcatalog.ArgumentDefault(r, oidOf(args[0]), args[1].Int()), nil)
		}),
		fromCatalog("pg_sequence_last_value(regclass) bigint", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return pgcatalog.LastValue(r, oidOf(args[0]))
		}).volatile(),
		fromCatalog("obj_description shobj_description(oid, text?) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			table := ""
			if len(args) > 1 {
				table = args[1].Text()
			}
			return nameOrNull(pgcatalog.Comment(r, oidOf(args[0]), 0, table), nil)
		}),
		fromCatalog("col_description(oid, int) text", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return nameOrNull(pgcatalog.Comment(r, oidOf(args[0]), int(args[1].Int()), "pg_class"), nil)
		}),
		description("pg_get_userbyid(oid) name", func(r *reader.Reader, o oid.OID) string {
			return cmp.Or(pgcatalog.RoleName(r, o), fmt.Sprintf("unknown (OID=%d)", o))
		}),
		fromCatalog("pg_relation_is_updatable(regclass, bool) int", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			const updateInsertDelete = 28
			return intResult(reader.Either(pgcatalog.IsUpdatable(r, oidOf(args[0])), updateInsertDelete, 0))
		}),
		fromCatalog("pg_column_is_updatable(regclass, int, bool) bool", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return boolResult(args[1].Int() > 0 && pgcatalog.IsUpdatable(r, oidOf(args[0])))
		}),
	}
}

func formatType(r *reader.Reader, args []value.Value) (value.Value, error) {
	switch {
	case args[0].IsNull():
		return null, nil
	case args[1].IsNull():
		return textResult(pgcatalog.FormatType(r, oidOf(args[0]), nil))
	}
	return textResult(pgcatalog.FormatType(r, oidOf(args[0]), new(int32(args[1].Int()))))
}
