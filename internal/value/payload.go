package value

import (
	"encoding/binary"
	"math/bits"

	"github.com/cockroachdb/apd/v3"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A payload is the stored form of a value that is not NULL. Its length and kind
// are kept elsewhere. An "int" below is little-endian two's complement in the
// fewest bytes that hold it: none for 0.
//
//	Bool, integers, Enum  int (false is 0, true is 1)
//	Date                  int: days since 1970-01-01
//	Time                  int: nanoseconds since midnight
//	Real, Double          the 64-bit IEEE 754 form, little-endian, without its leading (low) zero bytes
//	Decimal               scale (1 byte, under 254), then the coefficient as an int; or
//	                      254 (positive) or 255 (negative), scale (2 bytes, little-endian),
//	                      then the coefficient's magnitude, big-endian
//	Text, JSON, JSONB     UTF-8
//	Bytes, UUID           the bytes
//	either timestamp      int of at most 5 bytes: whole seconds since 1970; or
//	                      nanoseconds (4 bytes, little-endian), then the seconds as an int of at least 2 bytes
//	Interval              months and days as zigzag varints, then nanoseconds as an int
//	Array                 each element as AppendValue writes it
const (
	widePositive        = 254
	wideNegative        = 255
	maxWholeSecondBytes = 5
)

// intWidth returns the fewest bytes that hold n.
func intWidth(n int64) int {
	if n == 0 {
		return 0
	}
	return bits.Len64(uint64(n^n>>63))>>3 + 1
}

// appendLow appends the low width bytes of word, in one store where there is room.
// It may overwrite spare capacity of dst beyond them.
func appendLow(dst []byte, word uint64, width int) []byte {
	return binary.LittleEndian.AppendUint64(dst, word)[:len(dst)+width]
}

func appendInt(dst []byte, n int64) []byte { return appendLow(dst, uint64(n), intWidth(n)) }

func appendPayload(dst []byte, v Value) []byte {
	switch v.Kind() {
	case Null:
		return dst
	case Double:
		zeros := bits.TrailingZeros64(uint64(v.num)) >> 3
		return appendLow(dst, uint64(v.num)>>(8*zeros), 8-zeros)
	case Decimal:
		if v.ptr == nil && v.Scale() < widePositive {
			return appendInt(append(dst, byte(v.Scale())), v.num)
		}
		return appendWideDecimal(dst, v)
	case Text, Bytes, UUID, JSON, JSONB:
		return append(dst, v.Text()...)
	case Timestamp, TimestampTZ:
		if v.high() == 0 {
			return appendInt(dst, v.num)
		}
		dst = binary.LittleEndian.AppendUint32(dst, uint32(v.high()))
		return appendLow(dst, uint64(v.num), max(intWidth(v.num), 2))
	case Interval:
		return appendInt(binary.AppendVarint(binary.AppendVarint(dst, v.middle()), v.high()), v.num)
	case Array:
		for _, e := range v.Elements() {
			dst = AppendValue(dst, e)
		}
		return dst
	}
	return appendInt(dst, v.num)
}

func appendWideDecimal(dst []byte, v Value) []byte {
	var scratch apd.BigInt
	coefficient := v.coefficient(&scratch)
	marker := byte(widePositive)
	if coefficient.Sign() < 0 {
		marker = wideNegative
	}
	dst = binary.LittleEndian.AppendUint16(append(dst, marker), uint16(v.Scale()))
	return append(dst, coefficient.Bytes()...)
}

// highBytes returns the last 8 bytes of b, or as many as it has, as the high bytes of a little-endian word.
func highBytes(b []byte) uint64 {
	var word uint64
	for _, c := range b {
		word = word>>8 | uint64(c)<<56
	}
	return word
}

// signExtend returns the int whose width bytes are the high bytes of word.
func signExtend(word uint64, width int) int64 {
	if width == 0 {
		return 0
	}
	return int64(word) >> (uint(64-8*width) & 63)
}

func decodeInt(b []byte) int64 { return signExtend(highBytes(b), len(b)) }

// borrowPayload decodes b as a value of run-time kind k, which may point into b.
// It reports whether b is well formed.
func borrowPayload(b []byte, k Kind) (Value, bool) {
	switch k {
	case Bool, BigInt, Date, Time, Enum:
		return Value{num: decodeInt(b), meta: uint64(k)}, len(b) <= 8
	case Double:
		return Value{num: int64(highBytes(b)), meta: uint64(k)}, len(b) <= 8
	case Decimal:
		return decodeDecimal(b)
	case Text, Bytes, JSON, JSONB:
		return fromBytes(k, b), true
	case UUID:
		return fromBytes(k, b), len(b) == 16
	case Timestamp, TimestampTZ:
		if len(b) <= maxWholeSecondBytes {
			return fromUnix(k, decodeInt(b), 0), true
		}
		nanos := int64(binary.LittleEndian.Uint32(b))
		return fromUnix(k, decodeInt(b[4:]), nanos), len(b) <= 4+maxWholeSecondBytes && nanos < nanosPerSecond
	case Interval:
		return decodeInterval(b)
	case Array:
		return borrowArray(b)
	}
	return Value{}, false
}

func decodeDecimal(b []byte) (Value, bool) {
	if len(b) > 0 && b[0] < widePositive {
		return NewDecimal(decodeInt(b[1:]), int(b[0])), len(b) <= 9
	}
	if len(b) < 3 {
		return Value{}, false
	}
	var coefficient apd.BigInt
	if coefficient.SetBytes(b[3:]); b[0] == wideNegative {
		coefficient.Neg(&coefficient)
	}
	scale := int(binary.LittleEndian.Uint16(b[1:]))
	return fromWide(&coefficient, scale), scale <= MaxDecimalDigits
}

func decodeInterval(b []byte) (Value, bool) {
	months, n := binary.Varint(b)
	if n <= 0 {
		return Value{}, false
	}
	days, m := binary.Varint(b[n:])
	if m <= 0 || len(b)-n-m > 8 {
		return Value{}, false
	}
	v, err := IntervalOf(months, days, decodeInt(b[n+m:]))
	return v, err == nil
}

func borrowArray(b []byte) (Value, bool) {
	var elems []Value
	for len(b) > 0 {
		if Kind(b[0]) == Array {
			return Value{}, false
		}
		e, rest, ok := borrowValue(b)
		if !ok {
			return Value{}, false
		}
		elems, b = append(elems, e), rest
	}
	return NewArray(elems), true
}

// AppendValue appends v in a form that describes itself, for spill files and the
// catalog: its run-time kind (1 byte) and, unless it is NULL, the length of its
// payload (a varint) and the payload.
func AppendValue(dst []byte, v Value) []byte {
	k := v.Kind()
	dst = append(dst, byte(k))
	switch {
	case k == Null:
		return dst
	case k.holdsBytes():
		return append(binary.AppendUvarint(dst, uint64(v.num)), v.Text()...)
	}
	at := len(dst)
	dst = appendPayload(append(dst, 0), v)
	size := len(dst) - at - 1
	var length [binary.MaxVarintLen64]byte
	n := binary.PutUvarint(length[:], uint64(size))
	if n > 1 {
		dst = append(dst, length[1:n]...)
		copy(dst[at+n:], dst[at+1:at+1+size])
	}
	copy(dst[at:], length[:n])
	return dst
}

// DecodeValue reads what AppendValue wrote at the start of src.
func DecodeValue(src []byte, arena *Arena) (v Value, rest []byte, err error) {
	v, rest, ok := borrowValue(src)
	if !ok {
		return Value{}, nil, sqlerr.Corrupt("malformed stored value")
	}
	return arena.Keep(v), rest, nil
}

func borrowValue(src []byte) (v Value, rest []byte, ok bool) {
	if len(src) == 0 {
		return Value{}, nil, false
	}
	k, src := Kind(src[0]), src[1:]
	if k == Null {
		return Value{}, src, true
	}
	size, n := binary.Uvarint(src)
	if n <= 0 || size > uint64(len(src)-n) {
		return Value{}, nil, false
	}
	v, ok = borrowPayload(src[n:n+int(size)], k)
	return v, src[n+int(size):], ok
}
