package value

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Compare returns -1, 0 or 1 as a is below, equal to or above b. They are of one
// run-time kind, or both numbers. NULL equals NULL and is above all else.
func Compare(a, b Value) int {
	k := a.Kind()
	if k != b.Kind() {
		return compareMixed(a, b)
	}
	switch k {
	case Double:
		return CompareFloats(a.Float(), b.Float())
	case Decimal:
		return compareDecimals(a, b)
	case Text, Bytes, UUID, JSON:
		return compareStrings(a, b)
	case Timestamp, TimestampTZ:
		return compareTimestamps(a, b)
	case Interval:
		return compareIntervals(a, b)
	case JSONB:
		return compareDocuments(a, b)
	case Array:
		return slices.CompareFunc(a.Elements(), b.Elements(), Compare)
	}
	return compareInts(a, b)
}

// Comparator returns Compare specialised for values of kind k that are not NULL.
func Comparator(k Kind) func(a, b Value) int {
	switch k.Runtime() {
	case Bool, BigInt, Date, Time, Enum:
		return compareInts
	case Double:
		return func(a, b Value) int { return CompareFloats(a.Float(), b.Float()) }
	case Decimal:
		return compareDecimals
	case Text, Bytes, UUID, JSON:
		return compareStrings
	case Timestamp, TimestampTZ:
		return compareTimestamps
	}
	return Compare
}

// Equal reports whether Compare would return 0.
func Equal(a, b Value) bool {
	if a.meta == b.meta {
		switch a.Kind() {
		case Null, Bool, BigInt, Date, Time, Enum, Timestamp, TimestampTZ:
			return a.num == b.num
		case Text, Bytes, UUID, JSON:
			return a.Text() == b.Text()
		}
	}
	return Compare(a, b) == 0
}

// Identical reports whether a and b are the same in every way: 1.0 is not 1.00, nor -0 0.
func Identical(a, b Value) bool {
	switch k := a.Kind(); {
	case a.meta != b.meta:
		return false
	case k.holdsBytes():
		return a.Text() == b.Text()
	case k == Decimal:
		return compareDecimals(a, b) == 0
	case k == Array:
		return slices.EqualFunc(a.Elements(), b.Elements(), Identical)
	}
	return a.num == b.num
}

// CompareFloats orders floats with NaN equal to itself and above infinity.
func CompareFloats(a, b float64) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	case a == b:
		return 0
	case !math.IsNaN(a):
		return -1
	case !math.IsNaN(b):
		return 1
	}
	return 0
}

func compareInts(a, b Value) int { return cmp.Compare(a.num, b.num) }

func compareStrings(a, b Value) int { return strings.Compare(a.Text(), b.Text()) }

func compareTimestamps(a, b Value) int {
	if a.num != b.num {
		return cmp.Compare(a.num, b.num)
	}
	return cmp.Compare(a.high(), b.high())
}

func compareIntervals(a, b Value) int {
	aDays, aNanos := a.intervalLength()
	bDays, bNanos := b.intervalLength()
	return cmp.Or(cmp.Compare(aDays, bDays), cmp.Compare(aNanos, bNanos))
}

func compareDocuments(a, b Value) int {
	if a.Text() == b.Text() {
		return 0
	}
	return strings.Compare(documentKey(a), documentKey(b))
}

// compareMixed orders values of different kinds. As in PostgreSQL, a number
// compared with a float becomes a float.
func compareMixed(a, b Value) int {
	ak, bk := a.Kind(), b.Kind()
	switch {
	case ak == Null:
		return 1
	case bk == Null:
		return -1
	case !ak.IsNumeric() || !bk.IsNumeric():
		return cmp.Compare(ak, bk)
	case ak == Double || bk == Double:
		return CompareFloats(a.nearestFloat(), b.nearestFloat())
	}
	return compareDecimals(a, b) // an integer reads as a decimal of scale 0
}
