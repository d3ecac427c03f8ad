package value

import (
	"strconv"
	"unicode/utf8"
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
