package reader

import (
	"iter"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// schemas yields the users' schemas within the table's range: the current catalog, or for solidDB's tables all.
func (r *Reader) schemas() iter.Seq[catalog.Object] {
	return func(yield func(catalog.Object) bool) {
		for c := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
			if id := c.Head().ID; id == r.Path.Catalog || r.table.SolidDB {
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

// VisibleSchemas lists the schemas that the reader has a privilege on or in, and public.
func (r *Reader) VisibleSchemas() []catalog.Object {
	return slices.DeleteFunc(slices.Collect(r.schemas()), func(schema catalog.Object) bool { return !r.SeesSchema(schema) })
}

// SeesSchema reports whether VisibleSchemas lists a schema.
func (r *Reader) SeesSchema(schema catalog.Object) bool {
	if r.Rights.Sees(schema) || ast.Fold(schema.Head().Name) == "public" {
		return true
	}
	for _, space := range []catalog.Namespace{catalog.Relations, catalog.Routines, catalog.Events, catalog.Types} {
		for o := range r.Schema.Children(schema.Head().ID, space) {
			if r.Rights.Sees(o) || space == catalog.Types && r.usesType(o) {
				return true
			}
		}
	}
	return false
}

// usesType reports whether something that the reader has a privilege on is made with a type.
func (r *Reader) usesType(t catalog.Object) bool {
	for user := range r.Schema.Dependents(t.Head().ID) {
		if r.Rights.Sees(user) {
			return true
		}
	}
	return false
}

// systemSchemas lists those of the system's schemas that the table shows.
// Tools that skip PostgreSQL's two would take a third for the user's.
func (r *Reader) systemSchemas() []catalog.ID {
	if r.table.SolidDB {
		return []catalog.ID{SystemSchema}
	}
	return []catalog.ID{InformationSchema, PGCatalog}
}

// SchemaName names a schema of the users or of the system.
func (r *Reader) SchemaName(id catalog.ID) string {
	if SystemSchema <= id && id <= InformationSchema {
		return schemaNames[id]
	}
	return r.Schema.NameOf(id)
}

// CatalogName names the catalog of a schema. The system's and the temporary one are in the current catalog.
func (r *Reader) CatalogName(schema catalog.ID) string {
	if o := r.Schema.Get(schema); o != nil && o.Head().Parent != catalog.NoID {
		return r.Schema.NameOf(o.Head().Parent)
	}
	return r.Schema.NameOf(r.Path.Catalog)
}

// EachSchema visits the schemas in sight, the system's first.
func (r *Reader) EachSchema(visit func(*catalog.Header)) {
	for _, id := range r.systemSchemas() {
		visit(&catalog.Header{ID: id, Name: schemaNames[id], Owner: catalog.Administrator})
	}
	for _, schema := range r.VisibleSchemas() {
		visit(schema.Head())
	}
}
