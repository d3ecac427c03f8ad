package reader

import (
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/value"
)

// Row is a row being filled in, by column name. What is not set has its initial value, which is mostly NULL.
type Row struct {
	Reader *Reader
	values []value.Value
}

// Add appends a row to the table being computed.
func (r *Reader) Add() Row {
	values := slices.Clone(r.table.initial)
	r.rows = append(r.rows, values)
	return Row{r, values}
}

// Has reports whether the table has a column.
func (w Row) Has(column string) bool {
	_, has := w.Reader.table.positions[column]
	return has
}

// Set gives a column its value.
func (w Row) Set(column string, v value.Value) Row {
	i, has := w.Reader.table.positions[column]
	if !has {
		panic("system table " + w.Reader.table.Name + " has no column " + column)
	}
	w.values[i] = v
	return w
}

// Text leaves the column NULL for "".
func (w Row) Text(column, s string) Row {
	if s == "" {
		return w.Set(column, value.Value{})
	}
	return w.Set(column, value.NewText(s))
}

// Name is Text for the name of an object.
func (w Row) Name(column, s string) Row {
	if w.Reader.table.SolidDB && s == strings.ToLower(s) {
		s = strings.ToUpper(s)
	}
	return w.Text(column, s)
}

// Int sets a column of any integer type.
func (w Row) Int(column string, n int) Row { return w.Int64(column, int64(n)) }

// Int64 is Int for a wide number.
func (w Row) Int64(column string, n int64) Row { return w.Set(column, value.NewInt(n)) }

// ID is Int for the id of an object.
func (w Row) ID(column string, id catalog.ID) Row { return w.Int64(column, int64(id)) }

// OID is Int for an OID.
func (w Row) OID(column string, o oid.OID) Row { return w.Int64(column, int64(o)) }

// Bool sets a boolean.
func (w Row) Bool(column string, b bool) Row { return w.Set(column, value.NewBool(b)) }

// YesNo is Bool for a column of text.
func (w Row) YesNo(column string, b bool) Row { return w.Text(column, Either(b, "YES", "NO")) }

// Flag is Bool for a column of integers.
func (w Row) Flag(column string, b bool) Row { return w.Int(column, Either(b, 1, 0)) }

// Role sets the name of a user or role.
func (w Row) Role(column string, id catalog.ID) Row {
	return w.Name(column, w.Reader.Schema.NameOf(id))
}

// Time takes Unix seconds, and leaves the column NULL for 0.
func (w Row) Time(column string, seconds int64) Row {
	if seconds == 0 {
		return w
	}
	if table := w.Reader.table; table.Relation.Columns[table.positions[column]].Type.Kind == value.TimestampTZ {
		return w.Set(column, value.NewTimestampTZ(time.Unix(seconds, 0)))
	}
	return w.Set(column, value.NewTimestamp(time.Unix(seconds, 0).UTC()))
}

// Qualified sets prefix_schema, prefix_name and, if the table has it, prefix_catalog.
func (w Row) Qualified(prefix string, schema catalog.ID, name string) Row {
	if column := prefix + "_catalog"; w.Has(column) {
		w.Name(column, w.Reader.CatalogName(schema))
	}
	return w.Name(prefix+"_schema", w.Reader.SchemaName(schema)).Name(prefix+"_name", name)
}

// Object is Qualified for an object that lies in a schema.
func (w Row) Object(prefix string, o catalog.Object) Row {
	return w.Qualified(prefix, o.Head().Parent, o.Head().Name)
}
