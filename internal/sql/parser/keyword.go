package parser

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// commonWords are the words that scripts often write in capitals. The list is
// only a cache of their lower-case forms: the grammar does not depend on it.
const commonWords = `abs action add after all alter always analyze and any array as asc avg before begin between
	bigint bigserial blob bool boolean by bytea call cascade case cast char character check coalesce column commit
	conflict constraint count create cross current current_date current_timestamp date datetime day decimal declare
	default deferrable deferred delete desc distinct do double drop else end escape except excluded exec exists
	explain extract false fetch filter first float following for foreign from full generated group having identity
	if ilike in index initially inner insert int integer intersect interval into is isolation join json jsonb key
	last lateral left level like limit locked lower matched max merge min month natural next no not nothing now
	nowait null nullif nulls numeric of offset on only or order outer over partition preceding precision primary
	range read real recursive references release restrict returning right rollback row rows savepoint select serial
	set share skip smallint sql start substring sum table text then time timestamp timestamptz tinyint to top tran
	transaction true unbounded union unique update upper using uuid values varchar varying view when where with
	without work year zone`

// wordTable holds commonWords, with open addressing.
var wordTable = func() (table [1024]string) {
	for word := range strings.FieldsSeq(commonWords) {
		slot := wordSlot(word)
		for table[slot] != "" {
			slot = (slot + 1) % uint(len(table))
		}
		table[slot] = word
	}
	return table
}()

func wordSlot(word string) uint {
	n := len(word)
	return (uint(word[0]|0x20)*961 + uint(word[n/2]|0x20)*131 + uint(word[n-1]|0x20)*17 + uint(n)) % 1024
}

// lowerWord returns word in lower case, without allocating if it is so already or is a common word.
// Under dialect.ExactNames only the letters of ASCII are lowered.
func lowerWord(word string, d dialect.Dialect) string {
	capitals := false
	for i := range len(word) {
		c := word[i]
		if c >= utf8.RuneSelf {
			return strings.Map(func(r rune) rune {
				if r >= utf8.RuneSelf && d.Has(dialect.ExactNames) {
					return r
				}
				return unicode.ToLower(r)
			}, word)
		}
		capitals = capitals || 'A' <= c && c <= 'Z'
	}
	if !capitals {
		return word
	}
	for slot := wordSlot(word); wordTable[slot] != ""; slot = (slot + 1) % uint(len(wordTable)) {
		if known := wordTable[slot]; len(known) == len(word) && strings.EqualFold(known, word) {
			return known
		}
	}
	return strings.ToLower(word)
}

// namesOnlyFunctions reports whether a reserved word may still name a function.
func namesOnlyFunctions(word string) bool {
	switch word {
	case "authorization", "binary", "collation", "concurrently", "cross", "freeze", "full", "ilike", "inner", "is",
		"isnull", "join", "left", "like", "natural", "notnull", "outer", "overlaps", "right", "similar",
		"tablesample", "verbose":
		return true
	}
	return false
}

// followsSelectItem reports whether a reserved word can come after an entry of
// a select list. Any other may be the entry's name, even without AS.
func followsSelectItem(word string) bool {
	switch word {
	case "from", "into", "where", "group", "having", "window", "union", "intersect", "except", "order", "limit",
		"offset", "fetch", "for", "on", "returning", "with", "end", "else":
		return true
	}
	return false
}
