package value

// Kind is a SQL type without its modifiers. The numbers are stored in files.
type Kind uint8

// The kinds. The numeric ones are adjacent, the integers from narrow to wide.
const (
	Null Kind = iota // as a type: not known yet
	Bool
	TinyInt
	SmallInt
	Int
	BigInt
	Real
	Double
	Decimal
	Text
	Bytes
	Date
	Time
	Timestamp
	TimestampTZ
	Interval
	UUID
	JSON
	JSONB
	Enum
	Array
)

var kindNames = [...]string{
	Null: "unknown", Bool: "boolean", TinyInt: "tinyint", SmallInt: "smallint", Int: "integer", BigInt: "bigint",
	Real: "real", Double: "double precision", Decimal: "numeric", Text: "text", Bytes: "bytea",
	Date: "date", Time: "time", Timestamp: "timestamp", TimestampTZ: "timestamp with time zone", Interval: "interval",
	UUID: "uuid", JSON: "json", JSONB: "jsonb", Enum: "enum", Array: "array",
}

// String returns the kind's name in lower case, as error messages give it.
func (k Kind) String() string {
	if k > Array {
		return "invalid"
	}
	return kindNames[k]
}

// IsInteger reports whether k is one of the four integer widths.
func (k Kind) IsInteger() bool { return k >= TinyInt && k <= BigInt }

// IsFloat reports whether k is Real or Double.
func (k Kind) IsFloat() bool { return k == Real || k == Double }

// IsNumeric reports whether k is an integer, a float or Decimal.
func (k Kind) IsNumeric() bool { return k >= TinyInt && k <= Decimal }

// IsTimestamp reports whether k is Timestamp or TimestampTZ.
func (k Kind) IsTimestamp() bool { return k == Timestamp || k == TimestampTZ }

// IsJSON reports whether k is JSON or JSONB.
func (k Kind) IsJSON() bool { return k == JSON || k == JSONB }

// Runtime returns what Value.Kind reports for values of kind k: BigInt for
// every integer, Double for both floats, and otherwise k.
func (k Kind) Runtime() Kind {
	switch {
	case k.IsInteger():
		return BigInt
	case k == Real:
		return Double
	}
	return k
}

// holdsBytes reports whether values of kind k are a pointer to bytes and a length.
func (k Kind) holdsBytes() bool {
	const kinds = 1<<Text | 1<<Bytes | 1<<UUID | 1<<JSON | 1<<JSONB
	return uint32(kinds)>>k&1 != 0
}
