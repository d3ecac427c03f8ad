package systable

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
)

// solidgoTables hold what migration tools need and information_schema lacks, with names and types as declared.
func solidgoTables() []definition {
	const of = `table_schema table_name `
	return []definition{
		{schema: systemSchema, name: "solidgo_tables", fill: fillOwnTables,
			columns: of + `table_id:bigint table_type owner persistence in_memory:bool is_pessimistic:bool comment`},
		{schema: systemSchema, name: "solidgo_columns", fill: fillOwnColumns, columns: of + `column_name ordinal_position:int
			declared_type type_name length:int scale:int is_nullable:bool column_default generation_expression
			is_identity:bool is_primary_key:bool is_unique:bool comment`},
		{schema: systemSchema, name: "solidgo_indexes", fill: fillOwnIndexes,
			columns: of + `index_name origin is_unique:bool is_primary_key:bool predicate definition comment`},
		{schema: systemSchema, name: "solidgo_index_columns", fill: fillOwnIndexColumns, columns: of + `index_name origin
			is_unique:bool is_primary_key:bool ordinal_position:int column_name expression is_descending:bool nulls_first:bool`},
		{schema: systemSchema, name: "solidgo_constraints", fill: fillOwnConstraints,
			columns: of + `constraint_name constraint_type definition comment`},
	}
}

var persistenceNames = [...]string{
	catalog.Durable: "DURABLE", catalog.Transient: "TRANSIENT", catalog.GlobalTemporary: "GLOBAL TEMPORARY", catalog.Temporary: "TEMPORARY",
}

func fillOwnTables(r *Reader) {
	for _, o := range r.userRelations() {
		h := o.Head()
		w := r.add().object("table", o).id("table_id", h.ID).text("table_type", tableType(o)).role("owner", h.Owner).text("comment", h.Comment)
		if t, ok := o.(*catalog.Table); ok {
			w.text("persistence", persistenceNames[t.Persistence]).bool("in_memory", t.InMemory).bool("is_pessimistic", r.Schema.IsPessimistic(t))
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

func fillOwnColumns(r *Reader) {
	for _, o := range r.userRelations() {
		for place, c := range r.columns(o) {
			primary, unique := keyRoles(o, c.ID)
			w := r.add().object("table", o).text("column_name", c.Name).int("ordinal_position", place).
				text("declared_type", c.Type.String()).text("type_name", c.Type.Name()).bool("is_nullable", !c.NotNull).
				text("column_default", r.sql(c.Default)).text("generation_expression", r.sql(c.Generated)).
				bool("is_identity", c.Identity != catalog.NoID).bool("is_primary_key", primary).bool("is_unique", unique).text("comment", c.Comment)
			if c.Type.Length > 0 {
				w.int("length", int(c.Type.Length))
			}
			if c.Type.HasScale {
				w.int("scale", int(c.Type.Scale))
			}
		}
	}
}

var originNames = [...]string{
	catalog.CreateIndex: "INDEX", catalog.PrimaryKey: "PRIMARY KEY", catalog.UniqueConstraint: "UNIQUE", catalog.ForeignKeySupport: "FOREIGN KEY",
}

func (w row) index(t *catalog.Table, index *catalog.Index) row {
	return w.object("table", t).text("index_name", index.Name).text("origin", originNames[index.Origin]).
		bool("is_unique", index.Unique).bool("is_primary_key", index.Origin == catalog.PrimaryKey)
}

func fillOwnIndexes(r *Reader) {
	for _, t := range r.tables() {
		for _, index := range r.indexes(t) {
			r.add().index(t, index).text("predicate", r.indexPredicate(t, index)).text("definition", r.indexDefinition(t, index)).text("comment", index.Comment)
		}
	}
}

func fillOwnIndexColumns(r *Reader) {
	for _, t := range r.tables() {
		for _, index := range r.indexes(t) {
			for i, key := range index.Keys {
				w := r.add().index(t, index).int("ordinal_position", i+1).bool("is_descending", key.Descending).bool("nulls_first", key.NullsFirst)
				if c := t.Column(key.Column); c.Hidden {
					w.text("expression", r.sql(c.Generated))
				} else {
					w.text("column_name", c.Name)
				}
			}
		}
	}
}

func fillOwnConstraints(r *Reader) {
	for _, t := range r.tables() {
		for _, c := range r.constraints(t) {
			w := r.add().object("table", t).text("constraint_name", c.name).text("constraint_type", c.kind).text("comment", c.comment)
			if r.rights.Owns(t) || c.index != nil {
				w.text("definition", r.constraintDefinition(t, c))
			}
		}
	}
}

var timingClauses = [...]string{catalog.InitiallyImmediate: " DEFERRABLE", catalog.InitiallyDeferred: " DEFERRABLE INITIALLY DEFERRED"}

// constraintDefinition spells what follows ADD CONSTRAINT and a name.
func (r *Reader) constraintDefinition(t *catalog.Table, c constraint) string {
	text := c.kind + " "
	switch {
	case c.check != nil:
		text += "(" + r.sql(&c.check.Condition) + ")"
	case c.index != nil:
		text += either(c.index.NullsNotDistinct, "NULLS NOT DISTINCT ", "") + columnList(t, c.columns)
	default:
		key, parent := c.foreign, r.Schema.Table(c.foreign.Parent)
		text += columnList(t, c.columns) + " REFERENCES " + render.Name(r.Schema, r.Path, parent) + columnList(parent, key.ParentColumns) +
			either(key.MatchFull, " MATCH FULL", "") +
			either(key.OnUpdate != catalog.NoAction, " ON UPDATE "+actionNames[key.OnUpdate], "") +
			either(key.OnDelete != catalog.NoAction, " ON DELETE "+actionNames[key.OnDelete], "")
	}
	return text + timingClauses[c.timing]
}
