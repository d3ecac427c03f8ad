package function

import (
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/released"
	"github.com/solidgo/solidgo/internal/value"
)

// encodings are the names of PostgreSQL's first encodings, by their numbers. Text here is always UTF8.
var encodings = []string{"SQL_ASCII", "EUC_JP", "EUC_CN", "EUC_KR", "EUC_TW", "EUC_JIS_2004", "UTF8", "MULE_INTERNAL", "LATIN1"}

// serverFunctions are what tools ask a PostgreSQL server about itself.
func serverFunctions() []scalarRow {
	return []scalarRow{
		strict("pg_is_in_recovery() bool", func(ctx *Context, _ []value.Value) (value.Value, error) {
			standby, _ := ctx.Session.Setting("in_hot_standby")
			return boolResult(standby == "on")
		}).stable(),
		fromCatalog("pg_postmaster_start_time() timestamptz", func(r *reader.Reader, _ []value.Value) (value.Value, error) {
			return value.NewTimestampTZ(r.Host.Opened().Truncate(time.Microsecond)), nil
		}),
		sessionNumber("pg_trigger_depth() int", func(s Session) int64 { return int64(len(s.Triggers())) }),
		strict("txid_current pg_current_xact_id() bigint", transactionNumber(true)).volatile(),
		strict("txid_current_if_assigned pg_current_xact_id_if_assigned() bigint", transactionNumber(false)).volatile(),
		strict("getdatabaseencoding pg_client_encoding() name", constant(value.NewText("UTF8"))),
		strict("pg_encoding_to_char(int) name", func(_ *Context, args []value.Value) (value.Value, error) {
			if n := args[0].Int(); n >= 0 && n < int64(len(encodings)) {
				return textResult(encodings[n])
			}
			return textResult("")
		}),
		strict("pg_char_to_encoding(text) int", func(_ *Context, args []value.Value) (value.Value, error) {
			return intResult(slices.Index(encodings, strings.ToUpper(strings.ReplaceAll(args[0].Text(), "-", ""))))
		}),
		fromCatalog("pg_blocking_pids(int) int[]", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return value.NewArray(pgcatalog.BlockingConnections(r, uint64(args[0].Int()))), nil
		}).volatile(),
		fromCatalog("pg_cancel_backend(int) bool", signal(false)).volatile(),
		fromCatalog("pg_terminate_backend(int) bool", signal(true)).volatile(),

		// These describe partitions, extended statistics, publications and tablespaces, of which a database has none.
		strict(`pg_get_partkeydef pg_get_partition_constraintdef pg_get_statisticsobjdef pg_get_statisticsobjdef_columns(oid) text`, constant(null)),
		strict("pg_partition_root(regclass) regclass", constant(null)),
		strict("pg_relation_is_publishable(regclass) bool", constant(value.NewBool(false))),
		strict("pg_tablespace_location(oid) text", constant(value.NewText(""))),

		strict("_pg_char_max_length(oid, int) int", modifierPart(value.Text, func(modifier int64) int64 { return modifier })),
		strict("_pg_numeric_precision(oid, int) int", modifierPart(value.Decimal, func(modifier int64) int64 { return modifier >> 16 })),
		strict("_pg_numeric_scale(oid, int) int", modifierPart(value.Decimal, func(modifier int64) int64 { return modifier & 0xffff })),
	}
}

func transactionNumber(assign bool) Func {
	return func(ctx *Context, _ []value.Value) (value.Value, error) {
		n := ctx.Session.TransactionNumber(assign)
		return reader.Either(n != 0, value.NewInt(n), null), nil
	}
}

// modifierPart gives a part of the type modifier of a type of one kind, and NULL for any other.
func modifierPart(kind value.Kind, part func(modifier int64) int64) Func {
	const headerBytes = 4
	return func(_ *Context, args []value.Value) (value.Value, error) {
		if b, array := oidOf(args[0]).BuiltIn(); b != nil && !array && b.Type.Kind == kind && args[1].Int() >= headerBytes {
			return value.NewInt(part(args[1].Int() - headerBytes)), nil
		}
		return null, nil
	}
}

func catalogTables() []tableRow {
	return []tableRow{
		{signature: "_pg_expandarray(T[]) x T, n int", open: func(_ *Context, args []value.Value) (Rows, error) {
			var values []value.Value
			for i, element := range args[0].Elements() {
				values = append(values, element, value.NewInt(int64(i+1)))
			}
			return &listedRows{values}, nil
		}},
		{signature: "aclexplode(aclitem[]) grantor oid, grantee oid, privilege_type text, is_grantable bool", stable: true, open: func(ctx *Context, args []value.Value) (Rows, error) {
			values, err := pgcatalog.ExplodeAccessList(ctx.Session.CatalogReader(catalog.NoID), args[0].Elements())
			return &listedRows{values}, err
		}},
		{signature: "pg_options_to_table(text[]) option_name text, option_value text", open: func(_ *Context, args []value.Value) (Rows, error) {
			var values []value.Value
			for _, option := range args[0].Elements() {
				name, text, given := strings.Cut(option.Text(), "=")
				values = append(values, value.NewText(name), reader.Either(given, value.NewText(text), null))
			}
			return &listedRows{values}, nil
		}},
		{signature: `pg_get_keywords() word text, catcode "char", barelabel bool, catdesc text, baredesc text`, open: keywords},
		{signature: "pg_partition_ancestors(regclass) relid regclass", open: func(*Context, []value.Value) (Rows, error) { return &listedRows{}, nil }},
	}
}

// keywords lists the words that need quotes as a name.
func keywords(*Context, []value.Value) (Rows, error) {
	var values []value.Value
	for _, word := range slices.Sorted(slices.Values(slices.Concat(released.ReservedWords(), render.ColumnKeywords))) {
		code, text := "R", "reserved"
		if !ast.IsReserved(word) {
			code, text = "C", "unreserved (cannot be function or type name)"
		}
		values = append(values, value.NewText(word), value.NewText(code), value.NewBool(code == "C"), value.NewText(text),
			value.NewText(reader.Either(code == "C", "can be bare label", "requires AS")))
	}
	return &listedRows{values}, nil
}

func signal(terminate bool) catalogFunc {
	return func(r *reader.Reader, args []value.Value) (value.Value, error) {
		found, err := r.Host.Signal(uint64(args[0].Int()), terminate, r.Rights)
		return value.NewBool(found), err
	}
}
