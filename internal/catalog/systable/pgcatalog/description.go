package pgcatalog

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func descriptionTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_description", OID: 2609, Fill: fillDescription, Columns: `objoid:oid* classoid:oid objsubid:int description`},
		{Name: "pg_shdescription", OID: 2396, Fill: fillSharedDescription, Columns: `objoid:oid classoid:oid description`},
	}
}

// commentVisitor is given an object's comment, which may be empty.
type commentVisitor func(of address, comment string)

// eachComment visits an object in sight and what it holds.
func eachComment(r *reader.Reader, o catalog.Object, visit commentVisitor) {
	h := o.Head()
	visit(addressOf(o, 0), cmp.Or(h.Comment, reader.Either(h.ID == catalog.PublicSchema, "standard public schema", "")))
	for place, c := range r.Columns(o) {
		visit(address{classCatalog, oid.Of(h.ID), place}, c.Comment)
	}
	for _, c := range constraints(r, o) {
		if c.Comment != "" {
			visit(address{constraintCatalog, constraintOID(r, o, c), 0}, c.Comment)
		}
	}
	if t, ok := o.(*catalog.Table); ok {
		for _, index := range indexes(r, t) {
			if index.Origin == catalog.CreateIndex {
				visit(address{classCatalog, oid.Of(index.ID), 0}, index.Comment)
			}
		}
		for _, trigger := range r.Schema.TriggersOn(t.ID) {
			if findTrigger(r, oid.Of(trigger.ID)) != nil {
				visit(addressOf(trigger, 0), trigger.Comment)
			}
		}
	}
}

func fillDescription(r *reader.Reader) {
	all := slices.Concat(r.VisibleSchemas(), relations(r), reader.Objects[catalog.Object](r, catalog.Routines))
	for _, t := range userTypes(r) {
		all = append(all, t)
	}
	add := func(of address, comment string) {
		if comment != "" {
			r.Add().OID("objoid", of.oid).OID("classoid", of.catalog).Int("objsubid", of.column).Text("description", comment)
		}
	}
	for _, o := range all {
		eachComment(r, o, add)
	}
	eachExtensionComment(r, add)
}

// eachSharedComment visits the databases and the roles in sight.
func eachSharedComment(r *reader.Reader, visit commentVisitor) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Catalogs) {
		visit(address{databaseCatalog, oid.Of(o.Head().ID), 0}, o.Head().Comment)
	}
	for _, role := range r.Roles() {
		visit(address{authidCatalog, oid.Of(role.ID), 0}, role.Comment)
	}
}

func fillSharedDescription(r *reader.Reader) {
	eachSharedComment(r, func(of address, comment string) {
		if comment != "" {
			r.Add().OID("objoid", of.oid).OID("classoid", of.catalog).Text("description", comment)
		}
	})
}

// Comment returns that of an object or its column, or "". table, unless empty, names the system table that lists the object.
func Comment(r *reader.Reader, o oid.OID, column int, table string) (text string) {
	listing := reader.FindTable(r.System, "pg_catalog", table)
	visit := func(of address, comment string) {
		if of.oid == o && of.column == column && (table == "" || listing != nil && listing.OID == of.catalog) {
			text = comment
		}
	}
	switch found := holder(r, o); {
	case found != nil:
		eachComment(r, found, visit)
	case o.Object(r.Schema) != nil && schemaName(r, o) != "":
		eachComment(r, o.Object(r.Schema), visit)
	default:
		eachSharedComment(r, visit)
		eachExtensionComment(r, visit)
	}
	return text
}
