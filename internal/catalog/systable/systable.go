// Package systable computes the system tables: solidDB's, information_schema, the part of
// pg_catalog that tools read, and SolidGo's own. Nothing is stored. Rows are made from a
// catalog snapshot when a statement reads them, and hold only what its user may see.
//
// To add a table, write a function that returns its definition and list it in families.
package systable

import (
	"slices"
	"strings"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// The system's schemas, which exist in every catalog. Their ids, and those of their
// tables, are below catalog.FirstUserObjectID.
const (
	systemSchema catalog.ID = 20 + iota
	pgCatalog
	informationSchema
	firstTableID catalog.ID = 100
)

var schemaNames = [...]string{systemSchema: "_system", pgCatalog: "pg_catalog", informationSchema: "information_schema"}

// definition describes a system table.
type definition struct {
	schema catalog.ID
	name   string
	// columns lists names, each with ":type" unless it is text. In a table whose rows come
	// from Reader.relations, table_schema and table_name, or schemaname and tablename,
	// must describe that relation: a statement's conditions on them narrow the walk.
	columns string
	fill    func(*Reader) // nil for a table that is always empty
	// soliddb marks solidDB's tables, which span all catalogs and show lower-case names in upper case.
	soliddb bool
}

func families() [][]definition {
	return [][]definition{
		standardRelations(), standardConstraints(), standardRoutines(), standardPrivileges(),
		postgresTables(), postgresLocks(), solidgoTables(),
		soliddbRelations(), soliddbKeys(), soliddbRoutines(), soliddbUsers(), soliddbServer(), soliddbJobs(),
	}
}

type table struct {
	definition
	described catalog.SystemTable
	view      catalog.View // the table as other system tables list it
	positions map[string]int
}

var tables = sync.OnceValue(func() (all []*table) {
	for i, d := range slices.Concat(families()...) {
		t := &table{definition: d, positions: make(map[string]int)}
		t.view.Header = catalog.Header{ID: firstTableID + catalog.ID(i), Parent: d.schema, Name: d.name, Owner: catalog.Administrator,
			Grants: []catalog.Grant{{Privilege: catalog.Select, Grantee: catalog.Public, Grantor: catalog.Administrator}}}
		for position, column := range strings.Fields(d.columns) {
			name, typeName, typed := strings.Cut(column, ":")
			columnType := value.TypeOf(value.Text)
			if typed {
				columnType, _, _ = value.LookupType(typeName, nil)
			}
			t.positions[name] = position
			t.view.Columns = append(t.view.Columns, catalog.Column{ID: catalog.ColumnID(position + 1), Name: name, Type: columnType})
		}
		t.described = catalog.SystemTable{Schema: schemaNames[d.schema], Name: d.name, Columns: t.view.Columns}
		all = append(all, t)
	}
	return all
})

// Find returns the system table of a folded name, or nil. A bare name, whose schema is
// empty, does not reach information_schema.
func Find(schema, name string) *catalog.SystemTable {
	for _, t := range tables() {
		if t.name == name && (schema == t.described.Schema || schema == "" && t.schema != informationSchema) {
			return &t.described
		}
	}
	return nil
}

// Rows computes a table that Find returned. wanted is nil or has a value for each column;
// rows in which a column differs from its text there, other than by case, may be left out.
func (r *Reader) Rows(described *catalog.SystemTable, wanted []value.Value) ([][]value.Value, error) {
	r.system = tables()
	r.table = r.system[slices.IndexFunc(r.system, func(t *table) bool { return &t.described == described })]
	r.rights, r.wanted, r.rows, r.err = r.Schema.RightsOf(r.User), wanted, nil, nil
	if r.table.fill != nil {
		r.table.fill(r)
	}
	return r.rows, r.err
}
