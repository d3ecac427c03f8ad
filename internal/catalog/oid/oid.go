// Package oid gives types and the objects of the catalog the numbers that PostgreSQL's
// clients know them by. An OID is computed from an object's ID, so nothing is stored and it
// stays the same when the database is opened again.
//
//	below 16384      what every database starts with, under PostgreSQL's own numbers
//	16384 to 2^30    four numbers for each ID: the object's own, and those of its Facets
//	2^30 to 2^31     parts that have no ID, such as checks and enum labels (part.go)
package oid

import "github.com/solidgo/solidgo/internal/catalog"

// OID is an object identifier. 0 is no object.
type OID uint32

// The schemas that exist in every catalog.
const (
	PGCatalog         OID = 11
	InformationSchema OID = 13000
	SystemSchema      OID = 13001 // _system
)

// FirstUser is the least OID of anything that a user makes.
const FirstUser OID = 16384

// Facet is something that an object implies, and that has an OID of its own.
type Facet uint8

// The facets.
const (
	Itself     Facet = 0
	RowType    Facet = 1 // of a table or view
	Constraint Facet = 1 // of an index that is a primary key or a unique constraint
	ArrayType  Facet = 2 // of a type, or of a relation's row type
	Rule       Facet = 3 // of a view
	facets           = 4
)

// initial has the OIDs of the objects that every database starts with.
var initial = [...]OID{
	catalog.Administrator: 10, catalog.DefaultCatalog: 5, catalog.PublicSchema: 2200,
	catalog.AdminRole: 13010, catalog.ConsoleRole: 13011, catalog.SyncAdminRole: 13012, catalog.SyncRegisterRole: 13013,
}

// Of returns the OID of an object or an index. That of the role public is 0.
func Of(id catalog.ID) OID {
	switch {
	case id >= catalog.FirstUserObjectID:
		return FacetOf(id, Itself)
	case int(id) < len(initial):
		return initial[id]
	}
	return 0
}

// FacetOf returns the OID of a facet of an object that a user made.
func FacetOf(id catalog.ID, facet Facet) OID {
	return FirstUser + OID(id-catalog.FirstUserObjectID)*facets + OID(facet)
}

// Split is the inverse of Of and FacetOf. It gives NoID for any other OID. The object need not exist.
func (o OID) Split() (catalog.ID, Facet) {
	if o >= FirstUser {
		return catalog.FirstUserObjectID + catalog.ID((o-FirstUser)/facets), Facet((o - FirstUser) % facets)
	}
	for id, fixed := range initial {
		if fixed == o {
			return catalog.ID(id), Itself
		}
	}
	return catalog.NoID, Itself
}

// Object returns the object of the schema that has the OID, or nil.
func (o OID) Object(schema *catalog.Snapshot) catalog.Object {
	if id, facet := o.Split(); facet == Itself {
		return schema.Get(id)
	}
	return nil
}
