package function

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func privilegeFunctions() []scalarRow {
	rows := []scalarRow{
		fromCatalog("acldefault(text, oid) aclitem[]", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			return pgcatalog.DefaultAccessList(r, args[0].Text(), oidOf(args[1]))
		}),
		privilegeTest("pg_has_role(any, any, text?) bool", "role"),
		privilegeTest("has_column_privilege(any, any, any, text?) bool", "column"),
	}
	for _, subject := range []string{"table", "any_column", "sequence", "schema", "function", "type", "database", "language", "tablespace"} {
		rows = append(rows, privilegeTest("has_"+subject+"_privilege(any, any, text?) bool", subject))
	}
	return rows
}

// privilegeTest defines a function of an optional role, an object, for the subject "column" a column, and privileges.
// The role left out is the statement's user, even in another's stored definition.
func privilegeTest(signature, subject string) scalarRow {
	return strict(signature, func(ctx *Context, args []value.Value) (value.Value, error) {
		last := len(args) - 1
		for i, arg := range args {
			if arg.Kind() != value.Text && (i == last || arg.Kind() != value.BigInt) {
				return null, sqlerr.New(sqlerr.UndefinedFunction, "a test of privileges takes names, OIDs and text, not type %s", arg.Kind())
			}
		}
		q := pgcatalog.Question{Subject: subject, Privileges: args[last].Text()}
		if subject == "column" {
			last--
			q.Column = args[last]
		}
		if q.Object = args[last-1]; last > 1 {
			q.Role = args[0]
		}
		return q.Answer(ctx.Session.CatalogReader(catalog.NoID))
	}).stable()
}
