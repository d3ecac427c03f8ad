// Package formatting compiles the templates of to_char, to_date, to_timestamp and
// to_number, such as 'YYYY-MM-DD' and 'FM999,990.00', and applies them.
package formatting

import (
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Time is a compiled template for dates, times and intervals. It is immutable.
type Time []timeItem

// timeItem is a field or one literal character.
type timeItem struct {
	field   string // the keyword in upper case, or empty for a literal
	text    string // the keyword as written, whose case a word follows, or the literal
	compact bool   // FM: no padding
	ordinal string // the TH or th after it
	quoted  bool
}

// timeFields has every keyword before any other that it starts with.
var timeFields = [...]string{
	"A.D.", "A.M.", "AD", "AM", "B.C.", "BC", "CC", "DAY", "DDD", "DD", "DY", "D", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6", "FX",
	"HH24", "HH12", "HH", "IDDD", "ID", "IW", "IYYY", "IYY", "IY", "I", "J", "MI", "MM", "MONTH", "MON", "MS", "OF", "P.M.", "PM",
	"Q", "RM", "SSSSS", "SSSS", "SS", "TZH", "TZM", "TZ", "US", "WW", "W", "Y,YYY", "YYYY", "YYY", "YY", "Y",
}

// maxTemplateLength keeps a result, which is at most a dozen times as long, within the largest value.
const maxTemplateLength = 1 << 20

func checkTemplate(template string) error {
	if len(template) > maxTemplateLength {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "format template is longer than the limit of %d bytes", maxTemplateLength)
	}
	return nil
}

// CompileTime compiles a template. Whatever is not a keyword stands for itself.
func CompileTime(template string) (Time, error) {
	if err := checkTemplate(template); err != nil {
		return nil, err
	}
	var items Time
	for s := template; s != ""; {
		var item timeItem
		var literal string
		if prefix := keyword(s, "FM", "TM"); prefix != "" {
			item.compact, s = true, s[len(prefix):]
		}
		if item.field = keyword(s, timeFields[:]...); item.field == "" {
			literal, s, item.quoted = cutLiteral(s)
			for _, c := range literal {
				items = append(items, timeItem{text: string(c), quoted: item.quoted})
			}
			continue
		}
		item.text, s = s[:len(item.field)], s[len(item.field):]
		if keyword(s, "TH") != "" {
			item.ordinal, s = s[:2], s[2:]
		}
		items = append(items, item)
	}
	return items, nil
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
		_, size := utf8.DecodeRuneInString(s)
		return s[:size], s[size:], false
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

// digits returns the width of a numeric field, or 0 for any other.
func (item timeItem) digits() int {
	switch item.field {
	case "D", "ID", "I", "Y", "Q", "W", "J", "SSSS", "SSSSS":
		return 1
	case "CC", "DD", "HH", "HH12", "HH24", "IW", "IY", "MI", "MM", "SS", "TZM", "WW", "YY":
		return 2
	case "DDD", "IDDD", "IYY", "YYY", "MS":
		return 3
	case "IYYY", "YYYY":
		return 4
	case "US":
		return 6
	case "FF1", "FF2", "FF3", "FF4", "FF5", "FF6":
		return int(item.field[2] - '0')
	}
	return 0
}

func (item timeItem) isFraction() bool {
	return item.field == "MS" || item.field == "US" || strings.HasPrefix(item.field, "FF")
}

func powerOfTen(n int) int {
	power := 1
	for range n {
		power *= 10
	}
	return power
}

// ordinalSuffix returns st, nd, rd or th for the digits, in the case of the modifier.
func ordinalSuffix(digits, modifier string) string {
	suffix, last := "th", len(digits)-1
	if c := digits[last]; c >= '1' && c <= '3' && (last == 0 || digits[last-1] != '1') {
		suffix = [...]string{"st", "nd", "rd"}[c-'1']
	}
	if modifier == "TH" {
		return strings.ToUpper(suffix)
	}
	return suffix
}

var romanMonths = [...]string{"I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"}

const julianDayOf1970 = 2440588
