package oid

import (
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

func TestTypesAreDescribedAsPostgreSQLDoes(t *testing.T) {
	for _, c := range []struct {
		name      string
		modifiers []int64
		oid       OID
		modifier  int32
		formatted string
	}{
		{"tinyint", nil, 21, -1, "smallint"},
		{"nvarchar", []int64{10}, 1043, 14, "character varying(10)"},
		{"bpchar", nil, 1042, -1, "bpchar"},
		{"clob", []int64{10}, 25, -1, "text"},
		{"blob", nil, 17, -1, "bytea"},
		{"decimal", []int64{10, 2}, 1700, 655366, "numeric(10,2)"},
		{"numeric", []int64{5, -2}, 1700, 329730, "numeric(5,-2)"},
		{"timestamptz", []int64{3}, 1184, 3, "timestamp(3) with time zone"},
		{"interval", []int64{2}, 1186, 2147418114, "interval(2)"},
		{"interval year to month", nil, 1186, 458751, "interval year to month"},
		{"interval day to second", []int64{3}, 1186, 470286339, "interval day to second(3)"},
		{"regclass", nil, 2205, -1, "regclass"},
		{"int2vector", nil, 22, -1, "int2vector"},
	} {
		typ, _, _ := value.LookupType(c.name, c.modifiers)
		if oid, modifier := OfType(typ), Modifier(typ); oid != c.oid || modifier != c.modifier || BuiltInOf(typ).Format(modifier) != c.formatted {
			t.Errorf("%s: got %d, %d, %s", c.name, oid, modifier, BuiltInOf(typ).Format(modifier))
		}
	}
}

func TestEveryOIDLeadsBackToItsType(t *testing.T) {
	mood := &catalog.Type{Header: catalog.Header{ID: catalog.FirstUserObjectID, Parent: catalog.PublicSchema, Name: "mood"}}
	mood.Type = value.Type{Kind: value.Enum, User: &value.UserType{ID: uint64(mood.ID), Class: value.EnumClass}}
	schema, types := catalog.Initial.Put(mood), []value.Type{mood.Type, value.ArrayOf(mood.Type)}
	for _, b := range BuiltIns {
		if b.Type.Kind != value.Null && b.Array != 0 {
			types = append(types, b.Type, value.ArrayOf(b.Type))
		}
	}
	for _, typ := range types {
		if back, found := OfType(typ).Type(schema); !found || back != typ {
			t.Errorf("%s has the OID %d, which leads to %s", typ, OfType(typ), back)
		}
	}
	for o := range schema.All() {
		if id := o.Head().ID; id != catalog.Public && Of(id).Object(schema) != o {
			t.Errorf("%s %s is not found by its OID", o.Kind(), o.Head().Name)
		}
	}
}
