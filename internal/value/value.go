// Package value defines SQL types and values: their text forms, casts,
// arithmetic and ordering, and the bytes that stand for them in rows and keys.
package value

import (
	"math"
	"time"
	"unsafe"
)

// Value is one SQL value. The zero Value is NULL. A Value is immutable and stays
// valid for ever, unless a function with Borrow in its name returned it.
//
// Accessors do not check the kind: the caller knows it from the static Type.
// Use Compare or Identical, never ==, which compares addresses.
//
//	kind                 ptr            num                  meta, above the kind's 8 bits
//	Bool, Enum                          the number
//	integer              *string of a   the number
//	                     named OID
//	float                               IEEE 754 bits
//	Decimal              *apd.BigInt    coefficient, if      scale in the high 32
//	                     or nil         ptr is nil
//	Text, Bytes, UUID,   first byte     length
//	JSON, JSONB
//	Date                                days since 1970
//	Time                                ns since midnight
//	timestamp                           seconds since 1970   ns in the high 32; an argument's zone in 24
//	Interval                            ns                   days in the high 32; months in 24
//	Array                first Value    length
type Value struct {
	ptr  unsafe.Pointer
	num  int64
	meta uint64
}

// MaxLength is the most bytes that a text, binary or JSON value may hold.
const MaxLength = 1 << 30

// NewBool returns a BOOLEAN.
func NewBool(b bool) Value {
	var n int64
	if b {
		n = 1
	}
	return Value{num: n, meta: uint64(Bool)}
}

// NewInt returns an integer of any width.
func NewInt(n int64) Value { return Value{num: n, meta: uint64(BigInt)} }

// NewFloat returns a float of either width. A REAL must be exact as a float32.
func NewFloat(f float64) Value { return Value{num: int64(math.Float64bits(f)), meta: uint64(Double)} }

// NewDecimal returns coefficient / 10^scale. The scale is from 0 to MaxDecimalDigits.
func NewDecimal(coefficient int64, scale int) Value {
	return Value{num: coefficient, meta: uint64(Decimal) | uint64(scale)<<32}
}

// NewText returns s, which is valid UTF-8, as text.
func NewText(s string) Value { return fromString(Text, s) }

// NewBytes returns a binary string that takes over b: nobody may change b afterwards.
func NewBytes(b []byte) Value { return fromBytes(Bytes, b) }

// NewJSON returns s, which is valid JSON, as a JSON value.
func NewJSON(s string) Value { return fromString(JSON, s) }

// NewJSONB returns s, which is valid JSON in normal form, as a JSONB value.
func NewJSONB(s string) Value { return fromString(JSONB, s) }

// NewUUID returns a UUID.
func NewUUID(id [16]byte) Value { return fromBytes(UUID, id[:]) }

// newEnum returns the enum value with the given sort number.
func newEnum(order int64) Value { return Value{num: order, meta: uint64(Enum)} }

// newDate returns the DATE so many days after 1970-01-01. DateOf checks the range.
func newDate(days int64) Value { return Value{num: days, meta: uint64(Date)} }

// NewTime returns the TIME so many nanoseconds after midnight.
func NewTime(nanos int64) Value { return Value{num: nanos, meta: uint64(Time)} }

// NewTimestamp returns the TIMESTAMP that t shows in UTC. TimestampOf checks the range.
func NewTimestamp(t time.Time) Value { return fromUnix(Timestamp, t.Unix(), int64(t.Nanosecond())) }

// NewTimestampTZ returns the instant t. TimestampTZOf checks the range.
func NewTimestampTZ(t time.Time) Value { return fromUnix(TimestampTZ, t.Unix(), int64(t.Nanosecond())) }

// Span is the content of an INTERVAL. Its parts are separate because months and
// days vary in length.
type Span struct {
	Months int32 // within ±maxIntervalMonths
	Days   int32
	Nanos  int64
}

// maxIntervalMonths bounds Span.Months.
const maxIntervalMonths = 1<<23 - 1

// NewInterval returns an INTERVAL. IntervalOf checks the range.
func NewInterval(s Span) Value {
	return Value{num: s.Nanos, meta: uint64(Interval) | uint64(uint32(s.Months)<<8) | uint64(s.Days)<<32}
}

// NewArray returns an array that takes over elems: nobody may change them afterwards.
func NewArray(elems []Value) Value {
	return Value{ptr: unsafe.Pointer(unsafe.SliceData(elems)), num: int64(len(elems)), meta: uint64(Array)}
}

func fromString(k Kind, s string) Value {
	return Value{ptr: unsafe.Pointer(unsafe.StringData(s)), num: int64(len(s)), meta: uint64(k)}
}

func fromBytes(k Kind, b []byte) Value {
	return Value{ptr: unsafe.Pointer(unsafe.SliceData(b)), num: int64(len(b)), meta: uint64(k)}
}

func fromUnix(k Kind, seconds, nanos int64) Value {
	return Value{num: seconds, meta: uint64(k) | uint64(nanos)<<32}
}

// IsNull reports whether v is NULL.
func (v Value) IsNull() bool { return v.meta == 0 }

// Kind returns the run-time kind of v: BigInt for every integer and Double for both floats.
func (v Value) Kind() Kind { return Kind(v.meta) }

// Bool returns a BOOLEAN's truth. It is false for NULL.
func (v Value) Bool() bool { return v.num != 0 }

// Int returns an integer, an enum's sort number, a DATE's days since 1970 or a
// TIME's nanoseconds since midnight. It is 0 for NULL.
func (v Value) Int() int64 { return v.num }

// Float returns a float of either width.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.num)) }

// Text returns the content of a Text, JSON, JSONB or Bytes value, without copying.
func (v Value) Text() string { return unsafe.String((*byte)(v.ptr), v.num) }

// Bytes returns the content of a Bytes, Text, JSON, JSONB or UUID value. It must not be changed.
func (v Value) Bytes() []byte { return unsafe.Slice((*byte)(v.ptr), v.num) }

// UUID returns a UUID's bytes.
func (v Value) UUID() [16]byte { return [16]byte(v.Bytes()) }

// Time returns a DATE (at midnight) or either timestamp, in UTC.
func (v Value) Time() time.Time {
	if v.Kind() == Date {
		return time.Unix(v.num*secondsPerDay, 0).UTC()
	}
	return time.Unix(v.num, v.high()).UTC()
}

// Span returns an INTERVAL's parts.
func (v Value) Span() Span {
	return Span{Months: int32(v.middle()), Days: int32(v.high()), Nanos: v.num}
}

// Elements returns an array's elements. They must not be changed.
func (v Value) Elements() []Value { return unsafe.Slice((*Value)(v.ptr), v.num) }

// Scale returns the number of digits after a DECIMAL's point.
func (v Value) Scale() int { return int(v.high()) }

// high and middle return the signed 32-bit and 24-bit fields of meta.
func (v Value) high() int64   { return int64(v.meta) >> 32 }
func (v Value) middle() int64 { return int64(int32(v.meta) >> 8) }

const (
	secondsPerDay  = 86400
	nanosPerSecond = 1_000_000_000
	nanosPerMinute = 60 * nanosPerSecond
	nanosPerHour   = 60 * nanosPerMinute
	nanosPerDay    = 24 * nanosPerHour
)
