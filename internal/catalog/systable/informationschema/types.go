package informationschema

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// postgresTypes gives, for each kind, PostgreSQL's names in SQL and in its catalog, and the bits of a binary number.
var postgresTypes = [...]struct {
	name, udt string
	bits      int
}{
	value.Null: {"text", "text", 0}, value.Bool: {"boolean", "bool", 0},
	value.TinyInt: {"tinyint", "int1", 8}, value.SmallInt: {"smallint", "int2", 16},
	value.Int: {"integer", "int4", 32}, value.BigInt: {"bigint", "int8", 64},
	value.Real: {"real", "float4", 24}, value.Double: {"double precision", "float8", 53},
	value.Decimal: {"numeric", "numeric", 0}, value.Text: {"text", "text", 0}, value.Bytes: {"bytea", "bytea", 0},
	value.Date: {"date", "date", 0}, value.Time: {"time without time zone", "time", 0},
	value.Timestamp:   {"timestamp without time zone", "timestamp", 0},
	value.TimestampTZ: {"timestamp with time zone", "timestamptz", 0},
	value.Interval:    {"interval", "interval", 0}, value.UUID: {"uuid", "uuid", 0},
	value.JSON: {"json", "json", 0}, value.JSONB: {"jsonb", "jsonb", 0},
	value.Enum: {"USER-DEFINED", "", 0}, value.Array: {"ARRAY", "", 0},
}

// postgresNames returns data_type and udt_name for a type that is no domain.
func postgresNames(t value.Type) (name, udt string) {
	switch {
	case t.Spelling >= value.SpelledOID && t.User == nil && (t.Kind != value.Array || t.IsVector()):
		b := oid.BuiltInOf(t)
		return reader.Either(t.IsVector(), "ARRAY", b.SQLName), b.Name
	case t.Kind == value.Array:
		_, udt = postgresNames(t.Element())
		return "ARRAY", "_" + udt
	case t.User != nil:
		return "USER-DEFINED", t.User.Name
	case t.Spelling == value.SpelledChar, t.Spelling == value.SpelledWChar:
		return "character", "bpchar"
	case t.Spelling == value.SpelledVarchar, t.Spelling == value.SpelledWVarchar:
		return "character varying", "varchar"
	}
	return postgresTypes[t.Kind].name, postgresTypes[t.Kind].udt
}

// The columns of information_schema that measure a type.
const (
	lengthColumns = ` character_maximum_length:int character_octet_length:int `
	numberColumns = ` numeric_precision:int numeric_precision_radix:int numeric_scale:int datetime_precision:int
		interval_type interval_precision:int `
	charsetColumns = ` character_set_catalog character_set_schema character_set_name collation_catalog collation_schema collation_name `
	scopeColumns   = ` scope_catalog scope_schema scope_name maximum_cardinality:int dtd_identifier `
)

// setTypeNames sets data_type and the three columns that start with udt. It sees through a domain.
func setTypeNames(w reader.Row, udtPrefix string, t value.Type) reader.Row {
	if !t.IsDistinct() {
		t = t.Base()
	}
	schema := reader.PGCatalog
	if t.User != nil {
		schema = schemaOfType(w.Reader, t.User)
	}
	name, udt := postgresNames(t)
	if w.Has("data_type") {
		w.Text("data_type", name)
	}
	return w.Qualified(udtPrefix, schema, udt)
}

func schemaOfType(r *reader.Reader, t *value.UserType) catalog.ID {
	return r.Schema.Get(catalog.ID(t.ID)).Head().Parent
}

// setTypeSizes sets lengthColumns and numberColumns.
func setTypeSizes(w reader.Row, t value.Type) reader.Row {
	const utf8Bytes, postgresSecondDigits = 4, 6
	length := int(t.Length)
	switch kind := t.Kind; {
	case t.Spelling >= value.SpelledOID:
	case kind == value.Text && length == 0:
		w.Int("character_octet_length", value.MaxLength)
	case kind == value.Text:
		w.Int("character_maximum_length", length).Int("character_octet_length", min(length, value.MaxLength/utf8Bytes)*utf8Bytes)
	case kind == value.Bytes && length > 0:
		w.Int("character_maximum_length", length).Int("character_octet_length", length)
	case kind == value.Decimal:
		if w.Int("numeric_precision_radix", 10); length > 0 {
			w.Int("numeric_precision", length).Int("numeric_scale", int(t.Scale))
		}
	case kind.IsNumeric():
		if w.Int("numeric_precision", postgresTypes[kind].bits).Int("numeric_precision_radix", 2); kind.IsInteger() {
			w.Int("numeric_scale", 0)
		}
	case kind == value.Date:
		w.Int("datetime_precision", 0)
	case kind == value.Time, kind.IsTimestamp(), kind == value.Interval:
		w.Int("datetime_precision", reader.Either(t.HasScale, int(t.Scale), postgresSecondDigits))
		if fields, has := strings.CutPrefix(t.Base().String(), "interval "); has {
			w.Text("interval_type", strings.ToUpper(fields))
		}
	}
	return w
}
