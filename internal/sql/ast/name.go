package ast

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// Ident is an identifier. The zero value stands for an absent one.
type Ident struct {
	Pos
	Name string // for display: lower case unless it was quoted
	Key  string // Fold(Name)
	// Exact says that it was written under dialect.ExactNames, and so matches only its own spelling.
	Exact bool
}

// Means reports whether id matches a name.
func (id Ident) Means(name string) bool { return name == id.Name || !id.Exact && Fold(name) == id.Key }

// Word returns id in the form in which it is compared with a built-in name, or with another identifier of its text.
func (id Ident) Word() string {
	if id.Exact {
		return id.Name
	}
	return id.Key
}

// NewIdent returns the identifier that quoting name would give.
func NewIdent(pos Pos, name string) Ident { return Ident{Pos: pos, Name: name, Key: Fold(name)} }

// MaxNameBytes is the length of a name under dialect.ShortNames.
const MaxNameBytes = 63

// IdentIn is NewIdent under the rules of a dialect.
func IdentIn(d dialect.Dialect, pos Pos, name string) Ident {
	if len(name) > MaxNameBytes && d.Has(dialect.ShortNames) {
		name = Clip(name, MaxNameBytes)
	}
	return Ident{Pos: pos, Name: name, Key: Fold(name), Exact: d.Has(dialect.ExactNames)}
}

// Clip returns the whole characters in the first bytes of a name.
func Clip(name string, bytes int) string {
	if len(name) <= bytes {
		return name
	}
	for !utf8.RuneStart(name[bytes]) {
		bytes--
	}
	return name[:bytes]
}

// IsZero reports whether the identifier is absent.
func (id Ident) IsZero() bool { return id.Name == "" }

// Name is a dotted name, outermost part first: [[catalog.]schema.]object.
type Name []Ident

// Offset returns the position of the first part.
func (n Name) Offset() int { return int(n[0].Pos) }

// Object returns the last part.
func (n Name) Object() Ident { return n.fromEnd(1) }

// Schema returns the part before the last, or the zero Ident.
func (n Name) Schema() Ident { return n.fromEnd(2) }

// Catalog returns the third part from the end, or the zero Ident.
func (n Name) Catalog() Ident { return n.fromEnd(3) }

// Qualifier returns all parts but the last: the table of a column's name.
func (n Name) Qualifier() Name { return n[: len(n)-1 : len(n)-1] }

func (n Name) fromEnd(i int) Ident {
	if i > len(n) {
		return Ident{}
	}
	return n[len(n)-i]
}

// String joins the display names with dots, for messages.
func (n Name) String() string {
	parts := make([]string, len(n))
	for i, id := range n {
		parts[i] = id.Name
	}
	return strings.Join(parts, ".")
}

// Fold returns the key under which a name is matched without regard to
// case. It does not allocate for lower-case ASCII.
func Fold(name string) string {
	for i := range len(name) {
		if c := name[i]; c >= utf8.RuneSelf || 'A' <= c && c <= 'Z' {
			// Going through upper case joins letters with two lower-case forms, such as σ and ς.
			return strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, name)
		}
	}
	return name
}

// QuoteIdent returns SQL that reads back as exactly name, quoted only if it must be.
func QuoteIdent(name string) string {
	plain := name != "" && !IsReserved(name)
	for i := 0; plain && i < len(name); i++ {
		c := name[i]
		plain = c == '_' || 'a' <= c && c <= 'z' || i > 0 && '0' <= c && c <= '9'
	}
	if plain {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// QuoteString returns s as a string literal.
func QuoteString(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }

// IsReserved reports whether a lower-case word must be quoted to name a table
// or a column. These are the words that PostgreSQL 15 reserves.
func IsReserved(word string) bool {
	switch word {
	case "all", "analyse", "analyze", "and", "any", "array", "as", "asc", "asymmetric", "authorization",
		"binary", "both", "case", "cast", "check", "collate", "collation", "column", "concurrently",
		"constraint", "create", "cross", "current_catalog", "current_date", "current_role", "current_schema",
		"current_time", "current_timestamp", "current_user", "default", "deferrable", "desc", "distinct", "do",
		"else", "end", "except", "false", "fetch", "for", "foreign", "freeze", "from", "full", "grant", "group",
		"having", "ilike", "in", "initially", "inner", "intersect", "into", "is", "isnull", "join", "lateral",
		"leading", "left", "like", "limit", "localtime", "localtimestamp", "natural", "not", "notnull", "null",
		"offset", "on", "only", "or", "order", "outer", "overlaps", "placing", "primary", "references",
		"returning", "right", "select", "session_user", "similar", "some", "symmetric", "table", "tablesample",
		"then", "to", "trailing", "true", "union", "unique", "user", "using", "variadic", "verbose", "when",
		"where", "window", "with":
		return true
	}
	return false
}
