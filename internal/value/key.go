package value

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strings"

	"github.com/solidgo/solidgo/internal/value/jsondoc"
)

// A key is the encodings of its columns, joined. Keys compare as bytes the way
// their values compare, provided that a column holds one run-time kind. Equal
// values give equal bytes, no encoding is a prefix of another, and none starts
// with FF, so a prefix followed by FF is above every key that extends it.
//
//	NULL                  00 to sort first, FE to sort last
//	"int": Bool, Enum,    -64..63: one byte, 80 + n
//	  integers, Date,     above: BF + width, then n in width bytes, big-endian
//	  Time                below: 40 - width, then the low width bytes of n, big-endian
//	floats                80, then the 8 IEEE 754 bytes, big-endian: all inverted if negative, else
//	                      with the sign bit set. -0 is 0, and every NaN is one value above infinity
//	Decimal               80 for zero. Else 81, then for 0.DDD × 10^e with no zero at either end: e as
//	                      an int, and the digits in pairs p, 2p+1 for each but the last, which is 2p.
//	                      If negative, 7F and the rest inverted
//	Text, Bytes, JSON     80, the bytes with 00 as 01 01 and 01 as 01 02, then 00
//	UUID                  80, then 16 bytes
//	either timestamp      seconds since 1970 as an int, then nanoseconds as an int
//	Interval              whole days (30 to the month) as an int, then the nanoseconds left as an int
//	JSONB                 as Bytes, of the form that appendDocumentKey gives
//	Array                 80, then 01 and the encoding for each element, then 00
//
// In a descending column every byte is inverted, except that of NULL.
const (
	keyNullFirst = 0x00
	keyNullLast  = 0xFE
	keyZero      = 0x80
	keyTinyBound = 64 // ints of a smaller magnitude take one byte
	keyEscape    = 0x01
)

// KeyOrder is the order of one key column. The zero KeyOrder is ascending with NULLs last.
type KeyOrder uint8

// The flags are independent: SQL's plain DESC is Descending|NullsFirst.
const (
	Descending KeyOrder = 1 << iota
	NullsFirst
)

// OrderOf returns the KeyOrder with the given flags.
func OrderOf(descending, nullsFirst bool) KeyOrder {
	var order KeyOrder
	if descending {
		order |= Descending
	}
	if nullsFirst {
		order |= NullsFirst
	}
	return order
}

// AppendKey appends v as one column of a key.
func AppendKey(dst []byte, v Value, order KeyOrder) []byte {
	start := len(dst)
	switch v.Kind() {
	case Null:
		if order&NullsFirst != 0 {
			return append(dst, keyNullFirst)
		}
		return append(dst, keyNullLast)
	case Double:
		dst = binary.BigEndian.AppendUint64(append(dst, keyZero), orderedFloatBits(v.Float()))
	case Decimal:
		var buffer [40]byte
		digits := v.appendMagnitude(buffer[:0])
		dst = appendDigitsKey(dst, DecimalSign(v) < 0, digits, len(digits)-v.Scale())
	case Text, Bytes, JSON:
		dst = appendStringKey(dst, v.Text())
	case UUID:
		dst = append(append(dst, keyZero), v.Text()...)
	case Timestamp, TimestampTZ:
		dst = AppendIntKey(AppendIntKey(dst, v.num), v.high())
	case Interval:
		days, nanos := v.intervalLength()
		dst = AppendIntKey(AppendIntKey(dst, days), nanos)
	case JSONB:
		dst = appendStringKey(dst, documentKey(v))
	case Array:
		dst = append(dst, keyZero)
		for _, e := range v.Elements() {
			dst = AppendKey(append(dst, 1), e, 0)
		}
		dst = append(dst, 0)
	default:
		dst = AppendIntKey(dst, v.num)
	}
	if order&Descending != 0 {
		invert(dst[start:])
	}
	return dst
}

// AppendIntKey appends n as an ascending key column.
func AppendIntKey(dst []byte, n int64) []byte {
	if -keyTinyBound <= n && n < keyTinyBound {
		return append(dst, byte(keyZero+n))
	}
	width := (bits.Len64(uint64(n^n>>63)) + 7) >> 3
	tag := keyZero + keyTinyBound - 1 + width
	if n < 0 {
		tag = keyZero - keyTinyBound - width
	}
	dst = append(dst, byte(tag))
	if cap(dst)-len(dst) >= 8 {
		return binary.BigEndian.AppendUint64(dst, uint64(n)<<(64-8*width))[:len(dst)+width]
	}
	for shift := 8 * (width - 1); shift >= 0; shift -= 8 {
		dst = append(dst, byte(n>>shift))
	}
	return dst
}

func invert(b []byte) {
	for i := range b {
		b[i] = ^b[i]
	}
}

func orderedFloatBits(f float64) uint64 {
	switch {
	case math.IsNaN(f):
		return math.MaxUint64
	case f < 0:
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63
}

func appendStringKey(dst []byte, s string) []byte {
	dst = append(dst, keyZero)
	plain := 0
	for i := range len(s) {
		if s[i] <= keyEscape {
			dst = append(append(dst, s[plain:i]...), keyEscape, s[i]+1)
			plain = i + 1
		}
	}
	return append(append(dst, s[plain:]...), 0)
}

// appendDigitsKey appends the number 0.digits × 10^exponent.
func appendDigitsKey(dst []byte, negative bool, digits []byte, exponent int) []byte {
	for len(digits) > 0 && digits[0] == '0' {
		digits, exponent = digits[1:], exponent-1
	}
	if digits = bytes.TrimRight(digits, "0"); len(digits) == 0 {
		return append(dst, keyZero)
	}
	start := len(dst)
	dst = AppendIntKey(append(dst, keyZero+1), int64(exponent))
	for i := 0; i < len(digits); i += 2 {
		pair := 10 * (digits[i] - '0')
		if i+1 < len(digits) {
			pair += digits[i+1] - '0'
		}
		dst = append(dst, 2*pair+1)
	}
	dst[len(dst)-1]--
	if negative {
		dst[start] = keyZero - 1
		invert(dst[start+1:])
	}
	return dst
}

// documentKey returns bytes that order JSONB values.
func documentKey(v Value) string {
	root, err := jsondoc.Parse(v.Text())
	if err != nil {
		panic(err)
	}
	if root.Kind == jsondoc.Array && len(root.Items) == 0 {
		return "" // PostgreSQL puts an empty array at the top level below all else
	}
	return TextOf(appendDocumentKey(nil, &root)).Text()
}

// appendDocumentKey appends 2 + the node's kind, then: a string as Text, a number
// as Decimal, 't' or 'f', or the count of children as an int and each child,
// after its name as Text if it has one.
func appendDocumentKey(dst []byte, n *jsondoc.Node) []byte {
	dst = append(dst, 2+byte(n.Kind))
	switch n.Kind {
	case jsondoc.String:
		dst = appendStringKey(dst, n.Text)
	case jsondoc.Number:
		magnitude, negative := strings.CutPrefix(n.Text, "-")
		whole, fraction, _ := strings.Cut(magnitude, ".")
		dst = appendDigitsKey(dst, negative, []byte(whole+fraction), len(whole))
	case jsondoc.Bool:
		dst = append(dst, n.Text[0])
	case jsondoc.Array, jsondoc.Object:
		dst = AppendIntKey(dst, int64(len(n.Items)))
		for i := range n.Items {
			if n.Kind == jsondoc.Object {
				dst = appendStringKey(dst, n.Keys[i])
			}
			dst = appendDocumentKey(dst, &n.Items[i])
		}
	}
	return dst
}
