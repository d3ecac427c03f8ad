package informationschema

import (
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

func relationTables() []reader.Table {
	return []reader.Table{
		{Schema: reader.InformationSchema, Name: "schemata", Fill: fillSchemata, Columns: `catalog_name schema_name schema_owner
			default_character_set_catalog default_character_set_schema default_character_set_name sql_path`},
		{Schema: reader.InformationSchema, Name: "tables", Fill: fillTables, Columns: reader.TableColumns + `table_type
			self_referencing_column_name reference_generation user_defined_type_catalog user_defined_type_schema
			user_defined_type_name is_insertable_into is_typed commit_action`},
		{Schema: reader.InformationSchema, Name: "columns", Fill: fillColumns, Columns: reader.TableColumns + `column_name ordinal_position:int
			column_default is_nullable data_type` + lengthColumns + numberColumns + charsetColumns +
			`domain_catalog domain_schema domain_name udt_catalog udt_schema udt_name` + scopeColumns +
			`is_self_referencing is_identity identity_generation identity_start identity_increment identity_maximum
			identity_minimum identity_cycle is_generated generation_expression is_updatable`},
		{Schema: reader.InformationSchema, Name: "views", Fill: fillViews, Columns: reader.TableColumns + `view_definition check_option
			is_updatable is_insertable_into is_trigger_updatable is_trigger_deletable is_trigger_insertable_into`},
		{Schema: reader.InformationSchema, Name: "sequences", Fill: fillSequences, Columns: `sequence_catalog sequence_schema sequence_name
			data_type numeric_precision:int numeric_precision_radix:int numeric_scale:int start_value minimum_value
			maximum_value increment cycle_option`},
		{Schema: reader.InformationSchema, Name: "domains", Fill: fillDomains, Columns: `domain_catalog domain_schema domain_name data_type` +
			lengthColumns + charsetColumns + numberColumns + `domain_default udt_catalog udt_schema udt_name` + scopeColumns},
	}
}

func fillSchemata(r *reader.Reader) {
	r.EachSchema(func(h *catalog.Header) {
		r.Add().Text("catalog_name", r.CatalogName(h.ID)).Text("schema_name", h.Name).Role("schema_owner", h.Owner)
	})
}

// tableType calls every system table a view, unless AsPostgres holds: a program may take each BASE TABLE for one of its own.
func tableType(r *reader.Reader, o catalog.Object) string {
	if r.AsPostgres() && reader.IsSystem(o) && reader.FindTable(r.System, r.SchemaName(o.Head().Parent), o.Head().Name).OID != 0 {
		return "BASE TABLE"
	}
	return reader.TableType(o)
}

func fillTables(r *reader.Reader) {
	for _, o := range r.Relations() {
		if !reader.IsMaterialized(o) {
			r.Add().Object("table", o).Text("table_type", tableType(r, o)).YesNo("is_insertable_into", r.IsUpdatable(o)).YesNo("is_typed", false)
		}
	}
}

func decimal(n int64) string { return strconv.FormatInt(n, 10) }

func fillColumns(r *reader.Reader) {
	for _, o := range r.Relations() {
		if reader.IsMaterialized(o) {
			continue
		}
		isWritable := r.Writability(o)
		for place, c := range r.Columns(o) {
			identity := c.Identity != catalog.NoID && !c.Serial
			w := setTypeNames(setTypeSizes(r.Add(), c.Type), "udt", c.Type).Object("table", o).Text("column_name", c.Name).Int("ordinal_position", place).
				Text("column_default", postgresDefault(r, o, c)).YesNo("is_nullable", r.IsNullable(c)).Text("dtd_identifier", strconv.Itoa(place)).
				YesNo("is_self_referencing", false).YesNo("is_identity", identity).YesNo("identity_cycle", false).
				Text("is_generated", reader.Either(c.Generated != nil, "ALWAYS", "NEVER")).Text("generation_expression", r.Expression(reader.Stored{Source: c.Generated, Holder: o, Column: c})).
				YesNo("is_updatable", isWritable(c.ID))
			if reader.IsDomain(c.Type) {
				w.Qualified("domain", schemaOfType(r, c.Type.User), c.Type.User.Name)
			}
			if identity {
				s := r.Schema.Get(c.Identity).(*catalog.Sequence)
				w.Text("identity_generation", reader.Either(c.IdentityAlways, "ALWAYS", "BY DEFAULT")).
					Text("identity_start", decimal(s.Start)).Text("identity_increment", decimal(s.Increment)).
					Text("identity_maximum", decimal(s.Max)).Text("identity_minimum", decimal(s.Min)).YesNo("identity_cycle", s.Cycle)
			}
		}
	}
}

// postgresDefault spells a default as PostgreSQL does, whose readers expect a cast after a string.
func postgresDefault(r *reader.Reader, holder catalog.Object, c *catalog.Column) string {
	switch {
	case r.AsPostgres() && c.Serial:
		return r.SerialDefault(c)
	case r.AsPostgres() && !reader.KeepsDefault(c):
		return ""
	case r.AsPostgres():
		return r.Expression(reader.Stored{Source: c.Default, Holder: holder, Column: c})
	case c.Serial:
		name := render.Name(r.Schema, r.Path, r.Schema.Get(c.Identity))
		return "nextval('" + strings.ReplaceAll(name, "'", "''") + "'::regclass)"
	}
	text := r.SQL(c.Default)
	scanner := parser.NewScanner(text)
	if first := scanner.Next(); first.Kind == parser.String && scanner.Next().Kind == parser.EOF {
		t := c.Type.Base().Unsized()
		name, udt := postgresNames(t)
		switch {
		case t.User != nil, t.Kind == value.Array:
			name = t.String()
		case udt == "bpchar":
			name = udt
		}
		return text + "::" + name
	}
	switch lower := strings.ToLower(text); lower {
	case "null":
		return ""
	case "true", "false", "now()":
		return lower
	case "current_timestamp", "current_date", "current_time", "localtimestamp", "current_user":
		return strings.ToUpper(text)
	}
	return text
}

func fillViews(r *reader.Reader) {
	for _, v := range reader.Objects[*catalog.View](r, catalog.Relations) {
		updatable := r.IsUpdatable(v)
		r.Add().Object("table", v).Text("view_definition", r.QueryText(v)).Text("check_option", reader.CheckOptions[v.CheckOption]).
			YesNo("is_updatable", updatable).YesNo("is_insertable_into", updatable).
			YesNo("is_trigger_updatable", false).YesNo("is_trigger_deletable", false).YesNo("is_trigger_insertable_into", false)
	}
}

func fillSequences(r *reader.Reader) {
	for _, s := range reader.Objects[*catalog.Sequence](r, catalog.Relations) {
		if !r.IsIdentity(s) {
			r.Add().Object("sequence", s).Text("data_type", postgresTypes[s.Integer].name).
				Int("numeric_precision", postgresTypes[s.Integer].bits).Int("numeric_precision_radix", 2).Int("numeric_scale", 0).
				Text("start_value", decimal(s.Start)).Text("minimum_value", decimal(s.Min)).Text("maximum_value", decimal(s.Max)).
				Text("increment", decimal(s.Increment)).YesNo("cycle_option", s.Cycle)
		}
	}
}

func fillDomains(r *reader.Reader) {
	for _, t := range reader.Objects[*catalog.Type](r, catalog.Types) {
		if reader.IsDomain(t.Type) {
			setTypeNames(setTypeSizes(r.Add(), t.Type), "udt", t.Type).Object("domain", t).Text("dtd_identifier", "1").
				Text("domain_default", postgresDefault(r, t, &catalog.Column{Type: t.Type, Default: t.Default}))
		}
	}
}
