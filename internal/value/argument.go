package value

import (
	"time"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// CoerceArgument turns what FromGo returned into the type t that its place needs,
// and applies t's modifiers as an assignment does: pass t.Unsized() for a
// parameter that is only compared. For the unknown type, v keeps its kind.
func CoerceArgument(v Value, t Type, loc *time.Location) (Value, error) {
	if v.NeedsNoCoercion(&t) {
		return v, nil
	}
	v, err := convertArgument(v, t, loc)
	if err != nil {
		return Value{}, err
	}
	return fit(v, t)
}

// NeedsNoCoercion quickly recognises most of the arguments that CoerceArgument would leave as they are.
func (v Value) NeedsNoCoercion(t *Type) bool {
	switch same := v.meta == uint64(t.Kind); t.Kind {
	case BigInt, Double, Bool:
		return same && t.Spelling == SpelledPlain
	case Int:
		return v.Kind() == BigInt && v.num == int64(int32(v.num))
	case Text:
		return same && t.Spelling != SpelledChar && t.Spelling != SpelledWChar && t.Spelling != SpelledOneChar && (t.Length == 0 || v.num <= int64(t.Length)) && utf8.ValidString(v.Text())
	}
	return false
}

// convertArgument gives v the run-time kind of t.
func convertArgument(v Value, t Type, loc *time.Location) (Value, error) {
	from := v.Kind()
	if from == Array {
		switch flag := v.meta & middleMask; {
		case t.Kind == Null && (flag == fromDocument || flag == fromNilSlice):
			return v, nil // each use converts it
		case t.Kind.IsJSON():
			return sliceAsJSON(v, t, loc)
		case flag == fromDocument:
			return documentAsArray(v, t, loc)
		case flag == endsWithJSON:
			v = NewArray(v.Elements()[:v.num-1])
		}
	}
	if t.Kind == Null {
		t = TypeOf(from)
	}
	switch to := t.Kind.Runtime(); {
	case from == Null:
		return v, nil
	case from == TimestampTZ && to.IsJSON(), from == Interval && to.IsJSON() && v.meta == uint64(Interval):
		return encodeJSON(v.plainGo(), t, loc)
	case from == TimestampTZ && to != Array:
		return convertTime(v, t, loc)
	case from == Array && to == Array:
		return mapElements(v, func(e Value) (Value, error) { return convertArgument(e, t.Element(), loc) })
	case from == Text && to == Text:
		return v, CheckText(v.Text())
	case from == Double && (to == Double || to == Decimal):
		if to == Double {
			return NewFloat(v.Float()), nil
		}
		return decimalFromFloat(v.Float(), -1, floatBits(v.argumentFloatKind()))
	case from == to:
		return v, nil
	case to == Bytes && from.holdsBytes(), to == UUID && from == Bytes && v.num == 16:
		return fromBytes(to, v.Bytes()), nil
	case from == Text || from == Bytes || from.IsJSON():
		return parseUnsized(v.Text(), t, loc)
	case to == Text && from != Array, to.IsJSON() && (from == Bool || from.IsNumeric()), to == Bool && from == BigInt:
		return parseUnsized(Format(v, TypeOf(v.argumentFloatKind()), loc), t, loc)
	case from.IsNumeric() && to.IsNumeric():
		converted, err := numberConversion(from, t.Kind)(v, nil)
		if err == nil && to == BigInt && Compare(converted, v) != 0 {
			return Value{}, invalidText(t.Kind, v.String())
		}
		return converted, err
	case from == Date || from == Time || from == Timestamp: // only a routine's variable is one of these
		if cast, ok := FindCast(TypeOf(from), t, Assignment); ok && cast != nil {
			return cast(v, loc)
		}
	case from == Interval && to == BigInt && v.meta == uint64(Interval):
		return NewInt(v.num), nil // a time.Duration is an integer type too
	}
	return Value{}, argumentMismatch(v, t)
}

func (v Value) argumentFloatKind() Kind {
	if v.meta&middleMask == fromFloat32 {
		return Real
	}
	return Double
}

// convertTime gives DATE and TIME what the time.Time's own calendar and clock
// show, and both timestamps its instant.
func convertTime(v Value, t Type, loc *time.Location) (Value, error) {
	switch wall := v.num + v.middle(); t.Kind {
	case Timestamp, TimestampTZ:
		return checkedTimestamp(t.Kind, v.num, v.high())
	case Date:
		return dateAt(wall)
	case Time:
		return clockAt(wall, v.high()), nil
	case Text:
		instant, err := checkedTimestamp(TimestampTZ, v.num, v.high())
		return NewText(Format(instant, t, loc)), err
	}
	return Value{}, argumentMismatch(v, t)
}

func argumentMismatch(v Value, t Type) error {
	err := sqlerr.New(sqlerr.DatatypeMismatch, "argument of type %s cannot be used as type %s", v.Kind(), t.Name())
	if v.Kind() == Array {
		err.Hint = "to look among the elements of a slice, write = ANY(?) rather than IN (?)"
	}
	return err
}
