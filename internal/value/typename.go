package value

import (
	"iter"
	"maps"
	"math"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxSecondDigits is the precision of times, timestamps and intervals.
const maxSecondDigits = 9

// builtinTypes gives the type that each name means when it has no modifiers.
var builtinTypes = func() map[string]Type {
	types := map[string]Type{}
	add := func(t Type, names string) {
		for name := range strings.SplitSeq(names, ",") {
			types[name] = t
		}
	}
	add(TypeOf(Bool), "boolean,bool")
	add(TypeOf(TinyInt), "tinyint")
	add(TypeOf(SmallInt), "smallint,int2")
	add(TypeOf(Int), "integer,int,int4")
	add(TypeOf(BigInt), "bigint,int8")
	add(TypeOf(Real), "real,float4")
	add(TypeOf(Double), "double precision,double,float,float8")
	add(TypeOf(Decimal), "numeric")
	add(Type{Kind: Decimal, Spelling: SpelledDecimal}, "decimal,dec")
	add(TypeOf(Text), "text,name")
	add(Type{Kind: Text, Spelling: SpelledChar, Length: 1}, "char,character")
	add(Type{Kind: Text, Spelling: SpelledChar}, "bpchar")
	add(Type{Kind: Text, Spelling: SpelledVarchar}, "varchar,character varying,char varying")
	add(Type{Kind: Text, Spelling: SpelledClob}, "clob,long varchar,character large object,char large object")
	add(Type{Kind: Text, Spelling: SpelledWChar, Length: 1}, "wchar,nchar,national character,national char")
	add(Type{Kind: Text, Spelling: SpelledWVarchar}, "wvarchar,nvarchar,national varchar,nchar varying,national character varying,national char varying")
	add(Type{Kind: Text, Spelling: SpelledNClob}, "nclob,long wvarchar,long nvarchar,long national varchar,nchar large object,national character large object")
	add(TypeOf(Bytes), "bytea")
	add(Type{Kind: Bytes, Spelling: SpelledBinary, Length: 1}, "binary")
	add(Type{Kind: Bytes, Spelling: SpelledVarbinary}, "varbinary,binary varying,long varbinary")
	add(Type{Kind: Bytes, Spelling: SpelledBlob}, "blob,binary large object")
	add(TypeOf(Date), "date")
	add(TypeOf(Time), "time,time without time zone")
	add(TypeOf(Timestamp), "timestamp,datetime,timestamp without time zone")
	add(TypeOf(TimestampTZ), "timestamptz,timestamp with time zone")
	add(TypeOf(Interval), "interval")
	for i, fields := range intervalFields {
		add(Type{Kind: Interval, Spelling: spelledInterval + Spelling(i)}, "interval "+fields.name)
	}
	add(TypeOf(UUID), "uuid")
	add(TypeOf(JSON), "json")
	add(TypeOf(JSONB), "jsonb")
	return types
}()

// TypeNames yields the name of every built-in type but the system types, in no order.
func TypeNames() iter.Seq[string] { return maps.Keys(builtinTypes) }

// LookupType returns the built-in type with the given name and the numbers that
// follow it in parentheses. The name is in any case, with one blank between
// words; that of an interval includes its fields, as in "interval day to second".
// found is false for a name that may be a user's type.
func LookupType(name string, modifiers []int64) (t Type, found bool, err error) {
	name = strings.ToLower(name)
	if name == "timetz" || name == "time with time zone" {
		return Type{}, true, sqlerr.Hinted(sqlerr.Unsupported("type time with time zone"), "use time or timestamptz")
	}
	if t, found = builtinTypes[name]; !found {
		t, found = LookupSystemType(name)
	}
	if !found || len(modifiers) == 0 {
		return t, found, nil
	}
	t, err = withModifiers(t, name, modifiers)
	return t, true, err
}

func withModifiers(t Type, name string, modifiers []int64) (Type, error) {
	within := func(what string, n, low, high int64) error {
		if n < low || n > high {
			return sqlerr.New(sqlerr.InvalidParameterValue, "%s for type %s must be between %d and %d, not %d", what, name, low, high, n)
		}
		return nil
	}
	n := modifiers[0]
	switch {
	case t.Kind == Decimal && len(modifiers) <= 2:
		var scale int64
		if len(modifiers) == 2 {
			scale = modifiers[1]
		}
		t.Length, t.Scale, t.HasScale = int32(n), int16(scale), true
		if err := within("precision", n, 1, MaxDecimalDigits); err != nil {
			return t, err
		}
		return t, within("scale", scale, -MaxDecimalDigits, MaxDecimalDigits)
	case t.Spelling >= SpelledOID:
	case len(modifiers) > 1:
		return t, sqlerr.New(sqlerr.InvalidParameterValue, "too many modifiers for type %s", name)
	case t.Kind == Text || t.Kind == Bytes:
		t.Length = int32(min(n, math.MaxInt32)) // BLOB(2G) is one more than an int32 holds
		return t, within("length", n, 1, math.MaxInt32+1)
	case name == "float":
		if n <= 24 {
			t.Kind = Real
		}
		return t, within("precision", n, 1, 53)
	case t.Kind == Time || t.Kind.IsTimestamp() || t.Kind == Interval && t.leastUnit() == secondUnit:
		t.Scale, t.HasScale = int16(min(n, maxSecondDigits)), true
		return t, within("precision", n, 0, math.MaxInt32)
	}
	return t, sqlerr.New(sqlerr.SyntaxError, "type modifier is not allowed for type %q", name)
}
