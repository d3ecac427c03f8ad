package message

import (
	"bytes"
	"encoding/binary"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// Fields takes the fields of a message's body in turn, without copying. A field that is
// cut short reads as zero, and End then fails.
type Fields struct {
	rest      []byte
	malformed bool
}

// FieldsOf starts at the first field of a body.
func FieldsOf(body []byte) Fields { return Fields{rest: body} }

// Bytes takes so many bytes.
func (f *Fields) Bytes(n int) (field []byte) {
	if n > len(f.rest) {
		f.rest, f.malformed = nil, true
		return nil
	}
	field, f.rest = f.rest[:n], f.rest[n:]
	return field
}

// Byte takes one byte.
func (f *Fields) Byte() byte {
	if field := f.Bytes(1); field != nil {
		return field[0]
	}
	return 0
}

// Count takes a 16-bit number.
func (f *Fields) Count() int {
	if field := f.Bytes(2); field != nil {
		return int(binary.BigEndian.Uint16(field))
	}
	return 0
}

// Uint32 takes a 32-bit number.
func (f *Fields) Uint32() uint32 {
	if field := f.Bytes(4); field != nil {
		return binary.BigEndian.Uint32(field)
	}
	return 0
}

// Text takes a string that ends with NUL.
func (f *Fields) Text() []byte {
	field, rest, found := bytes.Cut(f.rest, []byte{0})
	if f.rest = rest; !found {
		f.malformed = true
		return nil
	}
	return field
}

// Value takes a value with its length. It is nil for NULL.
func (f *Fields) Value() []byte {
	field, rest, ok := codec.CutField(f.rest)
	f.rest, f.malformed = rest, f.malformed || !ok
	return field
}

// Formats takes a list of format codes.
func (f *Fields) Formats() Formats { return f.Bytes(2 * f.Count()) }

// Rest takes all that is left.
func (f *Fields) Rest() []byte { return f.Bytes(len(f.rest)) }

// End fails unless the fields that were taken make up the whole body of the named message.
func (f *Fields) End(name string) error {
	if f.malformed || len(f.rest) > 0 {
		return sqlerr.New(sqlerr.ProtocolViolation, "invalid format of a %s message", name)
	}
	return nil
}

// Formats is a list of format codes: none for text throughout, one for all the values, or one for each.
type Formats []byte

// Len returns the number of codes.
func (f Formats) Len() int { return len(f) / 2 }

// Suits reports whether the list can stand for so many values.
func (f Formats) Suits(values int) bool { return f.Len() <= 1 || f.Len() == values }

// At returns the format of a value.
func (f Formats) At(i int) codec.Format {
	switch f.Len() {
	case 0:
		return codec.Text
	case 1:
		i = 0
	}
	return codec.Format(binary.BigEndian.Uint16(f[2*i:]))
}
