package systable

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func soliddbRoutines() []definition {
	return []definition{
		soliddbTable("sys_procedures", fillSysProcedures, `id:bigint procedure_name procedure_text procedure_bin:varbinary
			procedure_schema procedure_catalog creatime:timestamp type:int`),
		soliddbTable("sys_procedure_columns", fillSysProcedureColumns, `procedure_id:bigint column_name column_type:smallint
			data_type:smallint type_name column_size:int buffer_length:int decimal_digits:smallint num_prec_radix:smallint
			nullable:smallint remarks column_def sql_data_type:smallint sql_datetime_sub:smallint char_octet_length:int
			ordinal_position:int is_nullable`),
		soliddbTable("sys_triggers", fillSysTriggers, `id:bigint trigger_name trigger_text trigger_bin:varbinary trigger_schema
			trigger_catalog trigger_enabled createtime:timestamp type:int rel_id:bigint`),
		soliddbTable("sys_events", fillSysEvents, `id:bigint event_name event_paramcount:int event_paramtypes:varbinary event_text
			event_schema event_catalog creatime:timestamp type:int`),
	}
}

func fillSysProcedures(r *Reader) {
	for _, routine := range objects[*catalog.Routine](r, catalog.Routines) {
		r.add().id("id", routine.ID).object("procedure", routine).text("procedure_text", either(r.rights.Owns(routine), routine.Definition, "")).
			time("creatime", routine.Created).flag("type", routine.Function)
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

func fillSysProcedureColumns(r *Reader) {
	for _, routine := range objects[*catalog.Routine](r, catalog.Routines) {
		add := func(c catalog.Column, kind, position int) {
			t := c.Type
			w := r.add().id("procedure_id", routine.ID).name("column_name", c.Name).int("column_type", kind).
				int("data_type", odbcNumber(t)).text("type_name", odbcName(t)).int("column_size", odbcPrecision(t)).
				odbcDigits("num_prec_radix", "decimal_digits", t).flag("nullable", true).text("column_def", r.ownedSQL(routine, c.Default)).
				int("sql_data_type", odbcNumber(t)).int("ordinal_position", position).yesNo("is_nullable", true)
			if isString(t) {
				bytes := int64(odbcPrecision(t)) * either[int64](t.Kind == value.Text, 4, 1)
				w.int64("buffer_length", min(bytes, value.MaxLength)).int64("char_octet_length", min(bytes, value.MaxLength))
			}
		}
		for i, p := range routine.Params {
			add(p.Column, either(p.Out, either(p.In, odbcInputOutput, odbcOutput), odbcInput), i+1)
		}
		for i, c := range routine.Returns {
			add(c, either(routine.Function, odbcReturnValue, odbcResultColumn), either(routine.Function, 0, i+1))
		}
	}
}

func fillSysTriggers(r *Reader) {
	r.eachTrigger(func(t *catalog.Table, trigger *catalog.Trigger) {
		r.add().id("id", trigger.ID).qualified("trigger", t.Parent, trigger.Name).text("trigger_text", trigger.Definition).
			yesNo("trigger_enabled", !trigger.Disabled).time("createtime", trigger.Created).id("rel_id", t.ID)
	})
}

func fillSysEvents(r *Reader) {
	for _, e := range objects[*catalog.Event](r, catalog.Events) {
		kinds, params := make([]byte, len(e.Params)), make([]string, len(e.Params))
		for i, p := range e.Params {
			kinds[i], params[i] = byte(p.Type.Kind), ast.QuoteIdent(p.Name)+" "+p.Type.String()
		}
		text := "CREATE EVENT " + ast.QuoteIdent(e.Name) + either(len(params) > 0, " ("+strings.Join(params, ", ")+")", "")
		r.add().id("id", e.ID).object("event", e).int("event_paramcount", len(e.Params)).set("event_paramtypes", value.NewBytes(kinds)).
			text("event_text", text).time("creatime", e.Created)
	}
}
