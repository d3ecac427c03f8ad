package value

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
)

// Format returns v, of type t, as a CAST to text spells it, or "NULL". loc is
// the zone that a TIMESTAMPTZ is shown in; nil is UTC.
func Format(v Value, t Type, loc *time.Location) string {
	switch v.Kind() {
	case Text, JSON, JSONB:
		if t.Padded {
			return pad(v.Text(), t)
		}
		return v.Text()
	case Array:
		if t.IsVector() {
			return string(appendVector(nil, v))
		}
		return string(appendArray(nil, v, t.Element(), loc))
	}
	var buffer [64]byte
	return string(appendScalar(buffer[:0], v, t, loc))
}

func appendScalar(dst []byte, v Value, t Type, loc *time.Location) []byte {
	switch v.Kind() {
	case Null:
		return append(dst, "NULL"...)
	case Bool:
		return strconv.AppendBool(dst, v.Bool())
	case BigInt:
		if v.ptr != nil && t.IsReg() {
			return append(dst, v.oidName()...)
		}
		return strconv.AppendInt(dst, v.num, 10)
	case Double:
		return appendFloat(dst, v.Float(), t.Kind)
	case Decimal:
		return appendDecimal(dst, v)
	case Bytes:
		if t.spelledInHex() {
			return append(dst, strings.ToUpper(hex.EncodeToString(v.Bytes()))...)
		}
		return hex.AppendEncode(append(dst, `\x`...), v.Bytes())
	case Date:
		return appendDate(dst, v.num)
	case Time:
		return appendClock(dst, uint64(v.num))
	case Timestamp:
		return appendTimestamp(dst, v.num, v.high())
	case TimestampTZ:
		return appendTimestampTZ(dst, v, loc)
	case Interval:
		if v.ptr != nil {
			return appendISOInterval(dst, v.Span())
		}
		return appendInterval(dst, v.Span())
	case UUID:
		return append(dst, uuid.UUID(v.UUID()).String()...)
	case Enum:
		if t.User == nil {
			return strconv.AppendInt(append(dst, '#'), v.num, 10)
		}
		return append(dst, t.User.Label(v)...)
	}
	return append(dst, v.Text()...)
}

// String is Format for messages, where the type is not at hand. An enum shows its sort number.
func (v Value) String() string { return Format(v, v.Type(), nil) }

// Literal returns SQL that reads back as v in a place that wants a t.
func Literal(v Value, t Type) string {
	text := Format(v, t, nil)
	switch v.Kind() {
	case Null, Bool, BigInt, Decimal:
		return text
	case Double:
		// A bare number is a decimal, which has no NaN, infinity or negative zero.
		if f := v.Float(); !math.IsNaN(f) && !math.IsInf(f, 0) && text != "-0" {
			return text
		}
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}
