package bulk

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

// field is one field of a line. Its text is that of the mark if it is one.
type field struct {
	text            string
	null, isDefault bool
}

func (s *syntax) fieldOf(written, text string) field {
	if written == s.null {
		return field{text: written, null: true}
	}
	return field{text: text, isDefault: s.defaultMark != nil && written == *s.defaultMark}
}

// split appends the fields of a line of valid UTF-8, and stops once there are more than most.
func (s *syntax) split(fields []field, line string, most int) ([]field, error) {
	cut := s.cutText
	if s.csv {
		cut = s.cutCSV
	}
	for {
		end, text, err := cut(line)
		if err != nil {
			return nil, err
		}
		if fields = append(fields, s.fieldOf(line[:end], text)); end == len(line) || len(fields) > most {
			return fields, nil
		}
		line = line[end+1:]
	}
}

// cutText returns where the first field of a line ends, and what it means.
func (s *syntax) cutText(line string) (end int, text string, err error) {
	escaped := false
	for ; end < len(line) && line[end] != s.delimiter; end++ {
		if line[end] == '\\' {
			escaped, end = true, min(end+1, len(line)-1)
		}
	}
	if text = line[:end]; escaped && text != s.null {
		text = unescape(text)
		err = value.CheckText(text)
	}
	return end, text, err
}

// The characters that a backslash and a letter stand for.
const escapeLetters, escapedBytes = `bfnrtv\`, "\b\f\n\r\t\v\\"

func unescape(written string) string {
	text := make([]byte, 0, len(written))
	for i := 0; i < len(written); i++ {
		c := written[i]
		if c == '\\' {
			if i++; i == len(written) {
				break
			}
			c = written[i]
			if letter := strings.IndexByte(escapeLetters, c); letter >= 0 {
				c = escapedBytes[letter]
			} else if n, digits := leadingNumber(written[i:], 8, 3); digits > 0 {
				c, i = n, i+digits-1
			} else if n, digits := leadingNumber(written[i+1:], 16, 2); c == 'x' && digits > 0 {
				c, i = n, i+digits
			}
		}
		text = append(text, c)
	}
	return string(text)
}

func leadingNumber(text string, base, maxDigits int) (n byte, digits int) {
	for digits = min(maxDigits, len(text)); digits > 0; digits-- {
		if n, err := strconv.ParseUint(text[:digits], base, 16); err == nil {
			return byte(n), digits
		}
	}
	return 0, 0
}

// cutCSV is cutText for CSV, where quotes may open and close anywhere in a field.
func (s *syntax) cutCSV(line string) (end int, text string, err error) {
	for end < len(line) && line[end] != s.delimiter && line[end] != s.quote {
		end++
	}
	if end == len(line) || line[end] == s.delimiter {
		return end, line[:end], nil
	}
	var unquoted strings.Builder
	quoted, start := false, 0 // of the bytes that are yet to be copied
	for ; end < len(line) && (quoted || line[end] != s.delimiter); end++ {
		switch c := line[end]; {
		case quoted && c == s.escape && end+1 < len(line) && (line[end+1] == s.escape || line[end+1] == s.quote):
			unquoted.WriteString(line[start:end])
			end++
			start = end
		case c == s.quote:
			unquoted.WriteString(line[start:end])
			quoted, start = !quoted, end+1
		}
	}
	if quoted {
		return 0, "", errFormat("unterminated CSV quoted field")
	}
	unquoted.WriteString(line[start:end])
	return end, unquoted.String(), nil
}

// AppendField appends text as a field of the text format, with the usual delimiter.
func AppendField(line, text []byte) []byte { return appendEscaped(line, text, '\t') }

func appendEscaped(line, text []byte, delimiter byte) []byte {
	for _, c := range text {
		if c >= ' ' && c != '\\' && c != delimiter {
			line = append(line, c)
		} else if letter := strings.IndexByte(escapedBytes, c); letter >= 0 {
			line = append(line, '\\', escapeLetters[letter])
		} else if c == 0 {
			line = append(line, `\000`...)
		} else if c == delimiter {
			line = append(line, '\\', c)
		} else {
			line = append(line, c)
		}
	}
	return line
}

// appendField appends text that is not NULL. alone says that the line has no other field.
func (s *syntax) appendField(line, text []byte, forceQuote, alone bool) []byte {
	if !s.csv {
		return appendEscaped(line, text, s.delimiter)
	}
	if !forceQuote && string(text) != s.null && !(alone && string(text) == EndMarker) &&
		bytes.IndexByte(text, s.delimiter) < 0 && bytes.IndexByte(text, s.quote) < 0 && !bytes.ContainsAny(text, "\r\n") {
		return append(line, text...)
	}
	line = append(line, s.quote)
	for _, c := range text {
		if c == s.quote || c == s.escape {
			line = append(line, s.escape)
		}
		line = append(line, c)
	}
	return append(line, s.quote)
}
