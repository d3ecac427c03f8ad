package shapecache

import (
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/value"
)

// span is where a literal stands in a text: a number without its sign, or a string with its quotes.
type span struct{ start, end int32 }

func (s span) in(text string) string { return text[s.start:s.end] }

// In an outline a literal is a NUL and a letter for its class. All the literals of one class have one type.
const (
	stringClass  = 's'
	integerClass = 'i'
	bigintClass  = 'b'
	decimalClass = 'd'
)

// scan appends the outline of a text, which is the text without its literals, and their spans. It gives none
// for a text that seems to have placeholders.
//
// It need not read the text as the parser does. Outline and spans together always give the text
// again, and a span is left open only where the parser has found just that literal.
func scan(outline []byte, spans []span, text string) ([]byte, []span) {
	copied := 0
	for i := 0; i < len(text); {
		start, class := i, byte(0)
		switch c := text[i]; {
		case isDigit(c):
			if i, class = number(text, i); i < len(text) && (inWord[text[i]] || text[i] == '.') || start > 0 && text[start-1] == '.' {
				class = 0
			}
		case c == '?' || c == '$' && i+1 < len(text) && isDigit(text[i+1]):
			return outline, nil
		case inWord[c]:
			for i++; i < len(text) && inWord[text[i]]; {
				i++
			}
		case c == '\'':
			for i < len(text) && text[i] == '\'' {
				if n := strings.IndexByte(text[i+1:], '\''); n >= 0 {
					i, class = i+n+2, stringClass
				} else {
					i, class = len(text), 0
				}
			}
		case c == '"':
			i = after(text, i+1, `"`)
		case c == '-' && strings.HasPrefix(text[i:], "--"):
			i = after(text, i+2, "\n")
		case c == '/' && strings.HasPrefix(text[i:], "/*"):
			i = after(text, i+2, "*/")
		default:
			i++
		}
		if class != 0 {
			outline = append(append(outline, text[copied:start]...), 0, class)
			spans, copied = append(spans, span{int32(start), int32(i)}), i
		}
	}
	return append(outline, text[copied:]...), spans
}

// inWord has the bytes that continue a name or a placeholder.
var inWord = func() (set [256]bool) {
	for i := range set {
		c := byte(i)
		set[c] = 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' || c == '$' || c >= utf8.RuneSelf
	}
	return set
}()

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// after returns where the first closer from i on ends, or else the end of the text.
func after(text string, i int, closer string) int {
	if n := strings.Index(text[i:], closer); n >= 0 {
		return i + n + len(closer)
	}
	return len(text)
}

// number reads digits with perhaps a fraction. It gives no class to a number whose type depends on its sign.
func number(text string, start int) (end int, class byte) {
	digitsEnd := func(i int) int {
		for i < len(text) && isDigit(text[i]) {
			i++
		}
		return i
	}
	if end = digitsEnd(start); end+1 < len(text) && text[end] == '.' && isDigit(text[end+1]) {
		return digitsEnd(end + 1), decimalClass
	}
	digits := strings.TrimLeft(text[start:end], "0")
	compare := func(limit string) int {
		if len(digits) != len(limit) {
			return len(digits) - len(limit)
		}
		return strings.Compare(digits, limit)
	}
	switch toInteger := compare("2147483648"); {
	case toInteger < 0:
		return end, integerClass
	case toInteger > 0 && compare("9223372036854775808") < 0:
		return end, bigintClass
	}
	return end, 0
}

// content returns what the parser makes of a string in quotes.
func content(quoted string) string { return strings.ReplaceAll(quoted[1:len(quoted)-1], "''", "'") }

// read returns the value of a literal, a string's as text. If signed, the minus before it is part of it.
func (s span) read(text string, signed bool) (value.Value, bool) {
	if text[s.start] == '\'' {
		return value.NewText(content(s.in(text))), true
	}
	if signed {
		s.start--
	}
	v, _, err := value.ParseNumber(s.in(text))
	return v, err == nil
}

// mayBeShared recognizes, by their start, the texts that may be a query or a write. Those that the parser refuses for their bytes are left out.
func mayBeShared(text string) bool {
	if len(text) > maxTextBytes {
		return false
	}
	rest := strings.TrimLeft(text, " \t\r\n(")
	for strings.HasPrefix(rest, "--") || strings.HasPrefix(rest, "/*") {
		closer := "\n"
		if rest[0] == '/' {
			closer = "*/"
		}
		rest = strings.TrimLeft(rest[after(rest, 2, closer):], " \t\r\n(")
	}
	for _, verb := range [...]string{"select", "insert", "update", "delete", "with", "merge"} {
		if len(rest) > len(verb) && rest[0]|0x20 == verb[0] && strings.EqualFold(rest[:len(verb)], verb) {
			return strings.IndexByte(text, 0) < 0 && utf8.ValidString(text)
		}
	}
	return false
}
