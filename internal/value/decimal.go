package value

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"unsafe"

	"github.com/cockroachdb/apd/v3"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A Decimal is a coefficient over a power of ten. The coefficient is "wide", an
// immutable *apd.BigInt, exactly when it does not fit an int64. There is no NaN
// and no infinity.

// MaxDecimalDigits is the most digits that a Decimal has on either side of its point.
const MaxDecimalDigits = 1000

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

func widePowerOfTen(z *apd.BigInt, n int) *apd.BigInt {
	const most = len(powersOfTen) - 1
	var factor apd.BigInt
	for z.SetInt64(powersOfTen[n%most]); n >= most; n -= most {
		z.Mul(z, factor.SetInt64(powersOfTen[most]))
	}
	return z
}

func (v Value) wide() *apd.BigInt { return (*apd.BigInt)(v.ptr) }

// coefficient returns the coefficient, which must not be changed. It may use scratch.
func (v Value) coefficient(scratch *apd.BigInt) *apd.BigInt {
	if v.ptr != nil {
		return v.wide()
	}
	return scratch.SetInt64(v.num)
}

// wideAt sets z to v times 10^scale, where scale is at least that of v.
func (v Value) wideAt(z *apd.BigInt, scale int) *apd.BigInt {
	var scratch, power apd.BigInt
	return z.Mul(v.coefficient(&scratch), widePowerOfTen(&power, scale-v.Scale()))
}

// narrowAt returns v times 10^scale if that fits an int64, where scale is at least that of v.
func (v Value) narrowAt(scale int) (int64, bool) {
	shift := scale - v.Scale()
	if v.ptr != nil || shift >= len(powersOfTen) {
		return 0, false
	}
	n, overflow := multiply(v.num, powersOfTen[shift])
	return n, !overflow
}

// fromWide returns a Decimal with a copy of the coefficient.
func fromWide(coefficient *apd.BigInt, scale int) Value {
	if coefficient.IsInt64() {
		return NewDecimal(coefficient.Int64(), scale)
	}
	v := NewDecimal(0, scale)
	v.ptr = unsafe.Pointer(new(apd.BigInt).Set(coefficient))
	return v
}

// fromDigits returns the Decimal whose coefficient has the given ASCII digits.
func fromDigits(negative bool, digits []byte, scale int) Value {
	if len(digits) < len(powersOfTen) {
		var n int64
		for _, c := range digits {
			n = 10*n + int64(c-'0')
		}
		if negative {
			n = -n
		}
		return NewDecimal(n, scale)
	}
	var coefficient apd.BigInt
	if coefficient.SetString(string(digits), 10); negative && coefficient.Sign() != 0 {
		coefficient.Neg(&coefficient)
	}
	return fromWide(&coefficient, scale)
}

// checkedDecimal brings a result within MaxDecimalDigits: by rounding after the point, by an error before it.
func checkedDecimal(v Value) (Value, error) {
	if v.Scale() > MaxDecimalDigits {
		v = rescale(v, MaxDecimalDigits, HalfAwayFromZero)
	}
	if v.ptr != nil && v.wide().BitLen() > 3*MaxDecimalDigits && v.digits()-v.Scale() > MaxDecimalDigits {
		return Value{}, decimalOverflow()
	}
	return v, nil
}

func decimalOverflow() error {
	return sqlerr.New(sqlerr.NumericOutOfRange, "value overflows numeric format: the limit is %d digits on each side of the point", MaxDecimalDigits)
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// digits returns the number of digits in the coefficient: none for zero.
func (v Value) digits() int {
	if v.ptr != nil {
		return int(apd.NumDigits(new(apd.BigInt).Abs(v.wide())))
	}
	m := magnitude(v.num)
	n := bits.Len64(m) * 1233 >> 12 // 1233/4096 is just under log10(2)
	if n < len(powersOfTen) && m >= uint64(powersOfTen[n]) {
		n++
	}
	return n
}

// appendMagnitude appends the digits of the coefficient.
func (v Value) appendMagnitude(dst []byte) []byte {
	if v.ptr == nil {
		return strconv.AppendUint(dst, magnitude(v.num), 10)
	}
	digits := v.wide().String()
	if digits[0] == '-' {
		digits = digits[1:]
	}
	return append(dst, digits...)
}

func appendDecimal(dst []byte, v Value) []byte {
	if DecimalSign(v) < 0 {
		dst = append(dst, '-')
	}
	var buffer [40]byte
	digits := v.appendMagnitude(buffer[:0])
	whole := len(digits) - v.Scale()
	switch {
	case whole == len(digits):
		return append(dst, digits...)
	case whole > 0:
		return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
	}
	for dst = append(dst, "0."...); whole < 0; whole++ {
		dst = append(dst, '0')
	}
	return append(dst, digits...)
}

// DecimalSign returns -1, 0 or 1.
func DecimalSign(a Value) int {
	if a.ptr != nil {
		return a.wide().Sign()
	}
	return cmp.Compare(a.num, 0)
}

// compareDecimals is Compare for two decimals.
func compareDecimals(a, b Value) int {
	if a.meta == b.meta && a.ptr == nil && b.ptr == nil {
		return cmp.Compare(a.num, b.num)
	}
	x, y, scale, ok := alignNarrow(a, b)
	if ok {
		return cmp.Compare(x, y)
	}
	var wideX, wideY apd.BigInt
	return a.wideAt(&wideX, scale).Cmp(b.wideAt(&wideY, scale))
}

// alignNarrow returns the greater of the two scales and, if they fit, both coefficients at it.
func alignNarrow(a, b Value) (x, y int64, scale int, ok bool) {
	if a.Scale() < b.Scale() {
		x, ok = a.narrowAt(b.Scale())
		return x, b.num, b.Scale(), ok && b.ptr == nil
	}
	y, ok = b.narrowAt(a.Scale())
	return a.num, y, a.Scale(), ok && a.ptr == nil
}

// DecimalFromFloat returns the decimal with the fewest digits that reads back as f.
func DecimalFromFloat(f float64) (Value, error) { return decimalFromFloat(f, -1, 64) }

// decimalFromFloat rounds f to 1 + precision significant digits, or to the shortest spelling for -1.
func decimalFromFloat(f float64, precision, bitSize int) (Value, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return Value{}, sqlerr.Unsupported("NaN or infinity as a numeric value")
	}
	var buffer [32]byte
	v, err := ParseDecimal(string(strconv.AppendFloat(buffer[:0], f, 'e', precision, bitSize)))
	return TrimDecimal(v), err
}

// DecimalFromApd returns a copy of d, at the scale that d has.
func DecimalFromApd(d *apd.Decimal) (Value, error) {
	if d.Form != apd.Finite {
		return Value{}, sqlerr.Unsupported("NaN or infinity as a numeric value")
	}
	var coefficient, power apd.BigInt
	if coefficient.Set(&d.Coeff); d.Negative && !d.IsZero() {
		coefficient.Neg(&coefficient)
	}
	scale := -int(d.Exponent)
	switch {
	case d.IsZero() || int64(scale)-d.NumDigits() > MaxDecimalDigits:
		return NewDecimal(0, min(max(scale, 0), MaxDecimalDigits)), nil
	case scale < -MaxDecimalDigits:
		return Value{}, decimalOverflow()
	case scale < 0:
		coefficient.Mul(&coefficient, widePowerOfTen(&power, -scale))
	}
	return checkedDecimal(fromWide(&coefficient, max(scale, 0)))
}

// Apd returns a Decimal as a fresh apd.Decimal.
func (v Value) Apd() *apd.Decimal {
	var scratch apd.BigInt
	return apd.NewWithBigInt(v.coefficient(&scratch), int32(-v.Scale()))
}

// DecimalToFloat returns the float nearest to a, or 22003 if a is beyond the range of floats.
func DecimalToFloat(a Value) (float64, error) {
	f := a.nearestFloat()
	if math.IsInf(f, 0) || f == 0 && DecimalSign(a) != 0 {
		return 0, outOfRange(Double)
	}
	return f, nil
}

// nearestFloat converts a number of any kind.
func (v Value) nearestFloat() float64 {
	switch {
	case v.Kind() == Double:
		return v.Float()
	case v.ptr == nil && (v.Scale() == 0 || magnitude(v.num) <= 1<<53 && v.Scale() < len(powersOfTen)):
		return float64(v.num) / float64(powersOfTen[v.Scale()]) // one rounding only
	}
	f, _ := strconv.ParseFloat(string(appendDecimal(nil, v)), 64) // an overflow gives an infinity
	return f
}

// DecimalToInt returns a rounded half away from zero, or 22003 past 64 bits.
func DecimalToInt(a Value) (int64, error) {
	whole := rescale(a, 0, HalfAwayFromZero)
	return checkedInt(whole.num, whole.ptr != nil)
}
