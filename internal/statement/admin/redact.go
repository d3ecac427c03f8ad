package admin

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	withheld      = "[withheld]"
	maxShownBytes = 4 << 10
)

// secretWords are, for one schema, the words that mark SQL as perhaps holding a password: the
// keywords that set or send one, and the names of the routines that mention such a word.
type secretWords struct {
	schema *catalog.Snapshot
	words  []string
}

func (w *secretWords) in(text string) bool {
	text = strings.ToLower(text)
	return slices.ContainsFunc(w.words, func(word string) bool { return containsWord(text, word) })
}

// containsWord takes an underscore for the end of a word, so that new_password counts.
func containsWord(text, word string) bool {
	isLetter := func(i int) bool { return 0 <= i && i < len(text) && 'a' <= text[i] && text[i] <= 'z' }
	for from := 0; ; from++ {
		i := strings.Index(text[from:], word)
		if from += i; i < 0 {
			return false
		}
		if !isLetter(from-1) && !isLetter(from+len(word)) {
			return true
		}
	}
}

// isSecret reports whether SQL may hold a password, or pass one to a routine.
func (s *Server) isSecret(schema *catalog.Snapshot, text string) bool {
	w := s.traces.secrets.Load()
	if w == nil || w.schema != schema {
		w = &secretWords{schema, []string{"identified", "password", "netbackup", "nbak"}}
		for known := 0; known < len(w.words); {
			known = len(w.words)
			for o := range schema.All() {
				if r, ok := o.(*catalog.Routine); ok && !slices.Contains(w.words, strings.ToLower(r.Name)) && w.in(r.Definition) {
					w.words = append(w.words, strings.ToLower(r.Name))
				}
			}
		}
		s.traces.secrets.Store(w)
	}
	return w.in(text)
}

// Shown returns SQL in a form fit for a log or a listing: cut to a bounded length, or to its first words if it may hold a password.
func (s *Server) Shown(schema *catalog.Snapshot, text string) (shown string, secret bool) {
	if text = strings.TrimSpace(text); s.isSecret(schema, text) {
		return strings.Join(append(s.safePrefix(schema, text), withheld), " "), true
	}
	if len(text) > maxShownBytes {
		text = strings.ToValidUTF8(text[:maxShownBytes], "") + "..."
	}
	return text, false
}

// safePrefix returns the leading words of a statement that may hold a password. It stops at a literal
// and after a secret word, since a password is either a literal or a bare word that follows a secret one.
func (s *Server) safePrefix(schema *catalog.Snapshot, text string) (words []string) {
	const most = 3
	for tokens := parser.NewScanner(text); len(words) < most; {
		token := tokens.Next()
		if token.Kind != parser.Word {
			break
		}
		if words = append(words, text[token.Pos:token.End]); s.isSecret(schema, token.Text) {
			break
		}
	}
	return words
}

// Withhold keeps only the code of an error from a secret statement, as its text may quote that statement.
func Withhold(err error) error { return sqlerr.New(sqlerr.From(err).Code, withheld) }
