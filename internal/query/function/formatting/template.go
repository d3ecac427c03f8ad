// Package formatting compiles the templates of to_char, to_date, to_timestamp and
// to_number, such as 'YYYY-MM-DD' and 'FM999,990.00', and applies them.
package formatting

import (
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxTemplateLength keeps a result, which is at most a dozen times as long, within the largest value.
const maxTemplateLength = 1 << 20

func checkTemplate(template string) error {
	if len(template) > maxTemplateLength {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "format template is longer than the limit of %d bytes", maxTemplateLength)
	}
	return nil
}

// keyword returns the first of words that s starts with, in upper or in lower
// case. The names of days and months may also be capitalised.
func keyword(s string, words ...string) string {
	for _, word := range words {
		if len(s) < len(word) || !strings.EqualFold(s[:len(word)], word) {
			continue
		}
		switch written := s[:len(word)]; written {
		case word, strings.ToLower(word), "Day", "Dy", "Month", "Mon":
			return word
		}
	}
	return ""
}

// cutLiteral removes one character, or a stretch in double quotes, from the start of s.
func cutLiteral(s string) (literal, rest string, quoted bool) {
	if s, quoted = strings.CutPrefix(s, `"`); !quoted {
		if strings.HasPrefix(s, `\"`) {
			s = s[1:]
		}
		rest = skipCharacter(s)
		return s[:len(s)-len(rest)], rest, false
	}
	var text []byte
	for ; s != "" && s[0] != '"'; s = s[1:] {
		if s[0] == '\\' && len(s) > 1 {
			s = s[1:]
		}
		text = append(text, s[0])
	}
	return string(text), strings.TrimPrefix(s, `"`), true
}

func skipCharacter(s string) string {
	_, size := utf8.DecodeRuneInString(s)
	return s[size:]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// ordinalSuffix returns st, nd, rd or th for the digits, in the case of the modifier.
func ordinalSuffix(digits, modifier string) string {
	suffix, last := "th", len(digits)-1
	if c := digits[last]; c >= '1' && c <= '3' && (last == 0 || digits[last-1] != '1') {
		suffix = [...]string{"st", "nd", "rd"}[c-'1']
	}
	return either(modifier == "TH", strings.ToUpper(suffix), suffix)
}

// roman returns the Roman numeral for a number from 1 to 3999.
func roman(n int) string {
	numeral := strings.Repeat("M", n/1000)
	for i, letters := range [...]string{"CDM", "XLC", "IVX"} {
		one, five, ten := letters[:1], letters[1:2], letters[2:]
		switch digit := n / powerOfTen(2-i) % 10; digit {
		case 4:
			numeral += one + five
		case 9:
			numeral += one + ten
		default:
			numeral += strings.Repeat(five, digit/5) + strings.Repeat(one, digit%5)
		}
	}
	return numeral
}

func powerOfTen(n int) int {
	power := 1
	for range n {
		power *= 10
	}
	return power
}
