// Package systable computes the system tables: solidDB's, information_schema, pg_catalog and
// SolidGo's own, each family in a package below this one. Nothing is stored. Rows are made from a
// catalog snapshot when a statement reads them, and hold only what its user may see.
//
// To add a table, list its reader.Table in the Tables of its family.
package systable

import (
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/informationschema"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/catalog/systable/soliddb"
	"github.com/solidgo/solidgo/internal/catalog/systable/solidgo"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// tables compiles the definitions on first use, so that a program pays nothing at start-up.
var tables = sync.OnceValue(func() (all []*reader.Table) {
	for i, t := range slices.Concat(solidgo.Tables(), soliddb.Tables(), informationschema.Tables(), pgcatalog.Tables()) {
		t.Compile(i)
		all = append(all, &t)
	}
	return all
})

// Find returns the system table of a folded name, or nil. A bare name, whose schema is
// empty, does not reach information_schema.
func Find(schema, name string) *catalog.SystemTable {
	if t := reader.FindTable(tables(), schema, name); t != nil {
		return &t.Described
	}
	return nil
}

// NewReader returns a reader with a user's rights. Without a host it can only look names up.
func NewReader(schema *catalog.Snapshot, user catalog.ID, path catalog.Path, d dialect.Dialect, host reader.Host) *reader.Reader {
	return &reader.Reader{Schema: schema, User: user, Rights: schema.RightsOf(user), Path: path, Dialect: d, Host: host, System: tables()}
}

// Definition returns the definition of a table that Find returned.
func Definition(described *catalog.SystemTable) *reader.Table {
	return reader.FindTable(tables(), described.Schema, described.Name)
}
