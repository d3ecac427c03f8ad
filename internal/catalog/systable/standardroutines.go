package systable

import (
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

func standardRoutines() []definition {
	const specificColumns = ` specific_catalog specific_schema specific_name `
	return []definition{
		{schema: informationSchema, name: "routines", fill: fillRoutines, columns: specificColumns + `routine_catalog routine_schema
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
		{schema: informationSchema, name: "parameters", fill: fillParameters, columns: specificColumns + `ordinal_position:int
			parameter_mode is_result as_locator parameter_name data_type` + lengthColumns + charsetColumns + numberColumns +
			`udt_catalog udt_schema udt_name` + scopeColumns + `parameter_default`},
		{schema: informationSchema, name: "triggers", fill: fillTriggers, columns: `trigger_catalog trigger_schema trigger_name
			event_manipulation event_object_catalog event_object_schema event_object_table action_order:int action_condition
			action_statement action_orientation action_timing action_reference_old_table action_reference_new_table
			action_reference_old_row action_reference_new_row created:timestamptz`},
	}
}

func (w row) specific(routine *catalog.Routine) row {
	return w.qualified("specific", routine.Parent, routine.Name+"_"+decimal(int64(routine.ID)))
}

// parseDefinition returns the CREATE statement of a routine or a trigger, or leaves the reason in the reader.
func (r *Reader) parseDefinition(text string) ast.Statement {
	script, err := parser.Parse(text)
	if err != nil {
		r.err = err
		return nil
	}
	return script.Statements[0].Node
}

func fillRoutines(r *Reader) {
	for _, routine := range objects[*catalog.Routine](r, catalog.Routines) {
		node, ok := r.parseDefinition(routine.Definition).(*ast.CreateRoutine)
		if !ok {
			return
		}
		w := r.add().specific(routine).object("routine", routine).text("routine_type", either(routine.Function, "FUNCTION", "PROCEDURE")).
			text("routine_body", "SQL").text("external_language", "SQL").text("parameter_style", "GENERAL").
			yesNo("is_deterministic", node.Volatility == ast.Immutable).text("sql_data_access", "MODIFIES").
			yesNo("schema_level_routine", true).int("max_dynamic_result_sets", 0).
			text("security_type", either(routine.Invoker, "INVOKER", "DEFINER")).yesNo("as_locator", false).
			time("created", routine.Created).yesNo("is_udt_dependent", false)
		if routine.Function {
			w.typeNames("type_udt", routine.Returns[0].Type).text("dtd_identifier", "0").yesNo("is_null_call", node.Strict)
		}
		if r.rights.Owns(routine) {
			w.text("routine_definition", node.Body.Text)
		}
	}
}

func fillParameters(r *Reader) {
	for _, routine := range objects[*catalog.Routine](r, catalog.Routines) {
		for i, p := range routine.Params {
			r.add().specific(routine).int("ordinal_position", i+1).text("parameter_mode", either(p.In, "IN", "")+either(p.Out, "OUT", "")).
				yesNo("is_result", false).yesNo("as_locator", false).text("parameter_name", p.Column.Name).
				typeNames("udt", p.Column.Type).text("dtd_identifier", strconv.Itoa(i+1)).
				text("parameter_default", r.ownedSQL(routine, p.Column.Default))
		}
	}
}

// eachTrigger visits, in firing order, the triggers that the reader owns or whose table it owns.
func (r *Reader) eachTrigger(visit func(*catalog.Table, *catalog.Trigger)) {
	for _, t := range r.tables() {
		for _, trigger := range r.Schema.TriggersOn(t.ID) {
			if r.rights.Owns(trigger) || r.rights.Owns(t) {
				visit(t, trigger)
			}
		}
	}
}

func fillTriggers(r *Reader) {
	type occasion struct {
		table  catalog.ID
		event  string
		before bool
	}
	order := make(map[occasion]int)
	r.eachTrigger(func(t *catalog.Table, trigger *catalog.Trigger) {
		node, ok := r.parseDefinition(trigger.Definition).(*ast.CreateTrigger)
		for _, event := range []string{either(trigger.OnInsert, "INSERT", ""), either(trigger.OnDelete, "DELETE", ""), either(trigger.OnUpdate, "UPDATE", "")} {
			if event == "" || !ok {
				continue
			}
			at := occasion{t.ID, event, trigger.Before}
			order[at]++
			r.add().qualified("trigger", t.Parent, trigger.Name).text("event_manipulation", event).
				text("event_object_catalog", r.catalogName(t.Parent)).text("event_object_schema", r.schemaName(t.Parent)).
				text("event_object_table", t.Name).int("action_order", order[at]).text("action_condition", conditionOf(node, trigger.Definition)).
				text("action_statement", node.Body.Text).text("action_orientation", "ROW").
				text("action_timing", either(trigger.Before, "BEFORE", "AFTER")).time("created", trigger.Created)
		}
	})
}

// conditionOf cuts what follows WHEN out of a trigger's definition, or returns "".
func conditionOf(node *ast.CreateTrigger, definition string) string {
	if node.When == nil {
		return ""
	}
	start, end := 0, 0
	scanner := parser.NewScanner(definition[:node.Body.Offset()])
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		if start == 0 && ast.Fold(definition[token.Pos:token.End]) == "when" {
			token = scanner.Next()
			start = token.Pos
		}
		end = token.End
	}
	return definition[start:end]
}
