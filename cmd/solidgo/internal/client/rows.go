package client

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// result turns the text that a server sends back into values, so that it is printed as an embedded database's rows are.
func (r *Remote) result(ctx context.Context, text string, rows *pgconn.ResultReader) output.Result {
	zone, zoneErr := value.LookupZone(r.conn.ParameterStatus("TimeZone"))
	columns := make([]plan.Column, len(rows.FieldDescriptions()))
	for i, field := range rows.FieldDescriptions() {
		t := TypeOf(oid.OID(field.DataTypeOID))
		if zoneErr != nil && (t.Kind == value.TimestampTZ || t.Elem == value.TimestampTZ) {
			t = value.TypeOf(value.Text)
		}
		columns[i] = plan.Column{Name: field.Name, Type: t}
	}
	return output.Result{Columns: columns, Zone: zone, Each: func(visit func([]value.Value) error) error {
		row := make([]value.Value, len(columns))
		for rows.NextRow() {
			for i, field := range rows.Values() {
				row[i] = parseField(field, columns[i].Type, zone)
			}
			if err := visit(row); err != nil {
				return err
			}
		}
		_, err := rows.Close()
		return r.translate(ctx, text, err)
	}}
}

// TypeOf returns the type of an OID, without modifiers. A type of the user's is text, or an array of that.
func TypeOf(o oid.OID) value.Type {
	t := value.TypeOf(value.Text)
	builtIn, isArray := o.BuiltIn()
	if builtIn == nil {
		_, facet := o.Split()
		isArray = facet == oid.ArrayType
	} else if kind := builtIn.Type.Kind; kind != value.Null && kind != value.Text {
		t = builtIn.Type
	}
	if isArray {
		return value.ArrayOf(t)
	}
	return t
}

// parseField leaves as text what has no value here, such as the name of an object or an array of several dimensions.
func parseField(field []byte, t value.Type, zone *time.Location) value.Value {
	if field == nil {
		return value.Value{}
	}
	text := string(field)
	if t.Kind == value.Text {
		return value.NewText(text)
	}
	v, err := value.Parse(text, t, zone)
	if err != nil {
		return value.NewText(text)
	}
	return v
}
