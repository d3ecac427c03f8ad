// Package released lists the built-in names of the first release, which alone come before a
// user's names. Any other built-in is a later one: it yields to a user's object of its name,
// whether that is stored or registered from Go, and pg_catalog.name still reaches it.
//
// The parser and the binder ask this package, so a new built-in yields without being listed anywhere.
package released

import (
	"strings"
	"sync"
)

var (
	reserved  = sync.OnceValue(func() map[string]bool { return setOf(reservedWords) })
	types     = sync.OnceValue(func() map[string]bool { return setOf(typeWords) })
	functions = sync.OnceValue(func() map[string]bool { return setOf(otherFunctions) })
	scalars   = sync.OnceValue(func() map[string]string { return byFirstWord(scalarFunctions) })
	tables    = sync.OnceValue(func() map[string]string { return byFirstWord(systemTables) })
)

func setOf(words string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// byFirstWord maps the first word of each line to the rest of the line.
func byFirstWord(lines string) map[string]string {
	rests := make(map[string]string, strings.Count(lines, "\n"))
	for line := range strings.SplitSeq(strings.TrimSpace(lines), "\n") {
		first, rest, _ := strings.Cut(line, " ")
		rests[first] = rest
	}
	return rests
}

// IsReserved reports whether the first release reserved a lower-case word. No release reserves another.
func IsReserved(word string) bool { return reserved()[word] }

// IsType reports whether a lower-case word named a built-in type in the first release.
func IsType(word string) bool { return types()[word] }

// IsFunction reports whether a folded name was that of a built-in function of any class in the first release.
func IsFunction(name string) bool { return scalars()[name] != "" || functions()[name] }

// Overloads returns the parameter lists of a scalar function of the first release, each in
// parentheses. It returns nil for any other name, and for one that is an aggregate's too.
func Overloads(name string) []string {
	lists := scalars()[name]
	if lists == "" || functions()[name] {
		return nil
	}
	return strings.Split(strings.ReplaceAll(lists, ") (", ")\n("), "\n")
}

// Columns returns the columns that a system table had in the first release, or nil for a later table.
func Columns(schema, table string) []string {
	if columns := tables()[schema+"."+table]; columns != "" {
		return strings.Fields(columns)
	}
	return nil
}

// ReservedWords lists the reserved words, to which none is ever added.
func ReservedWords() []string { return strings.Fields(reservedWords) }
