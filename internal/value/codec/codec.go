// Package codec writes and reads values in the text and binary formats of PostgreSQL's
// protocol and of its COPY. NULL has no form of its own in either, and is left to the caller.
//
// The text format is a value's own text. The binary format has an entry in binaryForms for each kind.
package codec

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Format is the protocol's code for a format.
type Format int16

// The formats.
const (
	Text   Format = 0
	Binary Format = 1
)

// Check fails if values of a type cannot be written in the format. Append may be called only after it.
func (f Format) Check(t *value.Type) error {
	switch {
	case f != Text && f != Binary:
		return sqlerr.New(sqlerr.InvalidParameterValue, "unsupported format code: %d", f)
	case f == Text:
	case formOf(t).parse == nil:
		return sqlerr.Unsupported("the binary format of type %s", t.Name())
	case t.Kind == value.Array:
		elementType := t.Element()
		return f.Check(&elementType)
	}
	return nil
}

// Append appends v, of type t. zone is that in which text shows a TIMESTAMPTZ.
func (f Format) Append(dst []byte, v value.Value, t *value.Type, zone *time.Location) []byte {
	if f == Binary {
		return formOf(t).append(dst, v, t)
	}
	switch {
	case t.Kind == value.Text && !t.Padded:
		return append(dst, v.Text()...)
	case t.Kind.IsInteger() && t.Spelling == value.SpelledPlain:
		return strconv.AppendInt(dst, v.Int(), 10)
	case t.Kind == value.Bool && v.Bool():
		return append(dst, 't')
	case t.Kind == value.Bool:
		return append(dst, 'f')
	}
	return value.Append(dst, v, asClientsSee(*t), zone)
}

// AppendField appends the length of v in four bytes and then v, or the length -1 for NULL.
func (f Format) AppendField(dst []byte, v value.Value, t *value.Type, zone *time.Location) []byte {
	dst = append(dst, 0xff, 0xff, 0xff, 0xff)
	if v.IsNull() {
		return dst
	}
	start := len(dst)
	dst = f.Append(dst, v, t, zone)
	binary.BigEndian.PutUint32(dst[start-4:], uint32(len(dst)-start))
	return dst
}

// Parse reads a value of type t, and applies t's modifiers as an assignment does. The result does not refer to data.
func (f Format) Parse(data []byte, t *value.Type, zone *time.Location) (value.Value, error) {
	if f == Text {
		return parseText(data, t, zone)
	}
	if err := f.Check(t); err != nil {
		return value.Value{}, err
	}
	v, err := parseBinary(data, t)
	if err != nil {
		return value.Value{}, err
	}
	return value.CoerceArgument(v, *t, zone)
}

func parseText(data []byte, t *value.Type, zone *time.Location) (value.Value, error) {
	if bytes.IndexByte(data, 0) >= 0 {
		return value.Value{}, sqlerr.New(sqlerr.InvalidEncoding, `invalid byte sequence for encoding "UTF8": 0x00`)
	}
	text := string(data)
	if err := value.CheckText(text); err != nil {
		return value.Value{}, err
	}
	return value.Parse(text, asClientsSee(*t), zone)
}

// asClientsSee turns BINARY and VARBINARY, whose text is bare hex digits, into BYTEA.
func asClientsSee(t value.Type) value.Type {
	if t.Kind == value.Bytes || t.Elem == value.Bytes {
		t.Spelling = value.SpelledPlain
	}
	return t
}
