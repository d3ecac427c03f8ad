// Package solidgo has SolidGo's own system tables. They hold what migration tools need and
// information_schema lacks, with names and types as declared.
package solidgo

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// Tables lists the tables.
func Tables() []reader.Table {
	const of = `table_schema table_name `
	return []reader.Table{
		{Schema: reader.SystemSchema, Name: "solidgo_tables", Fill: fillTables,
			Columns: of + `table_id:bigint table_type owner persistence in_memory:bool is_pessimistic:bool comment`},
		{Schema: reader.SystemSchema, Name: "solidgo_columns", Fill: fillColumns, Columns: of + `column_name ordinal_position:int
			declared_type type_name length:int scale:int is_nullable:bool column_default generation_expression
			is_identity:bool is_primary_key:bool is_unique:bool comment`},
		{Schema: reader.SystemSchema, Name: "solidgo_indexes", Fill: fillIndexes,
			Columns: of + `index_name origin is_unique:bool is_primary_key:bool predicate definition comment`},
		{Schema: reader.SystemSchema, Name: "solidgo_index_columns", Fill: fillIndexColumns, Columns: of + `index_name origin
			is_unique:bool is_primary_key:bool ordinal_position:int column_name expression is_descending:bool nulls_first:bool`},
		{Schema: reader.SystemSchema, Name: "solidgo_constraints", Fill: fillConstraints,
			Columns: of + `constraint_name constraint_type definition comment`},
		{Schema: reader.SystemSchema, Name: "solidgo_objects", Fill: fillObjects,
			Columns: `object_schema object_name kind owner indexed_table comment is_searched:bool column_names:text[]`},
	}
}

var persistenceNames = [...]string{
	catalog.Durable: "DURABLE", catalog.Transient: "TRANSIENT", catalog.GlobalTemporary: "GLOBAL TEMPORARY", catalog.Temporary: "TEMPORARY",
}

func fillTables(r *reader.Reader) {
	for _, o := range r.UserRelations() {
		h := o.Head()
		w := r.Add().Object("table", o).OID("table_id", oid.Of(h.ID)).Text("table_type", reader.TableType(o)).Role("owner", h.Owner).Text("comment", h.Comment)
		if t, ok := o.(*catalog.Table); ok {
			w.Text("persistence", persistenceNames[t.Persistence]).Bool("in_memory", t.InMemory).Bool("is_pessimistic", r.Schema.IsPessimistic(t))
		}
	}
}

// keyRoles reports whether a column is part of the primary key, and whether it alone makes up a UNIQUE constraint.
func keyRoles(o catalog.Object, id catalog.ColumnID) (primary, unique bool) {
	if t, ok := o.(*catalog.Table); ok {
		for _, index := range t.Indexes {
			for _, key := range index.Keys {
				primary = primary || key.Column == id && index.Origin == catalog.PrimaryKey
				unique = unique || key.Column == id && index.Origin == catalog.UniqueConstraint && len(index.Keys) == 1
			}
		}
	}
	return primary, unique
}

func fillColumns(r *reader.Reader) {
	for _, o := range r.UserRelations() {
		for place, c := range r.Columns(o) {
			primary, unique := keyRoles(o, c.ID)
			w := r.Add().Object("table", o).Text("column_name", c.Name).Int("ordinal_position", place).
				Text("declared_type", c.Type.String()).Text("type_name", c.Type.Name()).Bool("is_nullable", !c.NotNull).
				Text("column_default", r.SQL(c.Default)).Text("generation_expression", r.SQL(c.Generated)).
				Bool("is_identity", c.Identity != catalog.NoID).Bool("is_primary_key", primary).Bool("is_unique", unique).Text("comment", c.Comment)
			if c.Type.Length > 0 {
				w.Int("length", int(c.Type.Length))
			}
			if c.Type.HasScale {
				w.Int("scale", int(c.Type.Scale))
			}
		}
	}
}

var originNames = [...]string{
	catalog.CreateIndex: "INDEX", catalog.PrimaryKey: "PRIMARY KEY", catalog.UniqueConstraint: "UNIQUE", catalog.ForeignKeySupport: "FOREIGN KEY",
}

func setIndex(w reader.Row, t *catalog.Table, index *catalog.Index) reader.Row {
	return w.Object("table", t).Text("index_name", index.Name).Text("origin", originNames[index.Origin]).
		Bool("is_unique", index.Unique).Bool("is_primary_key", index.Origin == catalog.PrimaryKey)
}

func fillIndexes(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, index := range r.Indexes(t) {
			setIndex(r.Add(), t, index).Text("predicate", r.AsWritten().Computed(t, index.Predicate)).Text("definition", r.AsWritten().Index(t, index)).Text("comment", index.Comment)
		}
	}
}

func fillIndexColumns(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, index := range r.Indexes(t) {
			for i, key := range index.Keys {
				w := setIndex(r.Add(), t, index).Int("ordinal_position", i+1).Bool("is_descending", key.Descending).Bool("nulls_first", key.NullsFirst)
				if c := t.Column(key.Column); c.Hidden {
					w.Text("expression", r.SQL(c.Generated))
				} else {
					w.Text("column_name", c.Name)
				}
			}
		}
	}
}

func fillConstraints(r *reader.Reader) {
	for _, t := range r.Tables() {
		for _, c := range r.Constraints(t) {
			w := r.Add().Object("table", t).Text("constraint_name", c.Name).Text("constraint_type", c.Kind).Text("comment", c.Comment)
			if r.Rights.Owns(t) || c.Index != nil {
				w.Text("definition", r.AsWritten().Constraint(t, c))
			}
		}
	}
}
