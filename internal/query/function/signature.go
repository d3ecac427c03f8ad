package function

import (
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

// signature is the parsed form of a table's description of an overload:
//
//	lower lcase(text) text              several names
//	lpad(text, int, text?) text         optional parameters
//	concat(any...) text                 one or more of the last; ...? for none or more
//	json_each(json) key text, value json    columns of a table function
//	else round(double, int) double      chosen only if no other overload fits
//
// Besides the kinds in kindWords, the system types such as oid, and arrays of those, a parameter may be:
//
//	any        every type, unconverted
//	nonarray   as any, without arrays
//	unknown    only an untyped literal or parameter, unconverted
//	T, T[]     the common type of all such arguments, text if none is known
//	sortable   as T, for types that have an order
//	number     as T, for numbers; numeric if none is known
//	exact      as number, without the floats
//	integer    as T, for integers; bigint if none is known
type signature struct {
	params   []param
	required int
	variadic bool
	fallback bool
	result   param
	columns  []namedParam
}

type param struct {
	class    paramClass
	kind     value.Kind // for the concrete class
	array    bool
	spelling value.Spelling // of a system type
}

type namedParam struct {
	name string
	param
}

type paramClass uint8

// The classes from commonClass on share one type within a call.
const (
	concreteClass paramClass = iota
	anyClass
	nonArrayClass
	commonClass
	sortableClass
	numberClass
	exactClass
	integerClass
)

var kindWords = [...]string{
	value.Null: "unknown", value.Bool: "bool", value.TinyInt: "tinyint", value.SmallInt: "smallint", value.Int: "int",
	value.BigInt: "bigint", value.Real: "real", value.Double: "double", value.Decimal: "numeric", value.Text: "text",
	value.Bytes: "bytes", value.Date: "date", value.Time: "time", value.Timestamp: "timestamp",
	value.TimestampTZ: "timestamptz", value.Interval: "interval", value.UUID: "uuid", value.JSON: "json", value.JSONB: "jsonb",
}

var classWords = [...]string{
	anyClass: "any", nonArrayClass: "nonarray", commonClass: "T", sortableClass: "sortable",
	numberClass: "number", exactClass: "exact", integerClass: "integer",
}

// splitSignature returns the names in a signature and the text after them.
func splitSignature(text string) (names, rest string, fallback bool) {
	text, fallback = strings.CutPrefix(text, "else ")
	names, rest, _ = strings.Cut(text, "(")
	return names, rest, fallback
}

func parseSignature(text string) signature {
	_, rest, fallback := splitSignature(text)
	params, result, _ := strings.Cut(rest, ") ")
	s := signature{fallback: fallback}
	for word := range strings.FieldsSeq(params) {
		word, optional := strings.CutSuffix(strings.TrimSuffix(word, ","), "?")
		word, s.variadic = strings.CutSuffix(word, "...")
		s.params = append(s.params, parseParam(word))
		if !optional {
			s.required++
		}
	}
	if !strings.Contains(result, " ") {
		s.result = parseParam(result)
		return s
	}
	for column := range strings.SplitSeq(result, ", ") {
		name, word, _ := strings.Cut(column, " ")
		s.columns = append(s.columns, namedParam{name, parseParam(word)})
	}
	return s
}

func parseParam(word string) param {
	word, array := strings.CutSuffix(word, "[]")
	for kind, known := range kindWords {
		if word == known {
			return param{kind: value.Kind(kind), array: array}
		}
	}
	for class, known := range classWords {
		if word == known {
			return param{class: paramClass(class), array: array}
		}
	}
	if t, found := value.LookupSystemType(word); found {
		return param{kind: t.Kind, array: array, spelling: t.Spelling}
	}
	panic("function: unknown type " + word + " in a signature")
}

// param returns the parameter that takes the argument at position i.
func (s *signature) param(i int) param { return s.params[min(i, len(s.params)-1)] }

func (p param) takesAsIs() bool { return p.class == anyClass || p.class == nonArrayClass }

// typeIn returns the type that p stands for in a call whose shared type is common.
func (p param) typeIn(common value.Type) value.Type {
	if p.class < commonClass {
		common = value.Type{Kind: p.kind, Spelling: p.spelling}
	}
	if p.array {
		return value.ArrayOf(common)
	}
	return common
}
