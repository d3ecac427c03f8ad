package value

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// ParseNumber reads a numeric literal of SQL text. Its type is the first of
// INTEGER, BIGINT and NUMERIC that holds it.
func ParseNumber(s string) (Value, Type, error) {
	if !strings.ContainsAny(s, ".eE") {
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			if n == int64(int32(n)) {
				return NewInt(n), TypeOf(Int), nil
			}
			return NewInt(n), TypeOf(BigInt), nil
		}
	}
	v, err := ParseDecimal(s)
	return v, TypeOf(Decimal), err
}

// ParseDecimal reads digits with an optional sign, point and exponent, and keeps the scale that they show.
func ParseDecimal(s string) (Value, error) {
	rest, negative := cutSign(trimSpace(s))
	if isSpecialNumber(rest) {
		return Value{}, sqlerr.Unsupported("NaN or infinity as a numeric value")
	}
	whole, rest := cutDigits(rest)
	var fraction string
	if strings.HasPrefix(rest, ".") {
		fraction, rest = cutDigits(rest[1:])
	}
	if whole == "" && fraction == "" || rest != "" && rest[0]|0x20 != 'e' {
		return Value{}, invalidText(Decimal, s)
	}
	scale := int64(len(fraction))
	if rest != "" {
		exponent, err := strconv.ParseInt(rest[1:], 10, 32)
		if errors.Is(err, strconv.ErrSyntax) {
			return Value{}, invalidText(Decimal, s)
		}
		scale -= exponent // at its limit if it was out of range
	}
	if whole = strings.TrimLeft(whole, "0"); whole == "" {
		fraction = strings.TrimLeft(fraction, "0")
	}
	count := int64(len(whole) + len(fraction))
	switch {
	case scale > MaxDecimalDigits || count > 0 && count-scale > MaxDecimalDigits:
		return Value{}, decimalOverflow()
	case count == 0:
		return NewDecimal(0, int(max(scale, 0))), nil
	}
	digits := append(append(make([]byte, 0, 40), whole...), fraction...)
	for ; scale < 0; scale++ {
		digits = append(digits, '0')
	}
	return fromDigits(negative, digits, int(scale)), nil
}

func parseInt(s string, k Kind) (Value, error) {
	n, err := strconv.ParseInt(trimSpace(s), 10, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return Value{}, invalidText(k, s)
	case err != nil || CheckInt(n, k) != nil:
		return Value{}, textOutOfRange(k, s)
	}
	return NewInt(n), nil
}

func parseFloat(s string, k Kind) (Value, error) {
	trimmed := trimSpace(s)
	f, err := strconv.ParseFloat(trimmed, floatBits(k))
	if errors.Is(err, strconv.ErrSyntax) || strings.ContainsAny(trimmed, "_xX") {
		return Value{}, invalidText(k, s)
	}
	if f == 0 {
		if mantissa, _, _ := strings.Cut(strings.ToLower(trimmed), "e"); strings.ContainsAny(mantissa, "123456789") {
			err = strconv.ErrRange
		}
	}
	if err != nil {
		return Value{}, textOutOfRange(k, s)
	}
	return NewFloat(f), nil
}

func floatBits(k Kind) int {
	if k == Real {
		return 32
	}
	return 64
}

// appendFloat appends the shortest spelling that reads back, with an exponent where PostgreSQL uses one.
func appendFloat(dst []byte, f float64, k Kind) []byte {
	low, high := 1e-4, 1e15
	if k == Real {
		low, high = float64(float32(1e-4)), 1e6
	}
	switch size := math.Abs(f); {
	case math.IsInf(f, 1):
		return append(dst, "Infinity"...)
	case math.IsInf(f, -1):
		return append(dst, "-Infinity"...)
	case size >= high:
		return appendLargeFloat(dst, f, floatBits(k))
	case size != 0 && size < low:
		return strconv.AppendFloat(dst, f, 'e', -1, floatBits(k))
	}
	return strconv.AppendFloat(dst, f, 'f', -1, floatBits(k))
}

func isSpecialNumber(s string) bool {
	return s != "" && s[0] > '9' && (strings.EqualFold(s, "nan") || strings.EqualFold(s, "inf") || strings.EqualFold(s, "infinity"))
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

func trimSpace(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	for s != "" && isSpace(s[len(s)-1]) {
		s = s[:len(s)-1]
	}
	return s
}

func cutDigits(s string) (digits, rest string) {
	i := 0
	for i < len(s) && isDigit(s[i]) {
		i++
	}
	return s[:i], s[i:]
}

func cutSign(s string) (rest string, negative bool) {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[1:], s[0] == '-'
	}
	return s, false
}

func textOutOfRange(k Kind, s string) error {
	return sqlerr.New(sqlerr.NumericOutOfRange, "value %s is out of range for type %s", excerpt(s), k)
}
