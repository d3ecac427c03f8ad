package function

import (
	"math"
	"math/big"

	"github.com/cockroachdb/apd/v3"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func decimalFunctions() []scalarRow {
	return []scalarRow{
		strict("ceil ceiling(numeric) numeric", rounding(value.Ceiling)),
		strict("floor(numeric) numeric", rounding(value.Floor)),
		strict("round(numeric, int?) numeric", rounding(value.HalfAwayFromZero)),
		strict("trunc truncate(numeric, int?) numeric", rounding(value.TowardZero)),
		strict("sign(numeric) numeric", func(_ *Context, args []value.Value) (value.Value, error) {
			return value.NewDecimal(int64(value.DecimalSign(args[0])), 0), nil
		}),
		strict("div(numeric, numeric) numeric", binary(value.QuoDecimal)),
		strict("else gcd(numeric, numeric) numeric", binary(decimalCommonDivisor)),
		strict("else lcm(numeric, numeric) numeric", binary(decimalCommonMultiple)),
		strict("scale(numeric) int", func(_ *Context, args []value.Value) (value.Value, error) { return intResult(args[0].Scale()) }),
		strict("min_scale(numeric) int", func(_ *Context, args []value.Value) (value.Value, error) {
			return intResult(value.TrimDecimal(args[0]).Scale())
		}),
		strict("trim_scale(numeric) numeric", func(_ *Context, args []value.Value) (value.Value, error) {
			return value.TrimDecimal(args[0]), nil
		}),
		strict("sqrt(numeric) numeric", unary(decimalSquareRoot)),
		strict("exp(numeric) numeric", unary(decimalExp)),
		strict("ln log(numeric) numeric", unary(decimalLn)),
		strict("log10(numeric) numeric", unary(func(x value.Value) (value.Value, error) {
			return decimalLogarithm(value.NewDecimal(10, 0), x)
		})),
		strict("log(numeric, numeric) numeric", binary(decimalLogarithm)),
		strict("^ power pow(numeric, numeric) numeric", binary(decimalPower)),
		strict("factorial(bigint) numeric", unary(factorial)),
		strict("width_bucket(numeric, numeric, numeric, int) int", decimalWidthBucket),
	}
}

func clampScale(scale int64) int {
	return int(max(min(scale, value.MaxDecimalDigits), -value.MaxDecimalDigits-1))
}

func rounding(mode value.Rounding) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		return value.RoundDecimal(args[0], clampScale(int64(intOr(args, 1, 0))), mode)
	}
}

// decimalCommonDivisor returns the greatest common divisor, at the greater of the two scales.
func decimalCommonDivisor(a, b value.Value) (value.Value, error) {
	scale := max(a.Scale(), b.Scale())
	for value.DecimalSign(b) != 0 {
		remainder, err := value.ModDecimal(a, b)
		if err != nil {
			return null, err
		}
		a, b = b, remainder
	}
	return value.RoundDecimal(value.AbsDecimal(a), scale, value.TowardZero)
}

// decimalCommonMultiple returns the least common multiple, at the greater of the two scales.
func decimalCommonMultiple(a, b value.Value) (value.Value, error) {
	divisor, err := decimalCommonDivisor(a, b)
	if err != nil || value.DecimalSign(divisor) == 0 {
		return divisor, err
	}
	multiple, err := value.QuoDecimal(a, divisor)
	if err == nil {
		multiple, err = value.MulDecimal(multiple, b)
	}
	if err != nil {
		return null, err
	}
	return value.RoundDecimal(value.AbsDecimal(multiple), divisor.Scale(), value.TowardZero)
}

// significantDigits is how many digits an inexact result has at least. The
// scales below are chosen as PostgreSQL chooses them, so that results read the same.
const significantDigits = 16

// approximate rounds to scale what compute finds, whose leading digit is worth about 10^magnitude.
func approximate(magnitude, scale int, compute func(c *apd.Context, result *apd.Decimal) (apd.Condition, error)) (value.Value, error) {
	const guardDigits = 12
	scale = max(min(scale, value.MaxDecimalDigits), 0)
	switch {
	case magnitude > value.MaxDecimalDigits:
		return null, decimalOverflow()
	case magnitude < -scale-2:
		return value.NewDecimal(0, scale), nil
	}
	c := apd.BaseContext.WithPrecision(uint32(max(magnitude, 0) + scale + guardDigits))
	c.Rounding = apd.RoundHalfUp
	var result apd.Decimal
	_, err := compute(c, &result)
	if err == nil {
		_, err = c.Quantize(&result, &result, int32(-scale))
	}
	if err != nil {
		return null, decimalOverflow()
	}
	return value.DecimalFromApd(&result)
}

func decimalOverflow() error {
	return sqlerr.New(sqlerr.NumericOutOfRange, "value overflows numeric format")
}

// magnitudeOf returns the power of ten of the leading digit, or 0 for zero.
func magnitudeOf(d *apd.Decimal) int {
	if d.IsZero() {
		return 0
	}
	return int(d.NumDigits()) + int(d.Exponent) - 1
}

// roughLog10 returns log10|d| for a d that is not zero, even one outside the range of floats.
func roughLog10(d *apd.Decimal) float64 {
	var leading apd.Decimal
	leading.Abs(d).Exponent -= int32(magnitudeOf(d))
	f, _ := leading.Float64() // from 1 to 10, so it cannot fail
	return float64(magnitudeOf(d)) + math.Log10(f)
}

// roughMagnitude turns an estimate of log10 into a magnitude, without overflowing.
func roughMagnitude(log float64) int { return int(max(min(log, 1e6), -1e6)) }

// lnMagnitude estimates the magnitude of ln(x), for a positive x.
func lnMagnitude(x *apd.Decimal) int {
	if x.Cmp(apd.New(9, -1)) >= 0 && x.Cmp(apd.New(11, -1)) <= 0 {
		var excess apd.Decimal
		_, _ = apd.BaseContext.Sub(&excess, x, apd.New(1, 0)) // exact, so it cannot fail
		return magnitudeOf(&excess)
	}
	return int(math.Log10(math.Abs(roughLog10(x) * math.Ln10)))
}

func decimalSquareRoot(x value.Value) (value.Value, error) {
	groupsOfFour := magnitudeOf(x.Apd())>>2 + 1
	return squareRootAtScale(x, max(significantDigits-(2*groupsOfFour-1), x.Scale()))
}

func squareRootAtScale(x value.Value, scale int) (value.Value, error) {
	if value.DecimalSign(x) < 0 {
		return null, negativeSquareRoot()
	}
	d := x.Apd()
	// A root can lie as near to a half as x has digits, so it is computed to that many.
	magnitude := magnitudeOf(d)
	return approximate(max(magnitude, magnitude/2), scale, func(c *apd.Context, result *apd.Decimal) (apd.Condition, error) {
		return c.Sqrt(result, d)
	})
}

func decimalExp(x value.Value) (value.Value, error) {
	d := x.Apd()
	f, _ := d.Float64() // infinite when out of range, which serves
	magnitude := roughMagnitude(f * math.Log10E)
	return approximate(magnitude, max(significantDigits-magnitude, x.Scale()), func(c *apd.Context, result *apd.Decimal) (apd.Condition, error) {
		return c.Exp(result, d)
	})
}

func decimalLn(x value.Value) (value.Value, error) {
	if err := checkLogarithm(float64(value.DecimalSign(x))); err != nil {
		return null, err
	}
	d := x.Apd()
	magnitude := lnMagnitude(d)
	return approximate(magnitude, max(significantDigits-magnitude, x.Scale()), func(c *apd.Context, result *apd.Decimal) (apd.Condition, error) {
		return c.Ln(result, d)
	})
}

func decimalLogarithm(base, x value.Value) (value.Value, error) {
	if err := checkLogarithm(float64(min(value.DecimalSign(base), value.DecimalSign(x)))); err != nil {
		return null, err
	}
	if value.Equal(base, value.NewDecimal(1, 0)) {
		return null, sqlerr.New(sqlerr.DivisionByZero, "division by zero")
	}
	b, d := base.Apd(), x.Apd()
	magnitude := lnMagnitude(d) - lnMagnitude(b)
	scale := max(significantDigits-magnitude, base.Scale(), x.Scale())
	return approximate(magnitude, scale, func(c *apd.Context, result *apd.Decimal) (apd.Condition, error) {
		var divisor apd.Decimal
		steps := apd.MakeErrDecimal(c)
		steps.Quo(result, steps.Ln(result, d), steps.Ln(&divisor, b))
		return steps.Flags, steps.Err()
	})
}

func decimalPower(base, exponent value.Value) (value.Value, error) {
	whole := value.TrimDecimal(exponent).Scale() == 0
	sign := value.DecimalSign(base)
	if err := checkPower(float64(sign), float64(value.DecimalSign(exponent)), whole); err != nil {
		return null, err
	}
	b, e := base.Apd(), value.TrimDecimal(exponent).Apd()
	f, _ := e.Float64() // infinite when out of range, which serves
	magnitude := 0
	if sign != 0 && roughLog10(b) != 0 {
		magnitude = roughMagnitude(f * roughLog10(b))
	}
	small := whole && math.Abs(f) <= math.MaxInt32
	scale := max(significantDigits, base.Scale())
	if !small && sign == 0 {
		return value.NewDecimal(0, significantDigits), nil
	}
	if !small {
		scale = max(significantDigits-magnitude, base.Scale(), exponent.Scale())
	}
	return approximate(magnitude, scale, func(c *apd.Context, result *apd.Decimal) (apd.Condition, error) {
		if e.IsZero() {
			result.SetInt64(1)
			return 0, nil
		}
		return c.Pow(result, b, e)
	})
}

func factorial(n value.Value) (value.Value, error) {
	switch {
	case n.Int() < 0:
		return null, sqlerr.New(sqlerr.NumericOutOfRange, "factorial of a negative number is undefined")
	case n.Int() > value.MaxDecimalDigits:
		return null, decimalOverflow()
	}
	return value.ParseDecimal(new(big.Int).MulRange(1, n.Int()).String())
}

// decimalSteps chains exact arithmetic, keeping the first error.
type decimalSteps struct{ err error }

func (s *decimalSteps) do(op func(a, b value.Value) (value.Value, error), a, b value.Value) (result value.Value) {
	if s.err == nil {
		result, s.err = op(a, b)
	}
	return result
}

func decimalWidthBucket(_ *Context, args []value.Value) (value.Value, error) {
	x, from, to, count := args[0], args[1], args[2], args[3].Int()
	direction := value.Compare(to, from)
	switch {
	case count <= 0 || direction == 0:
		return null, invalidBuckets()
	case value.Compare(x, from) == -direction:
		return intResult(0)
	case value.Compare(x, to) != -direction:
		return checkedInt(count+1, nil, value.Int)
	}
	var s decimalSteps
	scaled := s.do(value.MulDecimal, s.do(value.SubDecimal, x, from), value.NewDecimal(count, 0))
	bucket := s.do(value.QuoDecimal, scaled, s.do(value.SubDecimal, to, from))
	if s.err != nil {
		return null, s.err
	}
	n, err := value.DecimalToInt(bucket)
	return value.NewInt(n + 1), err
}
