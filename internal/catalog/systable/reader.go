package systable

import (
	"iter"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/value"
)

// Host supplies what the catalog does not hold.
type Host interface {
	Locks() []lock.Info
	// FailedJobs lists the failed background jobs that the rights may learn of.
	FailedJobs(rights catalog.Rights) []FailedJob
	// IsUpdatable reports whether rows can be written through a view.
	IsUpdatable(v *catalog.View) bool
	RowCount(t *catalog.Table) (int64, error)
	// SequenceState returns the last number drawn or, if not used, the next.
	SequenceState(s *catalog.Sequence) (n int64, used bool, err error)
}

// Reader is a statement that reads system tables.
type Reader struct {
	Schema *catalog.Snapshot
	User   catalog.ID
	Path   catalog.Path
	Host   Host

	system []*table
	table  *table
	rights catalog.Rights
	wanted []value.Value
	rows   [][]value.Value
	err    error
}

// wantedName returns the name that the statement requires in one of the columns, or "".
func (r *Reader) wantedName(columns ...string) string {
	for _, column := range columns {
		if i, has := r.table.positions[column]; has && r.wanted != nil && !r.wanted[i].IsNull() {
			return ast.Fold(r.wanted[i].Text())
		}
	}
	return ""
}

// schemas yields the users' schemas within the table's range: the current catalog, or for solidDB's tables all.
func (r *Reader) schemas() iter.Seq[catalog.Object] {
	return func(yield func(catalog.Object) bool) {
		for c := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
			if id := c.Head().ID; id == r.Path.Catalog || r.table.soliddb {
				for schema := range r.Schema.Children(id, catalog.Schemas) {
					if !yield(schema) {
						return
					}
				}
			}
		}
		if temporary := r.Schema.Get(r.Path.Temporary); temporary != nil {
			yield(temporary)
		}
	}
}

// visibleSchemas lists the schemas that the reader has a privilege on or in, and public.
func (r *Reader) visibleSchemas() (all []catalog.Object) {
	for schema := range r.schemas() {
		visible := r.rights.Sees(schema) || ast.Fold(schema.Head().Name) == "public"
		for _, space := range []catalog.Namespace{catalog.Relations, catalog.Routines, catalog.Events} {
			for o := range r.Schema.Children(schema.Head().ID, space) {
				if visible = visible || r.rights.Sees(o); visible {
					break
				}
			}
		}
		if visible {
			all = append(all, schema)
		}
	}
	return all
}

// systemSchemas lists those of the system's schemas that the table shows.
// Tools that skip PostgreSQL's two would take a third for the user's.
func (r *Reader) systemSchemas() []catalog.ID {
	if r.table.soliddb {
		return []catalog.ID{systemSchema}
	}
	return []catalog.ID{informationSchema, pgCatalog}
}

// objects lists the objects of type T in a namespace on which the reader has any privilege.
func objects[T catalog.Object](r *Reader, space catalog.Namespace) (all []T) {
	add := func(o catalog.Object) {
		if typed, ok := o.(T); ok && (space == catalog.Types || r.rights.Sees(o)) {
			all = append(all, typed)
		}
	}
	schemaName, name := r.wantedName("table_schema", "schemaname"), r.wantedName("table_name", "tablename")
	for schema := range r.schemas() {
		switch h := schema.Head(); {
		case schemaName != "" && schemaName != ast.Fold(h.Name):
		case name != "":
			add(r.Schema.Find(h.ID, space, name))
		default:
			for o := range r.Schema.Children(h.ID, space) {
				add(o)
			}
		}
	}
	return all
}

// tables lists the stored tables and materialized views in sight.
func (r *Reader) tables() []*catalog.Table { return objects[*catalog.Table](r, catalog.Relations) }

// userRelations lists the tables, views and materialized views in sight.
func (r *Reader) userRelations() []catalog.Object {
	return slices.DeleteFunc(objects[catalog.Object](r, catalog.Relations), func(o catalog.Object) bool {
		_, isSequence := o.(*catalog.Sequence)
		return isSequence
	})
}

// relations adds the system's tables to userRelations.
func (r *Reader) relations() []catalog.Object {
	all, shown := r.userRelations(), r.systemSchemas()
	schemaName, name := r.wantedName("table_schema"), r.wantedName("table_name")
	for _, t := range r.system {
		if slices.Contains(shown, t.schema) && (name == "" || name == t.name) && (schemaName == "" || schemaName == t.described.Schema) {
			all = append(all, &t.view)
		}
	}
	return all
}

func isSystem(o catalog.Object) bool {
	return firstTableID <= o.Head().ID && o.Head().ID < catalog.FirstUserObjectID
}

func isMaterialized(o catalog.Object) bool {
	t, ok := o.(*catalog.Table)
	return ok && t.Query != nil
}

func columnsOf(o catalog.Object) []catalog.Column {
	switch o := o.(type) {
	case *catalog.Table:
		return o.Columns
	case *catalog.View:
		return o.Columns
	}
	return nil
}

// columns yields the columns of a relation that the reader has a privilege on, each with its place from 1.
func (r *Reader) columns(o catalog.Object) iter.Seq2[int, *catalog.Column] {
	return func(yield func(int, *catalog.Column) bool) {
		all, place := columnsOf(o), 0
		for i := range all {
			if c := &all[i]; !c.Hidden {
				if place++; r.rights.SeesColumn(o, c.ID) && !yield(place, c) {
					return
				}
			}
		}
	}
}

// placeOf counts a column of t from 1, as columns does. A hidden column has the place 0.
func placeOf(t *catalog.Table, id catalog.ColumnID) (place int) {
	for i := range t.Columns {
		if c := &t.Columns[i]; !c.Hidden {
			if place++; c.ID == id {
				return place
			}
		}
	}
	return 0
}

// seesColumns reports whether the reader has a privilege on each of the columns. Only one on the whole table covers a hidden column.
func (r *Reader) seesColumns(t *catalog.Table, ids []catalog.ColumnID) bool {
	return !slices.ContainsFunc(ids, func(id catalog.ColumnID) bool { return !r.rights.SeesColumn(t, id) })
}

func (r *Reader) schemaName(id catalog.ID) string {
	if systemSchema <= id && id <= informationSchema {
		return schemaNames[id]
	}
	return r.Schema.NameOf(id)
}

// catalogName names the catalog of a schema. The system's and the temporary one are in the current catalog.
func (r *Reader) catalogName(schema catalog.ID) string {
	if o := r.Schema.Get(schema); o != nil && o.Head().Parent != catalog.NoID {
		return r.Schema.NameOf(o.Head().Parent)
	}
	return r.Schema.NameOf(r.Path.Catalog)
}

// sql spells stored SQL with today's names, or gives "" for nil.
func (r *Reader) sql(source *catalog.Source) string { return render.Source(r.Schema, r.Path, source) }

// ownedSQL is sql for text that only the owner of o may read, since it may name what others cannot see.
func (r *Reader) ownedSQL(o catalog.Object, source *catalog.Source) string {
	if !r.rights.Owns(o) {
		return ""
	}
	return r.sql(source)
}
