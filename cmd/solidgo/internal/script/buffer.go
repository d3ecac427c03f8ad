package script

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/parser"
)

// HasCommand reports whether a statement holds a backslash command, such as the \g that ends it.
func HasCommand(grammar parser.Grammar, text string) bool { return findCommand(grammar, text) >= 0 }

// findCommand returns the offset of the first backslash outside strings, quoted names and comments, or -1.
func findCommand(grammar parser.Grammar, text string) int {
	if !strings.Contains(text, `\`) {
		return -1
	}
	scanner := grammar.NewScanner(text)
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		if text[token.Pos] == '\\' {
			return token.Pos
		}
	}
	return -1
}

// takeCommand cuts a command out of a statement, which goes on at the next line unless the command takes it.
func (r *Reader) takeCommand(at int) Item {
	line, _, _ := strings.Cut(r.pending[at:], "\n")
	r.pending, r.unfinished = r.pending[:at]+r.pending[at+len(line):], at
	return Item{Text: strings.TrimSpace(line), Line: r.lines + 1 + strings.Count(r.pending[:at], "\n")}
}

// Unfinished returns the statement that the latest command has interrupted, or an empty text.
func (r *Reader) Unfinished() string { return strings.TrimSpace(r.pending[:r.unfinished]) }

// TakeUnfinished is Unfinished for a command that uses the statement up.
func (r *Reader) TakeUnfinished() Item { return r.take(r.Unfinished(), r.unfinished) }

// Insert puts text ahead of all other input.
func (r *Reader) Insert(text string) { r.pending = text + r.pending }
