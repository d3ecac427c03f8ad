package pgcatalog

import (
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func statementViews() []reader.Table {
	return []reader.Table{
		{Name: "pg_prepared_statements", Fill: fillPreparedStatements, Columns: `name statement prepare_time:timestamptz
			parameter_types:regtype[] from_sql:bool generic_plans:bigint custom_plans:bigint`},
		{Name: "pg_cursors", Fill: fillCursors, Columns: `name statement is_holdable:bool is_binary:bool is_scrollable:bool creation_time:timestamptz`},
	}
}

func fillPreparedStatements(r *reader.Reader) {
	for _, s := range r.Host.PreparedStatements() {
		r.Add().Text("name", s.Name).Text("statement", s.Text).Set("prepare_time", instant(s.Prepared)).Bool("from_sql", s.FromSQL).
			Set("parameter_types", arrayOf(s.Parameters, func(t value.Type) value.Value { return oidValue(oid.OfType(t)) }))
	}
}

func fillCursors(r *reader.Reader) {
	for _, c := range r.Host.Cursors() {
		r.Add().Text("name", c.Name).Text("statement", c.Text).Set("creation_time", instant(c.Created)).
			Bool("is_holdable", c.Holdable).Bool("is_binary", c.Binary).Bool("is_scrollable", c.Scrollable)
	}
}
