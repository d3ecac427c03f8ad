package ast

// TypeName is an unresolved type. Every spelling of a built-in type becomes one
// of these names:
//
//	tinyint smallint integer bigint smallserial serial bigserial
//	real "double precision" numeric boolean
//	char varchar text binary varbinary bytea
//	date time timetz timestamp timestamptz interval uuid json jsonb
//
// FLOAT and FLOAT(p) are real or double precision; DECIMAL is numeric; the W, N
// and NATIONAL forms are char and varchar; CLOB and LONG VARCHAR are text; BLOB
// is bytea; LONG VARBINARY is varbinary; DATETIME is timestamp. A pg_catalog
// prefix is dropped. Any other name, such as that of a domain, is kept.
type TypeName struct {
	Pos
	Name      string // folded; for a user's type, the key of its last part
	Path      Name   // the name as written, if it is not in the list above
	Modifiers []int  // length, or precision and scale
	Fields    string // of an interval: "day", "year to month" and so on
	Array     bool
}
