package value

import (
	"math"

	"modernc.org/mathutil"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// IntRange returns the least and greatest values of the integer kind k.
func IntRange(k Kind) (low, high int64) {
	high = math.MaxInt64 >> (64 - 8<<((k-TinyInt)&3))
	return ^high, high
}

// CheckInt returns 22003 unless n fits the integer kind k.
func CheckInt(n int64, k Kind) error {
	if low, high := IntRange(k); n < low || n > high {
		return outOfRange(k)
	}
	return nil
}

// AddInt returns a + b, or 22003 past 64 bits.
func AddInt(a, b int64) (int64, error) { return checkedInt(mathutil.AddOverflowInt64(a, b)) }

// SubInt returns a - b, or 22003 past 64 bits.
func SubInt(a, b int64) (int64, error) { return checkedInt(mathutil.SubOverflowInt64(a, b)) }

// MulInt returns a * b, or 22003 past 64 bits.
func MulInt(a, b int64) (int64, error) { return checkedInt(multiply(a, b)) }

// DivInt returns a / b, truncated.
func DivInt(a, b int64) (int64, error) {
	switch b {
	case 0:
		return 0, divisionByZero()
	case -1:
		return NegInt(a)
	}
	return a / b, nil
}

// ModInt returns the remainder of a / b, which has the sign of a.
func ModInt(a, b int64) (int64, error) {
	if b == 0 {
		return 0, divisionByZero()
	}
	return a % b, nil
}

// NegInt returns -a, or 22003 past 64 bits.
func NegInt(a int64) (int64, error) { return checkedInt(-a, a == math.MinInt64) }

func checkedInt(n int64, overflow bool) (int64, error) {
	if overflow {
		return 0, outOfRange(BigInt)
	}
	return n, nil
}

// multiply returns the product and whether it overflowed. Small factors, which are common, skip the full overflow check.
func multiply(a, b int64) (product int64, overflow bool) {
	if a == int64(int32(a)) && b == int64(int32(b)) {
		return a * b, false
	}
	return mathutil.MulOverflowInt64(a, b)
}

// AddFloat returns a + b, or 22003 if finite operands give an infinity.
func AddFloat(a, b float64) (float64, error) { return checkedFloat(a+b, a, b) }

// SubFloat returns a - b, or 22003 if finite operands give an infinity.
func SubFloat(a, b float64) (float64, error) { return checkedFloat(a-b, a, b) }

// MulFloat returns a * b, or 22003 on overflow or underflow to zero.
func MulFloat(a, b float64) (float64, error) {
	product := a * b
	if product == 0 && a != 0 && b != 0 {
		return 0, floatRangeError("underflow")
	}
	return checkedFloat(product, a, b)
}

// DivFloat returns a / b, 22012 if b is zero, or 22003 on overflow or underflow to zero.
func DivFloat(a, b float64) (float64, error) {
	if b == 0 && !math.IsNaN(a) {
		return 0, divisionByZero()
	}
	quotient := a / b
	if quotient == 0 && a != 0 && !math.IsInf(b, 0) {
		return 0, floatRangeError("underflow")
	}
	return checkedFloat(quotient, a, b)
}

// RoundToReal returns the REAL nearest to f, or 22003 on overflow or underflow to zero.
func RoundToReal(f float64) (float64, error) {
	rounded := float64(float32(f))
	if rounded == 0 && f != 0 {
		return 0, floatRangeError("underflow")
	}
	return checkedFloat(rounded, f, f)
}

func checkedFloat(result, a, b float64) (float64, error) {
	if math.IsInf(result, 0) && !math.IsInf(a, 0) && !math.IsInf(b, 0) {
		return 0, floatRangeError("overflow")
	}
	return result, nil
}

// floatToInt rounds halves to even, as PostgreSQL does for floats.
func floatToInt(f float64) (int64, bool) {
	f = math.RoundToEven(f)
	return int64(f), f >= -(1<<63) && f < 1<<63
}

func floatRangeError(direction string) error {
	return sqlerr.New(sqlerr.NumericOutOfRange, "value out of range: %s", direction)
}

func outOfRange(k Kind) error { return sqlerr.New(sqlerr.NumericOutOfRange, "%s out of range", k) }

func divisionByZero() error { return sqlerr.New(sqlerr.DivisionByZero, "division by zero") }
