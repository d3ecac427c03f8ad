package formatting

import (
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const blanks = " \t\r\n\v\f"

// timeReader reads the fields of one text.
type timeReader struct {
	parsedTime
	text, rest string
	exact      bool // FX: blanks are not skipped
	// surplus is how many more blanks and separators the text has had since the last
	// field than the template. Literal characters of the template are set against it.
	surplus int
}

// Parsed is a date and time that a template has read.
type Parsed struct {
	// Time is the wall clock in UTC, unless the text has an offset.
	Time      time.Time
	HasOffset bool
	// Precision is the unit that an FF field rounds a timestamp to, or 0.
	Precision time.Duration
}

// Parse reads s.
func (p Time) Parse(s string) (parsed Parsed, err error) {
	r := timeReader{text: s, rest: s}
	for i := 0; i < len(p) && r.rest != ""; i++ {
		item := p[i]
		if item.field != "FX" && (item.field != "" || i == 0) {
			r.skipBlanks()
		}
		switch {
		case item.field == "":
			r.skipLiteral(item)
			continue
		case item.digits() > 0 || item.field == "TZH":
			err = r.readNumber(item, p.hasFixedWidth(i))
		default:
			err = r.readWord(item)
		}
		if err != nil {
			return parsed, err
		}
		if !r.exact {
			r.surplus = 0
			r.skipBlanks()
		}
	}
	t, err := r.time(s)
	return Parsed{t, r.zoneSign != 0, r.precision}, err
}

// hasFixedWidth reports whether a numeric field runs straight into more digits. Any other takes all the digits there are.
func (p Time) hasFixedWidth(i int) bool {
	if p[i].compact || p[i].ordinal != "" || i+1 == len(p) {
		return false
	}
	next := p[i+1]
	return next.digits() > 0 || next.field == "Y,YYY" || next.field == "" && isDigit(next.text[0])
}

func (r *timeReader) skipBlanks() {
	if !r.exact {
		trimmed := strings.TrimLeft(r.rest, blanks)
		r.surplus, r.rest = r.surplus+len(r.rest)-len(trimmed), trimmed
	}
}

// isSeparator reports whether c is a blank or ASCII punctuation.
func isSeparator(c byte) bool {
	return strings.IndexByte(blanks, c) >= 0 || c > ' ' && c < 0x7f && !isDigit(c) && (c|0x20 < 'a' || c|0x20 > 'z')
}

// skipLiteral lets a separator stand for any separator or none, and anything else for
// any character, which may be a blank that has been skipped already.
func (r *timeReader) skipLiteral(item timeItem) {
	switch separator := !item.quoted && isSeparator(item.text[0]); {
	case r.exact:
		r.rest = skipCharacter(r.rest)
	case separator && r.rest != "" && isSeparator(r.rest[0]):
		r.rest = r.rest[1:]
	case separator || r.surplus > 0:
		r.surplus--
	default:
		r.rest = skipCharacter(r.rest)
	}
}

func (r *timeReader) invalid(item timeItem) error {
	return sqlerr.New(sqlerr.InvalidDatetimeFormat, "invalid value %.10q for %q", r.rest, item.text)
}

// takeInteger reads digits with an optional sign: exactly width characters, or all if width is 0.
// The length counts the blanks before them too.
func (r *timeReader) takeInteger(item timeItem, width int) (n, length int, err error) {
	s := strings.TrimLeft(r.rest, blanks)
	start := 0
	if s != "" && (s[0] == '+' || s[0] == '-') {
		start = 1
	}
	end := start
	for end < len(s) && isDigit(s[end]) && (width == 0 || end < width) {
		end++
	}
	if end == start || end < width {
		return 0, 0, r.invalid(item)
	}
	parsed, err := strconv.ParseInt(s[:end], 10, 32)
	if err != nil {
		return 0, 0, sqlerr.New(sqlerr.DatetimeOverflow, "value for %q in source string is out of range", item.text)
	}
	length, r.rest = len(r.rest)-len(s)+end, s[end:]
	return int(parsed), length, nil
}

func (r *timeReader) skipOrdinal(item timeItem) {
	if item.ordinal != "" {
		r.rest = skipCharacter(skipCharacter(r.rest))
	}
}

func (r *timeReader) readNumber(item timeItem, fixed bool) error {
	if item.field == "TZH" {
		r.readZoneSign()
	}
	width := 0
	if fixed {
		width = item.inputWidth()
	}
	n, length, err := r.takeInteger(item, width)
	if err != nil {
		return err
	}
	if item.field != "TZH" && item.field != "TZM" {
		r.skipOrdinal(item)
	}
	return r.setNumber(item, n, length)
}

// readZoneSign reads the sign of an offset. A minus that a separator of the template has
// taken counts too, if the text has more separators there than the template.
func (r *timeReader) readZoneSign() {
	r.zoneSign = 1
	switch {
	case r.rest != "" && strings.Contains("+- ", r.rest[:1]):
		if r.rest[0] == '-' {
			r.zoneSign = -1
		}
		r.rest = r.rest[1:]
	case r.surplus > 0 && strings.HasSuffix(r.text[:len(r.text)-len(r.rest)], "-"):
		r.zoneSign = -1
	}
}

// takeWord reads the longest of count words that comes next, in any case, and returns its number from 1.
func (r *timeReader) takeWord(item timeItem, count int, word func(n int) string) (int, error) {
	best, length := 0, 0
	for n := 1; n <= count; n++ {
		w := word(n)
		if item.field == "MON" || item.field == "DY" {
			w = w[:3]
		}
		if len(w) > length && len(w) <= len(r.rest) && strings.EqualFold(w, r.rest[:len(w)]) {
			best, length = n, len(w)
		}
	}
	if best == 0 {
		return 0, r.invalid(item)
	}
	r.rest = r.rest[length:]
	return best, nil
}

func (r *timeReader) readWord(item timeItem) (err error) {
	var n int
	var target *int
	// pair reads a word of two kinds, each with and without points, and gives 1 for the second kind.
	pair := func(words ...string) {
		n, err = r.takeWord(item, len(words), func(n int) string { return words[n-1] })
		n = 1 - n%2
	}
	switch item.field {
	case "FX":
		r.exact = true
		return nil
	case "MONTH", "MON":
		target = &r.month
		n, err = r.takeWord(item, 12, func(n int) string { return time.Month(n).String() })
	case "RM":
		target = &r.month
		n, err = r.takeWord(item, 12, roman)
	case "DAY", "DY":
		target = &r.weekday
		n, err = r.takeWord(item, 7, func(n int) string { return time.Weekday(n - 1).String() })
	case "AM", "PM", "A.M.", "P.M.":
		target, r.twelveHour = &r.afternoon, true
		pair("AM", "PM", "A.M.", "P.M.")
	case "AD", "BC", "A.D.", "B.C.":
		target = &r.beforeChrist
		pair("AD", "BC", "A.D.", "B.C.")
	case "Y,YYY":
		return r.readGroupedYear(item)
	default:
		return sqlerr.New(sqlerr.FeatureNotSupported, "formatting field %q is only supported in to_char", item.text)
	}
	if err != nil {
		return err
	}
	return set(target, n, item)
}

func (r *timeReader) readGroupedYear(item timeItem) error {
	thousands, _, err := r.takeInteger(item, 0)
	if err != nil {
		return err
	}
	r.rest = strings.TrimPrefix(r.rest, ",")
	years, _, err := r.takeInteger(item, min(len(r.rest)-len(strings.TrimLeft(r.rest, "0123456789")), 3))
	if err != nil {
		return err
	}
	r.skipOrdinal(item)
	r.yearDigits = 4
	return set(&r.year, max(min(thousands, 10), -10)*1000+years, item)
}
