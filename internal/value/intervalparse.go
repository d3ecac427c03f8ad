package value

import (
	"math"
	"strconv"
	"strings"

	"modernc.org/mathutil"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// intervalUnit is the length of a unit, in just one of an interval's three parts.
type intervalUnit struct{ months, days, nanos int64 }

var (
	yearUnit   = intervalUnit{months: 12}
	monthUnit  = intervalUnit{months: 1}
	weekUnit   = intervalUnit{days: 7}
	dayUnit    = intervalUnit{days: 1}
	hourUnit   = intervalUnit{nanos: nanosPerHour}
	minuteUnit = intervalUnit{nanos: nanosPerMinute}
	secondUnit = intervalUnit{nanos: nanosPerSecond}
)

var intervalUnits = func() map[string]intervalUnit {
	units := map[string]intervalUnit{}
	for unit, names := range map[intervalUnit]string{
		{months: 12000}: "millennium millennia millenniums mil mils",
		{months: 1200}:  "century centuries cent c",
		{months: 120}:   "decade decades dec decs",
		yearUnit:        "year years yr yrs y",
		monthUnit:       "month months mon mons",
		weekUnit:        "week weeks w",
		dayUnit:         "day days d",
		hourUnit:        "hour hours hr hrs h",
		minuteUnit:      "minute minutes min mins m",
		secondUnit:      "second seconds sec secs s",
		{nanos: 1e6}:    "millisecond milliseconds msecond mseconds msec msecs ms",
		{nanos: 1e3}:    "microsecond microseconds usecond useconds usec usecs us",
		{nanos: 1}:      "nanosecond nanoseconds nsec nsecs ns",
	} {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit
		}
	}
	return units
}()

// intervalFields lists what may follow INTERVAL in a type, with the least unit that
// each keeps. A Type's Spelling counts into it, so the order is stored in files.
var intervalFields = [...]struct {
	name  string
	least intervalUnit
}{
	{"year", yearUnit}, {"month", monthUnit}, {"day", dayUnit}, {"hour", hourUnit}, {"minute", minuteUnit}, {"second", secondUnit},
	{"year to month", monthUnit}, {"day to hour", hourUnit}, {"day to minute", minuteUnit}, {"day to second", secondUnit},
	{"hour to minute", minuteUnit}, {"hour to second", secondUnit}, {"minute to second", secondUnit},
}

// leastUnit returns the unit of a bare number in an interval of type t. Unless it is the second, anything finer is dropped.
func (t Type) leastUnit() intervalUnit {
	if !t.hasIntervalFields() {
		return secondUnit
	}
	return intervalFields[t.Spelling-spelledInterval].least
}

// intervalSum adds up the quantities of an interval literal.
type intervalSum struct {
	months, days, nanos int64
	overflow            bool
	given               []intervalUnit
}

// quantity is a number in an interval literal.
type quantity struct {
	negative bool
	whole    string
	fraction string
}

func cutQuantity(s string) (q quantity, rest string, ok bool) {
	rest, q.negative = cutSign(s)
	if q.whole, rest = cutDigits(trimSpace(rest)); strings.HasPrefix(rest, ".") {
		q.fraction, rest = cutDigits(rest[1:])
	}
	return q, rest, q.whole != "" || q.fraction != ""
}

func parseInterval(s string, t Type) (Value, error) {
	sum := intervalSum{given: make([]intervalUnit, 0, 8)}
	text := strings.ToLower(trimSpace(s))
	text, ago := strings.CutSuffix(text, "ago")
	var ok bool
	if iso, found := strings.CutPrefix(text, "p"); found {
		ok = sum.scanISO(iso)
	} else {
		ok = sum.scan(trimSpace(strings.TrimPrefix(text, "@")), t)
	}
	if !ok || len(sum.given) == 0 {
		return Value{}, invalidText(Interval, s)
	}
	v, err := IntervalOf(sum.months, sum.days, sum.nanos)
	if err != nil || sum.overflow {
		return Value{}, sqlerr.New(sqlerr.IntervalOverflow, "interval field value out of range: %s", excerpt(s))
	}
	if ago {
		return NegInterval(v)
	}
	return v, nil
}

// scan reads quantities with units, years-months and hours:minutes:seconds.
func (sum *intervalSum) scan(s string, t Type) bool {
	for s != "" {
		q, rest, ok := cutQuantity(s)
		if !ok {
			return false
		}
		switch next := trimSpace(rest); {
		case strings.HasPrefix(rest, ":"):
			rest, ok = sum.scanClock(q, rest, t)
		case len(rest) > 1 && rest[0] == '-' && isDigit(rest[1]):
			months := quantity{negative: q.negative}
			months.whole, rest = cutDigits(rest[1:])
			sum.overflow = sum.overflow || smallNumber(months.whole) > 11
			ok = q.fraction == "" && sum.add(q, yearUnit) && sum.add(months, monthUnit)
		case next == "":
			ok = sum.add(q, t.leastUnit())
		case isLetter(next[0]):
			rest = strings.TrimLeft(next, "abcdefghijklmnopqrstuvwxyz")
			unit, known := intervalUnits[next[:len(next)-len(rest)]]
			ok = known && sum.add(q, unit)
		default: // days, if the time of day follows
			_, after, _ := cutQuantity(next)
			ok = (strings.HasPrefix(after, ":") || after == "" && t.leastUnit() == hourUnit) && sum.add(q, dayUnit)
		}
		if !ok {
			return false
		}
		s = strings.TrimLeft(rest, ", \t\r\n")
	}
	return true
}

// scanClock reads the rest of h:m, h:m:s or m:s.f, of which first is the first number.
func (sum *intervalSum) scanClock(first quantity, s string, t Type) (rest string, ok bool) {
	parts := append(make([]quantity, 0, 3), first)
	for len(parts) < 3 && len(s) > 1 && s[0] == ':' && isDigit(s[1]) && parts[len(parts)-1].fraction == "" {
		var q quantity
		q, s, _ = cutQuantity(s[1:])
		q.negative = first.negative
		parts = append(parts, q)
	}
	switch {
	case len(parts) == 1:
		return "", false
	case len(parts) == 2 && (parts[1].fraction != "" || t.Base().Name() == "interval minute to second"):
		parts = []quantity{{}, parts[0], parts[1]}
	case len(parts) == 2:
		parts = append(parts, quantity{})
	}
	sum.overflow = sum.overflow || smallNumber(parts[1].whole) > 59 || smallNumber(parts[2].whole) > 60
	return s, sum.add(parts[0], hourUnit) && sum.add(parts[1], minuteUnit) && sum.add(parts[2], secondUnit)
}

// scanISO reads what follows the P of ISO 8601's P1Y2M3W4DT5H6M7S.
func (sum *intervalSum) scanISO(s string) bool {
	date, clock, _ := strings.Cut(s, "t")
	scan := func(s, letters string, units ...intervalUnit) bool {
		for s != "" {
			q, rest, ok := cutQuantity(s)
			if !ok || rest == "" {
				return false
			}
			if at := strings.IndexByte(letters, rest[0]); at < 0 || !sum.add(q, units[at]) {
				return false
			}
			s = rest[1:]
		}
		return true
	}
	date, clock = withISODesignators(date, "-", "ymd", 4), withISODesignators(clock, ":", "hms", 2)
	return scan(date, "ymwd", yearUnit, monthUnit, weekUnit, dayUnit) && scan(clock, "hms", hourUnit, minuteUnit, secondUnit)
}

// withISODesignators respells a half of ISO 8601's alternative form, P0001-02-03T04:05:06 or
// P00010203T040506, with a letter after each number. It returns any other text as it is.
func withISODesignators(s, separator, letters string, firstDigits int) string {
	if s == "" || !isDigit(s[0]) || strings.Trim(s, "0123456789."+separator) != "" {
		return s
	}
	parts := strings.SplitN(s, separator, len(letters))
	if digits, _ := cutDigits(s); len(parts) == 1 && len(digits) == firstDigits+4 {
		parts = []string{s[:firstDigits], s[firstDigits : firstDigits+2], s[firstDigits+2:]}
	}
	for i := range parts {
		parts[i] += letters[i : i+1]
	}
	return strings.Join(parts, "")
}

// add adds q units, unless the unit was given before. A fraction of a year rounds
// to months; any other spills into days and time.
func (sum *intervalSum) add(q quantity, unit intervalUnit) bool {
	for _, given := range sum.given {
		if given == unit {
			return false
		}
	}
	sum.given = append(sum.given, unit)

	whole, err := strconv.ParseInt("0"+q.whole, 10, 64)
	sum.overflow = sum.overflow || err != nil
	fraction, _ := strconv.ParseFloat("0."+q.fraction, 64)
	if q.negative {
		whole, fraction = -whole, -fraction
	}
	days, dayFraction := math.Modf(fraction * float64(unit.days))
	var months float64
	if unit == monthUnit {
		days, dayFraction = math.Modf(fraction * daysPerMonth)
	} else {
		months = math.RoundToEven(fraction * float64(unit.months))
	}
	nanos := math.RoundToEven(dayFraction*nanosPerDay + fraction*float64(unit.nanos))
	sum.accumulate(&sum.months, whole, unit.months, months)
	sum.accumulate(&sum.days, whole, unit.days, days)
	sum.accumulate(&sum.nanos, whole, unit.nanos, nanos)
	return true
}

func (sum *intervalSum) accumulate(part *int64, count, size int64, extra float64) {
	n, productOverflow := multiply(count, size)
	n, extraOverflow := mathutil.AddOverflowInt64(n, int64(extra))
	n, sumOverflow := mathutil.AddOverflowInt64(n, *part)
	*part, sum.overflow = n, sum.overflow || productOverflow || extraOverflow || sumOverflow
}
