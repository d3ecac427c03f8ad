package solidgo

import (
	"cmp"
	"database/sql/driver"
	"io"
	"math"
	"reflect"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

type rows struct {
	conn    *conn
	results *engine.Results // nil once closed, when the connection reuses it
	outputs *outputs        // nil if there are none, or a statement has failed
}

var _ interface {
	driver.RowsNextResultSet
	driver.RowsColumnTypeDatabaseTypeName
	driver.RowsColumnTypeLength
	driver.RowsColumnTypeNullable
	driver.RowsColumnTypePrecisionScale
	driver.RowsColumnTypeScanType
} = (*rows)(nil)

func (r *rows) Columns() []string {
	if r.results == nil {
		return nil
	}
	columns := r.results.Columns()
	names := make([]string, len(columns))
	for i := range columns {
		names[i] = columns[i].Name
	}
	return names
}

func (r *rows) Next(dest []driver.Value) error {
	if r.results == nil {
		return io.EOF
	}
	row, ok, err := r.results.Next()
	if err != nil {
		r.outputs = nil
		return err
	}
	if !ok {
		return cmp.Or(r.outputs.deliver(r.results.Zone()), io.EOF)
	}
	columns, zone := r.results.Columns(), r.results.Zone()
	for i, v := range row {
		dest[i] = r.conn.boxer.ToGo(v, &columns[i].Type, zone)
	}
	return nil
}

func (r *rows) HasNextResultSet() bool { return r.results != nil && r.results.HasNextSet() }

func (r *rows) NextResultSet() error {
	if !r.HasNextResultSet() {
		return io.EOF
	}
	err := r.results.NextSet()
	if err != nil {
		r.outputs = nil
	}
	return err
}

func (r *rows) Close() error {
	results := r.results
	if results == nil {
		return nil
	}
	r.results, r.conn.results = nil, results
	if err := results.Close(); err != nil {
		return err
	}
	return r.outputs.deliver(results.Zone())
}

func (r *rows) columnType(i int) value.Type { return r.results.Columns()[i].Type }

func (r *rows) ColumnTypeDatabaseTypeName(i int) string {
	t := r.columnType(i)
	switch {
	case !r.conn.session.Dialect().Has(dialect.WireValues):
		return t.DatabaseTypeName()
	case t.Kind == value.Array:
		return "_" + strings.ToUpper(oid.BuiltInOf(t.Element()).Name)
	}
	return strings.ToUpper(oid.BuiltInOf(t).Name)
}

func (r *rows) ColumnTypeScanType(i int) reflect.Type { return r.columnType(i).ScanType() }

func (r *rows) ColumnTypeNullable(i int) (nullable, ok bool) {
	return r.results.Columns()[i].Nullable, true
}

func (r *rows) ColumnTypeLength(i int) (length int64, ok bool) {
	switch t := r.columnType(i); {
	case t.Kind != value.Text && t.Kind != value.Bytes:
		return 0, false
	case t.Length == 0:
		return math.MaxInt64, true
	default:
		return int64(t.Length), true
	}
}

func (r *rows) ColumnTypePrecisionScale(i int) (precision, scale int64, ok bool) {
	t := r.columnType(i)
	if t.Kind != value.Decimal || t.Length == 0 {
		return 0, 0, false
	}
	return int64(t.Length), int64(t.Scale), true
}
