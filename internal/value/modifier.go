package value

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// fit makes v, which is NULL or of t's run-time kind, a value of type t as an
// assignment does: it rounds to t's precision or scale, and returns 22003 for a
// number and 22001 for a string that is too large.
func fit(v Value, t Type) (Value, error) {
	if v.IsNull() {
		return v, nil
	}
	switch t.Kind {
	case TinyInt, SmallInt, Int:
		return v, CheckInt(v.num, t.Kind)
	case BigInt:
		if t.isUnsigned() {
			return fitUnsigned(v, t)
		}
	case Real:
		f, err := RoundToReal(v.Float())
		return NewFloat(f), err
	case Decimal:
		if t.Length > 0 {
			return fitDecimal(v, t)
		}
	case Text:
		return fitText(v, t, false)
	case Bytes:
		if t.Length > 0 && v.num > int64(t.Length) {
			return Value{}, tooLong(t)
		}
	case Time:
		return NewTime(roundNanos(v.num, t)), nil
	case Timestamp, TimestampTZ:
		if t.HasScale {
			return checkedTimestamp(t.Kind, v.num, roundNanos(v.high(), t))
		}
	case Interval:
		return fitInterval(v, t)
	case Array:
		if elem := t.Element(); elem.narrows() {
			return mapElements(v, func(e Value) (Value, error) { return fit(e, elem) })
		}
	}
	return v, nil
}

// narrows reports whether fit can change or refuse a value for t, which is not an array.
func (t Type) narrows() bool {
	return t.Length > 0 || t.HasScale || t.Kind != t.Kind.Runtime() || t.dropsBlanks() || t.Spelling >= spelledInterval
}

func fitDecimal(v Value, t Type) (Value, error) {
	v = rescale(v, int(t.Scale), HalfAwayFromZero)
	whole := int(t.Length) - int(t.Scale)
	if digits := v.digits(); digits > 0 && digits-v.Scale() > whole {
		e := sqlerr.New(sqlerr.NumericOutOfRange, "numeric field overflow")
		e.Detail = fmt.Sprintf("a field with precision %d, scale %d must round to an absolute value less than 10^%d", t.Length, t.Scale, whole)
		return Value{}, e
	}
	return v, nil
}

// fitText drops blanks past t's length. Other characters there are an error unless truncate is set.
func fitText(v Value, t Type, truncate bool) (Value, error) {
	s := v.Text()
	if t.Length > 0 && len(s) > int(t.Length) {
		room := t.Length
		for at := range s {
			if room--; room >= 0 {
				continue
			}
			if !truncate && strings.TrimLeft(s[at:], " ") != "" {
				return Value{}, tooLong(t)
			}
			s = s[:at]
			break
		}
	}
	if t.dropsBlanks() {
		s = strings.TrimRight(s, " ")
	} else if t.Spelling >= SpelledOID {
		s = fitSystemText(s, t, truncate)
	}
	return NewText(s), nil
}

func tooLong(t Type) error {
	return sqlerr.New(sqlerr.StringTooLong, "value too long for type %s", t.Base())
}

// roundNanos rounds half away from zero to t's digits of a second. The result wraps if it overflows.
func roundNanos(nanos int64, t Type) int64 {
	if !t.HasScale {
		return nanos
	}
	unit := powersOfTen[maxSecondDigits-t.Scale]
	dropped := nanos % unit
	return nanos - dropped + 2*dropped/unit*unit
}

func fitInterval(v Value, t Type) (Value, error) {
	s := v.Span()
	switch unit := t.leastUnit(); {
	case unit.months > 0:
		s = Span{Months: s.Months - s.Months%int32(unit.months)}
	case unit.days > 0:
		s.Nanos = 0
	case unit != secondUnit:
		s.Nanos -= s.Nanos % unit.nanos
	}
	rounded := roundNanos(s.Nanos, t)
	if rounded != 0 && (rounded < 0) != (s.Nanos < 0) {
		return Value{}, intervalOverflow()
	}
	s.Nanos = rounded
	return NewInterval(s), nil
}
