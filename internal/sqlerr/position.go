package sqlerr

import (
	"strings"
	"unicode/utf8"
)

// Positioned returns err placed at a byte offset of the SQL text, unless it has a position already.
func Positioned(err error, offset int) *Error {
	e := From(err)
	if e.offset > 0 || e.Line > 0 {
		return e
	}
	placed := *e
	placed.offset = offset + 1
	return &placed
}

// Unpositioned returns err without its position, for an error in text that the user did not send.
func Unpositioned(err error) *Error {
	e := *From(err)
	e.offset, e.Line, e.Column = 0, 0, 0
	return &e
}

// Locate returns err with its byte offset in text turned into a line and column.
func Locate(err error, text string) *Error {
	e := From(err)
	if e.offset == 0 {
		return e
	}
	before := text[:min(e.offset-1, len(text))]
	located := *e
	located.offset = 0
	located.Line = 1 + strings.Count(before, "\n")
	located.Column = 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return &located
}
