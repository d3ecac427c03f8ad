package csvimport

import (
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/width"
)

func leadingDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && '0' <= text[n] && text[n] <= '9' {
		n++
	}
	return text[:n], text[n:]
}

// narrow turns the full-width characters of East Asian keyboards into ASCII.
func narrow(r rune) rune {
	if r >= utf8.RuneSelf {
		if folded := width.LookupRune(r).Folded(); folded != 0 {
			return folded
		}
	}
	return r
}

var exponent = regexp.MustCompile(`^[eE][+-]?\d+$`)

// readNumber returns the literal for a number with that decimal mark, and perhaps its thousands set off.
func readNumber(text string, mark byte) (literal string, ok bool) {
	text, sign := strings.Map(narrow, text), ""
	// Ledgers write a negative amount as (12.50) or 12.50-. Without a fraction that may be anything.
	if amount := strings.Trim(text, "()-"); len(amount) < len(text) && strings.IndexByte(amount, mark) > 0 && (text == "("+amount+")" || text == amount+"-") {
		text = "-" + amount
	}
	if first, size := utf8.DecodeRuneInString(text); first == '-' || first == '−' {
		sign, text = "-", text[size:]
	} else if first == '+' {
		text = text[size:]
	}
	literal, rest := leadingDigits(text)
	separator, size := utf8.DecodeRuneInString(rest)
	if separator != rune(mark) && strings.ContainsRune(".,' \u00a0\u202f\u2009’", separator) && literal != "" && len(literal) <= 3 && literal[0] != '0' {
		for gap := rest[:size]; strings.HasPrefix(rest, gap); {
			var group string
			if group, rest = leadingDigits(rest[size:]); len(group) != 3 {
				return "", false
			}
			literal += group
		}
	}
	if rest != "" && rest[0] == mark {
		var fraction string
		if fraction, rest = leadingDigits(rest[1:]); fraction == "" {
			return "", false
		}
		literal += "." + fraction
	}
	return sign + literal + rest, literal != "" && (rest == "" || exponent.MatchString(rest))
}

// isCode reports whether a number would lose something that may matter: the zero of 007, the plus of +4812, the letter of 12e3.
func isCode(text string) bool {
	digits, rest := leadingDigits(strings.TrimLeft(strings.Map(narrow, text), "(+-−"))
	return len(digits) > 1 && digits[0] == '0' ||
		text[0] == '+' && !strings.ContainsAny(rest, ".,") ||
		exponent.MatchString(rest) && !strings.ContainsAny(rest, "+-")
}

var triples = regexp.MustCompile(`^\d{3}([ ,]\d{3})+$`)

// isGroupedCode reports whether what looks like thousands set off may as well be the parts of an
// address, a telephone number or a list: 192.168.100.200, 601 222 333 or 101,102.
func isGroupedCode(text string) bool {
	_, err := netip.ParseAddr(text)
	return err == nil || triples.MatchString(text)
}

var (
	numericDate = regexp.MustCompile(`^(\d{1,4})([./-]) ?(\d{1,2})([./-]) ?(\d{1,4})(?:(?:T|,? +)(\d.*))?$`)
	namedDate   = regexp.MustCompile(`^(\d{1,2}[ -][A-Za-z]{3,9}[ -]\d{4}|[A-Za-z]{3,9} \d{1,2},? \d{4})(?:,? +(\d.*))?$`)
	clockTime   = regexp.MustCompile(`^(\d{1,2})(:[0-5]\d(?::[0-5]\d(?:[.,]\d{1,9}0*)?)?)(?:[ \x{202f}]?([AaPp])[Mm])? ?(Z|UTC|[+-]\d\d(?::?\d\d|:\d\d:\d\d)?)?$`)
	dateLayouts = []string{"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006"}
	toBlanks    = strings.NewReplacer("-", " ", ",", "")
)

const maxDateBytes = 64

// dateTime is a date with perhaps a time and a zone, each spelled as SQL has it.
type dateTime struct{ date, clock, zone string }

func (m dateTime) String() string { return strings.TrimSpace(m.date + " " + m.clock + m.zone) }

// readDate reads a date whose year has four digits. monthFirst matters only if the year comes last and the month is a number.
func readDate(text string, monthFirst bool) (m dateTime, ok bool) {
	if !strings.ContainsAny(text, "0123456789") || len(text) < len("1.2.2000") || len(text) > maxDateBytes {
		return dateTime{}, false
	}
	if _, err := time.Parse(time.DateOnly, text); err == nil && !strings.HasPrefix(text, "0000") {
		return dateTime{date: text}, true
	}
	var clock string
	var day time.Time
	if p := numericDate.FindStringSubmatch(text); p != nil && p[2] == p[4] {
		y, month, d := p[5], p[3], p[1]
		if len(p[1]) == len("2000") {
			y, d = p[1], p[5]
		} else if monthFirst {
			month, d = d, month
		}
		var err error
		day, err = time.Parse("2006 1 2", y+" "+month+" "+d)
		clock, ok = p[6], err == nil
	} else if p := namedDate.FindStringSubmatch(text); p != nil {
		for _, layout := range dateLayouts {
			if parsed, err := time.Parse(layout, toBlanks.Replace(p[1])); err == nil {
				day, clock, ok = parsed, p[2], true
			}
		}
	}
	if !ok || day.Year() == 0 {
		return dateTime{}, false
	}
	if clock != "" {
		m, ok = readClock(clock)
	}
	m.date = day.Format(time.DateOnly)
	return m, ok
}

func readClock(text string) (dateTime, bool) {
	p := clockTime.FindStringSubmatch(text)
	if p == nil {
		return dateTime{}, false
	}
	hour, _ := strconv.Atoi(p[1])
	if half := strings.ToLower(p[3]); half != "" && hour <= 12 {
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	return dateTime{clock: strconv.Itoa(hour) + strings.Replace(p[2], ",", ".", 1), zone: strings.Replace(p[4], "UTC", "Z", 1)}, hour < 24
}
