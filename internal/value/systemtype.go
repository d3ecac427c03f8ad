package value

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The spellings of the types that PostgreSQL's catalog is made of. The numbers are stored in files.
const (
	SpelledOID Spelling = 64 + iota
	SpelledRegClass
	SpelledRegType
	SpelledRegProc
	SpelledRegProcedure
	SpelledRegOper
	SpelledRegOperator
	SpelledRegNamespace
	SpelledRegRole
	SpelledRegCollation
	SpelledRegConfig
	SpelledRegDictionary
	SpelledXID
	SpelledCID
	SpelledName
	SpelledOneChar // "char"
	SpelledInt2Vector
	SpelledOIDVector
	SpelledACLItem
	SpelledNodeTree
	SpelledLSN
)

// systemTypes describes each of those spellings, from SpelledOID on.
var systemTypes = [...]struct {
	name       string
	kind, elem Kind
}{
	{"oid", BigInt, Null}, {"regclass", BigInt, Null}, {"regtype", BigInt, Null}, {"regproc", BigInt, Null},
	{"regprocedure", BigInt, Null}, {"regoper", BigInt, Null}, {"regoperator", BigInt, Null}, {"regnamespace", BigInt, Null},
	{"regrole", BigInt, Null}, {"regcollation", BigInt, Null}, {"regconfig", BigInt, Null}, {"regdictionary", BigInt, Null},
	{"xid", BigInt, Null}, {"cid", BigInt, Null}, {"name", Text, Null}, {`"char"`, Text, Null},
	{"int2vector", Array, SmallInt}, {"oidvector", Array, BigInt},
	{"aclitem", Text, Null}, {"pg_node_tree", Text, Null}, {"pg_lsn", Text, Null},
}

// maxNameBytes is the length to which a cast to name cuts its text.
const maxNameBytes = 63

// SystemType returns the type of a spelling from SpelledOID on.
func SystemType(s Spelling) Type {
	described := systemTypes[s-SpelledOID]
	return Type{Kind: described.kind, Elem: described.elem, Spelling: s}
}

// LookupSystemType returns the system type of a name in lower case. It may be in double
// quotes, which tell "char" and "name" from the types that LookupType knows by those words.
func LookupSystemType(name string) (t Type, found bool) {
	for i, described := range systemTypes {
		if described.name == name || `"`+described.name+`"` == name {
			return SystemType(SpelledOID + Spelling(i)), true
		}
	}
	return Type{}, false
}

// IsOID reports whether t is oid or a reg type.
func (t Type) IsOID() bool {
	return t.Kind == BigInt && t.Spelling >= SpelledOID && t.Spelling <= SpelledRegDictionary
}

// IsReg reports whether t is a reg type, or an array of one. Its values are OIDs that show as names.
func (t Type) IsReg() bool {
	return t.Spelling >= SpelledRegClass && t.Spelling <= SpelledRegDictionary
}

// IsVector reports whether t is int2vector or oidvector, the arrays whose subscripts start at 0.
func (t Type) IsVector() bool {
	return t.Spelling == SpelledInt2Vector || t.Spelling == SpelledOIDVector
}

// isUnsigned reports whether t holds the numbers of 32 bits without a sign.
func (t Type) isUnsigned() bool { return t.Kind == BigInt && t.Spelling >= SpelledOID }

// NewNamedOID returns the integer oid, which shows as name. It compares and is stored
// as the bare number, so the name is added just before a value is shown.
func NewNamedOID(oid int64, name string) Value {
	return Value{ptr: unsafe.Pointer(&name), num: oid, meta: uint64(BigInt)}
}

// oidName returns the name that NewNamedOID gave to v, whose ptr is not nil.
func (v Value) oidName() string { return *(*string)(v.ptr) }

// fitUnsigned wraps a negative INTEGER around, as PostgreSQL does.
func fitUnsigned(v Value, t Type) (Value, error) {
	if v.num < math.MinInt32 || v.num > math.MaxUint32 {
		return Value{}, sqlerr.New(sqlerr.NumericOutOfRange, "value %d is out of range for type %s", v.num, t.Name())
	}
	return NewInt(int64(uint32(v.num))), nil
}

func parseUnsigned(s string, t Type) (Value, error) {
	v, err := parseInt(s, BigInt)
	if sqlerr.Is(err, sqlerr.InvalidText) {
		return Value{}, sqlerr.New(sqlerr.InvalidText, "invalid input syntax for type %s: %s", t.Name(), excerpt(s))
	} else if err != nil {
		return Value{}, err
	}
	return fitUnsigned(v, t)
}

// fitSystemText cuts a "char" to one character and, if truncate is set, a name to its limit.
func fitSystemText(s string, t Type, truncate bool) string {
	switch {
	case t.Spelling == SpelledOneChar:
		_, size := utf8.DecodeRuneInString(s)
		return s[:size]
	case t.Spelling == SpelledName && truncate && len(s) > maxNameBytes:
		end := maxNameBytes
		for !utf8.RuneStart(s[end]) {
			end--
		}
		return s[:end]
	}
	return s
}

// parseVector reads numbers with blanks between them.
func parseVector(s string, t Type) (Value, error) {
	var elems []Value
	for field := range strings.FieldsSeq(s) {
		e, err := parseUnsized(field, t.Element(), nil)
		if err != nil {
			return Value{}, err
		}
		elems = append(elems, e)
	}
	return NewArray(elems), CheckArrayLength(len(elems))
}

func appendVector(dst []byte, v Value) []byte {
	for i, e := range v.Elements() {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = strconv.AppendInt(dst, e.num, 10)
	}
	return dst
}
