package informationschema

import (
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func routineTables() []reader.Table {
	const specificColumns = ` specific_catalog specific_schema specific_name `
	return []reader.Table{
		{Schema: reader.InformationSchema, Name: "routines", Fill: fillRoutines, Columns: specificColumns + `routine_catalog routine_schema
			routine_name routine_type module_catalog module_schema module_name udt_catalog udt_schema udt_name data_type` +
			lengthColumns + charsetColumns + numberColumns + `type_udt_catalog type_udt_schema type_udt_name` + scopeColumns +
			`routine_body routine_definition external_name external_language parameter_style is_deterministic sql_data_access
			is_null_call sql_path schema_level_routine max_dynamic_result_sets:int is_user_defined_cast is_implicitly_invocable
			security_type to_sql_specific_catalog to_sql_specific_schema to_sql_specific_name as_locator created:timestamptz
			last_altered:timestamptz new_savepoint_level is_udt_dependent result_cast_from_data_type result_cast_as_locator
			result_cast_char_max_length:int result_cast_char_octet_length:int result_cast_char_set_catalog
			result_cast_char_set_schema result_cast_char_set_name result_cast_collation_catalog result_cast_collation_schema
			result_cast_collation_name result_cast_numeric_precision:int result_cast_numeric_precision_radix:int
			result_cast_numeric_scale:int result_cast_datetime_precision:int result_cast_interval_type
			result_cast_interval_precision:int result_cast_type_udt_catalog result_cast_type_udt_schema result_cast_type_udt_name
			result_cast_scope_catalog result_cast_scope_schema result_cast_scope_name result_cast_maximum_cardinality:int
			result_cast_dtd_identifier`},
		{Schema: reader.InformationSchema, Name: "parameters", Fill: fillParameters, Columns: specificColumns + `ordinal_position:int
			parameter_mode is_result as_locator parameter_name data_type` + lengthColumns + charsetColumns + numberColumns +
			`udt_catalog udt_schema udt_name` + scopeColumns + `parameter_default`},
		{Schema: reader.InformationSchema, Name: "triggers", Fill: fillTriggers, Columns: `trigger_catalog trigger_schema trigger_name
			event_manipulation event_object_catalog event_object_schema event_object_table action_order:int action_condition
			action_statement action_orientation action_timing action_reference_old_table action_reference_new_table
			action_reference_old_row action_reference_new_row created:timestamptz`},
	}
}

func setSpecificName(w reader.Row, routine *catalog.Routine) reader.Row {
	return w.Qualified("specific", routine.Parent, routine.Name+"_"+decimal(int64(routine.ID)))
}

func fillRoutines(r *reader.Reader) {
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		node, ok := r.ParseDefinition(routine, routine.Definition).(*ast.CreateRoutine)
		if !ok {
			return
		}
		w := setSpecificName(r.Add(), routine).Object("routine", routine).Text("routine_type", reader.Either(routine.Function, "FUNCTION", "PROCEDURE")).
			Text("routine_body", "SQL").Text("external_language", "SQL").Text("parameter_style", "GENERAL").
			YesNo("is_deterministic", node.Volatility == ast.Immutable).Text("sql_data_access", "MODIFIES").
			YesNo("schema_level_routine", true).Int("max_dynamic_result_sets", 0).
			Text("security_type", reader.Either(routine.Invoker, "INVOKER", "DEFINER")).YesNo("as_locator", false).
			Time("created", routine.Created).YesNo("is_udt_dependent", false)
		if routine.Function {
			setTypeNames(w, "type_udt", routine.Returns[0].Type).Text("dtd_identifier", "0").YesNo("is_null_call", node.Strict)
		}
		if r.Rights.Owns(routine) {
			body, _ := reader.BodyOf(node)
			w.Text("routine_definition", body)
		}
	}
}

func fillParameters(r *reader.Reader) {
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		for i, p := range routine.Params {
			setSpecificName(setTypeNames(r.Add(), "udt", p.Column.Type), routine).Int("ordinal_position", i+1).Text("parameter_mode", reader.Either(p.In, "IN", "")+reader.Either(p.Out, "OUT", "")).
				YesNo("is_result", false).YesNo("as_locator", false).Text("parameter_name", p.Column.Name).Text("dtd_identifier", strconv.Itoa(i+1)).
				Text("parameter_default", parameterDefault(r, routine, &p.Column))
		}
	}
}

func parameterDefault(r *reader.Reader, routine *catalog.Routine, c *catalog.Column) string {
	if r.AsPostgres() && r.Rights.Owns(routine) {
		return r.Expression(reader.Stored{Source: c.Default, Holder: routine, Column: c})
	}
	return r.OwnedSQL(routine, c.Default)
}

func fillTriggers(r *reader.Reader) {
	type occasion struct {
		table  catalog.ID
		event  string
		before bool
	}
	order := make(map[occasion]int)
	r.EachTrigger(func(t *catalog.Table, trigger *catalog.Trigger) {
		node, ok := r.ParseDefinition(trigger, trigger.Definition).(*ast.CreateTrigger)
		for _, event := range []string{reader.Either(trigger.OnInsert, "INSERT", ""), reader.Either(trigger.OnDelete, "DELETE", ""), reader.Either(trigger.OnUpdate, "UPDATE", "")} {
			if event == "" || !ok {
				continue
			}
			at := occasion{t.ID, event, trigger.Before}
			order[at]++
			r.Add().Qualified("trigger", t.Parent, trigger.Name).Text("event_manipulation", event).
				Text("event_object_catalog", r.CatalogName(t.Parent)).Text("event_object_schema", r.SchemaName(t.Parent)).
				Text("event_object_table", t.Name).Int("action_order", order[at]).Text("action_condition", reader.ConditionOf(node, trigger.Definition)).
				Text("action_statement", node.Body.Text).Text("action_orientation", "ROW").
				Text("action_timing", reader.Either(trigger.Before, "BEFORE", "AFTER")).Time("created", trigger.Created)
		}
	})
}
