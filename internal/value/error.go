package value

import (
	"strconv"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// excerpt quotes the start of s for an error message.
func excerpt(s string) string {
	end := 80
	if len(s) <= end {
		return strconv.Quote(s)
	}
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return strconv.Quote(s[:end] + "...")
}

// invalidText reports that s is not a literal of kind k.
func invalidText(k Kind, s string) error {
	code := sqlerr.InvalidText
	if k >= Date && k <= Interval {
		code = sqlerr.InvalidDatetimeFormat
	}
	return sqlerr.New(code, "invalid input syntax for type %s: %s", k, excerpt(s))
}
