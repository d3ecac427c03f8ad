package soliddb

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func routineTables() []reader.Table {
	return []reader.Table{
		define("sys_procedures", fillSysProcedures, `id:bigint procedure_name procedure_text procedure_bin:varbinary
			procedure_schema procedure_catalog creatime:timestamp type:int`),
		define("sys_procedure_columns", fillSysProcedureColumns, `procedure_id:bigint column_name column_type:smallint
			data_type:smallint type_name column_size:int buffer_length:int decimal_digits:smallint num_prec_radix:smallint
			nullable:smallint remarks column_def sql_data_type:smallint sql_datetime_sub:smallint char_octet_length:int
			ordinal_position:int is_nullable`),
		define("sys_triggers", fillSysTriggers, `id:bigint trigger_name trigger_text trigger_bin:varbinary trigger_schema
			trigger_catalog trigger_enabled createtime:timestamp type:int rel_id:bigint`),
		define("sys_events", fillSysEvents, `id:bigint event_name event_paramcount:int event_paramtypes:varbinary event_text
			event_schema event_catalog creatime:timestamp type:int`),
	}
}

func fillSysProcedures(r *reader.Reader) {
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		r.Add().ID("id", routine.ID).Object("procedure", routine).Text("procedure_text", reader.Either(r.Rights.Owns(routine), routine.Definition, "")).
			Time("creatime", routine.Created).Flag("type", routine.Function)
	}
}

// ODBC's kinds of procedure column.
const (
	odbcInput = iota + 1
	odbcInputOutput
	odbcResultColumn
	odbcOutput
	odbcReturnValue
)

func fillSysProcedureColumns(r *reader.Reader) {
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		add := func(c catalog.Column, kind, position int) {
			t := c.Type
			w := setDigits(r.Add(), "num_prec_radix", "decimal_digits", t).ID("procedure_id", routine.ID).Name("column_name", c.Name).Int("column_type", kind).
				Int("data_type", odbcNumber(t)).Text("type_name", odbcName(t)).Int("column_size", odbcPrecision(t)).Flag("nullable", true).Text("column_def", r.OwnedSQL(routine, c.Default)).
				Int("sql_data_type", odbcNumber(t)).Int("ordinal_position", position).YesNo("is_nullable", true)
			if isString(t) {
				bytes := int64(odbcPrecision(t)) * reader.Either[int64](t.Kind == value.Text, 4, 1)
				w.Int64("buffer_length", min(bytes, value.MaxLength)).Int64("char_octet_length", min(bytes, value.MaxLength))
			}
		}
		for i, p := range routine.Params {
			add(p.Column, reader.Either(p.Out, reader.Either(p.In, odbcInputOutput, odbcOutput), odbcInput), i+1)
		}
		for i, c := range routine.Returns {
			add(c, reader.Either(routine.Function, odbcReturnValue, odbcResultColumn), reader.Either(routine.Function, 0, i+1))
		}
	}
}

func fillSysTriggers(r *reader.Reader) {
	r.EachTrigger(func(t *catalog.Table, trigger *catalog.Trigger) {
		r.Add().ID("id", trigger.ID).Qualified("trigger", t.Parent, trigger.Name).Text("trigger_text", trigger.Definition).
			YesNo("trigger_enabled", !trigger.Disabled).Time("createtime", trigger.Created).ID("rel_id", t.ID)
	})
}

func fillSysEvents(r *reader.Reader) {
	for _, e := range reader.Objects[*catalog.Event](r, catalog.Events) {
		kinds, params := make([]byte, len(e.Params)), make([]string, len(e.Params))
		for i, p := range e.Params {
			kinds[i], params[i] = byte(p.Type.Kind), ast.QuoteIdent(p.Name)+" "+p.Type.String()
		}
		text := "CREATE EVENT " + ast.QuoteIdent(e.Name) + reader.Either(len(params) > 0, " ("+strings.Join(params, ", ")+")", "")
		r.Add().ID("id", e.ID).Object("event", e).Int("event_paramcount", len(e.Params)).Set("event_paramtypes", value.NewBytes(kinds)).
			Text("event_text", text).Time("creatime", e.Created)
	}
}
