package value

import (
	"database/sql/driver"
	"reflect"
	"strings"
	"time"
)

// ToGo returns v, of type t, as database/sql hands it to the program. Bytes are a
// fresh copy; a string shares v's memory, so v must not be borrowed.
func ToGo(v Value, t Type, loc *time.Location) driver.Value {
	switch v.Kind() {
	case Null:
		return nil
	case Bool:
		return v.Bool()
	case BigInt:
		if t.IsReg() {
			return Format(v, t, loc)
		}
		return v.num
	case Double:
		return v.Float()
	case Bytes, JSON, JSONB:
		b := make([]byte, v.num)
		copy(b, v.Text())
		return b
	case Date, Timestamp, TimestampTZ:
		return v.timeIn(loc)
	}
	return Format(v, t, loc)
}

// timeIn is Time, but in loc for a TIMESTAMPTZ.
func (v Value) timeIn(loc *time.Location) time.Time {
	if v.Kind() == TimestampTZ && loc != nil {
		return v.Time().In(loc)
	}
	return v.Time()
}

// ScanType returns the Go type that ToGo gives for values of t that are not NULL.
func (t Type) ScanType() reflect.Type {
	switch t.Kind.Runtime() {
	case Null:
		return reflect.TypeFor[any]()
	case Bool:
		return reflect.TypeFor[bool]()
	case BigInt:
		if t.IsReg() {
			return reflect.TypeFor[string]()
		}
		return reflect.TypeFor[int64]()
	case Double:
		return reflect.TypeFor[float64]()
	case Bytes, JSON, JSONB:
		return reflect.TypeFor[[]byte]()
	case Date, Timestamp, TimestampTZ:
		return timeType
	}
	return reflect.TypeFor[string]()
}

// DatabaseTypeName returns t's name for sql.ColumnType: in upper case and without
// modifiers. A domain or distinct type gives that of its base.
func (t Type) DatabaseTypeName() string {
	switch t = t.Base().Unsized(); t.Kind {
	case Null:
		return "TEXT"
	case TimestampTZ:
		return "TIMESTAMPTZ"
	case Array:
		if !t.IsVector() {
			return t.Element().DatabaseTypeName() + "[]"
		}
	}
	return strings.ToUpper(strings.Trim(t.Name(), `"`))
}
