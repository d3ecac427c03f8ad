package systable

import "github.com/solidgo/solidgo/internal/catalog"

func postgresTables() []definition {
	return []definition{
		{schema: pgCatalog, name: "pg_tables", fill: fillPGTables,
			columns: `schemaname tablename tableowner tablespace hasindexes:bool hasrules:bool hastriggers:bool rowsecurity:bool`},
		{schema: pgCatalog, name: "pg_indexes", fill: fillPGIndexes, columns: `schemaname tablename indexname tablespace indexdef`},
		{schema: pgCatalog, name: "pg_views", fill: fillPGViews, columns: `schemaname viewname viewowner definition`},
		{schema: pgCatalog, name: "pg_matviews", fill: fillPGMatviews,
			columns: `schemaname matviewname matviewowner tablespace hasindexes:bool ispopulated:bool definition`},
		{schema: pgCatalog, name: "pg_sequences", fill: fillPGSequences, columns: `schemaname sequencename sequenceowner data_type
			start_value:bigint min_value:bigint max_value:bigint increment_by:bigint cycle:bool cache_size:bigint last_value:bigint`},
		{schema: pgCatalog, name: "pg_namespace", fill: fillPGNamespace, columns: `oid:bigint nspname nspowner:bigint nspacl`},
		{schema: pgCatalog, name: "pg_roles", fill: fillPGRoles, columns: `rolname rolsuper:bool rolinherit:bool rolcreaterole:bool
			rolcreatedb:bool rolcanlogin:bool rolreplication:bool rolconnlimit:int rolpassword rolvaliduntil:timestamptz
			rolbypassrls:bool rolconfig oid:bigint`},
	}
}

// owned sets schemaname, and the columns that are kind followed by name and by owner.
func (w row) owned(kind string, h *catalog.Header) row {
	return w.text("schemaname", w.reader.schemaName(h.Parent)).text(kind+"name", h.Name).role(kind+"owner", h.Owner)
}

func fillPGTables(r *Reader) {
	for _, t := range r.tables() {
		if t.Query == nil {
			r.add().owned("table", &t.Header).bool("hasindexes", len(t.Indexes) > 0).bool("hasrules", false).
				bool("hastriggers", len(r.Schema.TriggersOn(t.ID)) > 0).bool("rowsecurity", false)
		}
	}
}

// fillPGIndexes leaves out the indexes made for foreign keys, which a tool that compares schemas would try to drop.
func fillPGIndexes(r *Reader) {
	for _, t := range r.tables() {
		for _, index := range r.indexes(t) {
			if index.Origin != catalog.ForeignKeySupport {
				r.add().text("schemaname", r.schemaName(t.Parent)).text("tablename", t.Name).
					text("indexname", index.Name).text("indexdef", r.indexDefinition(t, index))
			}
		}
	}
}

func fillPGViews(r *Reader) {
	for _, v := range objects[*catalog.View](r, catalog.Relations) {
		r.add().owned("view", &v.Header).text("definition", r.ownedSQL(v, &v.Query))
	}
}

func fillPGMatviews(r *Reader) {
	for _, t := range r.tables() {
		if t.Query != nil {
			r.add().owned("matview", &t.Header).bool("hasindexes", len(t.Indexes) > 0).bool("ispopulated", true).
				text("definition", r.ownedSQL(t, t.Query))
		}
	}
}

func fillPGSequences(r *Reader) {
	for _, s := range objects[*catalog.Sequence](r, catalog.Relations) {
		w := r.add().owned("sequence", &s.Header).text("data_type", postgresTypes[s.Integer].name).int64("start_value", s.Start).
			int64("min_value", s.Min).int64("max_value", s.Max).int64("increment_by", s.Increment).bool("cycle", s.Cycle).int("cache_size", 1)
		if !r.rights.Allows(s, catalog.Select, 0) && !r.rights.Allows(s, catalog.Usage, 0) {
			continue
		}
		if n, used, err := r.Host.SequenceState(s); err != nil {
			r.err = err
		} else if used {
			w.int64("last_value", n)
		}
	}
}

func fillPGNamespace(r *Reader) {
	r.eachSchema(func(h *catalog.Header) { r.add().id("oid", h.ID).text("nspname", h.Name).id("nspowner", h.Owner) })
}

func fillPGRoles(r *Reader) {
	for _, role := range r.roles() {
		if admin := r.Schema.RightsOf(role.ID).IsAdmin(); role.ID != catalog.Public {
			r.add().text("rolname", role.Name).bool("rolsuper", admin).bool("rolinherit", true).bool("rolcreaterole", admin).
				bool("rolcreatedb", admin).bool("rolcanlogin", role.User).bool("rolreplication", false).int("rolconnlimit", -1).
				text("rolpassword", "********").bool("rolbypassrls", false).id("oid", role.ID)
		}
	}
}
