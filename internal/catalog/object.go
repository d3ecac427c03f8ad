// Package catalog holds the schema as immutable snapshots. A change makes a new
// Snapshot that shares all else with the old one, so readers take no lock and a
// change costs the logarithm of the schema's size.
//
// An object reached through a Snapshot is never modified: copy it, change the copy
// and Put that. The JSON names of the fields and the numbers of the constants
// are part of the file format.
package catalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// ID identifies an object for life, and is never reused. Tables' storage, indexes
// and sequences' counters are numbered from the same series.
type ID uint64

// The objects that every database starts with.
const (
	NoID              ID = 0
	DefinitionsTable  ID = 1 // the storage of the catalog itself
	Administrator     ID = 2 // the user dba
	Public            ID = 3 // the role that everyone has
	DefaultCatalog    ID = 4
	PublicSchema      ID = 5 // of DefaultCatalog
	AdminRole         ID = 6 // SYS_ADMIN_ROLE
	ConsoleRole       ID = 7 // SYS_CONSOLE_ROLE
	SyncAdminRole     ID = 8
	SyncRegisterRole  ID = 9
	FirstUserObjectID ID = 1000
)

// Object is anything that the catalog holds.
type Object interface {
	Head() *Header
	// Kind names the object in SQL and in errors: "table", "materialized view".
	Kind() string
	// Namespace is where the object's name must be unique, under its Parent.
	Namespace() Namespace
	// Dependencies lists what must exist for this object to work, besides its Parent.
	Dependencies() []Dependency
	// Copy returns a copy whose own slices may be changed.
	Copy() Object
}

// Header is what all objects have.
type Header struct {
	ID      ID      `json:"id"`
	Parent  ID      `json:"parent,omitempty"` // a schema; for a schema its catalog, for a trigger its table
	Name    string  `json:"name"`             // as reported; how it matches is up to the dialect that asks
	Owner   ID      `json:"owner,omitempty"`
	Comment string  `json:"comment,omitempty"`
	Created int64   `json:"created,omitempty"` // Unix seconds
	Grants  []Grant `json:"grants,omitempty"`
	// Dialect is the one that made the object. Its columns, indexes and sources each have their own.
	Dialect dialect.Dialect `json:"dialect,omitzero"`
}

// Head returns h.
func (h *Header) Head() *Header { return h }

// Dependencies returns none.
func (*Header) Dependencies() []Dependency { return nil }

// Namespace separates names that may coincide.
type Namespace uint8

// The namespaces.
const (
	Catalogs   Namespace = 0
	Schemas    Namespace = 1 // under a catalog
	Relations  Namespace = 2 // tables, views and sequences
	Indexes    Namespace = 3 // the name leads to the index's table
	Types      Namespace = 4 // domains, distinct types and enums
	Routines   Namespace = 5 // procedures and functions
	Triggers   Namespace = 6 // under a table
	Events     Namespace = 7
	Assertions Namespace = 8
	Roles      Namespace = 9 // users and roles, under no parent
)

// Dependency is the use of an object, or of one column of it.
type Dependency struct {
	Object ID       `json:"object"`
	Column ColumnID `json:"column,omitempty"`
}

// Source is SQL kept as it was written, with what its names meant at the time. The
// binder reads it through those Pins, so that later renames, new columns and other
// search paths do not change its meaning.
type Source struct {
	Text    string          `json:"text"`
	Dialect dialect.Dialect `json:"dialect,omitzero"`
	Pins    []Pin           `json:"pins,omitempty"`
	// BuiltIns lists the system tables that Text reads, and the built-in functions that it calls and
	// that the first release did not have. Any other call of such a name means a user's function.
	BuiltIns []BuiltIn `json:"builtIns,omitempty"`
	// FirstRelease says that the first release defined it, and that what was derived from it has not been computed again.
	FirstRelease bool `json:"firstRelease"`
}

// BuiltIn says that a name in a Source means a built-in function or a system table.
type BuiltIn struct {
	Namespace Namespace `json:"namespace"`
	// Name is folded. A function's is as written, with or without pg_catalog and a dot before it.
	// A system table's always has its schema.
	Name string `json:"name"`
	// Columns are all the columns that a system table then had.
	Columns []string `json:"columns,omitempty"`
}

// BuiltIn returns the entry of BuiltIns for a name, or nil.
func (s *Source) BuiltIn(space Namespace, name string) *BuiltIn {
	for i := range s.BuiltIns {
		if b := &s.BuiltIns[i]; b.Namespace == space && b.Name == name {
			return b
		}
	}
	return nil
}

// Pin ties a name in a Source to an object.
type Pin struct {
	Namespace Namespace `json:"namespace"`
	// Name is the name as written, each part an Ident's Word. It is empty for the table that a default,
	// check or index expression belongs to.
	Name   []string `json:"name,omitempty"`
	Object ID       `json:"object"`
	// Columns are all the columns that a table or view then had.
	Columns []PinnedColumn `json:"columns,omitempty"`
}

// PinnedColumn is a column under the name that a Source knows it by.
type PinnedColumn struct {
	ID   ColumnID `json:"id"`
	Name string   `json:"name"`
	Used bool     `json:"used,omitempty"`
}

// Dependencies lists the objects and columns that s uses. s may be nil.
func (s *Source) Dependencies() []Dependency {
	if s == nil {
		return nil
	}
	var all []Dependency
	for _, pin := range s.Pins {
		all = append(all, Dependency{Object: pin.Object})
		for _, column := range pin.Columns {
			if column.Used {
				all = append(all, Dependency{pin.Object, column.ID})
			}
		}
	}
	return all
}

// CallsRoutine reports whether s calls a stored function, which may do anything and answer differently each time.
func (s *Source) CallsRoutine() bool {
	return slices.ContainsFunc(s.Pins, func(pin Pin) bool { return pin.Namespace == Routines })
}
