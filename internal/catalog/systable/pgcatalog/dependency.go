package pgcatalog

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func dependencyTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_depend", OID: 2608, Fill: fillDepend, Columns: `classid:oid objid:oid* objsubid:int refclassid:oid refobjid:oid*
			refobjsubid:int deptype:char`},
	}
}

// address is an object as pg_depend and pg_description name it.
type address struct {
	catalog, oid oid.OID
	column       int
}

// addressOf returns the address of an object of the catalog, or of its column.
func addressOf(o catalog.Object, column catalog.ColumnID) address {
	a := address{classCatalog, oid.Of(o.Head().ID), reader.PlaceOf(o, column)}
	switch o.Namespace() {
	case catalog.Types:
		a.catalog = typeCatalog
	case catalog.Routines:
		a.catalog = procCatalog
	case catalog.Schemas:
		a.catalog = namespaceCatalog
	case catalog.Triggers:
		a.catalog = triggerCatalog
	}
	return a
}

// The kinds of dependency.
const (
	normal    = "n" // dropping what is used needs CASCADE
	automatic = "a" // the dependent is dropped with it
	internal  = "i" // the dependent is a part of it
)

// dependencies writes the rows of pg_depend.
type dependencies struct{ *reader.Reader }

func (d dependencies) add(from, to address, kind string) {
	d.Add().OID("classid", from.catalog).OID("objid", from.oid).Int("objsubid", from.column).
		OID("refclassid", to.catalog).OID("refobjid", to.oid).Int("refobjsubid", to.column).Text("deptype", kind)
}

// addUses adds what is in sight of a list. The use of a column stands for that of its table.
func (d dependencies) addUses(from address, list []catalog.Dependency, kind string) {
	for i, use := range list {
		used := d.Schema.Get(use.Object)
		if used != nil && d.Sees(used) && (use.Column == 0 || d.Rights.SeesColumn(used, use.Column)) && slices.Index(list, use) == i &&
			(use.Column != 0 || !slices.ContainsFunc(list, func(other catalog.Dependency) bool { return other.Object == use.Object && other.Column != 0 })) {
			d.add(from, addressOf(used, use.Column), kind)
		}
	}
}

func (d dependencies) addColumns(from address, t *catalog.Table, columns []catalog.ColumnID, kind string) {
	for _, id := range columns {
		if c := t.Column(id); c.Hidden {
			d.addExpression(from, t, c.Generated, kind)
		} else {
			d.add(from, addressOf(t, id), kind)
		}
	}
}

// addExpression adds what an expression of holder uses. kind is that of the uses of holder's own columns.
func (d dependencies) addExpression(from address, holder catalog.Object, source *catalog.Source, kind string) {
	uses, id := source.Dependencies(), holder.Head().ID
	d.addUses(from, slices.DeleteFunc(slices.Clone(uses), func(use catalog.Dependency) bool { return use.Object != id || use.Column == 0 }), kind)
	d.addUses(from, slices.DeleteFunc(uses, func(use catalog.Dependency) bool { return use.Object == id }), normal)
}

func (d dependencies) addType(from address, t value.Type) {
	if t.User != nil {
		d.add(from, address{typeCatalog, oid.OfType(t), 0}, normal)
	}
}

// addObject adds the object's dependency on its schema, and returns its address.
func (d dependencies) addObject(o catalog.Object) address {
	d.add(addressOf(o, 0), addressOf(d.Schema.Get(o.Head().Parent), 0), normal)
	return addressOf(o, 0)
}

func fillDepend(r *reader.Reader) {
	d := dependencies{r}
	r.IncludeDependents("refobjid")
	for _, o := range relations(r) {
		d.addRelation(o)
	}
	for _, t := range userTypes(r) {
		self := d.addObject(t)
		d.add(address{typeCatalog, oid.FacetOf(t.ID, oid.ArrayType), 0}, self, internal)
		if t.Type.User.Class != value.EnumClass {
			d.addType(self, baseOf(r, t))
			d.addUses(self, t.Default.Dependencies(), normal)
		}
		for _, c := range constraints(r, t) {
			from := address{constraintCatalog, constraintOID(r, t, c), 0}
			d.add(from, self, automatic)
			d.addUses(from, c.Check.Condition.Dependencies(), normal)
		}
	}
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		d.addUses(d.addObject(routine), routine.Dependencies(), normal)
	}
	r.EachTrigger(func(t *catalog.Table, trigger *catalog.Trigger) {
		d.add(addressOf(trigger, 0), addressOf(t, 0), automatic)
	})
}

func (d dependencies) addRelation(o catalog.Object) {
	id, self := o.Head().ID, d.addObject(o)
	if s, ok := o.(*catalog.Sequence); ok {
		d.addUses(self, s.Dependencies(), reader.Either(d.IsIdentity(s), internal, automatic))
		return
	}
	rowType := address{typeCatalog, oid.FacetOf(id, oid.RowType), 0}
	d.add(rowType, self, internal)
	d.add(address{typeCatalog, oid.FacetOf(id, oid.ArrayType), 0}, rowType, internal)
	for place, c := range d.Columns(o) {
		d.addType(address{classCatalog, self.oid, place}, c.Type)
	}
	if query := catalog.QueryOf(o); query != nil {
		rule := address{rewriteCatalog, oid.FacetOf(id, oid.Rule), 0}
		if d.add(rule, self, internal); d.Rights.Owns(o) {
			d.addUses(rule, query.Dependencies(), normal)
		}
	}
	if t, ok := o.(*catalog.Table); ok {
		d.addDefaults(t)
		d.addKeys(t)
	}
}

func (d dependencies) addDefaults(t *catalog.Table) {
	for _, c := range d.Columns(t) {
		if hasDefault(c) {
			from := address{attrdefCatalog, defaultOID(d.Reader, t, c), 0}
			d.add(from, addressOf(t, c.ID), reader.Either(c.Generated != nil, internal, automatic))
			d.addExpression(from, t, cmp.Or(c.Generated, c.Default), normal)
			d.addUses(from, []catalog.Dependency{{Object: c.Identity}}, normal)
		}
	}
}

func (d dependencies) addKeys(t *catalog.Table) {
	for _, index := range indexes(d.Reader, t) {
		from := address{classCatalog, oid.Of(index.ID), 0}
		if index.Origin != catalog.CreateIndex {
			d.add(from, address{constraintCatalog, oid.FacetOf(index.ID, oid.Constraint), 0}, internal)
		} else if d.addColumns(from, t, indexColumns(index), automatic); index.Predicate != 0 {
			d.addColumns(from, t, []catalog.ColumnID{index.Predicate}, automatic)
		}
	}
	for _, c := range constraints(d.Reader, t) {
		from := address{constraintCatalog, constraintOID(d.Reader, t, c), 0}
		if d.addColumns(from, t, c.Columns, automatic); len(c.Columns) == 0 {
			d.add(from, addressOf(t, 0), automatic)
		}
		if c.Check != nil {
			d.addExpression(from, t, &c.Check.Condition, normal)
		} else if key := c.Foreign; key != nil {
			parent := d.Schema.Table(key.Parent)
			d.addColumns(from, parent, key.ParentColumns, normal)
			d.add(from, address{classCatalog, referencedIndex(parent, key), 0}, normal)
		}
	}
}
