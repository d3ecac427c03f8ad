package value

import (
	"database/sql/driver"
	"encoding/json"
	"math"
	"reflect"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The middle field of an argument's Value holds what may be needed once the parameter's
// type is known: a time's zone offset in seconds, or one of these flags.
// CoerceArgument clears the field.
const (
	middleMask = 0xFFFFFF00

	fromFloat32  = 1 << 8 // a float was a float32
	fromNilSlice = 1 << 8 // an empty array was a nil slice
	endsWithJSON = 2 << 8 // an array has one more element, which is the JSON of the whole slice
	fromDocument = 3 << 8 // an array holds the Go type and the JSON of a map, a struct, or a slice that no array can hold
)

// maxIndirections bounds the pointers and driver.Valuers that lead to an argument.
const maxIndirections = 16

// FromGo returns the value of a statement's argument, with a copy of any bytes.
// The result is not checked yet: it must go through CoerceArgument.
func FromGo(arg any) (Value, error) { return fromGo(arg, 0, false) }

func fromGo(arg any, depth int, inArray bool) (Value, error) {
	switch x := arg.(type) {
	case nil:
		return Value{}, nil
	case int64:
		return NewInt(x), nil
	case int:
		return NewInt(int64(x)), nil
	case string:
		return NewText(x), CheckLength(int64(len(x)))
	case float64:
		return NewFloat(x), nil
	case bool:
		return NewBool(x), nil
	case []byte:
		return fromGoBytes(x)
	case json.RawMessage:
		return fromGoBytes(x)
	case time.Time:
		_, offset := x.Zone()
		v := NewTimestampTZ(x)
		v.meta |= uint64(uint32(offset) << 8)
		return v, nil
	case time.Duration:
		return NewInterval(Span{Nanos: int64(x)}), nil
	case uuid.UUID:
		return NewUUID(x), nil
	case [16]byte:
		return NewUUID(x), nil
	case apd.Decimal:
		return DecimalFromApd(&x)
	}
	if depth == maxIndirections {
		return Value{}, unsupportedArgument(arg)
	}
	v, err := fromIndirect(arg, depth+1, inArray)
	if depth == 0 && (err == errDocument || err == nil && v.Kind() == Array) {
		return withJSONEncoding(arg, v, err == errDocument)
	}
	return v, err
}

func fromGoBytes(b []byte) (Value, error) {
	if b == nil {
		return Value{}, nil
	}
	if err := CheckLength(int64(len(b))); err != nil {
		return Value{}, err
	}
	return NewBytes(b).Clone(), nil
}

var (
	valuerType  = reflect.TypeFor[driver.Valuer]()
	decimalType = reflect.TypeFor[apd.Decimal]()
	uuidType    = reflect.TypeFor[uuid.UUID]()
	timeType    = reflect.TypeFor[time.Time]()
)

// fromIndirect handles driver.Valuers, pointers, slices and named types. It returns errDocument
// for what only JSON can hold.
func fromIndirect(arg any, depth int, inArray bool) (Value, error) {
	r := reflect.ValueOf(arg)
	valuer, isValuer := arg.(driver.Valuer)
	if r.Kind() == reflect.Pointer {
		// Only a Value method with a pointer receiver may be called on nil.
		elem := r.Type().Elem()
		if !isValuer || elem == decimalType || elem == uuidType || r.IsNil() && elem.Implements(valuerType) {
			if r.IsNil() {
				return Value{}, nil
			}
			return fromGo(r.Elem().Interface(), depth, inArray)
		}
	}
	if isValuer {
		inner, err := valuer.Value()
		if err != nil {
			return Value{}, sqlerr.Wrap(err, sqlerr.InvalidParameterValue, "cannot get the value of a %T argument", arg)
		}
		v, err := fromGo(inner, depth, inArray)
		if !inArray && (err == errDocument || err == nil && v.Kind() == Array) {
			return withJSONEncoding(inner, v, err == errDocument)
		}
		return v, err
	}
	switch k := r.Kind(); {
	case k == reflect.Bool:
		return NewBool(r.Bool()), nil
	case k == reflect.String:
		return NewText(r.String()), CheckLength(int64(r.Len()))
	case r.CanInt():
		return NewInt(r.Int()), nil
	case r.CanUint() && r.Uint() <= math.MaxInt64:
		return NewInt(int64(r.Uint())), nil
	case r.CanUint():
		return fromWide(new(apd.BigInt).SetUint64(r.Uint()), 0), nil
	case r.CanFloat():
		v := NewFloat(r.Float())
		if k == reflect.Float32 {
			v.meta |= fromFloat32
		}
		return v, nil
	case k == reflect.Struct && r.CanConvert(timeType):
		return fromGo(r.Convert(timeType).Interface(), depth, inArray)
	case k == reflect.Slice || k == reflect.Array:
		return fromSequence(r, depth, inArray)
	case k == reflect.Map && r.IsNil() && !inArray:
		return Value{}, nil
	case k == reflect.Map || k == reflect.Struct:
		return Value{}, errDocument
	}
	return Value{}, unsupportedArgument(arg)
}

func fromSequence(r reflect.Value, depth int, inArray bool) (Value, error) {
	switch bytes := r.Type().Elem().Kind() == reflect.Uint8; {
	case bytes && r.Kind() == reflect.Slice:
		return fromGoBytes(r.Bytes())
	case bytes:
		b := make([]byte, r.Len())
		for i := range b {
			b[i] = byte(r.Index(i).Uint())
		}
		return NewBytes(b), nil
	case inArray:
		return Value{}, errDocument
	}
	elems := make([]Value, r.Len())
	for i := range elems {
		var err error
		if elems[i], err = fromGo(r.Index(i).Interface(), depth, true); err != nil {
			return Value{}, err
		}
	}
	array := NewArray(elems)
	if r.Kind() == reflect.Slice && r.IsNil() {
		array.meta |= fromNilSlice
	}
	return array, nil
}

func unsupportedArgument(arg any) error {
	return sqlerr.Hinted(sqlerr.New(sqlerr.DatatypeMismatch, "unsupported argument type %T", arg), "convert it, or implement driver.Valuer")
}
