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
			"MONTH", "MON", "RM", "OF", "TZ", "TZH", "TZM":
			return "", sqlerr.New(sqlerr.InvalidDatetimeFormat, "invalid format specification %q for an interval value", item.text)
		}
	}
	months, days := int(span.Months), int(span.Days)
	return p.format(&brokenDownTime{year: months / 12, month: months % 12, day: days, yearDay: months*30 + days, clock: time.Duration(span.Nanos)}), nil
}

func (p Time) format(m *brokenDownTime) string {
	var b strings.Builder
	for _, item := range p {
		switch width := item.digits(); {
		case item.field == "":
			b.WriteString(item.text)
		case width == 0:
			b.WriteString(m.word(item))
		default:
			n := m.number(item)
			if n < 0 {
				b.WriteByte('-')
			}
			digits := strconv.FormatInt(max(n, -n), 10)
			if !item.compact || item.isFraction() {
				b.WriteString("000000"[:max(width-len(digits), 0)])
			}
			if b.WriteString(digits); item.ordinal != "" {
				b.WriteString(ordinalSuffix(digits, item.ordinal))
			}
		}
	}
	return b.String()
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
		return (m.year + 99) / 100
	case "Q":
		return (m.month + 2) / 3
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
		word, width = romanMonths[m.month-1], len("VIII")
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
	case "TZ":
		word = m.zone
	case "TZH", "OF":
		word = m.offsetText(item)
	}
	if !item.compact {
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

func (m *brokenDownTime) offsetText(item timeItem) string {
	sign, minutes := '+', m.offset/60
	if minutes < 0 {
		sign, minutes = '-', -minutes
	}
	if item.field == "OF" && minutes%60 != 0 {
		return fmt.Sprintf("%c%02d:%02d", sign, minutes/60, minutes%60)
	}
	return fmt.Sprintf("%c%02d", sign, minutes/60)
}
