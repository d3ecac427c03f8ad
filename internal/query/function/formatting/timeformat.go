package formatting

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// brokenDownTime holds the fields of a timestamp or an interval that a template can show.
type brokenDownTime struct {
	year, month, day, yearDay int
	clock                     time.Duration
	calendar                  time.Time // unset for an interval
	isInterval                bool
	zone                      string
	offset                    int
}

// Format spells t. Unless zoned, it shows no zone and an offset of 0.
func (p Time) Format(t time.Time, zoned bool) string {
	year, month, day := t.Date()
	m := brokenDownTime{year: year, month: int(month), day: day, yearDay: t.YearDay(), clock: time.Duration(value.TimeOf(t).Int()), calendar: t}
	if zoned {
		m.zone, m.offset = t.Zone()
	}
	return p.format(&m)
}

// FormatInterval spells a span, which has none of the fields that need a calendar.
func (p Time) FormatInterval(span value.Span) (string, error) {
	for _, item := range p {
		switch item.field {
		case "A.D.", "AD", "B.C.", "BC", "DAY", "DY", "D", "ID", "IDDD", "IW", "IYYY", "IYY", "IY", "I", "J",
			"MONTH", "MON", "OF", "TZ", "TZH", "TZM":
			return "", sqlerr.New(sqlerr.InvalidDatetimeFormat, "invalid format specification %q for an interval value", item.text)
		}
	}
	months, days := int(span.Months), int(span.Days)
	return p.format(&brokenDownTime{year: months / 12, month: months % 12, day: days, yearDay: months*30 + days, clock: time.Duration(span.Nanos), isInterval: true}), nil
}

func (p Time) format(m *brokenDownTime) string {
	var b strings.Builder
	for _, item := range p {
		switch width := item.digits(); {
		case item.field == "":
			b.WriteString(item.text)
		case item.field == "Q" && m.month == 0:
		case width == 0:
			b.WriteString(m.word(item))
		default:
			n := m.number(item)
			if item.compact && !item.isFraction() && item.field != "TZM" {
				width = 0
			} else if m.padsAfterSign(item, n) {
				width++
			}
			digits := zeroPadded(n, width)
			if b.WriteString(digits); item.ordinal != "" && item.field != "TZM" {
				b.WriteString(ordinalSuffix(digits, item.ordinal))
			}
		}
	}
	return b.String()
}

// zeroPadded spells n in at least width characters, its sign included.
func zeroPadded(n int64, width int) string {
	sign, digits := either(n < 0, "-", ""), strconv.FormatInt(max(n, -n), 10)
	return sign + "000000"[:max(width-len(sign)-len(digits), 0)] + digits
}

// padsAfterSign reports whether a field of an interval is one character wider, for its minus.
// As in PostgreSQL, that goes by the whole hours or years, and the counts of days never are.
func (m *brokenDownTime) padsAfterSign(item timeItem, n int64) bool {
	switch item.field {
	case "HH", "HH12":
		return m.clock <= -time.Hour
	case "YYYY", "YYY", "YY":
		return m.year < 0
	case "HH24", "MI", "SS", "MM", "CC":
		return n < 0
	}
	return false
}

func (m *brokenDownTime) number(item timeItem) int64 {
	switch item.field {
	case "HH24":
		return int64(m.clock / time.Hour)
	case "HH", "HH12":
		if hour := int64(m.clock / time.Hour % 12); hour != 0 {
			return hour
		}
		return 12
	case "MI":
		return int64(m.clock / time.Minute % 60)
	case "SS":
		return int64(m.clock / time.Second % 60)
	case "SSSS", "SSSSS":
		return int64(m.clock / time.Second)
	case "J":
		_, offset := m.calendar.Zone()
		return (m.calendar.Unix() + int64(offset) + julianDayOf1970*86400) / 86400
	}
	if item.isFraction() {
		return int64(m.clock%time.Second) / int64(powerOfTen(9-item.digits()))
	}
	return int64(m.dateNumber(item))
}

func (m *brokenDownTime) dateNumber(item timeItem) int {
	switch item.field {
	case "YYYY":
		return m.year
	case "YYY", "YY", "Y":
		return m.year % powerOfTen(item.digits())
	case "CC":
		if m.isInterval {
			return m.year / 100
		}
		return (m.year + 99) / 100
	case "Q":
		return (m.month-1)/3 + 1
	case "MM":
		return m.month
	case "WW":
		return (m.yearDay-1)/7 + 1
	case "W":
		return (m.day-1)/7 + 1
	case "DDD":
		return m.yearDay
	case "DD":
		return m.day
	case "D":
		return int(m.calendar.Weekday()) + 1
	case "TZM":
		return max(m.offset, -m.offset) / 60 % 60
	}
	year, week := m.calendar.ISOWeek()
	switch item.field {
	case "IW":
		return week
	case "ID":
		return isoWeekday(m.calendar.Weekday())
	case "IDDD":
		return (week-1)*7 + isoWeekday(m.calendar.Weekday())
	}
	return year % powerOfTen(item.digits())
}

func isoWeekday(d time.Weekday) int { return (int(d)+6)%7 + 1 }

// word returns a field that is not a plain number, in the case of its keyword.
func (m *brokenDownTime) word(item timeItem) string {
	var word string
	width := 0
	switch item.field {
	case "MONTH":
		word, width = m.calendar.Month().String(), len("September")
	case "MON":
		word = m.calendar.Month().String()[:3]
	case "DAY":
		word, width = m.calendar.Weekday().String(), len("Wednesday")
	case "DY":
		word = m.calendar.Weekday().String()[:3]
	case "RM":
		word, width = m.romanMonth()
	case "AM", "PM", "A.M.", "P.M.":
		if word = "A" + item.field[1:]; m.clock/time.Hour%24 >= 12 {
			word = "P" + item.field[1:]
		}
	case "AD", "BC":
		word = "AD"
	case "A.D.", "B.C.":
		word = "A.D."
	case "Y,YYY":
		word = fmt.Sprintf("%d,%03d", m.year/1000, m.year%1000)
		if item.ordinal != "" {
			word += ordinalSuffix(word, item.ordinal)
		}
		return word
	case "TZ":
		word = m.zone
	case "TZH", "OF":
		word = m.offsetText(item)
	}
	if !item.compact && (!item.localized || item.field == "RM") {
		word += strings.Repeat(" ", max(width-len(word), 0))
	}
	switch {
	case item.text == item.field:
		return strings.ToUpper(word)
	case item.text[0] != item.field[0]:
		return strings.ToLower(word)
	}
	return word
}

// romanMonth returns the month and the width of its field. The negative months of an
// interval count back from XII, and its whole years are XII, or I if they are negative.
func (m *brokenDownTime) romanMonth() (numeral string, width int) {
	month := m.month
	switch {
	case month == 0 && m.year == 0:
		return "", 0
	case month == 0 && m.year > 0:
		month = 12
	case month == 0:
		month = 1
	case month < 0:
		month += 13
	}
	return roman(month), len("VIII")
}

func (m *brokenDownTime) offsetText(item timeItem) string {
	sign, seconds, width := either(m.offset < 0, "-", "+"), max(m.offset, -m.offset), 2
	if item.field == "OF" && item.compact {
		width = 0
	}
	text := fmt.Sprintf("%s%0*d", sign, width, seconds/3600)
	if item.field == "OF" && seconds%3600 != 0 {
		text += fmt.Sprintf(":%02d", seconds/60%60)
	}
	return text
}
