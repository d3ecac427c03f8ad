package value

import (
	"math"

	"modernc.org/mathutil"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// daysPerMonth is the length of a month wherever intervals are compared or scaled.
const daysPerMonth = 30

// IntervalOf returns an INTERVAL, or 22008 if a part is out of range.
func IntervalOf(months, days, nanos int64) (Value, error) {
	if magnitude(months) > maxIntervalMonths || days != int64(int32(days)) {
		return Value{}, intervalOverflow()
	}
	return NewInterval(Span{int32(months), int32(days), nanos}), nil
}

func intervalOverflow() error { return sqlerr.New(sqlerr.DatetimeOverflow, "interval out of range") }

// intervalLength returns what intervals are compared by: whole days, and the rest, which is not negative.
func (v Value) intervalLength() (days, nanos int64) {
	days, nanos = floorDivide(v.num, nanosPerDay)
	return days + v.high() + daysPerMonth*v.middle(), nanos
}

func floorDivide(n, unit int64) (quotient, remainder int64) {
	if quotient, remainder = n/unit, n%unit; remainder < 0 {
		return quotient - 1, remainder + unit
	}
	return quotient, remainder
}

func addIntervals(a, b Value) (Value, error) {
	nanos, overflow := mathutil.AddOverflowInt64(a.num, b.num)
	if overflow {
		return Value{}, intervalOverflow()
	}
	return IntervalOf(a.middle()+b.middle(), a.high()+b.high(), nanos)
}

// NegInterval returns -a.
func NegInterval(a Value) (Value, error) {
	if a.num == math.MinInt64 {
		return Value{}, intervalOverflow()
	}
	return IntervalOf(-a.middle(), -a.high(), -a.num)
}

// MulInterval returns a * f. Fractions of months spill into days, and of days into time.
func MulInterval(a Value, f float64) (Value, error) {
	if n, ok := floatToInt(f); ok && float64(n) == f && n == int64(int32(n)) {
		if nanos, overflow := multiply(a.num, n); !overflow {
			return IntervalOf(a.middle()*n, a.high()*n, nanos)
		}
	}
	return scaleInterval(a, func(part float64) float64 { return part * f })
}

// DivInterval returns a / f. Fractions spill as in MulInterval.
func DivInterval(a Value, f float64) (Value, error) {
	if f == 0 {
		return Value{}, divisionByZero()
	}
	return scaleInterval(a, func(part float64) float64 { return part / f })
}

// scaleInterval rounds to microseconds as PostgreSQL does, unless a is finer than that.
func scaleInterval(a Value, scale func(float64) float64) (Value, error) {
	toMillionths := func(f float64) float64 { return math.RoundToEven(f*1e6) / 1e6 }
	months, monthFraction := math.Modf(scale(float64(a.middle())))
	days, dayFraction := math.Modf(scale(float64(a.high())))
	spiltDays, spiltFraction := math.Modf(toMillionths(monthFraction * daysPerMonth))
	seconds := toMillionths((dayFraction + spiltFraction) * secondsPerDay)
	carried := math.Trunc(seconds / secondsPerDay)
	seconds -= carried * secondsPerDay

	tick := int64(1000)
	if a.num%tick != 0 {
		tick = 1
	}
	ticks, ticksFit := floatToInt(scale(float64(a.num/tick)) + seconds*float64(nanosPerSecond/tick))
	nanos, overflow := multiply(ticks, tick)
	wholeMonths, monthsFit := floatToInt(months)
	wholeDays, daysFit := floatToInt(days + spiltDays + carried)
	if !ticksFit || overflow || !monthsFit || !daysFit {
		return Value{}, intervalOverflow()
	}
	return IntervalOf(wholeMonths, wholeDays, nanos)
}
