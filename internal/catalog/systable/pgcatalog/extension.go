package pgcatalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func extensionTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_extension", OID: 3079, Fill: fillExtensions, Columns: `oid:oid extname:name extowner:oid extnamespace:oid extrelocatable:bool extversion
			extconfig:oid[] extcondition:text[]`},
		{Name: "pg_available_extensions", Fill: fillAvailableExtensions, Columns: `name:name default_version installed_version comment`},
	}
}

func isCreated(r *reader.Reader, extension string) bool {
	c, ok := r.Schema.Get(r.Path.Catalog).(*catalog.Catalog)
	return ok && slices.Contains(c.Extensions, extension)
}

// fillExtensions puts them in pg_catalog, since stored SQL calls their functions without a schema.
func fillExtensions(r *reader.Reader) {
	for i, e := range catalog.BuiltInExtensions {
		if isCreated(r, e.Name) {
			setHeader(r.Add(), "ext", oid.FirstExtension+oid.OID(i), e.Name, &system).Text("extversion", e.Version)
		}
	}
}

func fillAvailableExtensions(r *reader.Reader) {
	for _, e := range catalog.BuiltInExtensions {
		r.Add().Text("name", e.Name).Text("default_version", e.Version).Text("comment", e.Comment).
			Text("installed_version", reader.Either(isCreated(r, e.Name), e.Version, ""))
	}
}
