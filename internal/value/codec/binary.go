package codec

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// binaryForm is the binary format of one kind.
type binaryForm struct {
	size   int // in bytes, or 0 if it varies; parse is given no other size
	append func(dst []byte, v value.Value, t *value.Type) []byte
	parse  func(data []byte, t *value.Type) (value.Value, error)
}

// binaryForms is indexed by kind. It is filled by init because the form of arrays refers to it.
var binaryForms [math.MaxUint8 + 1]binaryForm

func init() {
	binaryForms = [...]binaryForm{
		value.Null:        {0, appendText, parseAsText},
		value.Bool:        {1, appendBool, parseBool},
		value.TinyInt:     {2, appendInt16, parseInt16},
		value.SmallInt:    {2, appendInt16, parseInt16},
		value.Int:         {4, appendInt32, parseInt32},
		value.BigInt:      {8, appendInt64, parseInt64},
		value.Real:        {4, appendFloat32, parseFloat32},
		value.Double:      {8, appendFloat64, parseFloat64},
		value.Decimal:     {0, appendNumeric, parseNumeric},
		value.Text:        {0, appendCharacters, parseAsText},
		value.Bytes:       {0, appendContent, parseBytes},
		value.Date:        {4, appendDate, parseDate},
		value.Time:        {8, appendTime, parseTime},
		value.Timestamp:   {8, appendTimestamp, parseTimestamp},
		value.TimestampTZ: {8, appendTimestamp, parseTimestamp},
		value.Interval:    {16, appendInterval, parseInterval},
		value.UUID:        {16, appendContent, parseUUID},
		value.JSON:        {0, appendContent, parseAsText},
		value.JSONB:       {0, appendJSONB, parseJSONB},
		value.Enum:        {0, appendText, parseAsText},
		value.Array:       {0, appendArray, parseArray},
		math.MaxUint8:     {},
	}
}

// formOf returns the form of a type, which is that of its kind unless its spelling has another.
func formOf(t *value.Type) *binaryForm {
	if t.Spelling >= value.SpelledOID && t.Kind != value.Array {
		if form := systemFormOf(t); form != nil {
			return form
		}
	}
	return &binaryForms[t.Kind]
}

var network = binary.BigEndian

func parseBinary(data []byte, t *value.Type) (value.Value, error) {
	form := formOf(t)
	if form.size != 0 && len(data) != form.size {
		return value.Value{}, malformed(t, "it takes %d bytes, not %d", form.size, len(data))
	}
	return form.parse(data, t)
}

func malformed(t *value.Type, format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidBinary, "incorrect binary data format for type %s: "+format, append([]any{t.Name()}, args...)...)
}

func appendText(dst []byte, v value.Value, t *value.Type) []byte {
	return value.Append(dst, v, *t, nil)
}

func appendCharacters(dst []byte, v value.Value, t *value.Type) []byte {
	if t.Padded {
		return appendText(dst, v, t)
	}
	return appendContent(dst, v, t)
}

func parseAsText(data []byte, t *value.Type) (value.Value, error) { return parseText(data, t, nil) }

func appendContent(dst []byte, v value.Value, _ *value.Type) []byte { return append(dst, v.Bytes()...) }

func parseBytes(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewBytes(bytes.Clone(data)), nil
}

func parseUUID(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewUUID([16]byte(data)), nil
}

const jsonbVersion = 1

func appendJSONB(dst []byte, v value.Value, t *value.Type) []byte {
	return appendText(append(dst, jsonbVersion), v, t)
}

func parseJSONB(data []byte, t *value.Type) (value.Value, error) {
	if len(data) == 0 || data[0] != jsonbVersion {
		return value.Value{}, malformed(t, "it must start with the version number %d", jsonbVersion)
	}
	return parseAsText(data[1:], t)
}

func appendBool(dst []byte, v value.Value, _ *value.Type) []byte { return append(dst, byte(v.Int())) }

func parseBool(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewBool(data[0] != 0), nil
}

func appendInt16(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint16(dst, uint16(v.Int()))
}

func parseInt16(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewInt(int64(int16(network.Uint16(data)))), nil
}

func appendInt32(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint32(dst, uint32(v.Int()))
}

func parseInt32(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewInt(int64(int32(network.Uint32(data)))), nil
}

func appendInt64(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint64(dst, uint64(v.Int()))
}

func parseInt64(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewInt(int64(network.Uint64(data))), nil
}

func appendFloat32(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint32(dst, math.Float32bits(float32(v.Float())))
}

func parseFloat32(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewFloat(float64(math.Float32frombits(network.Uint32(data)))), nil
}

// quietNaN is the NaN that PostgreSQL sends. Go's has one more bit set.
const quietNaN = 0x7ff8 << 48

func appendFloat64(dst []byte, v value.Value, _ *value.Type) []byte {
	if math.IsNaN(v.Float()) {
		return network.AppendUint64(dst, quietNaN)
	}
	return network.AppendUint64(dst, math.Float64bits(v.Float()))
}

func parseFloat64(data []byte, _ *value.Type) (value.Value, error) {
	return value.NewFloat(math.Float64frombits(network.Uint64(data))), nil
}
