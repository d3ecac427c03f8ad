package pgcatalog

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func namespaceTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_namespace", OID: namespaceCatalog, Fill: fillNamespace, Columns: `oid:oid nspname:name nspowner:oid nspacl:aclitem[]`},
		{Name: "pg_database", OID: databaseCatalog, Fill: fillDatabase, Columns: `oid:oid datname:name datdba:oid encoding:int=6
			datlocprovider:char=c datistemplate:bool datallowconn:bool=t datconnlimit:int=-1 datfrozenxid:xid datminmxid:xid
			dattablespace:oid=1663 datcollate=C datctype=C daticulocale datcollversion datacl:aclitem[]`},
	}
}

// databaseOwner is PostgreSQL's role pg_database_owner. pg_dump leaves the schema public alone if that role owns it.
const (
	databaseOwner     oid.OID = 6171
	databaseOwnerName         = "pg_database_owner"
)

// isAsCreated reports whether a schema is the public one that a new PostgreSQL database has too.
func isAsCreated(r *reader.Reader, h *catalog.Header) bool {
	return r.AsPostgres() && h.ID == catalog.PublicSchema && h.Owner == catalog.Administrator
}

func fillNamespace(r *reader.Reader) {
	r.EachSchema(func(h *catalog.Header) {
		w := r.Add().OID("oid", schemaOID(h.ID)).Text("nspname", h.Name).OID("nspowner", reader.Either(isAsCreated(r, h), databaseOwner, oid.Of(h.Owner)))
		if schema := r.Schema.Get(h.ID); schema != nil {
			w.Set("nspacl", accessList(r, schema, 0))
		}
	})
}

func fillDatabase(r *reader.Reader) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
		h := o.Head()
		r.Add().OID("oid", oid.Of(h.ID)).Text("datname", h.Name).OID("datdba", oid.Of(h.Owner))
	}
	for _, d := range r.Host.OtherDatabases() {
		r.Add().OID("oid", d.OID).Text("datname", d.Name).OID("datdba", oid.Of(d.Owner))
	}
}
