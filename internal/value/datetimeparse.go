package value

import (
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// datetimeFields collects the fields of a date, time or timestamp literal, which may come in any order.
type datetimeFields struct {
	numbers      [3]string // of the date, as written
	count        int       // of numbers
	monthName    int       // 1 to 12 if the month was given by name
	beforeChrist bool
	hasClock     bool
	hour         int
	minute       int
	second       int
	nanos        int64
	meridiem     byte // 'a', 'p' or 0
	hasOffset    bool
	offset       int
	zone         *time.Location
}

func parseDatetime(s string, k Kind, loc *time.Location) (Value, error) {
	if word, _ := cutSign(trimSpace(s)); strings.EqualFold(word, "infinity") {
		return Value{}, sqlerr.Unsupported("an infinite %s", k)
	}
	var m datetimeFields
	if err := m.scan(s, k); err != nil {
		return Value{}, err
	}
	hasDate := m.count > 0 || m.monthName > 0
	year, month, day, ok := m.date()
	if k == Time && !m.hasClock || !ok && (hasDate || k != Time) {
		return Value{}, invalidText(k, s)
	}
	clock, ok := m.clock()
	if !ok || hasDate && (year < 1 || month < 1 || month > 12 || day < 1 || day > 28 && day > daysInMonth(year, month)) {
		return Value{}, sqlerr.New(sqlerr.DatetimeOverflow, "date/time field value out of range: %s", excerpt(s))
	}
	if k == Time {
		return NewTime(clock), nil
	}
	if m.beforeChrist {
		year = 1 - year // in range only if a zone brings it into year 1
	}
	days := civilDays(year, month, day)
	if k == Date {
		return checkedDate(days)
	}
	seconds := days*secondsPerDay + clock/nanosPerSecond
	switch {
	case k == Timestamp: // a zone is ignored
	case m.hasOffset:
		seconds -= int64(m.offset)
	case m.zone != nil:
		seconds = instantOf(seconds, m.zone)
	default:
		seconds = instantOf(seconds, loc)
	}
	return checkedTimestamp(k, seconds, clock%nanosPerSecond)
}

func (m *datetimeFields) scan(s string, k Kind) error {
	for rest := s; rest != ""; {
		c, ok := rest[0], true
		switch {
		case isSpace(c) || c == ',' || c == '(' || c == ')' || c == ':' && m.dateIsWhole() && !m.hasClock:
			rest = rest[1:]
		case isDigit(c):
			rest, ok = m.scanNumber(rest, k)
		case (c == '+' || c == '-') && (m.hasClock || m.dateIsWhole()) && !m.hasOffset:
			m.hasOffset = true
			if m.offset, rest, ok = cutOffset(rest); !ok && rest != "" && isDigit(rest[0]) {
				return invalidText(k, s)
			} else if !ok {
				return sqlerr.New(sqlerr.InvalidTimeZone, "time zone displacement out of range: %s", excerpt(s))
			}
		case c == '-' || c == '/' || c == '.':
			ok = (m.count > 0 || m.monthName > 0) && !m.dateIsWhole()
			rest = rest[1:]
		case isLetter(c):
			var err error
			if rest, ok, err = m.scanWord(rest); err != nil {
				return err
			}
		default:
			ok = false
		}
		if !ok {
			return invalidText(k, s)
		}
	}
	return nil
}

func (m *datetimeFields) dateIsWhole() bool { return m.count == 3 || m.count == 2 && m.monthName > 0 }

func (m *datetimeFields) setDate(t time.Time) {
	date := t.Format(time.DateOnly)
	m.numbers, m.count = [3]string{date[:4], date[5:7], date[8:]}, 3
}

// setDayOfYear takes the date of 2024-069, and reports whether the day is from 1 to 366.
func (m *datetimeFields) setDayOfYear(year, day string) bool {
	n := smallNumber(day)
	t := time.Date(smallNumber(year), time.January, n, 0, 0, 0, 0, time.UTC)
	if n < 1 || n > 366 || t.Year() > 9999 {
		return false
	}
	m.setDate(t)
	return true
}

func (m *datetimeFields) scanNumber(s string, k Kind) (rest string, ok bool) {
	digits, rest := cutDigits(s)
	n := len(digits)
	var minute, second string
	switch {
	case n == 4 && strings.HasPrefix(rest, ":") && m.count == 1 && m.monthName > 0: // a web server's 09/Mar/2024:14:30:05
		m.numbers[1], m.count = digits, 2
		return rest, true
	case n == 3 && m.count == 1 && m.monthName == 0 && len(m.numbers[0]) == 4 && (rest == "" || isSpace(rest[0]) || rest[0]|0x20 == 't'):
		return rest, m.setDayOfYear(m.numbers[0], digits)
	case strings.HasPrefix(rest, ":"):
		if minute, rest = cutDigits(rest[1:]); minute == "" {
			return "", false
		}
		if strings.HasPrefix(rest, ":") {
			second, rest = cutDigits(rest[1:])
		} else if strings.HasPrefix(rest, ".") {
			digits, minute, second = "", digits, minute
		}
	case (n == 4 || n == 6) && (m.dateIsWhole() || k == Time && !strings.HasPrefix(rest, "-") && !strings.HasPrefix(rest, "/")):
		digits, minute, second = digits[:2], digits[2:4], digits[4:]
	case (n == 6 || n == 8) && m.count == 0 && m.monthName == 0:
		m.numbers, m.count = [3]string{digits[:n-4], digits[n-4 : n-2], digits[n-2:]}, 3
		if n == 6 {
			m.numbers = [3]string{digits[2:4], digits[4:], digits[:2]}
		}
		return rest, true
	case m.dateIsWhole():
		return "", false
	default:
		m.numbers[m.count] = digits
		m.count++
		return rest, true
	}
	if strings.HasPrefix(rest, ".") {
		var fraction string
		fraction, rest = cutDigits(rest[1:])
		m.nanos = fractionNanos(fraction)
	}
	ok = !m.hasClock
	m.hasClock, m.hour, m.minute, m.second = true, smallNumber(digits), smallNumber(minute), smallNumber(second)
	return rest, ok
}

// fractionNanos rounds the digits after a second's point to nanoseconds.
func fractionNanos(digits string) int64 {
	var tenths int64
	for i := range maxSecondDigits + 1 {
		if tenths *= 10; i < len(digits) {
			tenths += int64(digits[i] - '0')
		}
	}
	return (tenths + 5) / 10
}

func (m *datetimeFields) scanWord(s string) (rest string, ok bool, err error) {
	end := 0
	for end < len(s) && isLetter(s[end]) {
		end++
	}
	if end == 1 && s[0]|0x20 == 't' {
		return s[1:], len(s) > 1 && isDigit(s[1]), nil
	}
	if end == 1 && s[0]|0x20 == 'z' && !strings.HasPrefix(s[1:], "+") && !strings.HasPrefix(s[1:], "-") {
		m.zone = time.UTC
		return s[1:], true, nil
	}
	word, rest := strings.ToLower(s[:end]), s[end:]
	switch word {
	case "am", "pm":
		m.meridiem = word[0]
		return rest, m.hasClock, nil
	case "ad", "at", "on":
		return rest, true, nil
	case "bc":
		m.beforeChrist = true
		return rest, true, nil
	case "epoch":
		ok = m.count == 0
		m.zone = time.UTC
		m.setDate(time.Unix(0, 0).UTC())
		return rest, ok, nil
	case "allballs":
		m.hasClock, m.zone = true, time.UTC
		return rest, true, nil
	case "j":
		digits, rest := cutDigits(rest)
		julian, err := strconv.ParseInt(digits, 10, 32)
		if err != nil || m.count > 0 || m.monthName > 0 {
			return "", false, nil
		}
		const julianDayOf1970 = 2440588
		date, err := checkedDate(julian - julianDayOf1970)
		m.setDate(date.Time())
		return rest, true, err
	case "now", "today", "tomorrow", "yesterday":
		// Plans are cached, so such a literal would go stale.
		return "", false, sqlerr.Hinted(sqlerr.Unsupported("the date/time literal %q", word), "use now() or CURRENT_DATE")
	}
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			ok = m.monthName == 0 && m.count < 3
			m.monthName = int(month)
			return rest, ok, nil
		}
	}
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return rest, true, nil
		}
	}
	if m.zone != nil || !m.hasClock && !m.dateIsWhole() {
		return "", false, nil
	}
	for end < len(s) && !isSpace(s[end]) && s[end] != ')' {
		end++
	}
	if m.zone, err = LookupZoneOfValue(s[:end]); !strings.ContainsAny(s[:end], "/+-") {
		err = nil // more likely a stray word than a zone
	}
	return s[end:], m.zone != nil, err
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

// date assigns the numbers to year, month and day. A first number of over two digits is the
// year. Otherwise the year comes last and the month first.
func (m *datetimeFields) date() (year, month, day int, ok bool) {
	if !m.dateIsWhole() {
		return 0, 0, 0, false
	}
	var y, d string
	switch yearFirst := len(m.numbers[0]) > 2; {
	case m.monthName > 0 && yearFirst:
		y, month, d = m.numbers[0], m.monthName, m.numbers[1]
	case m.monthName > 0:
		y, month, d = m.numbers[1], m.monthName, m.numbers[0]
	case yearFirst:
		y, month, d = m.numbers[0], smallNumber(m.numbers[1]), m.numbers[2]
	default:
		y, month, d = m.numbers[2], smallNumber(m.numbers[0]), m.numbers[1]
	}
	if year = smallNumber(y); len(y) <= 2 {
		year = 1970 + (year+30)%100
	}
	return year, month, smallNumber(d), true
}

// clock returns nanoseconds since midnight, up to 24:00:00.
func (m *datetimeFields) clock() (nanos int64, ok bool) {
	hour := m.hour
	if m.meridiem != 0 {
		if hour > 12 {
			return 0, false
		}
		if hour %= 12; m.meridiem == 'p' {
			hour += 12
		}
	}
	nanos = int64(hour)*nanosPerHour + int64(m.minute)*nanosPerMinute + int64(m.second)*nanosPerSecond + m.nanos
	return nanos, hour <= 24 && m.minute < 60 && m.second <= 60 && nanos <= nanosPerDay
}
