package value

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// parseArray reads {a,"b c",NULL}.
func parseArray(s string, elem Type, loc *time.Location) (Value, error) {
	malformed := func() (Value, error) {
		return Value{}, sqlerr.New(sqlerr.InvalidText, "malformed array literal: %s", excerpt(s))
	}
	rest, found := strings.CutPrefix(trimSpace(s), "{")
	if !found {
		return malformed()
	}
	if trimSpace(rest) == "}" {
		return NewArray(nil), nil
	}
	var elems []Value
	for {
		if rest = trimSpace(rest); strings.HasPrefix(rest, "{") {
			return Value{}, nestedArray()
		}
		text, null, after, ok := cutElement(rest)
		if !ok || after != "}" && !strings.HasPrefix(after, ",") {
			return malformed()
		}
		var e Value
		if !null {
			var err error
			if e, err = parseUnsized(text, elem, loc); err != nil {
				return Value{}, err
			}
		}
		if err := CheckArrayLength(len(elems) + 1); err != nil {
			return Value{}, err
		}
		if elems = append(elems, e); after == "}" {
			return NewArray(elems), nil
		}
		rest = after[1:]
	}
}

// maxArrayLength keeps an array's own memory well within the size of the largest value.
const maxArrayLength = 1 << 24

// CheckArrayLength returns 54000 if no array may have that many elements.
func CheckArrayLength(length int) error {
	if length > maxArrayLength {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", maxArrayLength)
	}
	return nil
}

func nestedArray() error { return sqlerr.Unsupported("an array of more than one dimension") }

// cutElement reads one element, quoted or not, and the white space after it.
func cutElement(s string) (text string, null bool, rest string, ok bool) {
	s, quoted := strings.CutPrefix(s, `"`)
	var content []byte
	kept := 0 // content without trailing blanks that were not escaped
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '\\' && i+1 < len(s):
			i++
			content = append(content, s[i])
			kept = len(content)
		case c == '"':
			return string(content), false, trimSpace(s[i+1:]), quoted
		case !quoted && (c == ',' || c == '{' || c == '}'):
			return string(content[:kept]), strings.EqualFold(trimSpace(s[:i]), "null"), s[i:], kept > 0
		default:
			if content = append(content, c); !isSpace(c) {
				kept = len(content)
			}
		}
	}
	return "", false, "", false
}

var elementEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func appendArray(dst []byte, v Value, elem Type, loc *time.Location) []byte {
	dst = append(dst, '{')
	for i, e := range v.Elements() {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch text := Format(e, elem, loc); {
		case e.Kind() == Bool:
			dst = append(dst, text[0])
		case !e.IsNull() && (text == "" || strings.EqualFold(text, "null") || strings.ContainsAny(text, "{},\"\\ \t\n\r\v\f")):
			dst = append(append(append(dst, '"'), elementEscaper.Replace(text)...), '"')
		default:
			dst = append(dst, text...)
		}
	}
	return append(dst, '}')
}

// mapElements returns the array of what convert makes of each element of v.
func mapElements(v Value, convert func(Value) (Value, error)) (Value, error) {
	elems := make([]Value, v.num)
	for i, e := range v.Elements() {
		var err error
		if elems[i], err = convert(e); err != nil {
			return Value{}, err
		}
	}
	return NewArray(elems), nil
}
