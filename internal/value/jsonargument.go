package value

import (
	"database/sql/driver"
	"encoding"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A map, struct or slice that is given for a JSON place is encoded as encoding/json does it.
//
// Arguments are copied before their places are known. A map or a struct can only be JSON, and
// is encoded at once; it travels as an array so that, like a slice, it takes its type from its place.
// A slice may also be an array, and is encoded later from its elements, unless a method has a say
// in its encoding: then the array carries the JSON along.

// errDocument says that a Go value is neither a scalar nor an array. FromGo never returns it.
var errDocument = errors.New("the value can only be JSON")

// withJSONEncoding completes the value of an argument that is a document, or else the given array.
func withJSONEncoding(arg any, array Value, document bool) (Value, error) {
	if _, isValuer := arg.(driver.Valuer); !document && (isValuer || array.meta&middleMask != 0 || !encodesItself(reflect.ValueOf(arg))) {
		return array, nil
	}
	text, err := marshalJSON(arg)
	encoded := NewJSON(text)
	if document {
		array = NewArray([]Value{NewText(reflect.TypeOf(arg).String()), encoded})
		array.meta |= fromDocument
		return array, err
	}
	if err != nil {
		encoded = NewText(err.Error()) // it matters only if the place turns out to be JSON
	}
	array = NewArray(append(array.Elements(), encoded))
	array.meta |= endsWithJSON
	return array, nil
}

var (
	jsonMarshalerType = reflect.TypeFor[json.Marshaler]()
	textMarshalerType = reflect.TypeFor[encoding.TextMarshaler]()
)

// encodesItself reports whether the JSON of a slice may differ from that of its elements' SQL values.
func encodesItself(slice reflect.Value) bool {
	if hasEncodingMethod(slice.Type()) {
		return true
	}
	for slice.Kind() == reflect.Pointer || slice.Kind() == reflect.Interface {
		slice = slice.Elem()
	}
	if elem := slice.Type().Elem(); elem.Kind() != reflect.Interface {
		return hasEncodingMethod(elem)
	}
	for i := range slice.Len() {
		if e := slice.Index(i); !e.IsNil() && hasEncodingMethod(e.Elem().Type()) {
			return true
		}
	}
	return false
}

func hasEncodingMethod(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.PkgPath() == "" || t == timeType || t == uuidType {
		return false
	}
	t = reflect.PointerTo(t)
	return t.Implements(jsonMarshalerType) || t.Implements(textMarshalerType) || t.Implements(valuerType)
}

func marshalJSON(arg any) (string, error) {
	text, err := json.Marshal(arg)
	if err != nil {
		return "", sqlerr.Wrap(err, sqlerr.DatatypeMismatch, "cannot encode a %T as JSON", arg)
	}
	return string(text), CheckLength(int64(len(text)))
}

func encodeJSON(arg any, t Type, loc *time.Location) (Value, error) {
	text, err := marshalJSON(arg)
	if err != nil {
		return Value{}, err
	}
	return parseUnsized(text, t, loc)
}

// sliceAsJSON converts an array argument to the JSON type t. A nil slice is NULL.
func sliceAsJSON(v Value, t Type, loc *time.Location) (Value, error) {
	elems := v.Elements()
	switch v.meta & middleMask {
	case fromNilSlice:
		return Value{}, nil
	case endsWithJSON, fromDocument:
		encoded := elems[len(elems)-1]
		if encoded.Kind() != JSON {
			return Value{}, sqlerr.New(sqlerr.DatatypeMismatch, "%s", encoded.Text())
		}
		return parseUnsized(encoded.Text(), t, loc)
	}
	plain := make([]any, len(elems))
	for i, e := range elems {
		plain[i] = e.plainGo()
	}
	return encodeJSON(plain, t, loc)
}

// plainGo returns a Go value with the same JSON as the one that an argument came from.
func (v Value) plainGo() any {
	switch v.Kind() {
	case Null:
		return nil
	case Bool:
		return v.Bool()
	case BigInt:
		return v.Int()
	case Double:
		if v.argumentFloatKind() == Real {
			return float32(v.Float())
		}
		return v.Float()
	case Decimal:
		return json.Number(v.String())
	case Text:
		return v.Text()
	case Bytes:
		return v.Bytes()
	case UUID:
		return uuid.UUID(v.Bytes())
	case JSON, JSONB:
		return json.RawMessage(v.Text())
	case TimestampTZ:
		return v.Time().In(time.FixedZone("", int(v.middle())))
	case Interval:
		if v.meta == uint64(Interval) {
			return v.num // a time.Duration
		}
	}
	return v.String()
}

// documentAsArray converts the JSON of a Go value to t, which can only be an array of JSON.
func documentAsArray(v Value, t Type, loc *time.Location) (Value, error) {
	goType, text := v.Elements()[0].Text(), v.Elements()[1].Text()
	var items []json.RawMessage
	switch {
	case t.Kind == Array && t.Elem.IsJSON() && json.Unmarshal([]byte(text), &items) == nil:
		elems := make([]Value, len(items))
		for i, item := range items {
			if string(item) != "null" {
				elems[i] = NewText(string(item))
			}
		}
		return convertArgument(NewArray(elems), t, loc)
	case t.Kind == Array && strings.HasPrefix(text, "[["):
		return Value{}, nestedArray()
	}
	err := sqlerr.New(sqlerr.DatatypeMismatch, "argument of type %s cannot be used as type %s", goType, t.Name())
	return Value{}, sqlerr.Hinted(err, "it suits only json and jsonb; convert it, or implement driver.Valuer")
}
