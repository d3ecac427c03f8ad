package function

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// NameOIDs returns the function that gives the values of a reg type, or of an array of one, the names that they show as.
func NameOIDs(t value.Type) *Scalar {
	return oidConversion(t, t, func(r *reader.Reader, v value.Value) (value.Value, error) {
		return value.NewNamedOID(v.Int(), pgcatalog.Name(r, t.Spelling, oidOf(v))), nil
	})
}

// LookUpOIDs returns the cast from text to a reg type, or between arrays of those.
func LookUpOIDs(from, to value.Type) *Scalar {
	return oidConversion(from, to, func(r *reader.Reader, v value.Value) (value.Value, error) {
		o, err := pgcatalog.Lookup(r, to.Spelling, v.Text())
		return value.NewInt(int64(o)), err
	})
}

func oidConversion(from, to value.Type, convert func(*reader.Reader, value.Value) (value.Value, error)) *Scalar {
	read := func(r *reader.Reader, args []value.Value) (_ value.Value, err error) {
		if args[0].Kind() != value.Array {
			return convert(r, args[0])
		}
		elements := slices.Clone(args[0].Elements())
		for i := 0; i < len(elements) && err == nil; i++ {
			if !elements[i].IsNull() {
				elements[i], err = convert(r, elements[i])
			}
		}
		return value.NewArray(elements), err
	}
	return &Scalar{Name: to.Name(), Args: []value.Type{from}, Result: to, Strict: true, Volatility: Stable, Eval: readingAs(catalog.NoID, read), read: read}
}

// FindRelation returns the form of to_regclass that gives a regclass, where the one of the table gives text.
func FindRelation() *Scalar {
	read := findOID(value.SpelledRegClass)
	return &Scalar{Name: "to_regclass", Args: []value.Type{value.TypeOf(value.Text)}, Result: value.SystemType(value.SpelledRegClass),
		Strict: true, Volatility: Stable, Eval: readingAs(catalog.NoID, read), read: read}
}

// findOID looks a name up, and gives NULL if nothing has it.
func findOID(reg value.Spelling) catalogFunc {
	return func(r *reader.Reader, args []value.Value) (value.Value, error) {
		o, err := pgcatalog.Lookup(r, reg, args[0].Text())
		for _, absent := range []string{sqlerr.UndefinedTable, sqlerr.UndefinedObject, sqlerr.UndefinedFunction, sqlerr.InvalidSchemaName} {
			if sqlerr.Is(err, absent) {
				return null, nil
			}
		}
		return value.NewInt(int64(o)), err
	}
}

func nameFunctions() []scalarRow {
	visible := func(reg value.Spelling) catalogFunc {
		return func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return boolOrNull(pgcatalog.IsVisible(r, reg, oidOf(args[0])))
		}
	}
	return []scalarRow{
		fromCatalog("to_regtype(text) regtype", findOID(value.SpelledRegType)),
		fromCatalog("to_regproc(text) regproc", findOID(value.SpelledRegProc)),
		fromCatalog("to_regprocedure(text) regprocedure", findOID(value.SpelledRegProcedure)),
		fromCatalog("to_regnamespace(text) regnamespace", findOID(value.SpelledRegNamespace)),
		fromCatalog("to_regrole(text) regrole", findOID(value.SpelledRegRole)),
		fromCatalog("to_regcollation(text) regcollation", findOID(value.SpelledRegCollation)),
		fromCatalog("pg_table_is_visible(oid) bool", visible(value.SpelledRegClass)),
		fromCatalog("pg_type_is_visible(oid) bool", visible(value.SpelledRegType)),
		fromCatalog("pg_function_is_visible(oid) bool", visible(value.SpelledRegProc)),
		// Whatever there is of these kinds is built in.
		strict(`pg_collation_is_visible pg_conversion_is_visible pg_opclass_is_visible pg_operator_is_visible pg_opfamily_is_visible
			pg_statistics_obj_is_visible pg_ts_config_is_visible pg_ts_dict_is_visible pg_ts_parser_is_visible
			pg_ts_template_is_visible(oid) bool`, func(_ *Context, args []value.Value) (value.Value, error) {
			return boolOrNull(true, oidOf(args[0]) < oid.FirstUser)
		}),
		fromCatalog("current_schemas(bool) name[]", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			var names []value.Value
			for _, name := range pgcatalog.SearchPath(r, args[0].Bool()) {
				names = append(names, value.NewText(name))
			}
			return value.NewArray(names), nil
		}),
		fromCatalog("pg_my_temp_schema() oid", func(r *reader.Reader, _ []value.Value) (value.Value, error) {
			return value.NewInt(int64(oid.Of(r.Path.Temporary))), nil
		}),
		fromCatalog("pg_is_other_temp_schema(oid) bool", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			schema, ok := oidOf(args[0]).Object(r.Schema).(*catalog.Schema)
			return boolResult(ok && schema.Temporary && schema.ID != r.Path.Temporary)
		}),
		strict(`subscript(name, int) "char"`, func(_ *Context, args []value.Value) (value.Value, error) {
			if name, i := []rune(args[0].Text()), args[1].Int(); i >= 0 && i < int64(len(name)) {
				return textResult(string(name[i]))
			}
			return null, nil
		}),
	}
}
