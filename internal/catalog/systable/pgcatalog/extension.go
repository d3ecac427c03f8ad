package pgcatalog

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

const extensionCatalog oid.OID = 3079

func extensionTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_extension", OID: extensionCatalog, Fill: fillExtensions, Columns: `oid:oid extname:name extowner:oid extnamespace:oid extrelocatable:bool extversion
			extconfig:oid[] extcondition:text[]`},
		{Name: "pg_available_extensions", Fill: fillAvailableExtensions, Columns: `name:name default_version installed_version comment`},
	}
}

// eachExtension visits those that have been created in the reader's catalog.
func eachExtension(r *reader.Reader, visit func(o oid.OID, e catalog.Extension, version string)) {
	for i, builtIn := range catalog.BuiltInExtensions {
		if e, created := r.Schema.Extension(r.Path.Catalog, builtIn.Name); created {
			visit(oid.FirstExtension+oid.OID(i), e, builtIn.Version)
		}
	}
}

func fillExtensions(r *reader.Reader) {
	eachExtension(r, func(o oid.OID, e catalog.Extension, version string) {
		setHeader(r.Add(), "ext", o, e.Name, &catalog.Header{Parent: cmp.Or(e.Schema, reader.PGCatalog), Owner: e.Owner}).
			Bool("extrelocatable", true).Text("extversion", version)
	})
}

func eachExtensionComment(r *reader.Reader, visit commentVisitor) {
	eachExtension(r, func(o oid.OID, e catalog.Extension, _ string) { visit(address{extensionCatalog, o, 0}, e.Comment) })
}

func fillAvailableExtensions(r *reader.Reader) {
	for _, e := range catalog.BuiltInExtensions {
		_, created := r.Schema.Extension(r.Path.Catalog, e.Name)
		r.Add().Text("name", e.Name).Text("default_version", e.Version).Text("comment", e.Comment).
			Text("installed_version", reader.Either(created, e.Version, ""))
	}
}
