package parser

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// delimited reads the text that opens at i and ends at closer, which is written
// twice to stand for itself. It returns an end of -1 if the text never closes.
func (s *Scanner) delimited(i int, closer byte) (content string, end int) {
	doubled := false
	for end = i + 1; ; end++ {
		n := strings.IndexByte(s.text[end:], closer)
		if n < 0 {
			return "", -1
		}
		if end += n + 1; s.at(end) != closer {
			break
		}
		doubled = true
	}
	content = s.text[i+1 : end-1]
	if doubled {
		one := s.text[end-1 : end]
		content = strings.ReplaceAll(content, one+one, one)
	}
	return content, end
}

func (s *Scanner) quotedName(i int, closer byte) Token {
	name, end := s.delimited(i, closer)
	switch {
	case end < 0:
		return s.unterminated("quoted name")
	case name == "" && s.atSchemaAndObject(end):
		return s.emit(QuotedName, end, defaultCatalog)
	case name == "":
		return s.emit(Invalid, end, "a quoted name cannot be empty")
	case strings.IndexByte(name, 0) >= 0:
		return s.emit(Invalid, end, "a name cannot hold a NUL character")
	}
	return s.emit(QuotedName, end, name)
}

// defaultCatalog is what the empty name stands for in "".schema.object.
const defaultCatalog = "dba"

// atSchemaAndObject reports whether two more parts of a dotted name follow at i.
func (s *Scanner) atSchemaAndObject(i int) bool {
	if s.at(i) != '.' {
		return false
	}
	end := s.wordEnd(i + 1)
	if s.at(i+1) == '"' {
		_, end = s.delimited(i+1, '"')
	}
	return end > i+1 && s.at(end) == '.'
}

// continuation returns the position of the quote that continues the string
// ending at i on a later line, or -1.
func (s *Scanner) continuation(i int) int {
	for newline := false; ; {
		switch c := s.at(i); {
		case isBlank(c):
			newline = newline || c == '\n' || c == '\r'
			i++
		case c == '-' && s.at(i+1) == '-':
			i = s.lineEnd(i)
		case c == '\'' && newline:
			return i
		default:
			return -1
		}
	}
}

// plainString reads the string whose opening quote is at i.
func (s *Scanner) plainString(i int) Token {
	var joined strings.Builder
	for {
		part, end := s.delimited(i, '\'')
		if end < 0 {
			return s.unterminated("string")
		}
		if i = s.continuation(end); i < 0 && joined.Len() == 0 {
			return s.emit(String, end, part)
		}
		if joined.WriteString(part); i < 0 {
			return s.emit(String, end, joined.String())
		}
	}
}

// prefixedString reads N'..', E'..', X'..', U&'..' or U&"..", if one starts here.
func (s *Scanner) prefixedString() (Token, bool) {
	prefix := s.text[s.pos] | 0x20
	if s.at(s.pos+1) == '&' {
		switch {
		case prefix == 'u' && s.at(s.pos+2) == '\'':
			return unescapeUnicode(s.plainString(s.pos + 2)), true
		case prefix == 'u' && s.at(s.pos+2) == '"':
			return unescapeUnicode(s.quotedName(s.pos+2, '"')), true
		}
		return Token{}, false
	}
	switch prefix {
	case 'n':
		// Its type is NCHAR, which drops trailing blanks.
		t := s.plainString(s.pos + 1)
		t.Text = strings.TrimRight(t.Text, " ")
		return t, true
	case 'e':
		return s.escapeString(), true
	case 'x':
		t := s.plainString(s.pos + 1)
		if t.Kind != String {
			return t, true
		}
		t.Kind = Hex
		if len(t.Text)%2 != 0 || strings.Trim(t.Text, "0123456789abcdefABCDEF") != "" {
			t.Kind, t.Text = Invalid, "a binary literal needs pairs of hexadecimal digits"
		}
		return t, true
	}
	return Token{}, false
}

const badUnicodeEscape = "invalid Unicode escape"

// escapeString reads E'..'. Its escapes can make invalid UTF-8, which the parser checks for.
func (s *Scanner) escapeString() Token {
	var content []byte
	valid := true
	for i := s.pos + 2; i < len(s.text); {
		c := s.text[i]
		i++
		switch {
		case c == '\\' && i < len(s.text):
			var n int
			if content, n = appendEscape(content, s.text[i:]); n == 0 {
				valid = false
			}
			i += n
		case c != '\'':
			content = append(content, c)
		case s.at(i) == '\'':
			content, i = append(content, c), i+1
		case s.continuation(i) >= 0:
			i = s.continuation(i) + 1
		case valid:
			return s.emit(String, i, string(content))
		default:
			return s.emit(Invalid, i, badUnicodeEscape)
		}
	}
	return s.unterminated("string")
}

// appendEscape decodes the escape that rest holds after a backslash, and returns
// how many bytes it took, or 0 if it is malformed.
func appendEscape(content []byte, rest string) ([]byte, int) {
	c := rest[0]
	if i := strings.IndexByte("bfnrt", c); i >= 0 {
		return append(content, "\b\f\n\r\t"[i]), 1
	}
	switch {
	case c == 'u' || c == 'U':
		r, n := readCodePoint(rest, func(text string) (rune, int) {
			if strings.HasPrefix(text, "u") {
				return hexRune(text, 1, 4)
			} else if strings.HasPrefix(text, "U") {
				return hexRune(text, 1, 8)
			}
			return 0, 0
		})
		return utf8.AppendRune(content, r), n
	case c == 'x':
		for digits := 2; digits > 0; digits-- {
			if r, n := hexRune(rest, 1, digits); n > 0 {
				return append(content, byte(r)), n
			}
		}
	case '0' <= c && c <= '7':
		var code byte
		n := 0
		for ; n < min(3, len(rest)) && '0' <= rest[n] && rest[n] <= '7'; n++ {
			code = code<<3 | (rest[n] - '0')
		}
		return append(content, code), n
	}
	return append(content, c), 1
}

// hexRune reads a number of hexadecimal digits after skip bytes, and returns the bytes taken or 0.
func hexRune(text string, skip, digits int) (rune, int) {
	if len(text) < skip+digits {
		return 0, 0
	}
	code, err := strconv.ParseUint(text[skip:skip+digits], 16, 31)
	if err != nil {
		return 0, 0
	}
	return rune(code), skip + digits
}

// readCodePoint reads one escape, or two that form a surrogate pair. It returns
// the bytes taken, or 0 if they are no character.
func readCodePoint(text string, read func(string) (rune, int)) (rune, int) {
	r, n := read(text)
	if n > 0 && utf16.IsSurrogate(r) && strings.HasPrefix(text[n:], `\`) {
		low, m := read(text[n+1:])
		if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
			return pair, n + 1 + m
		}
	}
	if !utf8.ValidRune(r) {
		return 0, 0
	}
	return r, n
}

// unescapeUnicode resolves \XXXX and \+XXXXXX in a U& string or name.
func unescapeUnicode(t Token) Token {
	if t.Kind != String && t.Kind != QuotedName {
		return t
	}
	var content strings.Builder
	for rest := t.Text; ; {
		before, after, found := strings.Cut(rest, `\`)
		if content.WriteString(before); !found {
			t.Text = content.String()
			return t
		}
		r, n := '\\', 1
		if !strings.HasPrefix(after, `\`) {
			r, n = readCodePoint(after, func(text string) (rune, int) {
				if strings.HasPrefix(text, "+") {
					return hexRune(text, 1, 6)
				}
				return hexRune(text, 0, 4)
			})
		}
		if r == 0 {
			t.Kind, t.Text = Invalid, badUnicodeEscape
			return t
		}
		content.WriteRune(r)
		rest = after[n:]
	}
}

// dollarString reads $tag$...$tag$.
func (s *Scanner) dollarString() Token {
	i := s.pos + 1
	for isLetter(s.at(i)) || isDigit(s.at(i)) {
		i++
	}
	if s.at(i) != '$' {
		return s.emit(Invalid, i, `unexpected character "$"`)
	}
	tag := s.text[s.pos : i+1]
	content, _, closed := strings.Cut(s.text[i+1:], tag)
	if !closed {
		return s.unterminated("dollar-quoted string")
	}
	return s.emit(String, i+1+len(content)+len(tag), content)
}
