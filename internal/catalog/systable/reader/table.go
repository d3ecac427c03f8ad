package reader

import (
	"cmp"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/value"
)

// The system's schemas, which exist in every catalog. Their ids, and those of their
// tables, are below catalog.FirstUserObjectID.
const (
	SystemSchema catalog.ID = 20 + iota
	PGCatalog
	InformationSchema
	firstTableID catalog.ID = 100
)

var schemaNames = [...]string{SystemSchema: "_system", PGCatalog: "pg_catalog", InformationSchema: "information_schema"}

// firstTableOID starts the OIDs of the system tables to which PostgreSQL gives no fixed one.
const firstTableOID oid.OID = 13100

// TableColumns are the columns that name a relation.
const TableColumns = ` table_catalog table_schema table_name `

// Table defines a system table.
type Table struct {
	Schema catalog.ID
	Name   string
	// Columns lists entries of the form name:type*=initial, of which only the name is needed. The
	// type is text unless given, and initial is what a new row holds.
	//
	// A star marks a key. Given a value for it, Objects lists only the object that has that name or
	// OID, or that holds what has. So each row must come from that object. table_name and tablename
	// are keys without a star, and table_schema and schemaname narrow the list to a schema.
	// A question mark after the star says that the key is 0 in some rows.
	Columns string
	Fill    func(*Reader) // nil for a table that is always empty

	// SolidDB marks solidDB's tables, which span all catalogs and show lower-case names in upper case.
	SolidDB bool
	// OID, if set, is the fixed one of a table of PostgreSQL's catalog, as opposed to a view. Its
	// booleans, numbers and letters start out false, 0 and empty.
	OID oid.OID

	// Compile sets the rest.
	Described    catalog.SystemTable
	Relation     catalog.View // the table as other system tables list it
	ClassOID     oid.OID      // in pg_class
	Keys         []int        // the positions of the key columns
	positions    map[string]int
	optionalKeys []int
	initial      []value.Value
}

// Compile reads the columns of the nth system table.
func (t *Table) Compile(n int) {
	t.Relation.Header = catalog.Header{ID: firstTableID + catalog.ID(n), Parent: t.Schema, Name: t.Name, Owner: catalog.Administrator,
		Grants: []catalog.Grant{{Privilege: catalog.Select, Grantee: catalog.Public, Grantor: catalog.Administrator}}}
	t.Described = catalog.SystemTable{Schema: schemaNames[t.Schema], Name: t.Name}
	t.ClassOID = cmp.Or(t.OID, firstTableOID+oid.OID(n))
	t.positions = make(map[string]int)
	for position, entry := range strings.Fields(t.Columns) {
		entry, initial, _ := strings.Cut(entry, "=")
		entry, optional := strings.CutSuffix(entry, "?")
		entry, isKey := strings.CutSuffix(entry, "*")
		name, typeName, _ := strings.Cut(entry, ":")
		c := catalog.Column{ID: catalog.ColumnID(position + 1), Name: name, Type: columnType(typeName)}
		if isKey || name == "table_name" || name == "tablename" {
			t.Keys = append(t.Keys, position)
		}
		if t.positions[name] = position; optional {
			t.optionalKeys = append(t.optionalKeys, position)
		}
		t.Relation.Columns, t.initial = append(t.Relation.Columns, c), append(t.initial, t.initialValue(c.Type, initial))
	}
	t.Described.Columns = t.Relation.Columns
}

func columnType(name string) value.Type {
	switch element, isArray := strings.CutSuffix(name, "[]"); {
	case isArray:
		return value.ArrayOf(columnType(element))
	case name == "":
		return value.TypeOf(value.Text)
	case name == "char":
		return value.SystemType(value.SpelledOneChar)
	case name == "name":
		return value.SystemType(value.SpelledName)
	}
	t, _, _ := value.LookupType(name, nil)
	return t
}

func (t *Table) initialValue(of value.Type, text string) value.Value {
	switch {
	case text != "":
	case t.OID == 0:
		return value.Value{}
	case of.Kind == value.Bool || of.Kind.IsNumeric():
		text = "0"
	case of != value.SystemType(value.SpelledOneChar) && !of.IsVector():
		return value.Value{}
	}
	v, err := value.Parse(text, of, nil)
	if err != nil {
		panic(err)
	}
	return v
}

// FindTable returns the table of a folded name, or nil. An empty schema stands for any but information_schema.
func FindTable(tables []*Table, schema, name string) *Table {
	for _, t := range tables {
		if t.Name == name && (schema == t.Described.Schema || schema == "" && t.Schema != InformationSchema) {
			return t
		}
	}
	return nil
}
