package pgcatalog

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// pageBytes is PostgreSQL's block size, in which tools expect sizes.
const pageBytes = 8192

// Storage says which parts of a table are measured.
type Storage uint8

// The parts of a table.
const (
	OfRows Storage = 1 << iota
	OfIndexes
)

// Size returns the bytes of a relation, which for an index are an estimate. found is false if there is none whose rows the reader may count.
func Size(r *reader.Reader, o oid.OID, parts Storage) (bytes int64, found bool) {
	if t, index := findIndex(r, o); index != nil {
		if !r.MayCount(t) {
			return 0, false
		}
		return reader.Either(parts&OfRows != 0, pagesOf(r, t, index), 0), true
	}
	switch relation := object(r, o).(type) {
	case *catalog.Table:
		if !r.MayCount(relation) {
			return 0, false
		}
		return tableSize(r, relation, parts), true
	case *catalog.View, *catalog.Sequence:
		return 0, true
	}
	return 0, systemTable(r, o) != nil
}

func tableSize(r *reader.Reader, t *catalog.Table, parts Storage) (bytes int64) {
	if parts&OfRows != 0 {
		bytes = pagesOf(r, t, nil)
	}
	for i := 0; parts&OfIndexes != 0 && i < len(t.Indexes); i++ {
		bytes += pagesOf(r, t, t.Indexes[i])
	}
	return bytes
}

// pagesOf rounds the bytes of a table or its index up to whole pages.
func pagesOf(r *reader.Reader, t *catalog.Table, index *catalog.Index) int64 {
	var bytes int64
	var err error
	if index == nil {
		bytes, err = r.Host.RowBytes(t)
	} else {
		bytes, err = r.Host.IndexBytes(t, index)
	}
	r.Err = cmp.Or(r.Err, err)
	return (bytes + pageBytes - 1) / pageBytes * pageBytes
}

// DatabaseSize adds up the tables of a catalog, given by its name or OID, whose rows the reader may count.
func DatabaseSize(r *reader.Reader, database value.Value) (bytes int64, err error) {
	found, err := findDatabase(r, database)
	if found == nil {
		return 0, cmp.Or[error](err, sqlerr.New(sqlerr.UndefinedObject, "database with OID %d does not exist", database.Int()))
	}
	for schema := range r.Schema.Children(found.Head().ID, catalog.Schemas) {
		for o := range r.Schema.Children(schema.Head().ID, catalog.Relations) {
			if t, ok := o.(*catalog.Table); ok && r.MayCount(t) {
				bytes += tableSize(r, t, OfRows|OfIndexes)
			}
		}
	}
	return bytes, nil
}

// findDatabase returns the catalog of a name, or of an OID if there is one.
func findDatabase(r *reader.Reader, database value.Value) (catalog.Object, error) {
	if database.Kind() != value.Text {
		if found, ok := oid.OID(database.Int()).Object(r.Schema).(*catalog.Catalog); ok {
			return found, nil
		}
		return nil, nil
	}
	if found := r.Schema.Find(catalog.NoID, catalog.Catalogs, database.Text()); found != nil {
		return found, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidCatalogName, "database %q does not exist", database.Text())
}
