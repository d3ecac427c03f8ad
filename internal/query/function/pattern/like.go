// Package pattern compiles SQL's pattern languages: LIKE, SIMILAR TO and
// regular expressions. No match takes more than the product of the two lengths.
// A long one panics with a *sqlerr.Error when its context, which may be nil, has ended.
package pattern

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// DefaultEscape is the escape character of a pattern without an ESCAPE clause.
const DefaultEscape = `\`

// shape classifies a LIKE pattern. The simple shapes are matched by a single search of the text.
type shape uint8

const (
	general  shape = iota
	exact          // abc
	prefix         // abc%
	suffix         // %abc
	contains       // %abc%
)

// Like is a compiled LIKE pattern. It is immutable.
type Like struct {
	segments []segment // the stretches between percent signs
	shape    shape
	literal  string // all the text of a pattern that is not general
	fold     bool
	dangling bool // the pattern ends in its escape character
}

// segment is the part of a pattern between percent signs. It matches a fixed number of characters.
type segment []piece

// piece is a part of a segment: literal text, followed by a number of underscores.
type piece struct {
	literal string
	skip    int
}

// CompileLike compiles a pattern. An empty escape means none; fold ignores case.
func CompileLike(pattern, escape string, fold bool) (*Like, error) {
	escapeRune, err := escapeCharacter(escape)
	if err != nil {
		return nil, err
	}
	l := &Like{fold: fold}
	var current segment
	var literal []byte
	skip, pieces := 0, 0
	endPiece := func() {
		if len(literal) > 0 || skip > 0 {
			current = append(current, piece{l.folded(string(literal)), skip})
			literal, skip, pieces = literal[:0], 0, pieces+1
		}
	}
	endSegment := func() {
		if endPiece(); len(current) > 0 || len(l.segments) == 0 {
			l.segments, current = append(l.segments, current), nil
		}
	}
	escaped := false
	for _, c := range pattern {
		switch {
		case pieces > maxLikePieces:
			return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "LIKE pattern has more than the limit of %d runs of wildcards", maxLikePieces)
		case !escaped && c == escapeRune:
			escaped = true
		case !escaped && c == '%':
			endSegment()
		case !escaped && c == '_':
			skip++
		default:
			if skip > 0 {
				endPiece()
			}
			literal, escaped = utf8.AppendRune(literal, c), false
		}
	}
	if l.dangling = escaped; escaped {
		skip++
		endSegment()
	}
	endPiece()
	l.segments = append(l.segments, current)
	l.classify()
	return l, nil
}

// WithDefaultEscape respells a LIKE pattern that has another escape character.
func WithDefaultEscape(pattern, escape string) (string, error) {
	escapeRune, err := escapeCharacter(escape)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	escaped := false
	for _, c := range pattern {
		switch {
		case !escaped && c == escapeRune:
			out.WriteString(DefaultEscape)
		case !escaped && string(c) == DefaultEscape:
			out.WriteString(DefaultEscape + DefaultEscape)
		default:
			out.WriteRune(c)
		}
		escaped = !escaped && c == escapeRune
	}
	return out.String(), nil
}

func escapeCharacter(escape string) (rune, error) {
	if escape == "" {
		return -1, nil
	}
	c, size := utf8.DecodeRuneInString(escape)
	if size != len(escape) {
		return 0, sqlerr.Hinted(sqlerr.New(sqlerr.InvalidEscapeSequence, "invalid escape string"), "it must be empty or one character")
	}
	return c, nil
}

func (l *Like) classify() {
	isLiteral := func(s segment) bool { return len(s) == 0 || len(s) == 1 && s[0].skip == 0 }
	first, last := l.segments[0], l.segments[len(l.segments)-1]
	switch n := len(l.segments); {
	case n == 1 && isLiteral(first):
		l.shape, l.literal = exact, first.leadingText()
	case n == 2 && isLiteral(first) && len(last) == 0:
		l.shape, l.literal = prefix, first.leadingText()
	case n == 2 && len(first) == 0 && isLiteral(last):
		l.shape, l.literal = suffix, last.leadingText()
	case n == 3 && len(first) == 0 && isLiteral(l.segments[1]) && len(last) == 0:
		l.shape, l.literal = contains, l.segments[1].leadingText()
	}
}

// LikePrefix returns the text that every match of a case-sensitive pattern starts
// with. A faulty pattern has none, so that evaluating it reports the fault.
func LikePrefix(pattern, escape string) string {
	l, err := CompileLike(pattern, escape, false)
	if err != nil {
		return ""
	}
	return l.segments[0].leadingText()
}

func (l *Like) folded(s string) string {
	if l.fold {
		return strings.ToLower(s)
	}
	return s
}

// Match reports whether the pattern matches all of s. As in PostgreSQL, a
// pattern that ends in its escape character fails only if s gets that far.
func (l *Like) Match(ctx context.Context, s string) (bool, error) {
	s = l.folded(s)
	switch l.shape {
	case exact:
		return s == l.literal, nil
	case prefix:
		return strings.HasPrefix(s, l.literal), nil
	case suffix:
		return strings.HasSuffix(s, l.literal), nil
	case contains:
		return strings.Contains(s, l.literal), nil
	}
	matched := l.matchSegments(ctx, s)
	if matched && l.dangling {
		return false, sqlerr.New(sqlerr.InvalidEscapeSequence, "LIKE pattern must not end with escape character")
	}
	return matched, nil
}

// matchSegments never backtracks: with both ends anchored, the leftmost place
// for each inner segment leaves the most room for the next.
func (l *Like) matchSegments(ctx context.Context, s string) bool {
	s, ok := l.segments[0].cutPrefix(s)
	if !ok || len(l.segments) == 1 {
		return ok && s == ""
	}
	last := len(l.segments) - 1
	if s, ok = l.segments[last].cutSuffix(s); !ok {
		return false
	}
	for _, inner := range l.segments[1:last] {
		if s, ok = inner.cutFirst(ctx, s); !ok {
			return false
		}
	}
	return true
}

func (g segment) leadingText() string {
	if len(g) == 0 {
		return ""
	}
	return g[0].literal
}

func (g segment) cutPrefix(s string) (rest string, ok bool) {
	for _, p := range g {
		if s, ok = strings.CutPrefix(s, p.literal); !ok {
			return "", false
		}
		for range p.skip {
			if s == "" {
				return "", false
			}
			_, size := utf8.DecodeRuneInString(s)
			s = s[size:]
		}
	}
	return s, true
}

func (g segment) cutSuffix(s string) (rest string, ok bool) {
	for i := len(g) - 1; i >= 0; i-- {
		for range g[i].skip {
			if s == "" {
				return "", false
			}
			_, size := utf8.DecodeLastRuneInString(s)
			s = s[:len(s)-size]
		}
		if s, ok = strings.CutSuffix(s, g[i].literal); !ok {
			return "", false
		}
	}
	return s, true
}

// cutFirst returns what follows the first match of g, which is not empty, in s.
func (g segment) cutFirst(ctx context.Context, s string) (rest string, ok bool) {
	for tries := 1; s != ""; tries++ {
		if tries%64 == 0 {
			stopIfEnded(ctx)
		}
		at := strings.Index(s, g[0].literal)
		if at < 0 {
			break
		}
		if rest, ok = g.cutPrefix(s[at:]); ok {
			return rest, true
		}
		_, size := utf8.DecodeRuneInString(s[at:])
		s = s[at+size:]
	}
	return "", false
}
