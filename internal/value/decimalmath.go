package value

import (
	"math"
	"math/bits"
	"strconv"

	"github.com/cockroachdb/apd/v3"
	"modernc.org/mathutil"
)

// AddDecimal returns a + b at the greater of their scales.
func AddDecimal(a, b Value) (Value, error) {
	if a.meta == b.meta && a.ptr == nil && b.ptr == nil {
		if sum, overflow := mathutil.AddOverflowInt64(a.num, b.num); !overflow {
			return Value{num: sum, meta: a.meta}, nil
		}
	}
	return checkedDecimal(addUnchecked(a, b))
}

func addUnchecked(a, b Value) Value {
	x, y, scale, ok := alignNarrow(a, b)
	if sum, overflow := mathutil.AddOverflowInt64(x, y); ok && !overflow {
		return NewDecimal(sum, scale)
	}
	var wideX, wideY, sum apd.BigInt
	return fromWide(sum.Add(a.wideAt(&wideX, scale), b.wideAt(&wideY, scale)), scale)
}

// SubDecimal returns a - b at the greater of their scales.
func SubDecimal(a, b Value) (Value, error) { return AddDecimal(a, NegDecimal(b)) }

// NegDecimal returns -a.
func NegDecimal(a Value) Value {
	if a.ptr == nil && a.num != math.MinInt64 {
		return Value{num: -a.num, meta: a.meta}
	}
	var scratch, negated apd.BigInt
	return fromWide(negated.Neg(a.coefficient(&scratch)), a.Scale())
}

// AbsDecimal returns the magnitude of a.
func AbsDecimal(a Value) Value {
	if DecimalSign(a) < 0 {
		return NegDecimal(a)
	}
	return a
}

// MulDecimal returns a * b at the sum of their scales.
func MulDecimal(a, b Value) (Value, error) {
	scale := a.Scale() + b.Scale()
	if a.ptr == nil && b.ptr == nil && scale <= MaxDecimalDigits {
		if product, overflow := multiply(a.num, b.num); !overflow {
			return NewDecimal(product, scale), nil
		}
	}
	var x, y, product apd.BigInt
	return checkedDecimal(fromWide(product.Mul(a.coefficient(&x), b.coefficient(&y)), scale))
}

// DivDecimal returns a / b, rounded at PostgreSQL's scale: enough for 16
// significant digits, and no less than that of either operand.
func DivDecimal(a, b Value) (Value, error) {
	// PostgreSQL estimates the quotient's size in groups of four digits.
	aWeight, aLead := leadingGroup(a)
	bWeight, bLead := leadingGroup(b)
	weight := aWeight - bWeight
	if aLead <= bLead {
		weight--
	}
	return divide(a, b, min(max(16-4*weight, a.Scale(), b.Scale()), MaxDecimalDigits), HalfAwayFromZero)
}

// leadingGroup returns the first digit of v in base 10,000, and the power that it stands for.
func leadingGroup(v Value) (weight, lead int) {
	if DecimalSign(v) == 0 {
		return 0, 0
	}
	var buffer [40]byte
	digits := append(v.appendMagnitude(buffer[:0]), "000"...)
	exponent := len(digits) - 3 - v.Scale() - 1
	lead, _ = strconv.Atoi(string(digits[:exponent&3+1]))
	return exponent >> 2, lead
}

// QuoDecimal returns a / b truncated to a whole number.
func QuoDecimal(a, b Value) (Value, error) { return divide(a, b, 0, TowardZero) }

// divide returns a / b at the given scale. The mode is HalfAwayFromZero or TowardZero.
func divide(a, b Value, scale int, mode Rounding) (Value, error) {
	if DecimalSign(b) == 0 {
		return Value{}, divisionByZero()
	}
	shift := scale + b.Scale() - a.Scale()
	if a.ptr == nil && b.ptr == nil && shift >= 0 && shift < len(powersOfTen) {
		divisor := magnitude(b.num)
		if high, low := bits.Mul64(magnitude(a.num), uint64(powersOfTen[shift])); high < divisor {
			if quotient, remainder := bits.Div64(high, low, divisor); quotient < math.MaxInt64 {
				n := int64(quotient)
				if mode == HalfAwayFromZero && remainder >= divisor-remainder {
					n++
				}
				if (a.num < 0) != (b.num < 0) {
					n = -n
				}
				return NewDecimal(n, scale), nil
			}
		}
	}
	var x, y, quotient apd.BigInt
	roundedQuotient(&quotient, a.wideAt(&x, a.Scale()+max(shift, 0)), b.wideAt(&y, b.Scale()+max(-shift, 0)), mode)
	return checkedDecimal(fromWide(&quotient, scale))
}

// ModDecimal returns the remainder of a / b, which has the sign of a.
func ModDecimal(a, b Value) (Value, error) {
	if DecimalSign(b) == 0 {
		return Value{}, divisionByZero()
	}
	x, y, scale, ok := alignNarrow(a, b)
	if ok {
		return NewDecimal(x%y, scale), nil
	}
	var wideX, wideY, remainder apd.BigInt
	return fromWide(remainder.Rem(a.wideAt(&wideX, scale), b.wideAt(&wideY, scale)), scale), nil
}

// Rounding says which way a Decimal goes when digits are dropped.
type Rounding uint8

// The roundings.
const (
	HalfAwayFromZero Rounding = iota
	TowardZero
	Floor
	Ceiling
)

// step returns what to add to a truncated quotient, given the sign of the part
// that was dropped and whether that was at least a half.
func (mode Rounding) step(sign int64, half bool) int64 {
	if mode == HalfAwayFromZero && half || mode == Floor && sign < 0 || mode == Ceiling && sign > 0 {
		return sign
	}
	return 0
}

func roundedQuotient(z, x, y *apd.BigInt, mode Rounding) {
	var remainder, twice, step apd.BigInt
	if z.QuoRem(x, y, &remainder); remainder.BitLen() > 0 {
		half := twice.Add(&remainder, &remainder).CmpAbs(y) >= 0
		z.Add(z, step.SetInt64(mode.step(int64(x.Sign()*y.Sign()), half)))
	}
}

// RoundDecimal returns a with scale digits after the point. A negative scale
// rounds to tens, hundreds and so on, and gives a whole number.
func RoundDecimal(a Value, scale int, mode Rounding) (Value, error) {
	return checkedDecimal(rescale(a, min(max(scale, -MaxDecimalDigits-1), MaxDecimalDigits), mode))
}

func rescale(a Value, scale int, mode Rounding) Value {
	drop := a.Scale() - scale
	var z, scratch, power apd.BigInt
	switch {
	case drop == 0:
		return a
	case drop < 0:
		if n, ok := a.narrowAt(scale); ok {
			return NewDecimal(n, scale)
		}
		return fromWide(a.wideAt(&z, scale), scale)
	case a.ptr == nil && drop < len(powersOfTen) && scale >= 0:
		unit := powersOfTen[drop]
		n, dropped := a.num/unit, a.num%unit
		if dropped != 0 {
			n += mode.step(dropped>>63|1, 2*magnitude(dropped) >= uint64(unit))
		}
		return NewDecimal(n, scale)
	}
	roundedQuotient(&z, a.coefficient(&scratch), widePowerOfTen(&power, drop), mode)
	if scale < 0 {
		z.Mul(&z, widePowerOfTen(&power, -scale))
	}
	return fromWide(&z, max(scale, 0))
}

// TrimDecimal returns a without trailing zeros after the point.
func TrimDecimal(a Value) Value {
	scale := a.Scale()
	if a.ptr != nil {
		digits := a.appendMagnitude(nil)
		for end := len(digits) - 1; scale > 0 && digits[end] == '0'; end-- {
			scale--
		}
		return rescale(a, scale, TowardZero)
	}
	n := a.num
	for scale > 0 && n%10 == 0 {
		n, scale = n/10, scale-1
	}
	return NewDecimal(n, scale)
}
