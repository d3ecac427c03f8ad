package soliddb

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func keyTables() []reader.Table {
	return []reader.Table{
		define("sys_keys", fillSysKeys, `id:bigint rel_id:bigint key_name key_unique key_nonunique_odbc:smallint
			key_clustering key_primary key_prejoined key_schema key_nref:int`),
		define("sys_keyparts", fillSysKeyparts, `id:bigint rel_id:bigint keyp_no:int attr_id:bigint attr_no:int attr_type:int
			const_value:varbinary ascending`),
		define("sys_forkeys", fillSysForkeys, `id:bigint ref_rel_id:bigint create_rel_id:bigint ref_key_id:bigint ref_type:int
			key_schema key_catalog key_nref:int`),
		define("sys_forkeyparts", fillSysForkeyparts, `key_catalog id:bigint keyp_no:int attr_no:int attr_id:bigint attr_type:int
			const_value:varbinary`),
	}
}

// fillSysKeys shows no clustering key: rows lie in a heap.
func fillSysKeys(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, index := range r.Indexes(t) {
			r.Add().ID("id", index.ID).ID("rel_id", t.ID).Name("key_name", index.Name).YesNo("key_unique", index.Unique).
				Flag("key_nonunique_odbc", !index.Unique).YesNo("key_clustering", false).YesNo("key_primary", index.Origin == catalog.PrimaryKey).
				YesNo("key_prejoined", false).Name("key_schema", r.SchemaName(t.Parent)).Int("key_nref", len(index.Keys))
		}
	}
}

// setKeyPart describes the ith column of a key. An expression has attr_type 1 and no column.
func setKeyPart(w reader.Row, t *catalog.Table, i int, id catalog.ColumnID) reader.Row {
	hidden := t.Column(id).Hidden
	if !hidden {
		w.Int64("attr_id", partID(t, id)).Int("attr_no", reader.PlaceOf(t, id))
	}
	return w.Int("keyp_no", i+1).Flag("attr_type", hidden)
}

func fillSysKeyparts(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, index := range r.Indexes(t) {
			for i, key := range index.Keys {
				setKeyPart(r.Add(), t, i, key.Column).ID("id", index.ID).ID("rel_id", t.ID).YesNo("ascending", !key.Descending)
			}
		}
	}
}

func eachForeignKey(r *reader.Reader, visit func(t *catalog.Table, id int64, key *catalog.ForeignKey)) {
	for _, t := range r.Tables() {
		for i, key := range t.ForeignKeys {
			if r.SeesColumns(t, key.Columns) {
				visit(t, partID(t, i+1), key)
			}
		}
	}
}

func fillSysForkeys(r *reader.Reader) {
	eachForeignKey(r, func(t *catalog.Table, id int64, key *catalog.ForeignKey) {
		w := r.Add().Int64("id", id).ID("create_rel_id", t.ID).Int("ref_type", int(key.OnDelete)).
			Name("key_schema", r.SchemaName(t.Parent)).Name("key_catalog", r.CatalogName(t.Parent)).Int("key_nref", len(key.Columns))
		if parent, index := r.ParentKey(key); index != nil {
			w.ID("ref_rel_id", parent.ID).ID("ref_key_id", index.ID)
		}
	})
}

func fillSysForkeyparts(r *reader.Reader) {
	eachForeignKey(r, func(t *catalog.Table, id int64, key *catalog.ForeignKey) {
		for i, column := range key.Columns {
			setKeyPart(r.Add(), t, i, column).Name("key_catalog", r.CatalogName(t.Parent)).Int64("id", id)
		}
	})
}
