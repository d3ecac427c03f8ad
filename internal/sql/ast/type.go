package ast

// TypeName is an unresolved type.
//
// A type of the first release has a Name as written, in lower case with one blank between
// words and without its modifiers: "int", "long varchar", "timestamp with time
// zone". A pg_catalog prefix is dropped, and the serial types are always
// "smallserial", "serial" or "bigserial". Any other type, a user's or a later
// built-in one, also has a Path.
type TypeName struct {
	Pos
	Name      string // for a user's type, the key of the last part of Path
	Path      Name
	Modifiers []int  // length, or precision and scale
	Fields    string // of an interval: "day", "year to month" and so on
	Array     bool
}
