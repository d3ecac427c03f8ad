// Package reader is what the families of system tables are written with. A Reader lists the objects
// of the schema that its user may see, narrowed by the conditions of the statement, and collects rows.
package reader

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

// Reader is a user who reads the catalog. It is for one goroutine.
type Reader struct {
	Schema  *catalog.Snapshot
	User    catalog.ID
	Rights  catalog.Rights // of User
	Path    catalog.Path
	Dialect dialect.Dialect
	Host    Host
	System  []*Table // every system table

	// Err is where a table's Fill leaves its failure.
	Err error

	table *Table
	narrowing
	rows [][]value.Value
}

// Rows computes a table. wanted is nil or has a value for each column. Rows in which a
// column differs from a value there that is not NULL, other than by case, may be left out.
func (r *Reader) Rows(t *Table, wanted []value.Value) ([][]value.Value, error) {
	r.table, r.rows, r.Err = t, nil, nil
	if r.narrow(wanted); t.Fill != nil {
		t.Fill(r)
	}
	return r.rows, r.Err
}

// SQL spells stored SQL as it was written but with today's names, or gives "" for nil.
func (r *Reader) SQL(source *catalog.Source) string { return render.Source(r.Schema, r.Path, source) }

// OwnedSQL is SQL for text that only the owner of o may read, since it may name what others cannot see.
func (r *Reader) OwnedSQL(o catalog.Object, source *catalog.Source) string {
	if !r.Rights.Owns(o) {
		return ""
	}
	return r.SQL(source)
}

// AsPostgres reports whether even the tables that show SQL as it was written spell it as PostgreSQL does.
func (r *Reader) AsPostgres() bool { return r.Dialect.Has(dialect.PostgresCatalog) }

// Either returns yes or no by the condition.
func Either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}
