// Package dialect names the ways in which one text can have two meanings.
//
// A dialect is a set of rules, and is fixed for a connection. One parser, binder and executor
// serve every dialect: code asks whether a rule holds, and never which dialect it is in.
// Whatever the catalog stores keeps the dialect that made it.
package dialect

import "fmt"

// Dialect is a set of rules. The zero value is Solid.
type Dialect uint8

// The dialects.
const (
	// Solid has none of the rules.
	Solid Dialect = iota
	// Postgres has them all: a statement that PostgreSQL knows does what it does there, or fails with 0A000.
	Postgres
)

var (
	names = [...]string{Solid: "solid", Postgres: "postgres"}
	rules = [...]Rule{Solid: 0, Postgres: endOfRules - 1}
)

// Has reports whether a rule, or any of several joined by |, holds in the dialect.
func (d Dialect) Has(rule Rule) bool { return rules[d]&rule != 0 }

// Count is the number of dialects, for an array that has an entry for each.
const Count = len(names)

// Parse returns the dialect of that name.
func Parse(name string) (d Dialect, known bool) {
	for i := range names {
		if names[i] == name {
			return Dialect(i), true
		}
	}
	return Solid, false
}

func (d Dialect) String() string { return names[d] }

// MarshalText returns the name, which is how a definition stores its dialect.
func (d Dialect) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (d *Dialect) UnmarshalText(name []byte) error {
	var known bool
	if *d, known = Parse(string(name)); !known {
		return fmt.Errorf("unknown dialect %q: the dialects are %s and %s", name, Solid, Postgres)
	}
	return nil
}
