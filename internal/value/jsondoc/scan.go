package jsondoc

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// The functions here read text that is known to be valid, without building a tree.

// KindOf returns the kind of the value in text.
func KindOf(text string) Kind { return kindAt(text[skipSpace(text, 0)]) }

func kindAt(first byte) Kind {
	switch first {
	case '{':
		return Object
	case '[':
		return Array
	case '"':
		return String
	case 't', 'f':
		return Bool
	case 'n':
		return Null
	}
	return Number
}

// Children yields the name and text of each member of an object, or "" and the
// text of each element of an array. It yields nothing for other values.
func Children(text string) iter.Seq2[string, string] {
	return func(yield func(key, raw string) bool) {
		at := skipSpace(text, 0)
		kind := kindAt(text[at])
		if kind != Array && kind != Object {
			return
		}
		for text[at] != ']' && text[at] != '}' {
			if at = skipSpace(text, at+1); text[at] == ']' || text[at] == '}' {
				return
			}
			key := ""
			if kind == Object {
				end := skipString(text, at)
				key = Unquote(text[at:end])
				at = skipSpace(text, skipSpace(text, end)+1)
			}
			end := skipValue(text, at)
			if !yield(key, text[at:end]) {
				return
			}
			at = skipSpace(text, end)
		}
	}
}

// Member returns the text of the last member named key, if text is an object that has one.
func Member(text, key string) (raw string, ok bool) {
	if KindOf(text) == Object {
		for name, child := range Children(text) {
			if name == key {
				raw, ok = child, true
			}
		}
	}
	return raw, ok
}

// Element returns the text of an element, if text is an array that has it. A
// negative index counts from the end.
func Element(text string, index int) (raw string, ok bool) {
	if KindOf(text) != Array {
		return "", false
	}
	if index < 0 {
		for range Children(text) {
			index++
		}
	}
	for _, child := range Children(text) {
		if index == 0 {
			return child, true
		}
		index--
	}
	return "", false
}

// Unquote returns the content of the JSON string raw. Half a surrogate pair becomes U+FFFD.
func Unquote(raw string) string {
	s := raw[skipSpace(raw, 0)+1 : strings.LastIndexByte(raw, '"')]
	at := strings.IndexByte(s, '\\')
	if at < 0 {
		return s
	}
	content := make([]byte, 0, len(s))
	for ; at >= 0; at = strings.IndexByte(s, '\\') {
		r, size := unescape(s[at:])
		content = utf8.AppendRune(append(content, s[:at]...), r)
		s = s[at+max(size, 1):]
	}
	return string(append(content, s...))
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

func skipSpace(text string, at int) int {
	for at < len(text) && isSpace(text[at]) {
		at++
	}
	return at
}

func skipString(text string, at int) int {
	for at++; text[at] != '"'; at++ {
		if text[at] == '\\' {
			at++
		}
	}
	return at + 1
}

// skipValue returns the end of the child value that starts at at.
func skipValue(text string, at int) int {
	for depth := 0; ; {
		switch c := text[at]; {
		case c == '"':
			at = skipString(text, at)
			continue
		case c == '[' || c == '{':
			depth++
		case depth == 0 && (c == ',' || c == ']' || c == '}' || isSpace(c)):
			return at
		case c == ']' || c == '}':
			depth--
		}
		at++
	}
}
