package systable

import (
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/value"
)

const tableColumns = ` table_catalog table_schema table_name `

func standardRelations() []definition {
	return []definition{
		{schema: informationSchema, name: "schemata", fill: fillSchemata, columns: `catalog_name schema_name schema_owner
			default_character_set_catalog default_character_set_schema default_character_set_name sql_path`},
		{schema: informationSchema, name: "tables", fill: fillTables, columns: tableColumns + `table_type
			self_referencing_column_name reference_generation user_defined_type_catalog user_defined_type_schema
			user_defined_type_name is_insertable_into is_typed commit_action`},
		{schema: informationSchema, name: "columns", fill: fillColumns, columns: tableColumns + `column_name ordinal_position:int
			column_default is_nullable data_type` + lengthColumns + numberColumns + charsetColumns +
			`domain_catalog domain_schema domain_name udt_catalog udt_schema udt_name` + scopeColumns +
			`is_self_referencing is_identity identity_generation identity_start identity_increment identity_maximum
			identity_minimum identity_cycle is_generated generation_expression is_updatable`},
		{schema: informationSchema, name: "views", fill: fillViews, columns: tableColumns + `view_definition check_option
			is_updatable is_insertable_into is_trigger_updatable is_trigger_deletable is_trigger_insertable_into`},
		{schema: informationSchema, name: "sequences", fill: fillSequences, columns: `sequence_catalog sequence_schema sequence_name
			data_type numeric_precision:int numeric_precision_radix:int numeric_scale:int start_value minimum_value
			maximum_value increment cycle_option`},
		{schema: informationSchema, name: "domains", fill: fillDomains, columns: `domain_catalog domain_schema domain_name data_type` +
			lengthColumns + charsetColumns + numberColumns + `domain_default udt_catalog udt_schema udt_name` + scopeColumns},
	}
}

// eachSchema visits the schemas in sight, the system's first.
func (r *Reader) eachSchema(visit func(*catalog.Header)) {
	for _, id := range r.systemSchemas() {
		visit(&catalog.Header{ID: id, Name: schemaNames[id], Owner: catalog.Administrator})
	}
	for _, schema := range r.visibleSchemas() {
		visit(schema.Head())
	}
}

func fillSchemata(r *Reader) {
	r.eachSchema(func(h *catalog.Header) {
		r.add().text("catalog_name", r.catalogName(h.ID)).text("schema_name", h.Name).role("schema_owner", h.Owner)
	})
}

func tableType(o catalog.Object) string {
	t, isTable := o.(*catalog.Table)
	switch {
	case !isTable:
		return "VIEW"
	case t.Query != nil:
		return "MATERIALIZED VIEW"
	case t.Persistence == catalog.Temporary:
		return "LOCAL TEMPORARY"
	case t.Persistence == catalog.GlobalTemporary:
		return "GLOBAL TEMPORARY"
	}
	return "BASE TABLE"
}

func (r *Reader) isUpdatable(o catalog.Object) bool {
	v, isView := o.(*catalog.View)
	if !isView || isSystem(o) {
		return !isView && !isMaterialized(o)
	}
	return r.Host.IsUpdatable(v)
}

func fillTables(r *Reader) {
	for _, o := range r.relations() {
		if !isMaterialized(o) {
			r.add().object("table", o).text("table_type", tableType(o)).yesNo("is_insertable_into", r.isUpdatable(o)).yesNo("is_typed", false)
		}
	}
}

func decimal(n int64) string { return strconv.FormatInt(n, 10) }

func isDomain(t value.Type) bool {
	return t.Kind != value.Array && t.User != nil && t.User.Class == value.DomainClass
}

func fillColumns(r *Reader) {
	for _, o := range r.relations() {
		if isMaterialized(o) {
			continue
		}
		updatable := r.isUpdatable(o)
		for place, c := range r.columns(o) {
			identity := c.Identity != catalog.NoID && !c.Serial
			w := r.add().object("table", o).text("column_name", c.Name).int("ordinal_position", place).
				text("column_default", r.postgresDefault(c)).yesNo("is_nullable", r.isNullable(c)).
				typeNames("udt", c.Type).typeSizes(c.Type).text("dtd_identifier", strconv.Itoa(place)).
				yesNo("is_self_referencing", false).yesNo("is_identity", identity).yesNo("identity_cycle", false).
				text("is_generated", either(c.Generated != nil, "ALWAYS", "NEVER")).text("generation_expression", r.sql(c.Generated)).
				yesNo("is_updatable", updatable)
			if isDomain(c.Type) {
				w.qualified("domain", r.schemaOfType(c.Type.User), c.Type.User.Name)
			}
			if identity {
				s := r.Schema.Get(c.Identity).(*catalog.Sequence)
				w.text("identity_generation", either(c.IdentityAlways, "ALWAYS", "BY DEFAULT")).
					text("identity_start", decimal(s.Start)).text("identity_increment", decimal(s.Increment)).
					text("identity_maximum", decimal(s.Max)).text("identity_minimum", decimal(s.Min)).yesNo("identity_cycle", s.Cycle)
			}
		}
	}
}

func (r *Reader) isNullable(c *catalog.Column) bool {
	return !c.NotNull && !(isDomain(c.Type) && r.Schema.Get(catalog.ID(c.Type.User.ID)).(*catalog.Type).NotNull)
}

// postgresDefault spells a default as PostgreSQL does, whose readers expect a cast after a string.
func (r *Reader) postgresDefault(c *catalog.Column) string {
	if c.Serial {
		name := render.Name(r.Schema, r.Path, r.Schema.Get(c.Identity))
		return "nextval('" + strings.ReplaceAll(name, "'", "''") + "'::regclass)"
	}
	text := r.sql(c.Default)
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

var checkOptions = [...]string{catalog.NoCheckOption: "NONE", catalog.LocalCheckOption: "LOCAL", catalog.CascadedCheckOption: "CASCADED"}

func fillViews(r *Reader) {
	for _, v := range objects[*catalog.View](r, catalog.Relations) {
		updatable := r.isUpdatable(v)
		r.add().object("table", v).text("view_definition", r.ownedSQL(v, &v.Query)).text("check_option", checkOptions[v.CheckOption]).
			yesNo("is_updatable", updatable).yesNo("is_insertable_into", updatable).
			yesNo("is_trigger_updatable", false).yesNo("is_trigger_deletable", false).yesNo("is_trigger_insertable_into", false)
	}
}

// isIdentity reports whether a sequence is the inner part of an identity column that is not SERIAL.
func (r *Reader) isIdentity(s *catalog.Sequence) bool {
	t := r.Schema.Table(s.OwnedBy.Object)
	return t != nil && t.Column(s.OwnedBy.Column).Identity == s.ID && !t.Column(s.OwnedBy.Column).Serial
}

func fillSequences(r *Reader) {
	for _, s := range objects[*catalog.Sequence](r, catalog.Relations) {
		if !r.isIdentity(s) {
			r.add().object("sequence", s).text("data_type", postgresTypes[s.Integer].name).
				int("numeric_precision", postgresTypes[s.Integer].bits).int("numeric_precision_radix", 2).int("numeric_scale", 0).
				text("start_value", decimal(s.Start)).text("minimum_value", decimal(s.Min)).text("maximum_value", decimal(s.Max)).
				text("increment", decimal(s.Increment)).yesNo("cycle_option", s.Cycle)
		}
	}
}

func fillDomains(r *Reader) {
	for _, t := range objects[*catalog.Type](r, catalog.Types) {
		if isDomain(t.Type) {
			r.add().object("domain", t).typeNames("udt", t.Type).typeSizes(t.Type).text("dtd_identifier", "1").
				text("domain_default", r.postgresDefault(&catalog.Column{Type: t.Type, Default: t.Default}))
		}
	}
}
