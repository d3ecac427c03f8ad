package gormsolid

import (
	"strings"

	"gorm.io/gorm/clause"
)

func quoteName(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func quoteText(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// unquoteName returns the name that a well-formed "name" stands for, and any other text as it is.
func unquoteName(text string) string {
	if n := quotedLength(text); n > 0 && n == len(text) {
		return strings.ReplaceAll(text[1:n-1], `""`, `"`)
	}
	return text
}

// quotedLength returns the length of the quoted name that text starts with, or 0.
func quotedLength(text string) int {
	if !strings.HasPrefix(text, `"`) {
		return 0
	}
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if i++; i == len(text) || text[i] != '"' {
				return i
			}
		}
	}
	return 0
}

// cutName takes the first part off a dotted name, whose parts may be in quotes.
func cutName(dotted string) (part, rest string, more bool) {
	if n := quotedLength(dotted); n > 0 && (n == len(dotted) || dotted[n] == '.') {
		rest, more = strings.CutPrefix(dotted[n:], ".")
		return unquoteName(dotted[:n]), rest, more
	}
	return strings.Cut(dotted, ".")
}

// writeDottedName quotes each part of a name. No name can break out of its quotes.
func writeDottedName(w clause.Writer, dotted string) {
	for {
		part, rest, more := cutName(dotted)
		w.WriteByte('"')
		w.WriteString(strings.ReplaceAll(part, `"`, `""`))
		w.WriteByte('"')
		if !more {
			return
		}
		w.WriteByte('.')
		dotted = rest
	}
}
