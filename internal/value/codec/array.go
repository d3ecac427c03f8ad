package codec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// An array is three 32-bit fields: its number of dimensions, whether it holds a NULL, and the OID of its
// elements. Then come the length and the lower bound of each dimension, and the elements with their lengths.
const (
	arrayHeaderBytes = 12
	dimensionBytes   = 8
)

func lowerBound(t *value.Type) uint32 {
	if t.IsVector() {
		return 0
	}
	return 1
}

func appendArray(dst []byte, v value.Value, t *value.Type) []byte {
	elements, elementType := v.Elements(), t.Element()
	var hasNull uint32
	if slices.ContainsFunc(elements, value.Value.IsNull) {
		hasNull = 1
	}
	var dimensions uint32
	if len(elements) > 0 || t.IsVector() {
		dimensions = 1
	}
	dst = network.AppendUint32(dst, dimensions)
	dst = network.AppendUint32(network.AppendUint32(dst, hasNull), uint32(oid.OfType(elementType)))
	if dimensions > 0 {
		dst = network.AppendUint32(network.AppendUint32(dst, uint32(len(elements))), lowerBound(t))
	}
	for _, e := range elements {
		dst = Binary.AppendField(dst, e, &elementType, nil)
	}
	return dst
}

func parseArray(data []byte, t *value.Type) (value.Value, error) {
	if len(data) < arrayHeaderBytes || network.Uint32(data[4:]) > 1 {
		return value.Value{}, malformed(t, "its header is invalid")
	}
	elementType := t.Element()
	if given, wanted := network.Uint32(data[8:]), uint32(oid.OfType(elementType)); given != wanted {
		return value.Value{}, sqlerr.New(sqlerr.DatatypeMismatch, "binary data has array element type %d instead of expected %d (%s)", given, wanted, elementType.Name())
	}
	dimensions, rest := network.Uint32(data), data[arrayHeaderBytes:]
	var length uint32
	switch {
	case uint64(len(rest)) < uint64(dimensions)*dimensionBytes:
		return value.Value{}, malformed(t, "its number of dimensions is invalid")
	case dimensions > 1:
		return value.Value{}, sqlerr.Unsupported("an array of more than one dimension")
	case dimensions == 1:
		if length = network.Uint32(rest); length > 0 && network.Uint32(rest[4:]) != lowerBound(t) {
			return value.Value{}, sqlerr.Unsupported("an array whose lower bound is not %d", lowerBound(t))
		}
		rest = rest[dimensionBytes:]
	}
	if uint64(length) > uint64(len(rest)/4) {
		return value.Value{}, malformed(t, "it has fewer elements than it declares")
	}
	if err := value.CheckArrayLength(int(length)); err != nil {
		return value.Value{}, err
	}
	elements := make([]value.Value, length)
	for i := range elements {
		field, after, ok := CutField(rest)
		if rest = after; !ok {
			return value.Value{}, malformed(t, "the length of element %d is invalid", i+1)
		}
		if field != nil {
			var err error
			if elements[i], err = parseBinary(field, &elementType); err != nil {
				return value.Value{}, err
			}
		}
	}
	if len(rest) > 0 {
		return value.Value{}, malformed(t, "bytes follow its last element")
	}
	return value.NewArray(elements), nil
}

// CutField splits off what AppendField wrote. The field is nil only for NULL.
func CutField(data []byte) (field, rest []byte, ok bool) {
	if len(data) < 4 {
		return nil, nil, false
	}
	switch length, rest := int(int32(network.Uint32(data))), data[4:]; {
	case length == -1:
		return nil, rest, true
	case 0 <= length && length <= len(rest):
		return rest[:length], rest[length:], true
	}
	return nil, nil, false
}
