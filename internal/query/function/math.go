package function

import (
	"math"
	"math/rand/v2"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func mathFunctions() []scalarRow {
	const radiansPerDegree = math.Pi / 180
	return []scalarRow{
		strict("ceil ceiling(double) double", floatFunction(math.Ceil)),
		strict("floor(double) double", floatFunction(math.Floor)),
		strict("round(double) double", floatFunction(math.RoundToEven)),
		strict("trunc truncate(double) double", floatFunction(math.Trunc)),
		strict("else round(double, int) double", roundingFloat(value.HalfAwayFromZero)),
		strict("else trunc truncate(double, int) double", roundingFloat(value.TowardZero)),
		strict("sign(double) double", floatFunction(floatSign)),
		strict("sqrt(double) double", floatSquareRoot),
		strict("cbrt(double) double", floatFunction(math.Cbrt)),
		strict("exp(double) double", floatExp),
		strict("ln log(double) double", floatLogarithm(ln)),
		strict("log10(double) double", floatLogarithm(log10)),
		strict("^ power pow(double, double) double", floatPower),
		strict("else log(double, double) double", floatLogarithmInBase),
		strict("pi() double", constant(value.NewFloat(math.Pi))),
		strict("degrees(double) double", floatFunction(func(x float64) float64 { return x / radiansPerDegree })),
		strict("radians(double) double", floatFunction(func(x float64) float64 { return x * radiansPerDegree })),
		strict("sin(double) double", floatFunction(math.Sin)),
		strict("cos(double) double", floatFunction(math.Cos)),
		strict("tan(double) double", floatFunction(math.Tan)),
		strict("cot(double) double", floatFunction(func(x float64) float64 { return 1 / math.Tan(x) })),
		strict("asin(double) double", floatFunction(math.Asin)),
		strict("acos(double) double", floatFunction(math.Acos)),
		strict("atan(double) double", floatFunction(math.Atan)),
		strict("atan2(double, double) double", func(_ *Context, args []value.Value) (value.Value, error) {
			return value.NewFloat(math.Atan2(args[0].Float(), args[1].Float())), nil
		}),
		strict("sinh(double) double", hyperbolic(math.Sinh)),
		strict("cosh(double) double", hyperbolic(math.Cosh)),
		strict("tanh(double) double", floatFunction(math.Tanh)),
		strict("asinh(double) double", floatFunction(math.Asinh)),
		strict("acosh(double) double", floatFunction(math.Acosh)),
		strict("atanh(double) double", floatFunction(math.Atanh)),
		bound("gcd(integer, integer) integer", arithmetic(greatestCommonDivisor, nil, nil)),
		bound("lcm(integer, integer) integer", arithmetic(leastCommonMultiple, nil, nil)),
		strict("width_bucket(double, double, double, int) int", widthBucket),
		strict("random rand() double", func(*Context, []value.Value) (value.Value, error) {
			return value.NewFloat(rand.Float64()), nil
		}).volatile(),
	}
}

// floatFunction reports an argument outside f's domain, which f shows by returning NaN.
func floatFunction(f func(float64) float64) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		x := args[0].Float()
		y := f(x)
		if math.IsNaN(y) && !math.IsNaN(x) {
			return null, sqlerr.New(sqlerr.NumericOutOfRange, "input is out of range")
		}
		return value.NewFloat(y), nil
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func floatSign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return 0
	}
	return math.Copysign(1, x)
}

// roundingFloat rounds the shortest decimal spelling, so that 2.675 goes up as it reads.
func roundingFloat(mode value.Rounding) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		if !isFinite(args[0].Float()) {
			return args[0], nil
		}
		d, err := value.DecimalFromFloat(args[0].Float())
		if err == nil {
			d, err = value.RoundDecimal(d, min(clampScale(args[1].Int()), d.Scale()), mode)
		}
		if err != nil {
			return null, err
		}
		f, err := value.DecimalToFloat(d)
		return value.NewFloat(f), err
	}
}

func negativeSquareRoot() error {
	return sqlerr.New(sqlerr.InvalidPowerArgument, "cannot take square root of a negative number")
}

func floatSquareRoot(_ *Context, args []value.Value) (value.Value, error) {
	if args[0].Float() < 0 {
		return null, negativeSquareRoot()
	}
	return value.NewFloat(math.Sqrt(args[0].Float())), nil
}

// checkedGrowth checks the result of an exponential of finite arguments for overflow and
// underflow. The exact result is never 0.
func checkedGrowth(y float64) (value.Value, error) {
	switch {
	case math.IsInf(y, 0):
		return null, sqlerr.New(sqlerr.NumericOutOfRange, "value out of range: overflow")
	case y == 0:
		return null, sqlerr.New(sqlerr.NumericOutOfRange, "value out of range: underflow")
	}
	return value.NewFloat(y), nil
}

func floatExp(_ *Context, args []value.Value) (value.Value, error) {
	x := args[0].Float()
	if !isFinite(x) {
		return value.NewFloat(math.Exp(x)), nil
	}
	return checkedGrowth(math.Exp(x))
}

// checkLogarithm refuses the logarithm of zero or of a negative number. Only the sign of its argument counts.
func checkLogarithm(sign float64) error {
	switch {
	case sign == 0:
		return sqlerr.New(sqlerr.InvalidLogarithmArgument, "cannot take logarithm of zero")
	case sign < 0:
		return sqlerr.New(sqlerr.InvalidLogarithmArgument, "cannot take logarithm of a negative number")
	}
	return nil
}

func floatLogarithm(log func(float64) float64) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		return value.NewFloat(log(args[0].Float())), checkLogarithm(args[0].Float())
	}
}

// ln is math.Log, which on some processors is wrong for the subnormal numbers.
func ln(x float64) float64 {
	if x < 0x1p-1022 {
		return math.Log(x*0x1p64) - 64*math.Ln2
	}
	return math.Log(x)
}

// hyperbolic extends math.Sinh or math.Cosh to the arguments whose result is finite although their exponential is not.
func hyperbolic(f func(float64) float64) Func {
	return floatFunction(func(x float64) float64 {
		y := f(x)
		if math.IsInf(y, 0) {
			root := math.Exp(math.Abs(x) / 2)
			return math.Copysign(root/2*root, y)
		}
		return y
	})
}

// log10 is exact for the powers of ten, which math.Log10 is not.
func log10(x float64) float64 {
	y := ln(x) * math.Log10E
	if whole := math.Round(y); isFinite(y) && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

func floatLogarithmInBase(_ *Context, args []value.Value) (value.Value, error) {
	base, x := args[0].Float(), args[1].Float()
	if err := checkLogarithm(min(base, x)); err != nil {
		return null, err
	}
	y, err := value.DivFloat(math.Log2(x), math.Log2(base))
	return value.NewFloat(y), err
}

func checkPower(baseSign, exponentSign float64, wholeExponent bool) error {
	switch {
	case baseSign == 0 && exponentSign < 0:
		return sqlerr.New(sqlerr.InvalidPowerArgument, "zero raised to a negative power is undefined")
	case baseSign < 0 && !wholeExponent:
		return sqlerr.New(sqlerr.InvalidPowerArgument, "a negative number raised to a non-integer power yields a complex result")
	}
	return nil
}

func floatPower(_ *Context, args []value.Value) (value.Value, error) {
	base, exponent := args[0].Float(), args[1].Float()
	if err := checkPower(base, exponent, exponent == math.Floor(exponent) || math.IsNaN(exponent)); err != nil {
		return null, err
	}
	if base == 0 || !isFinite(base) || !isFinite(exponent) {
		return value.NewFloat(math.Pow(base, exponent)), nil
	}
	return checkedGrowth(roundedPower(base, exponent))
}

func absInt(n int64) (int64, error) {
	if n < 0 {
		return value.NegInt(n)
	}
	return n, nil
}

func greatestCommonDivisor(a, b int64) (int64, error) {
	for b != 0 {
		a, b = b, a%b
	}
	return absInt(a)
}

func leastCommonMultiple(a, b int64) (int64, error) {
	if a == 0 || b == 0 {
		return 0, nil
	}
	divisor, err := greatestCommonDivisor(a, b)
	if err != nil {
		return 0, err
	}
	multiple, err := value.MulInt(a/divisor, b)
	if err != nil {
		return 0, err
	}
	return absInt(multiple)
}

func invalidBuckets() error {
	return sqlerr.New("2201G", "width_bucket needs a positive count, finite bounds that differ, and an operand that is a number")
}

func widthBucket(_ *Context, args []value.Value) (value.Value, error) {
	x, from, to, count := args[0].Float(), args[1].Float(), args[2].Float(), args[3].Int()
	if count <= 0 || from == to || math.IsNaN(x) || !isFinite(from) || !isFinite(to) {
		return null, invalidBuckets()
	}
	if from > to {
		x, from, to = -x, -from, -to
	}
	switch {
	case x < from:
		return intResult(0)
	case x >= to:
		return checkedInt(count+1, nil, value.Int)
	}
	const shrink = 0x1p-40 // a power of two, to keep the product finite without rounding
	scale := 1.0
	if math.IsInf(float64(count)*(to-from), 0) {
		scale = shrink
	}
	return value.NewInt(min(int64(float64(count)*(x*scale-from*scale)/(to*scale-from*scale))+1, count)), nil
}
