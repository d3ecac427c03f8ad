package systable

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// soliddbTable defines one of solidDB's system tables.
func soliddbTable(name string, fill func(*Reader), columns string) definition {
	return definition{schema: systemSchema, name: name, columns: columns, fill: fill, soliddb: true}
}

func soliddbRelations() []definition {
	const sizes = ` char_max_length:int numeric_precision:int numeric_prec_radix:smallint numeric_scale:smallint nullable nullable_odbc:smallint `
	return []definition{
		soliddbTable("sys_catalogs", fillSysCatalogs, `id:bigint name creatime:timestamp creator`),
		soliddbTable("sys_schemas", fillSysSchemas, `id:bigint name owner creatime:timestamp schema_catalog`),
		soliddbTable("sys_tables", fillSysTables, `id:bigint table_name table_type table_schema table_catalog creatime:timestamp checkstring remarks`),
		soliddbTable("tables", fillTablesView, tableColumns+`table_type remarks`),
		soliddbTable("sys_columns", fillSysColumns, `id:bigint rel_id:bigint column_name column_number:int data_type
			sql_data_type_num:smallint data_type_number:int`+sizes+`format default_val attr_type:int remarks`),
		soliddbTable("columns", fillColumnsView, tableColumns+`column_name data_type sql_data_type_num:smallint`+sizes+`remarks`),
		soliddbTable("sys_columns_aux", fillSysColumnsAux, `id:bigint original_default`),
		soliddbTable("sys_views", fillSysViews, `v_id:bigint text checkstring remarks`),
		soliddbTable("sys_checkstrings", fillSysCheckstrings, `id:bigint constraint_name constraint`),
		soliddbTable("sys_tablemodes", fillSysTablemodes, `id:bigint mode modify_time:timestamp modify_user`),
		soliddbTable("sys_cardinal", fillSysCardinal, `rel_id:bigint cardin:bigint size:bigint last_upd:timestamp`),
		soliddbTable("sys_sequences", fillSysSequences, `sequence_name id:bigint dense sequence_schema sequence_catalog creatime:timestamp`),
	}
}

// partID numbers a column or a foreign key of a relation, uniquely among its kind.
func partID[N catalog.ColumnID | int](o catalog.Object, n N) int64 {
	const partsPerRelation = 1_000_000
	return int64(o.Head().ID)*partsPerRelation + int64(n)
}

func fillSysCatalogs(r *Reader) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
		h := o.Head()
		r.add().id("id", h.ID).name("name", h.Name).time("creatime", h.Created).role("creator", h.Owner)
	}
}

func fillSysSchemas(r *Reader) {
	r.eachSchema(func(h *catalog.Header) {
		r.add().id("id", h.ID).name("name", h.Name).role("owner", h.Owner).time("creatime", h.Created).name("schema_catalog", r.catalogName(h.ID))
	})
}

func (w row) relation(o catalog.Object) row {
	_, isTable := o.(*catalog.Table)
	isBase := isTable && !isMaterialized(o) || isSystem(o) && strings.Contains(o.Head().Name, "_") && o.Head().Name != "server_info"
	return w.object("table", o).text("table_type", either(isBase, "BASE TABLE", "VIEW")).text("remarks", o.Head().Comment)
}

func fillSysTables(r *Reader) {
	for _, o := range r.relations() {
		w := r.add().relation(o).id("id", o.Head().ID).time("creatime", o.Head().Created)
		if t, ok := o.(*catalog.Table); ok && r.rights.Owns(t) {
			var conditions []string
			for _, check := range t.Checks {
				conditions = append(conditions, "("+r.sql(&check.Condition)+")")
			}
			w.text("checkstring", strings.Join(conditions, " AND "))
		}
	}
}

func fillTablesView(r *Reader) {
	for _, o := range r.relations() {
		r.add().relation(o)
	}
}

func (w row) column(c *catalog.Column) row {
	t, nullable := c.Type, w.reader.isNullable(c)
	if isString(t) {
		w.int("char_max_length", odbcPrecision(t))
	} else if t.Kind.IsNumeric() {
		w.int("numeric_precision", odbcPrecision(t)).odbcDigits("numeric_prec_radix", "numeric_scale", t)
	}
	return w.name("column_name", c.Name).text("data_type", odbcName(t)).int("sql_data_type_num", odbcNumber(t)).
		yesNo("nullable", nullable).flag("nullable_odbc", nullable).text("remarks", c.Comment)
}

func fillSysColumns(r *Reader) {
	for _, o := range r.relations() {
		for place, c := range r.columns(o) {
			r.add().column(c).int64("id", partID(o, c.ID)).id("rel_id", o.Head().ID).int("column_number", place).
				int("data_type_number", int(c.Type.Kind)).text("default_val", r.sql(c.Default)).int("attr_type", 0)
		}
	}
}

func fillColumnsView(r *Reader) {
	for _, o := range r.relations() {
		for _, c := range r.columns(o) {
			r.add().object("table", o).column(c)
		}
	}
}

// fillSysColumnsAux shows a value that rows hold, so it takes SELECT.
func fillSysColumnsAux(r *Reader) {
	for _, t := range r.tables() {
		for _, c := range r.columns(t) {
			if !c.Missing.IsNull() && r.rights.Allows(t, catalog.Select, c.ID) {
				r.add().int64("id", partID(t, c.ID)).set("original_default", value.NewText(value.Format(c.Missing, c.Type, time.UTC)))
			}
		}
	}
}

func fillSysViews(r *Reader) {
	for _, o := range r.userRelations() {
		switch o := o.(type) {
		case *catalog.View:
			r.add().id("v_id", o.ID).text("text", r.ownedSQL(o, &o.Query)).text("remarks", o.Comment).
				text("checkstring", either(o.CheckOption == catalog.NoCheckOption, "", checkOptions[o.CheckOption]))
		case *catalog.Table:
			if o.Query != nil {
				r.add().id("v_id", o.ID).text("text", r.ownedSQL(o, o.Query)).text("remarks", o.Comment)
			}
		}
	}
}

func fillSysCheckstrings(r *Reader) {
	for _, t := range r.tables() {
		for _, c := range r.constraints(t) {
			if c.check != nil {
				r.add().id("id", t.ID).name("constraint_name", c.name).text("constraint", r.ownedSQL(t, &c.check.Condition))
			}
		}
	}
}

func fillSysTablemodes(r *Reader) {
	for _, t := range r.tables() {
		switch pessimistic := t.Concurrency == catalog.Pessimistic; {
		case t.InMemory:
			r.add().id("id", t.ID).text("mode", either(pessimistic, "MAINMEMORY PESSIMISTIC", "MAINMEMORY"))
		case t.Concurrency != catalog.DatabaseDefault:
			r.add().id("id", t.ID).text("mode", either(pessimistic, "PESSIMISTIC", "OPTIMISTIC"))
		}
	}
}

// fillSysCardinal counts rows only for a reader who could count them itself.
// For a materialized view that depends on its owner's rights too, so only administrators see those.
func fillSysCardinal(r *Reader) {
	for _, t := range r.tables() {
		if r.err == nil && r.rights.Allows(t, catalog.Select, catalog.AnyColumn) && (t.Query == nil || r.rights.IsAdmin()) {
			var count int64
			count, r.err = r.Host.RowCount(t)
			r.add().id("rel_id", t.ID).int64("cardin", count)
		}
	}
}

func fillSysSequences(r *Reader) {
	for _, s := range objects[*catalog.Sequence](r, catalog.Relations) {
		r.add().object("sequence", s).id("id", s.ID).yesNo("dense", s.Dense).time("creatime", s.Created)
	}
}
