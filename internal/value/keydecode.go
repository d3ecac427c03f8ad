package value

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Functions that read a key panic on malformed bytes, as those that read a row do.

// KeyDecodable reports whether DecodeKey gives back exactly the value of type t
// that was encoded. It does not where equal values can be spelled differently:
// floats (-0), a Decimal without a declared scale, Interval, JSONB and Array.
func KeyDecodable(t Type) bool {
	switch t.Kind {
	case Null, Real, Double, Interval, JSONB, Array:
		return false
	case Decimal:
		return t.HasScale
	}
	return true
}

// keyIsNull reports whether the first column of key is NULL.
func keyIsNull(key []byte) bool { return key[0] == keyNullFirst || key[0] == keyNullLast }

// flip returns the byte that undoes the order's inversion.
func (o KeyOrder) flip() byte { return -byte(o & Descending) }

// DecodeIntKey reads what AppendIntKey wrote at the start of key.
func DecodeIntKey(key []byte) (n int64, rest []byte) { return decodeIntKey(key, 0) }

// IntOfKey returns the number in a key that is one ascending integer column, unless that is NULL.
func IntOfKey(key []byte) (n int64, ok bool) {
	if len(key) == 0 || keyIsNull(key) {
		return 0, false
	}
	n, _ = DecodeIntKey(key)
	return n, true
}

func decodeIntKey(key []byte, flip byte) (n int64, rest []byte) {
	tag := int(key[0]^flip) - keyZero
	width := tag - keyTinyBound + 1
	switch {
	case tag < -keyTinyBound:
		n, width = -1, -keyTinyBound-tag
	case tag < keyTinyBound:
		return int64(tag), key[1:]
	}
	rest = key[1+width:]
	for _, c := range key[1 : 1+width] {
		n = n<<8 | int64(c^flip)
	}
	return n, rest
}

// SkipKey returns what follows the first column of key, which is of any kind but Array.
func SkipKey(key []byte, kind Kind, order KeyOrder) (rest []byte) {
	if keyIsNull(key) {
		return key[1:]
	}
	flip := order.flip()
	switch kind {
	case Real, Double:
		return key[9:]
	case UUID:
		return key[17:]
	case Text, Bytes, JSON, JSONB:
		return key[stringKeyEnd(key, flip)+1:]
	case Decimal:
		_, _, _, rest = splitDecimalKey(key, flip)
		return rest
	case Timestamp, TimestampTZ, Interval:
		_, key = decodeIntKey(key, flip)
	case Array:
		panic(sqlerr.New(sqlerr.InternalError, "cannot skip an array in a key"))
	}
	_, rest = decodeIntKey(key, flip)
	return rest
}

// DecodeKey reads the first column of key, whose type t is KeyDecodable.
func DecodeKey(key []byte, t Type, order KeyOrder, arena *Arena) (v Value, rest []byte) {
	if keyIsNull(key) {
		return Value{}, key[1:]
	}
	flip := order.flip()
	switch t.Kind {
	case Bool, TinyInt, SmallInt, Int, BigInt, Date, Time, Enum:
		n, rest := decodeIntKey(key, flip)
		return Value{num: n, meta: uint64(t.Kind.Runtime())}, rest
	case Timestamp, TimestampTZ:
		seconds, rest := decodeIntKey(key, flip)
		nanos, rest := decodeIntKey(rest, flip)
		return fromUnix(t.Kind, seconds, nanos), rest
	case UUID:
		rest = key[17:]
		if v = arena.copyBytes(UUID, key[1:17]); flip != 0 {
			invert(v.Bytes())
		}
		return v, rest
	case Text, Bytes, JSON:
		end := stringKeyEnd(key, flip)
		content := arena.copyBytes(t.Kind, key[1:end]).Bytes()
		if flip != 0 {
			invert(content)
		}
		return fromBytes(t.Kind, unescapeKey(content)), key[end+1:]
	case Decimal:
		return decodeDecimalKey(key, flip, max(int(t.Scale), 0))
	}
	panic(sqlerr.New(sqlerr.InternalError, "cannot decode %s from a key", t.Name()))
}

func stringKeyEnd(key []byte, flip byte) int {
	end := bytes.IndexByte(key, flip)
	if end < 1 {
		panic(sqlerr.Corrupt("malformed string in an index key"))
	}
	return end
}

// unescapeKey removes the escapes from b in place.
func unescapeKey(b []byte) []byte {
	n := bytes.IndexByte(b, keyEscape)
	if n < 0 {
		return b
	}
	for i := n; i < len(b); i, n = i+1, n+1 {
		if b[n] = b[i]; b[i] == keyEscape {
			i++
			b[n] = b[i] - 1
		}
	}
	return b[:n]
}

// splitDecimalKey returns the sign, exponent and still encoded digit pairs of a Decimal column.
func splitDecimalKey(key []byte, flip byte) (sign int, exponent int64, pairs, rest []byte) {
	if sign = int(key[0]^flip) - keyZero; sign == 0 {
		return 0, 0, nil, key[1:]
	}
	if sign < 0 {
		flip = ^flip
	}
	exponent, key = decodeIntKey(key[1:], flip)
	last := 0
	for (key[last]^flip)&1 != 0 {
		last++
	}
	return sign, exponent, key[:last+1], key[last+1:]
}

func decodeDecimalKey(key []byte, flip byte, scale int) (Value, []byte) {
	sign, exponent, pairs, rest := splitDecimalKey(key, flip)
	if sign == 0 {
		return NewDecimal(0, scale), rest
	}
	count := exponent + int64(scale) // of the coefficient's digits
	if count < 1 || count > 2*MaxDecimalDigits {
		panic(sqlerr.Corrupt("malformed decimal in an index key"))
	}
	if sign < 0 {
		flip = ^flip
	}
	digits := slices.Grow(make([]byte, 0, 40), int(count)+1)
	for _, c := range pairs {
		pair := (c ^ flip) >> 1
		digits = append(digits, '0'+pair/10, '0'+pair%10)
	}
	for len(digits) < int(count) {
		digits = append(digits, '0')
	}
	return fromDigits(sign < 0, digits[:count], scale), rest
}
