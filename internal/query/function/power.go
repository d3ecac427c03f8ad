package function

import "math"

// doubleDouble is a number of about 106 bits, as the sum of a float and a far smaller one.
type doubleDouble struct{ high, low float64 }

var preciseLn2 = doubleDouble{math.Ln2, 2.3190468138462996e-17}

// renormalized returns the sum of two floats, of which the first is the larger or zero.
func renormalized(high, low float64) doubleDouble {
	sum := high + low
	return doubleDouble{sum, low - (sum - high)}
}

func (a doubleDouble) plus(b doubleDouble) doubleDouble {
	sum := a.high + b.high
	part := sum - a.high
	return renormalized(sum, (a.high-(sum-part))+(b.high-part)+a.low+b.low)
}

func (a doubleDouble) times(b doubleDouble) doubleDouble {
	product := float64(a.high * b.high) // the conversion keeps the compiler from fusing it into a sum
	return renormalized(product, math.FMA(a.high, b.high, -product)+a.high*b.low+a.low*b.high)
}

func (a doubleDouble) over(b doubleDouble) doubleDouble {
	quotient := a.high / b.high
	return renormalized(quotient, a.plus(b.times(doubleDouble{high: -quotient})).high/b.high)
}

// preciseLn returns the logarithm of a positive, finite x by the series of 2 atanh((m-1)/(m+1)), for x's mantissa m.
func preciseLn(x float64) doubleDouble {
	m, exponent := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, exponent = 2*m, exponent-1
	}
	one := doubleDouble{high: 1}
	z := doubleDouble{high: m - 1}.over(one.plus(doubleDouble{high: m}))
	square, sum := z.times(z), doubleDouble{}
	for n := 31.0; n > 0; n -= 2 {
		inverse := 1 / n
		sum = sum.times(square).plus(doubleDouble{inverse, math.FMA(-inverse, n, 1) * inverse})
	}
	return sum.times(z.plus(z)).plus(preciseLn2.times(doubleDouble{high: float64(exponent)}))
}

// preciseExp returns the float nearest to e^x, by the series for what is left of x after a multiple of ln 2.
func preciseExp(x doubleDouble) float64 {
	twos := math.Round(x.high / math.Ln2)
	rest, one := x.plus(preciseLn2.times(doubleDouble{high: -twos})), doubleDouble{high: 1}
	sum := one
	for n := 18.0; n > 0; n-- {
		inverse := 1 / n
		sum = one.plus(sum.times(rest.times(doubleDouble{inverse, math.FMA(-inverse, n, 1) * inverse})))
	}
	return math.Ldexp(sum.high, int(twos))
}

// roundedPower returns base^exponent, correctly rounded in all but the rarest cases, where math.Pow
// is wrong in its last two or three digits. Both are finite, base is not 0, and a negative base has a whole exponent.
func roundedPower(base, exponent float64) float64 {
	size, sign := math.Abs(base), 1.0
	if base < 0 && math.Mod(exponent, 2) != 0 {
		sign = -1
	}
	const maxLogarithm, maxQuickExponent = 800, 64
	switch logarithm := math.Abs(exponent * ln(size)); {
	case exponent == 2 || exponent == 0.5 || exponent == 0 || size == 1:
		return math.Pow(base, exponent) // which rounds once
	case logarithm > maxLogarithm:
		return sign * math.Exp(exponent*ln(size))
	case exponent > 0 && exponent <= maxQuickExponent && exponent == math.Floor(exponent) && logarithm < maxLogarithm/2:
		power, factor := doubleDouble{high: 1}, doubleDouble{high: size}
		for n := int(exponent); n > 1; n, factor = n/2, factor.times(factor) {
			if n%2 == 1 {
				power = power.times(factor)
			}
		}
		return sign * power.times(factor).high
	}
	return sign * preciseExp(preciseLn(size).times(doubleDouble{high: exponent}))
}
