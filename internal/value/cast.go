package value

import (
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value/jsondoc"
)

// CastContext says who asks for a cast. Each allows all that those before it do.
type CastContext uint8

// The contexts.
const (
	Implicit   CastContext = iota // the binder, to match an operand or argument
	Assignment                    // storing into a column or variable
	Explicit                      // CAST or ::
)

// CastFunc converts a value, and applies the target's length, precision and scale.
// NULL gives NULL. loc is the session's time zone; nil is UTC.
type CastFunc func(v Value, loc *time.Location) (Value, error)

// FindCast returns the cast between two types, if the context allows one. The
// cast is nil if values need no change. From the unknown type every cast is
// allowed, and acts as CoerceArgument. A domain's constraints are not checked.
func FindCast(from, to Type, context CastContext) (cast CastFunc, ok bool) {
	switch {
	case from.Equal(to) || to.Kind == Null:
		return nil, true
	case from.IsDistinct() && context < Explicit && (to.User == nil || to.User.ID != from.User.ID):
		return nil, false
	case to.IsDistinct() && context == Implicit && from.Kind != Null && !from.IsDistinct():
		return nil, false
	}
	from, to = from.Base(), to.Base()
	if from.Kind == Array && to.Kind == Array {
		return findArrayCast(from, to, context)
	}
	convert, needs, ok := findConversion(from, to)
	if !ok || needs > context {
		return nil, false
	}
	switch truncate := context == Explicit && to.Kind == Text; {
	case convert == nil && alreadyFits(from, to):
		return nil, true
	case convert == nil && !truncate:
		return func(v Value, _ *time.Location) (Value, error) { return fit(v, to) }, true
	default:
		return convertAndFit(convert, to, truncate), true
	}
}

func convertAndFit(convert CastFunc, to Type, truncate bool) CastFunc {
	narrows := to.Kind == Array || to.narrows()
	return func(v Value, loc *time.Location) (_ Value, err error) {
		if v.IsNull() {
			return v, nil
		}
		if convert != nil {
			if v, err = convert(v, loc); err != nil {
				return Value{}, err
			}
		}
		switch {
		case !narrows:
			return v, nil
		case truncate:
			return fitText(v, to, true)
		}
		return fit(v, to)
	}
}

// alreadyFits reports whether fit leaves alone every value of from, which has to's run-time kind.
func alreadyFits(from, to Type) bool {
	switch {
	case !to.narrows() || from.Equal(to):
		return true
	case to.Spelling >= SpelledOID:
		return from.isUnsigned() && to.isUnsigned()
	case to.Kind.IsInteger():
		return from.Kind <= to.Kind
	case to.Kind == Text && to.dropsBlanks() && !from.dropsBlanks():
		return false
	case to.Kind == Text || to.Kind == Bytes || to.Kind == Decimal:
		return to.Length == 0 || from.Length > 0 && from.Length <= to.Length && from.Scale == to.Scale
	}
	return false
}

func findArrayCast(from, to Type, context CastContext) (CastFunc, bool) {
	each, ok := FindCast(from.Element(), to.Element(), context)
	if each == nil {
		return nil, ok
	}
	return func(v Value, loc *time.Location) (Value, error) {
		if v.IsNull() {
			return v, nil
		}
		return mapElements(v, func(e Value) (Value, error) { return each(e, loc) })
	}, true
}

// findConversion returns the function that gives a value, which is not NULL, the
// run-time kind of to (nil if it has that kind), and the least context that allows it.
func findConversion(from, to Type) (convert CastFunc, needs CastContext, ok bool) {
	switch {
	case from.Kind == Null:
		return func(v Value, loc *time.Location) (Value, error) { return convertArgument(v, to, loc) }, Implicit, true
	case from.Kind.IsNumeric() && to.Kind.IsNumeric():
		if numericRank(from.Kind) > numericRank(to.Kind) {
			needs = Assignment
		}
		return numberConversion(from.Kind, to.Kind), needs, true
	case from.Kind == to.Kind:
		return nil, Implicit, from.Kind != Enum || from.User.ID == to.User.ID
	case to.Kind == Text:
		return func(v Value, loc *time.Location) (Value, error) {
			s := Format(v, from, loc)
			return NewText(s), CheckLength(int64(len(s)))
		}, Assignment, true
	case from.Kind == Text:
		return func(v Value, loc *time.Location) (Value, error) { return parseUnsized(v.Text(), to, loc) }, Explicit, true
	case from.Kind == Bool && to.Kind.IsInteger():
		return func(v Value, _ *time.Location) (Value, error) { return NewInt(v.num), nil }, Explicit, true
	case from.Kind.IsInteger() && to.Kind == Bool:
		return func(v Value, _ *time.Location) (Value, error) { return NewBool(v.num != 0), nil }, Explicit, true
	case from.Kind == JSONB && (to.Kind == Bool || to.Kind.IsNumeric()):
		return documentConversion(to.Kind), Explicit, true
	}
	c, ok := conversions[[2]Kind{from.Kind, to.Kind}]
	return c.convert, c.needs, ok
}

// numericRank orders the numeric kinds so that casts upwards are implicit.
func numericRank(k Kind) Kind {
	if k.IsFloat() {
		return k + Decimal
	}
	return k
}

func numberConversion(from, to Kind) CastFunc {
	switch {
	case from.Runtime() == to.Runtime():
		return nil
	case from.IsInteger() && to == Decimal:
		return func(v Value, _ *time.Location) (Value, error) { return NewDecimal(v.num, 0), nil }
	case from.IsInteger() && to == Real:
		return func(v Value, _ *time.Location) (Value, error) { return NewFloat(float64(float32(v.num))), nil }
	case from.IsInteger():
		return func(v Value, _ *time.Location) (Value, error) { return NewFloat(float64(v.num)), nil }
	case to.IsFloat():
		return func(v Value, _ *time.Location) (Value, error) {
			f, err := DecimalToFloat(v)
			return NewFloat(f), err
		}
	case to == Decimal:
		precision := 14 // PostgreSQL keeps only the digits that the float is sure of: 15, or 6 of a REAL
		if from == Real {
			precision = 5
		}
		return func(v Value, _ *time.Location) (Value, error) { return decimalFromFloat(v.Float(), precision, 64) }
	case from == Decimal:
		return func(v Value, _ *time.Location) (Value, error) {
			n, err := DecimalToInt(v)
			return NewInt(n), err
		}
	}
	return func(v Value, _ *time.Location) (Value, error) {
		if n, ok := floatToInt(v.Float()); ok {
			return NewInt(n), nil
		}
		return Value{}, outOfRange(to)
	}
}

// documentConversion takes the boolean or number out of a JSONB scalar.
func documentConversion(to Kind) CastFunc {
	var fromDecimal CastFunc
	if to != Bool {
		fromDecimal = numberConversion(Decimal, to)
	}
	return func(v Value, _ *time.Location) (Value, error) {
		switch kind := jsondoc.KindOf(v.Text()); {
		case kind == jsondoc.Bool && to == Bool:
			return parseBool(v.Text())
		case kind != jsondoc.Number || to == Bool:
			return Value{}, sqlerr.New(sqlerr.InvalidParameterValue, "cannot cast jsonb %s to type %s", kind, to)
		}
		v, err := ParseDecimal(v.Text())
		if err != nil || fromDecimal == nil {
			return v, err
		}
		return fromDecimal(v, nil)
	}
}

// conversions holds the casts that join one kind to one other.
var conversions = map[[2]Kind]struct {
	needs   CastContext
	convert CastFunc
}{
	{Date, Timestamp}: {Implicit, func(v Value, _ *time.Location) (Value, error) {
		return fromUnix(Timestamp, v.num*secondsPerDay, 0), nil
	}},
	{Date, TimestampTZ}: {Implicit, func(v Value, loc *time.Location) (Value, error) {
		return InZone(fromUnix(Timestamp, v.num*secondsPerDay, 0), loc)
	}},
	{Timestamp, TimestampTZ}: {Implicit, InZone},
	{TimestampTZ, Timestamp}: {Assignment, WallClock},
	{Timestamp, Date}:        {Assignment, func(v Value, _ *time.Location) (Value, error) { return dateAt(v.num) }},
	{Timestamp, Time}:        {Assignment, func(v Value, _ *time.Location) (Value, error) { return clockAt(v.num, v.high()), nil }},
	{TimestampTZ, Date}: {Assignment, func(v Value, loc *time.Location) (Value, error) {
		return dateAt(v.num + offsetAt(v.num, loc))
	}},
	{TimestampTZ, Time}: {Assignment, func(v Value, loc *time.Location) (Value, error) {
		return clockAt(v.num+offsetAt(v.num, loc), v.high()), nil
	}},
	{Time, Interval}: {Implicit, func(v Value, _ *time.Location) (Value, error) { return NewInterval(Span{Nanos: v.num}), nil }},
	{Interval, Time}: {Assignment, func(v Value, _ *time.Location) (Value, error) { return AddInterval(NewTime(0), v, nil) }},
	{JSONB, JSON}:    {Assignment, func(v Value, _ *time.Location) (Value, error) { return NewJSON(v.Text()), nil }},
	{JSON, JSONB}: {Assignment, func(v Value, _ *time.Location) (Value, error) {
		normal, err := jsondoc.Normal(v.Text())
		return NewJSONB(normal), err
	}},
}

// CastUsesZone reports whether the result of a cast can depend on the session's
// time zone, so that it must not be folded into a plan that sessions share.
func CastUsesZone(from, to Type) bool {
	zoned := func(t Type) bool { return t.Kind == TimestampTZ || t.Elem == TimestampTZ }
	return zoned(from) != zoned(to)
}

// CommonType returns the type that holds the values of both a and b, for CASE,
// UNION and comparisons. The unknown type yields to the other, without its modifiers.
func CommonType(a, b Type) (t Type, ok bool) {
	if b.Kind == Null {
		a, b = b, a
	}
	switch {
	case a.Equal(b):
		return a, true
	case b.IsDistinct() && (a.Kind == Null || a.User != nil && a.User.ID == b.User.ID):
		return b.Unsized(), true
	case a.IsDistinct() || b.IsDistinct():
		return Type{}, false
	}
	a, b = a.Base(), b.Base()
	switch narrow, wide := min(a.Kind, b.Kind), max(a.Kind, b.Kind); {
	case a.Equal(b):
		return a, true
	case a.Kind == Null || a.Unsized().Equal(b.Unsized()):
		return b.Unsized(), true
	case narrow == Array:
		elem, ok := CommonType(a.Element(), b.Element())
		return ArrayOf(elem), ok
	case a.IsOID() && (b.IsOID() || b.Kind.IsInteger() && b.Kind < BigInt), b.IsOID() && a.Kind.IsInteger() && a.Kind < BigInt:
		return SystemType(SpelledOID), true
	case narrow == wide:
		return TypeOf(wide), wide != Enum
	case narrow.IsNumeric() && wide.IsNumeric() && (narrow.IsFloat() || wide.IsFloat()):
		return TypeOf(Double), true
	case narrow.IsNumeric() && wide.IsNumeric(),
		(narrow == Date || narrow == Timestamp) && wide.IsTimestamp(),
		narrow == Time && wide == Interval:
		return TypeOf(wide), true
	}
	return Type{}, false
}
