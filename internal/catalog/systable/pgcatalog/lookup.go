package pgcatalog

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// holder is Reader.Holder for what is in sight.
func holder(r *reader.Reader, o oid.OID) catalog.Object {
	if found := r.Holder(o); found != nil && r.InCatalog(found) && r.Sees(found) {
		return found
	}
	return nil
}

// object returns the object of a schema that has the OID, if it is in sight.
func object(r *reader.Reader, o oid.OID) catalog.Object {
	if found := o.Object(r.Schema); found != nil && found == holder(r, o) {
		return found
	}
	return nil
}

// typeHolder returns the type or relation in sight that has the OID as that of its values or arrays.
func typeHolder(r *reader.Reader, o oid.OID) catalog.Object {
	id, facet := o.Split()
	found := object(r, oid.Of(id))
	if t, ok := found.(*catalog.Type); ok && (facet == oid.Itself || facet == oid.ArrayType) && r.SeesSchema(r.Schema.Get(t.Parent)) ||
		catalog.ColumnsOf(found) != nil && (facet == oid.RowType || facet == oid.ArrayType) {
		return found
	}
	return nil
}

func systemTable(r *reader.Reader, o oid.OID) *reader.Table {
	if i := slices.IndexFunc(r.System, func(t *reader.Table) bool { return t.ClassOID == o }); i >= 0 {
		return r.System[i]
	}
	return nil
}

// Lookup returns the OID that text stands for as a value of a reg type: a name as SQL has it, a number, or - for 0.
// It takes no privilege, as a statement that names an object does not.
func Lookup(r *reader.Reader, reg value.Spelling, text string) (oid.OID, error) {
	if n, err := strconv.ParseUint(text, 10, 32); err == nil || text == "-" {
		return oid.OID(n), nil
	}
	switch reg {
	case value.SpelledRegType:
		return lookUpType(r, text)
	case value.SpelledRegProc, value.SpelledRegProcedure:
		return lookUpRoutine(r, text, reg == value.SpelledRegProcedure)
	}
	name, err := parseName(r, text)
	if err != nil {
		return 0, err
	}
	switch reg {
	case value.SpelledRegClass:
		return lookUpRelation(r, name)
	case value.SpelledRegNamespace:
		return lookUpSchema(r, name.String())
	case value.SpelledRegRole:
		return lookUpRole(r, name.String())
	case value.SpelledRegCollation:
		if i := slices.IndexFunc(collations, func(c fixedObject) bool { return c.name == name.Object().Name }); i >= 0 {
			return collations[i].oid, nil
		}
		return 0, sqlerr.New(sqlerr.UndefinedObject, "collation %q does not exist", name)
	}
	return 0, sqlerr.Unsupported("looking up a name of type %s", value.SystemType(reg).Name())
}

// parseName reads a dotted name, in which even a reserved word needs no quotes.
func parseName(r *reader.Reader, text string) (name ast.Name, err error) {
	for scanner := parser.NewScanner(text); len(name) < 3; {
		part := scanner.Next()
		if part.Kind != parser.Word && part.Kind != parser.QuotedName {
			break
		}
		name = append(name, ast.IdentIn(r.Dialect, 0, part.Text))
		if next := scanner.Next(); next.Kind == parser.EOF {
			return name, nil
		} else if text[next.Pos:next.End] != "." {
			break
		}
	}
	return nil, sqlerr.New(sqlerr.InvalidName, "invalid name syntax: %q", text)
}

func resolve(r *reader.Reader, space catalog.Namespace, name ast.Name) catalog.Object {
	found, _ := r.Schema.Lookup(r.Path, r.Rights, space, "", name)
	return found
}

func lookUpRelation(r *reader.Reader, name ast.Name) (oid.OID, error) {
	parts := make([]string, len(name))
	for i, part := range name {
		parts[i] = part.Name
	}
	if found := r.Schema.Resolve(r.Path, catalog.Relations, parts); found != nil {
		return oid.Of(found.Head().ID), nil
	}
	if t, ok := r.Schema.Resolve(r.Path, catalog.Indexes, parts).(*catalog.Table); ok {
		if index := t.IndexNamed(name.Object().Name); index != nil && index.Origin != catalog.ForeignKeySupport {
			return oid.Of(index.ID), nil
		}
	}
	// A program that asks whether it has made its table "users" does not mean solidDB's.
	if t := reader.FindTable(r.System, cmp.Or(name.Schema().Key, "pg_catalog"), name.Object().Key); t != nil {
		return t.ClassOID, nil
	}
	return 0, r.Schema.NotFound(r.Path, r.Rights, catalog.Relations, "relation", parts)
}

func lookUpSchema(r *reader.Reader, name string) (oid.OID, error) {
	if found := r.Schema.Find(r.Path.Catalog, catalog.Schemas, name); found != nil {
		return oid.Of(found.Head().ID), nil
	}
	for _, id := range []catalog.ID{reader.PGCatalog, reader.InformationSchema, r.Path.Temporary} {
		if id != catalog.NoID && r.SchemaName(id) == name {
			return schemaOID(id), nil
		}
	}
	return 0, sqlerr.New(sqlerr.InvalidSchemaName, "schema %q does not exist", name)
}

func lookUpRole(r *reader.Reader, name string) (oid.OID, error) {
	if found := r.Schema.Find(catalog.NoID, catalog.Roles, name); found != nil && seesRole(r, found.Head().ID) {
		return oid.Of(found.Head().ID), nil
	}
	return 0, sqlerr.New(sqlerr.UndefinedObject, "role %q does not exist", name)
}
