package reader

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// Objects lists the objects of type T in a namespace that are in sight.
func Objects[T catalog.Object](r *Reader, space catalog.Namespace) (all []T) {
	add := func(o catalog.Object) {
		if typed, ok := o.(T); ok && o.Namespace() == space && r.Sees(o) {
			all = append(all, typed)
		}
	}
	if r.among != nil {
		for _, o := range r.among {
			if r.InCatalog(o) {
				add(o)
			}
		}
		return all
	}
	for schema := range r.schemas() {
		switch h := schema.Head(); {
		case r.schemaName != "" && r.schemaName != ast.Fold(h.Name):
		case r.name != "":
			for _, o := range r.named(h.ID, space) {
				add(o)
			}
		default:
			for o := range r.Schema.Children(h.ID, space) {
				add(o)
			}
		}
	}
	return all
}

// Sees reports whether the reader has any privilege on an object. A type takes none.
func (r *Reader) Sees(o catalog.Object) bool {
	return o.Namespace() == catalog.Types || r.Rights.Sees(o)
}

// InCatalog reports whether an object lies in a schema of the current catalog, or in the connection's temporary one.
func (r *Reader) InCatalog(o catalog.Object) bool {
	schema, ok := r.Schema.Get(o.Head().Parent).(*catalog.Schema)
	return ok && (schema.ID == r.Path.Temporary || !schema.Temporary && schema.Parent == r.Path.Catalog)
}

// Tables lists the stored tables and materialized views in sight.
func (r *Reader) Tables() []*catalog.Table { return Objects[*catalog.Table](r, catalog.Relations) }

// UserRelations lists the tables, views and materialized views in sight.
func (r *Reader) UserRelations() []catalog.Object {
	return slices.DeleteFunc(Objects[catalog.Object](r, catalog.Relations), func(o catalog.Object) bool {
		_, isSequence := o.(*catalog.Sequence)
		return isSequence
	})
}

// Relations adds the system's tables to UserRelations.
func (r *Reader) Relations() []catalog.Object {
	all := r.UserRelations()
	for _, t := range r.SystemTables() {
		all = append(all, &t.Relation)
	}
	return all
}

// SystemTables lists the system tables that the table being computed shows.
func (r *Reader) SystemTables() (all []*Table) {
	shown := r.systemSchemas()
	for _, t := range r.System {
		if r.MayWant(t.ClassOID, t.Name) && slices.Contains(shown, t.Schema) && (r.schemaName == "" || r.schemaName == t.Described.Schema) {
			all = append(all, t)
		}
	}
	return all
}
