package formatting

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	blanks        = " \t\r\n"
	decimalDigits = "0123456789"
)

// timeReader gathers the fields of one text. A date field of 0 was not given.
type timeReader struct {
	rest  string
	exact bool // FX: blanks are not skipped

	year, century, month, day, yearDay, week, monthWeek, julian int
	isoWeek, isoWeekday, isoYearDay                             int
	hour, minute, second, daySeconds, nanos                     int
	twelveHour, afternoon, beforeChrist                         bool
	zoneSign, zoneHour, zoneMinute                              int
	afterMinus                                                  bool // the last separator was a minus sign
}

// Parse reads s. Unless the template has an offset, zoned is false and t is the wall clock in UTC.
func (p Time) Parse(s string) (t time.Time, zoned bool, err error) {
	r := timeReader{rest: s}
	for i, item := range p {
		if !r.exact && item.field != "FX" && (item.field != "" || i == 0) {
			r.rest = strings.TrimLeft(r.rest, blanks)
		}
		switch {
		case r.rest == "":
		case item.field == "":
			r.skipLiteral(item)
		case item.digits() > 0:
			// A field that runs straight into another has its width; any other takes all the digits.
			adjoins := i+1 < len(p) && (p[i+1].digits() > 0 || p[i+1].field == "" && strings.Contains(decimalDigits, p[i+1].text))
			err = r.readNumber(item, adjoins && !item.compact && item.ordinal == "")
		default:
			err = r.readWord(item)
		}
		if err != nil {
			return t, false, err
		}
	}
	t, ok := r.time()
	if !ok {
		return t, false, sqlerr.New(sqlerr.DatetimeOverflow, "date/time field value out of range: %q", s)
	}
	if r.twelveHour && (r.hour < 1 || r.hour > 12) {
		return t, false, sqlerr.Hinted(sqlerr.New(sqlerr.InvalidDatetimeFormat, `hour "%d" is invalid for the 12-hour clock`, r.hour), "use HH24")
	}
	return t, r.zoneSign != 0, nil
}

func isSeparator(c byte) bool {
	return c < utf8.RuneSelf && (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z')
}

// skipLiteral lets a separator stand for any separator or none, and anything else for any character.
func (r *timeReader) skipLiteral(item timeItem) {
	if r.exact || item.quoted || !isSeparator(item.text[0]) || isSeparator(r.rest[0]) {
		_, size := utf8.DecodeRuneInString(r.rest)
		r.afterMinus, r.rest = r.rest[0] == '-', r.rest[size:]
	}
}

func (r *timeReader) invalid(item timeItem) error {
	return sqlerr.New(sqlerr.InvalidDatetimeFormat, "invalid value %.10q for %q", r.rest, item.text)
}

// takeDigits reads at least one digit, and exactly width of them if width is not 0.
func (r *timeReader) takeDigits(item timeItem, width int) (n, length int, err error) {
	length = len(r.rest) - len(strings.TrimLeft(r.rest, decimalDigits))
	if length < max(width, 1) {
		return 0, 0, r.invalid(item)
	}
	length = cmp.Or(width, length)
	parsed, err := strconv.ParseInt(r.rest[:length], 10, 32)
	if err != nil {
		return 0, 0, sqlerr.New(sqlerr.DatetimeOverflow, "value for %q in source string is out of range", item.text)
	}
	r.rest, r.afterMinus = r.rest[length:], false
	return int(parsed), length, nil
}

func (r *timeReader) readNumber(item timeItem, fixed bool) error {
	width := 0
	if fixed {
		width = item.digits()
	}
	n, length, err := r.takeDigits(item, width)
	if err != nil {
		return err
	}
	if item.ordinal != "" {
		r.rest = strings.TrimLeft(r.rest, "stndrhSTNDRH")
	}
	if !r.exact {
		r.rest = strings.TrimLeft(r.rest, blanks)
	}
	switch item.field {
	case "YYYY", "IYYY":
		r.year = n
	case "YYY", "YY", "Y", "IYY", "IY", "I":
		if r.year = n; length < 4 {
			r.year = nearestYear(n)
		}
	case "HH", "HH12":
		r.hour, r.twelveHour = n, true
	case "D":
		r.isoWeekday = isoWeekday(time.Weekday((n + 6) % 7))
	case "TZM":
		r.zoneMinute, r.zoneSign = n, cmp.Or(r.zoneSign, 1)
	case "Q": // says nothing that a month would not
	default:
		if !item.isFraction() {
			*r.target(item.field) = n
		} else if length <= 9 {
			r.nanos += n * powerOfTen(9-length)
		} else {
			return r.invalid(item)
		}
	}
	return nil
}

func (r *timeReader) target(field string) *int {
	switch field {
	case "CC":
		return &r.century
	case "MM":
		return &r.month
	case "DD":
		return &r.day
	case "DDD":
		return &r.yearDay
	case "WW":
		return &r.week
	case "W":
		return &r.monthWeek
	case "J":
		return &r.julian
	case "IW":
		return &r.isoWeek
	case "ID":
		return &r.isoWeekday
	case "IDDD":
		return &r.isoYearDay
	case "HH24":
		return &r.hour
	case "MI":
		return &r.minute
	case "SS":
		return &r.second
	}
	return &r.daySeconds
}

// nearestYear completes a year of under four digits to lie near 2020.
func nearestYear(n int) int {
	switch {
	case n < 70, n >= 100 && n < 520:
		return n + 2000
	case n < 100:
		return n + 1900
	}
	return n + 1000
}

// takeWord reads the longest of count words that comes next, in any case, and returns its number.
func (r *timeReader) takeWord(item timeItem, count int, word func(i int) string) (int, error) {
	best, length := -1, 0
	for i := range count {
		if w := word(i); len(w) > length && len(w) <= len(r.rest) && strings.EqualFold(w, r.rest[:len(w)]) {
			best, length = i, len(w)
		}
	}
	if best < 0 {
		return 0, r.invalid(item)
	}
	r.rest = r.rest[length:]
	return best, nil
}

func (r *timeReader) readWord(item timeItem) (err error) {
	var i int
	abbreviated := func(name string) string {
		if item.field == "MON" || item.field == "DY" {
			return name[:3]
		}
		return name
	}
	either := func(words ...string) (second bool) {
		i, err = r.takeWord(item, len(words), func(i int) string { return words[i] })
		return i%2 == 1
	}
	switch item.field {
	case "FX":
		r.exact = true
	case "MONTH", "MON":
		i, err = r.takeWord(item, 12, func(i int) string { return abbreviated(time.Month(i + 1).String()) })
		r.month = i + 1
	case "RM":
		i, err = r.takeWord(item, 12, func(i int) string { return romanMonths[i] })
		r.month = i + 1
	case "DAY", "DY":
		i, err = r.takeWord(item, 7, func(i int) string { return abbreviated(time.Weekday(i).String()) })
		r.isoWeekday = isoWeekday(time.Weekday(i))
	case "AM", "PM", "A.M.", "P.M.":
		r.twelveHour, r.afternoon = true, either("AM", "PM", "A.M.", "P.M.")
	case "AD", "BC", "A.D.", "B.C.":
		r.beforeChrist = either("AD", "BC", "A.D.", "B.C.")
	case "Y,YYY":
		if i, _, err = r.takeDigits(item, 0); err == nil {
			r.rest = strings.TrimPrefix(r.rest, ",")
			r.year, _, err = r.takeDigits(item, 3)
			r.year += min(i, 10) * 1000
		}
	case "TZH":
		err = r.readZoneHour(item)
	default:
		err = sqlerr.New(sqlerr.FeatureNotSupported, "formatting field %q is only supported in to_char", item.text)
	}
	return err
}

func (r *timeReader) readZoneHour(item timeItem) (err error) {
	r.zoneSign = 1
	if r.rest[0] == '-' || r.rest[0] != '+' && r.afterMinus {
		r.zoneSign = -1
	}
	r.rest = strings.TrimLeft(r.rest, "+-")
	width := 0
	if len(r.rest)-len(strings.TrimLeft(r.rest, decimalDigits)) > 2 {
		width = 2
	}
	r.zoneHour, _, err = r.takeDigits(item, width)
	return err
}

// time puts the fields together, or reports that one is out of range.
func (r *timeReader) time() (time.Time, bool) {
	date, ok := r.date()
	hour := r.hour
	if r.twelveHour {
		if hour %= 12; r.afternoon {
			hour += 12
		}
	}
	if !ok || r.beforeChrist || hour > 23 || r.minute > 59 || r.second > 59 || r.daySeconds >= 86400 || r.zoneHour > 15 || r.zoneMinute > 59 {
		return date, false
	}
	seconds := cmp.Or(hour*3600+r.minute*60+r.second, r.daySeconds)
	zone := time.FixedZone("", r.zoneSign*(r.zoneHour*3600+r.zoneMinute*60))
	return time.Date(date.Year(), date.Month(), date.Day(), 0, 0, seconds, r.nanos, zone), true
}

func (r *timeReader) date() (time.Time, bool) {
	year := cmp.Or(r.year, 1)
	if r.century > 0 {
		year = (r.century-1)*100 + cmp.Or(year%100, 100)
	}
	january := func(day int) time.Time { return time.Date(year, time.January, day, 0, 0, 0, 0, time.UTC) }
	firstISOMonday := 5 - isoWeekday(january(4).Weekday())
	switch {
	case slices.Max([]int{r.week, r.isoWeek, r.monthWeek, r.isoWeekday}) > 53 || r.isoYearDay > 371:
		return time.Time{}, false
	case r.julian > 0:
		return time.Unix(int64(r.julian-julianDayOf1970)*86400, 0).UTC(), true
	case r.isoWeek > 0:
		return january(firstISOMonday + (r.isoWeek-1)*7 + cmp.Or(r.isoWeekday, 1) - 1), true
	case r.isoYearDay > 0:
		return january(firstISOMonday + r.isoYearDay - 1), true
	case r.month == 0 && (r.yearDay > 0 || r.week > 0):
		t := january(cmp.Or(r.yearDay, (r.week-1)*7+1))
		return t, t.Year() == year
	}
	month, day := cmp.Or(r.month, 1), cmp.Or(r.day, max(r.monthWeek-1, 0)*7+1)
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t, t.Year() == year && int(t.Month()) == month
}
