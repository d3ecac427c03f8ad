package soliddb

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// define defines one of solidDB's system tables.
func define(name string, fill func(*reader.Reader), columns string) reader.Table {
	return reader.Table{Schema: reader.SystemSchema, Name: name, Columns: columns, Fill: fill, SolidDB: true}
}

func relationTables() []reader.Table {
	const sizes = ` char_max_length:int numeric_precision:int numeric_prec_radix:smallint numeric_scale:smallint nullable nullable_odbc:smallint `
	return []reader.Table{
		define("sys_catalogs", fillSysCatalogs, `id:bigint name creatime:timestamp creator`),
		define("sys_schemas", fillSysSchemas, `id:bigint name owner creatime:timestamp schema_catalog`),
		define("sys_tables", fillSysTables, `id:bigint table_name table_type table_schema table_catalog creatime:timestamp checkstring remarks`),
		define("tables", fillTablesView, reader.TableColumns+`table_type remarks`),
		define("sys_columns", fillSysColumns, `id:bigint rel_id:bigint column_name column_number:int data_type
			sql_data_type_num:smallint data_type_number:int`+sizes+`format default_val attr_type:int remarks`),
		define("columns", fillColumnsView, reader.TableColumns+`column_name data_type sql_data_type_num:smallint`+sizes+`remarks`),
		define("sys_columns_aux", fillSysColumnsAux, `id:bigint original_default`),
		define("sys_views", fillSysViews, `v_id:bigint text checkstring remarks`),
		define("sys_checkstrings", fillSysCheckstrings, `id:bigint constraint_name constraint`),
		define("sys_tablemodes", fillSysTablemodes, `id:bigint mode modify_time:timestamp modify_user`),
		define("sys_cardinal", fillSysCardinal, `rel_id:bigint cardin:bigint size:bigint last_upd:timestamp`),
		define("sys_sequences", fillSysSequences, `sequence_name id:bigint dense sequence_schema sequence_catalog creatime:timestamp`),
	}
}

// partID numbers a column or a foreign key of a relation, uniquely among its kind.
func partID[N catalog.ColumnID | int](o catalog.Object, n N) int64 {
	const partsPerRelation = 1_000_000
	return int64(o.Head().ID)*partsPerRelation + int64(n)
}

func fillSysCatalogs(r *reader.Reader) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
		h := o.Head()
		r.Add().ID("id", h.ID).Name("name", h.Name).Time("creatime", h.Created).Role("creator", h.Owner)
	}
}

func fillSysSchemas(r *reader.Reader) {
	r.EachSchema(func(h *catalog.Header) {
		r.Add().ID("id", h.ID).Name("name", h.Name).Role("owner", h.Owner).Time("creatime", h.Created).Name("schema_catalog", r.CatalogName(h.ID))
	})
}

func setRelation(w reader.Row, o catalog.Object) reader.Row {
	_, isTable := o.(*catalog.Table)
	isBase := isTable && !reader.IsMaterialized(o) || reader.IsSystem(o) && strings.Contains(o.Head().Name, "_") && o.Head().Name != "server_info"
	return w.Object("table", o).Text("table_type", reader.Either(isBase, "BASE TABLE", "VIEW")).Text("remarks", o.Head().Comment)
}

func fillSysTables(r *reader.Reader) {
	for _, o := range r.Relations() {
		w := setRelation(r.Add(), o).ID("id", o.Head().ID).Time("creatime", o.Head().Created)
		if t, ok := o.(*catalog.Table); ok && r.Rights.Owns(t) {
			var conditions []string
			for _, check := range t.Checks {
				conditions = append(conditions, "("+r.SQL(&check.Condition)+")")
			}
			w.Text("checkstring", strings.Join(conditions, " AND "))
		}
	}
}

func fillTablesView(r *reader.Reader) {
	for _, o := range r.Relations() {
		setRelation(r.Add(), o)
	}
}

func setColumn(w reader.Row, c *catalog.Column) reader.Row {
	t, nullable := c.Type, w.Reader.IsNullable(c)
	if isString(t) {
		w.Int("char_max_length", odbcPrecision(t))
	} else if t.Kind.IsNumeric() {
		setDigits(w, "numeric_prec_radix", "numeric_scale", t).Int("numeric_precision", odbcPrecision(t))
	}
	return w.Name("column_name", c.Name).Text("data_type", odbcName(t)).Int("sql_data_type_num", odbcNumber(t)).
		YesNo("nullable", nullable).Flag("nullable_odbc", nullable).Text("remarks", c.Comment)
}

func fillSysColumns(r *reader.Reader) {
	for _, o := range r.Relations() {
		for place, c := range r.Columns(o) {
			setColumn(r.Add(), c).Int64("id", partID(o, c.ID)).ID("rel_id", o.Head().ID).Int("column_number", place).
				Int("data_type_number", int(c.Type.Kind)).Text("default_val", r.SQL(c.Default)).Int("attr_type", 0)
		}
	}
}

func fillColumnsView(r *reader.Reader) {
	for _, o := range r.Relations() {
		for _, c := range r.Columns(o) {
			setColumn(r.Add(), c).Object("table", o)
		}
	}
}

// fillSysColumnsAux shows a value that rows hold, so it takes SELECT.
func fillSysColumnsAux(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, c := range r.Columns(t) {
			if !c.Missing.IsNull() && r.Rights.Allows(t, catalog.Select, c.ID) {
				r.Add().Int64("id", partID(t, c.ID)).Set("original_default", value.NewText(value.Format(c.Missing, c.Type, time.UTC)))
			}
		}
	}
}

func fillSysViews(r *reader.Reader) {
	for _, o := range r.UserRelations() {
		switch o := o.(type) {
		case *catalog.View:
			r.Add().ID("v_id", o.ID).Text("text", r.OwnedSQL(o, &o.Query)).Text("remarks", o.Comment).
				Text("checkstring", reader.Either(o.CheckOption == catalog.NoCheckOption, "", reader.CheckOptions[o.CheckOption]))
		case *catalog.Table:
			if o.Query != nil {
				r.Add().ID("v_id", o.ID).Text("text", r.OwnedSQL(o, o.Query)).Text("remarks", o.Comment)
			}
		}
	}
}

func fillSysCheckstrings(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, c := range r.Constraints(t) {
			if c.Check != nil {
				r.Add().ID("id", t.ID).Name("constraint_name", c.Name).Text("constraint", r.OwnedSQL(t, &c.Check.Condition))
			}
		}
	}
}

func fillSysTablemodes(r *reader.Reader) {
	for _, t := range r.Tables() {
		pessimistic := t.Concurrency == catalog.Pessimistic
		mode := reader.Either(pessimistic, "PESSIMISTIC", "OPTIMISTIC")
		if t.InMemory {
			mode = reader.Either(pessimistic, "MAINMEMORY PESSIMISTIC", "MAINMEMORY")
		} else if t.Concurrency == catalog.DatabaseDefault {
			continue
		}
		if w := r.Add().ID("id", t.ID).Text("mode", mode); t.ModeChange != nil {
			w.Time("modify_time", t.ModeChange.Time).Text("modify_user", t.ModeChange.User)
		}
	}
}

func fillSysCardinal(r *reader.Reader) {
	for _, t := range r.Tables() {
		if r.Err == nil && r.MayCount(t) {
			var count, bytes int64
			if count, r.Err = r.Host.RowCount(t); r.Err == nil {
				bytes, r.Err = r.Host.RowBytes(t)
			}
			r.Add().ID("rel_id", t.ID).Int64("cardin", count).Int64("size", bytes)
		}
	}
}

func fillSysSequences(r *reader.Reader) {
	for _, s := range reader.Objects[*catalog.Sequence](r, catalog.Relations) {
		r.Add().Object("sequence", s).ID("id", s.ID).YesNo("dense", s.Dense).Time("creatime", s.Created)
	}
}
