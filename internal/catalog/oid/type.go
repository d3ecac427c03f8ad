package oid

import (
	"cmp"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// OfType returns the OID of a type, which for a domain is the domain's own. PostgreSQL
// describes the columns of a result by t.Base(). The unknown type counts as text.
func OfType(t value.Type) OID {
	array := t.Kind == value.Array && !t.IsVector()
	switch {
	case t.User != nil && array:
		return FacetOf(catalog.ID(t.User.ID), ArrayType)
	case t.User != nil:
		return Of(catalog.ID(t.User.ID))
	case array:
		return cmp.Or(BuiltInOf(t.Element()).Array, textArray)
	}
	return BuiltInOf(t).OID
}

// BuiltInOf returns the built-in type that clients see for t, which is not an array. It
// looks through a domain. A type that PostgreSQL lacks has the nearest one that it has.
func BuiltInOf(t value.Type) *BuiltIn {
	switch t.Spelling {
	case value.SpelledWChar:
		t.Spelling = value.SpelledChar
	case value.SpelledWVarchar:
		t.Spelling = value.SpelledVarchar
	}
	switch t.Kind {
	case value.Null, value.Enum:
		t.Kind = value.Text
	case value.TinyInt:
		t.Kind = value.SmallInt
	}
	var plain *BuiltIn
	for i := range BuiltIns {
		switch b := &BuiltIns[i]; {
		case b.Type.Kind != t.Kind:
		case b.Type.Spelling == t.Spelling:
			return b
		case b.Type.Spelling == value.SpelledPlain:
			plain = b
		}
	}
	return plain
}

// BuiltIn returns the built-in type that o stands for, or whose arrays it does, or nil.
func (o OID) BuiltIn() (b *BuiltIn, array bool) {
	for i := range BuiltIns {
		if b := &BuiltIns[i]; o == b.OID || o == b.Array && o != 0 {
			return b, o == b.Array
		}
	}
	return nil, false
}

// Type is the inverse of OfType. The type has no modifiers, unless it is a domain.
func (o OID) Type(schema *catalog.Snapshot) (t value.Type, found bool) {
	b, array := o.BuiltIn()
	if b != nil {
		t = b.Type
	} else if id, facet := o.Split(); facet == Itself || facet == ArrayType {
		if user, ok := schema.Get(id).(*catalog.Type); ok {
			t, array = user.Type, facet == ArrayType
		}
	}
	switch {
	case t.Kind == value.Null || array && t.Kind == value.Array:
		return value.Type{}, false
	case array:
		return value.ArrayOf(t), true
	}
	return t, true
}

// Length returns the bytes that PostgreSQL keeps a value of the type in, or -1 if that varies.
func Length(t value.Type) int16 {
	switch t.Kind {
	case value.Array:
		return -1
	case value.Enum:
		return 4
	}
	return BuiltInOf(t).Length
}

const (
	// NoModifier is the type modifier of a type without a length, a precision or fields.
	NoModifier = -1
	// headerBytes is what PostgreSQL adds to a length or a decimal's precision to make a modifier.
	headerBytes       = 4
	scaleBits         = 11
	maxSecondDigits   = 6
	anyIntervalFields = 0x7fff
	anyIntervalDigits = 0xffff
)

// intervalUnits has the bit of each unit in the modifier of an interval, from the greatest unit down.
var intervalUnits = [...]struct {
	name string
	bit  int32
}{{"year", 1 << 2}, {"month", 1 << 1}, {"day", 1 << 3}, {"hour", 1 << 10}, {"minute", 1 << 11}, {"second", 1 << 12}}

// Modifier packs the length, precision, scale or fields of a type as PostgreSQL does. A domain has none of its own.
func Modifier(t value.Type) int32 {
	if t.Kind == value.Array {
		t = t.Element()
	}
	digits := int32(min(t.Scale, maxSecondDigits))
	switch {
	case t.User != nil:
	case t.Kind == value.Text && t.Length > 0 && BuiltInOf(t).OID != Text:
		return min(t.Length, value.MaxLength) + headerBytes
	case t.Kind == value.Decimal && t.Length > 0:
		return (t.Length<<16 | int32(t.Scale)&(1<<scaleBits-1)) + headerBytes
	case t.Kind == value.Interval && t.HasScale:
		return intervalFields(t)<<16 | digits
	case t.Kind == value.Interval && t.Spelling != value.SpelledPlain:
		return intervalFields(t)<<16 | anyIntervalDigits
	case t.HasScale:
		return digits
	}
	return NoModifier
}

func intervalFields(t value.Type) (fields int32) {
	name, limited := strings.CutPrefix(t.Name(), "interval ")
	if !limited {
		return anyIntervalFields
	}
	for _, unit := range intervalUnits {
		if fields != 0 || strings.HasPrefix(name, unit.name) {
			fields |= unit.bit
		}
		if strings.HasSuffix(name, unit.name) {
			break
		}
	}
	return fields
}
