package systable

import "github.com/solidgo/solidgo/internal/catalog"

func soliddbKeys() []definition {
	return []definition{
		soliddbTable("sys_keys", fillSysKeys, `id:bigint rel_id:bigint key_name key_unique key_nonunique_odbc:smallint
			key_clustering key_primary key_prejoined key_schema key_nref:int`),
		soliddbTable("sys_keyparts", fillSysKeyparts, `id:bigint rel_id:bigint keyp_no:int attr_id:bigint attr_no:int attr_type:int
			const_value:varbinary ascending`),
		soliddbTable("sys_forkeys", fillSysForkeys, `id:bigint ref_rel_id:bigint create_rel_id:bigint ref_key_id:bigint ref_type:int
			key_schema key_catalog key_nref:int`),
		soliddbTable("sys_forkeyparts", fillSysForkeyparts, `key_catalog id:bigint keyp_no:int attr_no:int attr_id:bigint attr_type:int
			const_value:varbinary`),
	}
}

// fillSysKeys shows no clustering key: rows lie in a heap.
func fillSysKeys(r *Reader) {
	for _, t := range r.tables() {
		for _, index := range r.indexes(t) {
			r.add().id("id", index.ID).id("rel_id", t.ID).name("key_name", index.Name).yesNo("key_unique", index.Unique).
				flag("key_nonunique_odbc", !index.Unique).yesNo("key_clustering", false).yesNo("key_primary", index.Origin == catalog.PrimaryKey).
				yesNo("key_prejoined", false).name("key_schema", r.schemaName(t.Parent)).int("key_nref", len(index.Keys))
		}
	}
}

// keyPart describes the ith column of a key. An expression has attr_type 1 and no column.
func (w row) keyPart(t *catalog.Table, i int, id catalog.ColumnID) row {
	hidden := t.Column(id).Hidden
	if !hidden {
		w.int64("attr_id", partID(t, id)).int("attr_no", placeOf(t, id))
	}
	return w.int("keyp_no", i+1).flag("attr_type", hidden)
}

func fillSysKeyparts(r *Reader) {
	for _, t := range r.tables() {
		for _, index := range r.indexes(t) {
			for i, key := range index.Keys {
				r.add().id("id", index.ID).id("rel_id", t.ID).keyPart(t, i, key.Column).yesNo("ascending", !key.Descending)
			}
		}
	}
}

func (r *Reader) eachForeignKey(visit func(t *catalog.Table, id int64, key *catalog.ForeignKey)) {
	for _, t := range r.tables() {
		for i, key := range t.ForeignKeys {
			if r.seesColumns(t, key.Columns) {
				visit(t, partID(t, i+1), key)
			}
		}
	}
}

func fillSysForkeys(r *Reader) {
	r.eachForeignKey(func(t *catalog.Table, id int64, key *catalog.ForeignKey) {
		w := r.add().int64("id", id).id("create_rel_id", t.ID).int("ref_type", int(key.OnDelete)).
			name("key_schema", r.schemaName(t.Parent)).name("key_catalog", r.catalogName(t.Parent)).int("key_nref", len(key.Columns))
		if parent, index := r.parentKey(key); index != nil {
			w.id("ref_rel_id", parent.ID).id("ref_key_id", index.ID)
		}
	})
}

func fillSysForkeyparts(r *Reader) {
	r.eachForeignKey(func(t *catalog.Table, id int64, key *catalog.ForeignKey) {
		for i, column := range key.Columns {
			r.add().name("key_catalog", r.catalogName(t.Parent)).int64("id", id).keyPart(t, i, column)
		}
	})
}
