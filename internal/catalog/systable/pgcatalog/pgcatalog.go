// Package pgcatalog has PostgreSQL 15's system tables, and does the work of the functions that describe its objects.
//
// A function that is asked about something out of the reader's sight answers as if it did not exist.
package pgcatalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// The OIDs of the tables that rows refer to.
const (
	typeCatalog       oid.OID = 1247
	procCatalog       oid.OID = 1255
	classCatalog      oid.OID = 1259
	authidCatalog     oid.OID = 1260
	databaseCatalog   oid.OID = 1262
	attrdefCatalog    oid.OID = 2604
	constraintCatalog oid.OID = 2606
	namespaceCatalog  oid.OID = 2615
	rewriteCatalog    oid.OID = 2618
	triggerCatalog    oid.OID = 2620
)

// Tables lists the tables.
func Tables() []reader.Table {
	all := slices.Concat(classTables(), indexTables(), constraintTables(), typeTables(), routineTables(), namespaceTables(), roleTables(),
		dependencyTables(), descriptionTables(), extensionTables(), fixedTables(), emptyTables(), relationViews(), lockViews(), statementViews(), activityViews(), settingViews(),
		timeZoneViews())
	for i := range all {
		all[i].Schema = reader.PGCatalog
	}
	return all
}

func schemaOID(id catalog.ID) oid.OID {
	switch id {
	case reader.PGCatalog:
		return oid.PGCatalog
	case reader.InformationSchema:
		return oid.InformationSchema
	}
	return oid.Of(id)
}

// setHeader sets oid, and the columns that are a prefix followed by name, namespace and owner.
func setHeader(w reader.Row, prefix string, o oid.OID, name string, h *catalog.Header) reader.Row {
	return w.OID("oid", o).Text(prefix+"name", name).OID(prefix+"namespace", schemaOID(h.Parent)).OID(prefix+"owner", oid.Of(h.Owner))
}

// system is the header of whatever is built in.
var system = catalog.Header{Parent: reader.PGCatalog, Owner: catalog.Administrator}

// arrayOf returns the array of what convert makes of each item.
func arrayOf[T any](items []T, convert func(T) value.Value) value.Value {
	elements := make([]value.Value, len(items))
	for i, item := range items {
		elements[i] = convert(item)
	}
	return value.NewArray(elements)
}

func oidValue(o oid.OID) value.Value { return value.NewInt(int64(o)) }

// places returns the numbers of some columns as an array.
func places(t *catalog.Table, ids []catalog.ColumnID) value.Value {
	return arrayOf(ids, func(id catalog.ColumnID) value.Value { return value.NewInt(int64(reader.PlaceOf(t, id))) })
}
