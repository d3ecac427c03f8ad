package pattern

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"fmt"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// translator rewrites PostgreSQL's regular expression syntax as Go's.
type translator struct {
	options
	out       strings.Builder
	lazy      bool // some quantifier prefers the shortest match
	looksBack bool // some anchor depends on the preceding text
}

const (
	wordCharacters = `\pL\p{Nd}_`
	// otherCharacters is the complement of wordCharacters, written out for use in a bracket
	// expression, in which nothing can be negated.
	otherCharacters = `\pM\p{Nl}\p{No}\pS\pZ\pC\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}\x{203F}\x{2040}\x{2054}\x{FE33}\x{FE34}\x{FE4D}-\x{FE4F}\x{FF3F}`
	// maxBracketName is longer than any [:class:] or [.name.].
	maxBracketName = 32
)

// unicodeClasses holds the bracket classes that Go would limit to ASCII.
var unicodeClasses = [...][2]string{
	{"[:alpha:]", `\pL`}, {"[:alnum:]", `\pL\p{Nd}`}, {"[:upper:]", `\p{Lu}`}, {"[:lower:]", `\p{Ll}`}, {"[:word:]", wordCharacters},
}

func (t *translator) translate(s string) (err error) {
	afterQuantifier := false
	for s != "" && err == nil {
		c, size := utf8.DecodeRuneInString(s)
		switch {
		case c == '\\':
			s, err = t.escape(s[1:], false)
		case strings.HasPrefix(s, "[[:<:]]"), strings.HasPrefix(s, "[[:>:]]"):
			t.anchor(`\b`)
			s = s[len("[[:<:]]"):]
		case c == '[':
			s, err = t.bracket(s[1:])
		case c == '(' && startsLookaround(s):
			return sqlerr.Unsupported("lookahead or lookbehind in a regular expression")
		case strings.HasPrefix(s, "(?#"):
			_, s, _ = strings.Cut(s, ")")
		case strings.HasPrefix(s, "(?") && !strings.HasPrefix(s, "(?:"):
			return invalidRegexp("options belong at the start, and groups have no names")
		case t.expanded && c == '#':
			_, s, _ = strings.Cut(s, "\n")
		case t.expanded && unicode.IsSpace(c):
			s = s[size:]
		default:
			t.lazy = t.lazy || c == '?' && afterQuantifier
			t.looksBack = t.looksBack || c == '^'
			t.out.WriteRune(c)
			s = s[size:]
		}
		afterQuantifier = strings.ContainsRune("*+?}", c)
	}
	return err
}

func startsLookaround(s string) bool {
	return strings.HasPrefix(s, "(?=") || strings.HasPrefix(s, "(?!") || strings.HasPrefix(s, "(?<=") || strings.HasPrefix(s, "(?<!")
}

func (t *translator) anchor(source string) {
	t.looksBack = true
	t.out.WriteString(source)
}

// bracket translates a bracket expression, from after its opening bracket.
func (t *translator) bracket(s string) (rest string, err error) {
	t.out.WriteByte('[')
	s, negated := strings.CutPrefix(s, "^")
	if negated {
		t.out.WriteByte('^')
	}
	if negated && t.dotStopsAtNewline {
		t.out.WriteString(`\n`)
	}
	for first := true; s != "" && err == nil; first = false {
		switch c := s[0]; {
		case c == ']' && !first:
			t.out.WriteByte(']')
			return s[1:], nil
		case c == '\\':
			s, err = t.escape(s[1:], true)
		case c == '[' && len(s) > 1 && strings.IndexByte(":.=", s[1]) >= 0:
			s, err = t.bracketName(s)
		case c == '[' || c == ']' || c == '-' && first:
			t.out.WriteString(`\` + s[:1])
			s = s[1:]
		default:
			t.out.WriteByte(c)
			s = s[1:]
		}
	}
	if err == nil {
		err = invalidRegexp("brackets [] not balanced")
	}
	return "", err
}

// bracketName translates the [:class:], [.c.] or [=c=] that s starts with. Every character collates alone.
func (t *translator) bracketName(s string) (rest string, err error) {
	name, _, closed := strings.Cut(s[2:min(len(s), maxBracketName)], s[1:2]+"]")
	end := len("[::]") + len(name)
	switch c, size := utf8.DecodeRuneInString(name); {
	case !closed:
		return "", invalidRegexp("brackets [] not balanced")
	case s[1] == ':':
		t.out.WriteString(unicodeClass(s[:end]))
	case name != "" && size == len(name):
		fmt.Fprintf(&t.out, `\x{%x}`, c)
	default:
		return "", sqlerr.Unsupported("the collating element %q in a regular expression", name)
	}
	return s[end:], nil
}

func unicodeClass(class string) string {
	for _, pair := range unicodeClasses {
		if class == pair[0] {
			return pair[1]
		}
	}
	return class
}

// escape translates an escape, from after its backslash.
func (t *translator) escape(s string, inBracket bool) (rest string, err error) {
	c, size := utf8.DecodeRuneInString(s)
	rest = s[size:]
	switch {
	case s == "":
		return "", invalidRegexp(`invalid escape \ sequence`)
	case c == 'w' && inBracket:
		t.out.WriteString(wordCharacters)
	case c == 'w':
		t.out.WriteString("[" + wordCharacters + "]")
	case c == 'W' && inBracket:
		t.out.WriteString(otherCharacters)
	case c == 'W':
		t.out.WriteString("[^" + wordCharacters + "]")
	case c == 's', c == 'S':
		// Go's own \s lacks the vertical tab.
		class := "[:space:]"
		if c == 'S' {
			class = "[:^space:]"
		}
		if !inBracket {
			class = "[" + class + "]"
		}
		t.out.WriteString(class)
	case c == 'y', c == 'm', c == 'M':
		t.anchor(`\b`)
	case c == 'Y':
		t.anchor(`\B`)
	case c == 'A':
		t.anchor(`\A`)
	case c == 'Z':
		t.out.WriteString(`\z`)
	case c == 'b':
		t.out.WriteString(`\x08`)
	case c == 'B':
		t.out.WriteString(`\\`)
	case c == 'e':
		t.out.WriteString(`\x1b`)
	case c == 'u', c == 'U', c == 'x':
		digits := len(rest) - len(strings.TrimLeft(rest, "0123456789abcdefABCDEF"))
		if c == 'u' {
			digits = min(digits, 4)
		}
		digits = min(digits, 8)
		t.out.WriteString(`\x{` + rest[:digits] + "}")
		rest = rest[digits:]
	case c >= '1' && c <= '9':
		return "", sqlerr.Unsupported("a back reference in a regular expression")
	case strings.ContainsRune("0adDfnrtv-", c):
		t.out.WriteString(`\` + string(c))
	case c < utf8.RuneSelf && unicode.IsLetter(c):
		return "", invalidRegexp(`invalid escape \ sequence`)
	default:
		t.out.WriteString(regexp.QuoteMeta(string(c)))
	}
	return rest, nil
}

// CompileSimilar compiles a SIMILAR TO pattern, which must match a whole text.
// The part between two escaped double quotes, if there is one, is group 1.
func CompileSimilar(pattern, escape string) (*Regexp, error) {
	source, err := SimilarToRegexp(pattern, escape)
	if err != nil {
		return nil, err
	}
	return CompileRegexp(source, "")
}

// SimilarToRegexp returns the regular expression that means what a SIMILAR TO pattern does.
func SimilarToRegexp(pattern, escape string) (string, error) {
	escapeRune, err := escapeCharacter(escape)
	if err = cmp.Or(err, checkRegexpLength(pattern)); err != nil {
		return "", err
	}
	var parts []string
	var part strings.Builder
	escaped, depth, hasQuotes := false, 0, strings.Contains(pattern, escape+`"`)
	quantified := func(rest string) bool { return rest != "" && strings.Contains("*+?{", rest[:1]) }
	for i, c := range pattern {
		switch {
		case escaped && c == '"' && depth == 0:
			parts = append(parts, part.String())
			part.Reset()
		case escaped:
			part.WriteString(`\` + string(c))
		case c == escapeRune:
		case c == '[':
			depth++
			part.WriteRune(c)
		case c == ']' && depth > 0:
			depth--
			part.WriteRune(c)
		case c == '\\', depth == 0 && strings.ContainsRune(".^$", c):
			part.WriteString(`\` + string(c))
		case depth == 0 && c == '%' && len(parts) == 0 && hasQuotes:
			part.WriteString("(?:.*?)") // the part before the quotes takes as little as it can
		case depth == 0 && c == '%' && !hasQuotes && !quantified(pattern[i+1:]):
			part.WriteString(".*")
		case depth == 0 && c == '%':
			part.WriteString("(?:.*)")
		case depth == 0 && c == '_':
			part.WriteByte('.')
		case depth == 0 && c == '(':
			part.WriteString("(?:")
		default:
			part.WriteRune(c)
		}
		escaped = !escaped && c == escapeRune
	}
	parts = append(parts, part.String())
	switch len(parts) {
	case 1:
		return "^(?:" + parts[0] + ")$", nil
	case 2, 3:
		return "^(?:" + parts[0] + ")(" + parts[1] + ")(?:" + strings.Join(parts[2:], "") + ")$", nil
	}
	return "", sqlerr.New("2200C", "SQL regular expression may not contain more than two escape-double-quote separators")
}
