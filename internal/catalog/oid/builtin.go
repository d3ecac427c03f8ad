package oid

import "github.com/solidgo/solidgo/internal/value"

// BuiltIn describes one of PostgreSQL's own types.
type BuiltIn struct {
	OID, Array OID    // Array is 0 if there are no arrays of it
	Name       string // in pg_type
	SQLName    string // as format_type spells it
	Length     int16  // in bytes, or negative if that varies
	Category   byte   // this and the next two are the letters of pg_type
	Alignment  byte
	Storage    byte
	Type       value.Type // zero for a type that clients may name, but that has no values here
}

// The OIDs of the types that code names.
const (
	Text      OID = 25
	textArray OID = 1009
	Unknown   OID = 705
	Record    OID = 2249
	Void      OID = 2278
	Trigger   OID = 2279
)

// BuiltIns lists the built-in types by ascending OID. It must not be changed.
var BuiltIns = []BuiltIn{
	{16, 1000, "bool", "boolean", 1, 'B', 'c', 'p', value.TypeOf(value.Bool)},
	{17, 1001, "bytea", "bytea", -1, 'U', 'i', 'x', value.TypeOf(value.Bytes)},
	{18, 1002, "char", `"char"`, 1, 'Z', 'c', 'p', value.SystemType(value.SpelledOneChar)},
	{19, 1003, "name", "name", 64, 'S', 'c', 'p', value.SystemType(value.SpelledName)},
	{20, 1016, "int8", "bigint", 8, 'N', 'd', 'p', value.TypeOf(value.BigInt)},
	{21, 1005, "int2", "smallint", 2, 'N', 's', 'p', value.TypeOf(value.SmallInt)},
	{22, 1006, "int2vector", "int2vector", -1, 'A', 'i', 'p', value.SystemType(value.SpelledInt2Vector)},
	{23, 1007, "int4", "integer", 4, 'N', 'i', 'p', value.TypeOf(value.Int)},
	{24, 1008, "regproc", "regproc", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegProc)},
	{25, 1009, "text", "text", -1, 'S', 'i', 'x', value.TypeOf(value.Text)},
	{26, 1028, "oid", "oid", 4, 'N', 'i', 'p', value.SystemType(value.SpelledOID)},
	{27, 1010, "tid", "tid", 6, 'U', 's', 'p', value.Type{}},
	{28, 1011, "xid", "xid", 4, 'U', 'i', 'p', value.SystemType(value.SpelledXID)},
	{29, 1012, "cid", "cid", 4, 'U', 'i', 'p', value.SystemType(value.SpelledCID)},
	{30, 1013, "oidvector", "oidvector", -1, 'A', 'i', 'p', value.SystemType(value.SpelledOIDVector)},
	{114, 199, "json", "json", -1, 'U', 'i', 'x', value.TypeOf(value.JSON)},
	{142, 143, "xml", "xml", -1, 'U', 'i', 'x', value.Type{}},
	{194, 0, "pg_node_tree", "pg_node_tree", -1, 'Z', 'i', 'x', value.SystemType(value.SpelledNodeTree)},
	{600, 1017, "point", "point", 16, 'G', 'd', 'p', value.Type{}},
	{601, 1018, "lseg", "lseg", 32, 'G', 'd', 'p', value.Type{}},
	{602, 1019, "path", "path", -1, 'G', 'd', 'x', value.Type{}},
	{603, 1020, "box", "box", 32, 'G', 'd', 'p', value.Type{}},
	{604, 1027, "polygon", "polygon", -1, 'G', 'd', 'x', value.Type{}},
	{628, 629, "line", "line", 24, 'G', 'd', 'p', value.Type{}},
	{650, 651, "cidr", "cidr", -1, 'I', 'i', 'm', value.Type{}},
	{700, 1021, "float4", "real", 4, 'N', 'i', 'p', value.TypeOf(value.Real)},
	{701, 1022, "float8", "double precision", 8, 'N', 'd', 'p', value.TypeOf(value.Double)},
	{705, 0, "unknown", "unknown", -2, 'X', 'c', 'p', value.Type{}},
	{718, 719, "circle", "circle", 24, 'G', 'd', 'p', value.Type{}},
	{774, 775, "macaddr8", "macaddr8", 8, 'U', 'i', 'p', value.Type{}},
	{790, 791, "money", "money", 8, 'N', 'd', 'p', value.Type{}},
	{829, 1040, "macaddr", "macaddr", 6, 'U', 'i', 'p', value.Type{}},
	{869, 1041, "inet", "inet", -1, 'I', 'i', 'm', value.Type{}},
	{1033, 1034, "aclitem", "aclitem", 12, 'U', 'i', 'p', value.SystemType(value.SpelledACLItem)},
	{1042, 1014, "bpchar", "character", -1, 'S', 'i', 'x', value.Type{Kind: value.Text, Spelling: value.SpelledChar}},
	{1043, 1015, "varchar", "character varying", -1, 'S', 'i', 'x', value.VarcharType(0)},
	{1082, 1182, "date", "date", 4, 'D', 'i', 'p', value.TypeOf(value.Date)},
	{1083, 1183, "time", "time without time zone", 8, 'D', 'd', 'p', value.TypeOf(value.Time)},
	{1114, 1115, "timestamp", "timestamp without time zone", 8, 'D', 'd', 'p', value.TypeOf(value.Timestamp)},
	{1184, 1185, "timestamptz", "timestamp with time zone", 8, 'D', 'd', 'p', value.TypeOf(value.TimestampTZ)},
	{1186, 1187, "interval", "interval", 16, 'T', 'd', 'p', value.TypeOf(value.Interval)},
	{1266, 1270, "timetz", "time with time zone", 12, 'D', 'd', 'p', value.Type{}},
	{1560, 1561, "bit", "bit", -1, 'V', 'i', 'x', value.Type{}},
	{1562, 1563, "varbit", "bit varying", -1, 'V', 'i', 'x', value.Type{}},
	{1700, 1231, "numeric", "numeric", -1, 'N', 'i', 'm', value.TypeOf(value.Decimal)},
	{1790, 2201, "refcursor", "refcursor", -1, 'U', 'i', 'x', value.Type{}},
	{2202, 2207, "regprocedure", "regprocedure", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegProcedure)},
	{2203, 2208, "regoper", "regoper", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegOper)},
	{2204, 2209, "regoperator", "regoperator", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegOperator)},
	{2205, 2210, "regclass", "regclass", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegClass)},
	{2206, 2211, "regtype", "regtype", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegType)},
	{2249, 2287, "record", "record", -1, 'P', 'd', 'x', value.Type{}},
	{2275, 1263, "cstring", "cstring", -2, 'P', 'c', 'p', value.Type{}},
	{2276, 0, "any", `"any"`, 4, 'P', 'i', 'p', value.Type{}},
	{2277, 0, "anyarray", "anyarray", -1, 'P', 'd', 'x', value.Type{}},
	{2278, 0, "void", "void", 4, 'P', 'i', 'p', value.Type{}},
	{2279, 0, "trigger", "trigger", 4, 'P', 'i', 'p', value.Type{}},
	{2281, 0, "internal", "internal", 8, 'P', 'd', 'p', value.Type{}},
	{2283, 0, "anyelement", "anyelement", 4, 'P', 'i', 'p', value.Type{}},
	{2950, 2951, "uuid", "uuid", 16, 'U', 'c', 'p', value.TypeOf(value.UUID)},
	{3220, 3221, "pg_lsn", "pg_lsn", 8, 'U', 'd', 'p', value.SystemType(value.SpelledLSN)},
	{3614, 3643, "tsvector", "tsvector", -1, 'U', 'i', 'x', value.Type{}},
	{3615, 3645, "tsquery", "tsquery", -1, 'U', 'i', 'p', value.Type{}},
	{3734, 3735, "regconfig", "regconfig", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegConfig)},
	{3769, 3770, "regdictionary", "regdictionary", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegDictionary)},
	{3802, 3807, "jsonb", "jsonb", -1, 'U', 'i', 'x', value.TypeOf(value.JSONB)},
	{4089, 4090, "regnamespace", "regnamespace", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegNamespace)},
	{4096, 4097, "regrole", "regrole", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegRole)},
	{4191, 4192, "regcollation", "regcollation", 4, 'N', 'i', 'p', value.SystemType(value.SpelledRegCollation)},
}
