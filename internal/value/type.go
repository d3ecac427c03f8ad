package value

import (
	"fmt"
	"strings"
)

// Spelling is the name that a type was declared by, where its kind has several.
// The numbers are stored in files.
type Spelling uint8

// The spellings. SpelledPlain is TEXT, BYTEA, NUMERIC, or the kind's only name.
const (
	SpelledPlain Spelling = iota
	SpelledChar           // drops trailing blanks, as does SpelledWChar
	SpelledVarchar
	SpelledClob
	SpelledWChar
	SpelledWVarchar
	SpelledNClob
	SpelledBinary // casts to and from text as hex digits, as does SpelledVarbinary
	SpelledVarbinary
	SpelledBlob
	SpelledDecimal
	spelledInterval // the first of the spellings that intervalFields lists
)

var spellingNames = [...]string{
	SpelledChar: "char", SpelledVarchar: "varchar", SpelledClob: "clob",
	SpelledWChar: "wchar", SpelledWVarchar: "wvarchar", SpelledNClob: "nclob",
	SpelledBinary: "binary", SpelledVarbinary: "varbinary", SpelledBlob: "blob", SpelledDecimal: "decimal",
}

// Type is a SQL type. The zero Type is "not known yet": the type of NULL, of a
// string literal and of a parameter. In an Array type, every field but Kind
// describes the elements.
type Type struct {
	Kind     Kind
	Elem     Kind // of an Array's elements
	Spelling Spelling
	HasScale bool      // Scale was declared
	Scale    int16     // digits after the point of a Decimal, or of the seconds of a time, timestamp or interval
	Padded   bool      // a CHAR(n) shows blanks up to its length, though its values hold none
	Length   int32     // most characters of Text, bytes of Bytes or digits of Decimal; 0 is unbounded
	User     *UserType // for a domain or distinct type the other fields give the base type
}

// TypeOf returns the type of kind k that has no modifiers.
func TypeOf(k Kind) Type { return Type{Kind: k} }

// VarcharType returns VARCHAR(length), which is unbounded for 0.
func VarcharType(length int) Type {
	return Type{Kind: Text, Spelling: SpelledVarchar, Length: int32(length)}
}

// ArrayOf returns the type of arrays of elem. Arrays have one dimension, so an
// array type is returned as it is.
func ArrayOf(elem Type) Type {
	if elem.Kind != Array {
		elem.Kind, elem.Elem = Array, elem.Kind
	}
	return elem
}

// Element returns the type of the elements of the Array type t.
func (t Type) Element() Type {
	t.Kind, t.Elem = t.Elem, Null
	switch t.Spelling {
	case SpelledInt2Vector:
		t.Spelling = SpelledPlain
	case SpelledOIDVector:
		t.Spelling = SpelledOID
	}
	return t
}

// Unsized returns t without length, precision and scale: the type that a
// literal or parameter takes when it is compared with a t.
func (t Type) Unsized() Type {
	t.Length, t.Scale, t.HasScale, t.Padded = 0, 0, false, false
	if t.hasIntervalFields() {
		t.Spelling = SpelledPlain
	}
	return t
}

// Base returns the type beneath a domain or distinct type, and any other type as it is.
func (t Type) Base() Type {
	if t.User != nil && t.User.Class != EnumClass {
		t.User = t.User.Base
	}
	return t
}

// IsDistinct reports whether t was made by CREATE TYPE ... AS, and so mixes with no other type.
func (t Type) IsDistinct() bool { return t.User != nil && t.User.Class == DistinctClass }

// Equal is ==, except that it knows a user's type across versions of the catalog.
func (t Type) Equal(other Type) bool {
	if t.User != nil && other.User != nil && t.User.ID == other.User.ID {
		other.User = t.User
	}
	return t == other
}

// Comparable reports whether SQL may compare, sort and group values of type t.
func (t Type) Comparable() bool { return t.Kind != JSON && t.Elem != JSON }

// Name returns the name of t in lower case and without modifiers, for error messages.
func (t Type) Name() string {
	switch {
	case t.Kind == Array && !t.IsVector():
		return t.Element().Name() + "[]"
	case t.User != nil:
		return t.User.Name
	case t.Spelling >= SpelledOID:
		return systemTypes[t.Spelling-SpelledOID].name
	case t.hasIntervalFields():
		return "interval " + intervalFields[t.Spelling-spelledInterval].name
	case t.Spelling != SpelledPlain:
		return spellingNames[t.Spelling]
	}
	return t.Kind.String()
}

// String returns SQL that reads back as t.
func (t Type) String() string {
	switch {
	case t.Kind == Array && !t.IsVector():
		return t.Element().String() + "[]"
	case t.User != nil:
		return quoteTypeName(t.User.Name)
	case t.Kind == Decimal && t.Length > 0:
		return fmt.Sprintf("%s(%d,%d)", t.Name(), t.Length, t.Scale)
	case t.Kind == TimestampTZ && t.HasScale:
		return fmt.Sprintf("timestamp(%d) with time zone", t.Scale)
	case t.HasScale:
		return fmt.Sprintf("%s(%d)", t.Name(), t.Scale)
	case t.Length > 0:
		return fmt.Sprintf("%s(%d)", t.Name(), t.Length)
	case t.dropsBlanks():
		return "bpchar" // a bare CHAR would read back as CHAR(1)
	case t.Spelling == SpelledBinary:
		return "varbinary"
	}
	return t.Name()
}

// Type returns the type without modifiers that v's run-time kind stands for. For
// an enum value it lacks the labels.
func (v Value) Type() Type {
	t := TypeOf(v.Kind())
	if t.Kind == Array {
		for _, e := range v.Elements() {
			if t.Elem = e.Kind(); t.Elem != Null {
				break
			}
		}
	}
	return t
}

func (t Type) dropsBlanks() bool { return t.Spelling == SpelledChar || t.Spelling == SpelledWChar }

func (t Type) hasIntervalFields() bool {
	return t.Spelling >= spelledInterval && t.Spelling < SpelledOID
}

func (t Type) spelledInHex() bool {
	return t.Spelling == SpelledBinary || t.Spelling == SpelledVarbinary
}

func quoteTypeName(name string) string {
	for i, c := range name {
		if c != '_' && (c < 'a' || c > 'z') && (i == 0 || c < '0' || c > '9') {
			return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
		}
	}
	return name
}
