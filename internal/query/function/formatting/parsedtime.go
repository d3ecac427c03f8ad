package formatting

import (
	"cmp"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// parsedTime holds the fields that a text gave. A field of 0 counts as not given.
type parsedTime struct {
	year, century, month, day, yearDay, week, monthWeek, julian int
	isoWeek, isoYearDay                                         int
	weekday                                                     int // Sunday is 1
	yearDigits                                                  int // of the year's keyword
	hour, minute, second, daySeconds                            int
	milliNanos, microNanos                                      int           // from MS, and from US or FF; they add up
	precision                                                   time.Duration // of FFn
	twelveHour                                                  bool
	afternoon, beforeChrist                                     int // 1 if so
	zoneSign, zoneHour, zoneMinute                              int
}

// set stores a field, unless the text has given it another value before.
func set(field *int, n int, item timeItem) error {
	if *field != 0 && *field != n {
		return sqlerr.New(sqlerr.InvalidDatetimeFormat, "conflicting values for %q field in formatting string", item.text)
	}
	*field = n
	return nil
}

// setNumber stores a numeric field that took up length characters.
func (f *parsedTime) setNumber(item timeItem, n, length int) error {
	var field *int
	switch item.field {
	case "YYYY", "YYY", "YY", "Y", "IYYY", "IYY", "IY", "I":
		if field, f.yearDigits = &f.year, item.digits(); f.yearDigits < 4 && length < 4 {
			f.year = nearestYear(n) // a partial year conflicts with none
			return nil
		}
	case "CC":
		field = &f.century
	case "Q": // says nothing that a month would not
		return nil
	case "MM":
		field = &f.month
	case "WW":
		field = &f.week
	case "W":
		field = &f.monthWeek
	case "IW":
		field = &f.isoWeek
	case "DDD":
		field = &f.yearDay
	case "IDDD":
		field = &f.isoYearDay
	case "DD":
		field = &f.day
	case "D":
		field = &f.weekday
	case "ID":
		if field = &f.weekday; n >= 7 {
			n = 0
		}
		n++
	case "J":
		field = &f.julian
	case "HH", "HH12", "HH24":
		field, f.twelveHour = &f.hour, f.twelveHour || item.field != "HH24"
	case "MI":
		field = &f.minute
	case "SS":
		field = &f.second
	case "SSSS", "SSSSS":
		field = &f.daySeconds
	case "TZH":
		field = &f.zoneHour
	case "TZM":
		field, f.zoneSign = &f.zoneMinute, cmp.Or(f.zoneSign, 1)
	case "MS":
		field, n = &f.milliNanos, fractionNanos(n, length, 3)
	case "US":
		field, n = &f.microNanos, fractionNanos(n, length, 6)
	default:
		field, n, f.precision = &f.microNanos, fractionNanos(n, length, 6), time.Duration(powerOfTen(9-item.digits()))
	}
	return set(field, n, item)
}

// fractionNanos returns the nanoseconds that n, of length digits, stands for in a field of so many digits,
// or -1 if it is out of range. As in PostgreSQL, a longer number counts the field's units if it is under a second.
func fractionNanos(n, length, digits int) int {
	switch {
	case n < 0 || n >= powerOfTen(digits) && length > 9:
		return -1
	case n < powerOfTen(digits):
		length = min(length, digits)
	}
	return n * powerOfTen(9-length)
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

// time puts together the fields of the text s.
func (f *parsedTime) time(s string) (time.Time, error) {
	hour, minute, second := cmp.Or(f.hour, f.daySeconds/3600), cmp.Or(f.minute, f.daySeconds/60%60), cmp.Or(f.second, f.daySeconds%60)
	if f.twelveHour {
		if hour < 1 || hour > 12 {
			return time.Time{}, sqlerr.Hinted(sqlerr.New(sqlerr.InvalidDatetimeFormat, `hour "%d" is invalid for the 12-hour clock`, hour), "use HH24")
		}
		hour = hour%12 + 12*f.afternoon
	}
	date, ok := f.date()
	nanos := f.milliNanos + f.microNanos
	if !ok || min(hour, minute, second, f.milliNanos, f.microNanos) < 0 || hour > 23 || minute > 59 || second > 59 || nanos >= int(time.Second) {
		return date, sqlerr.New(sqlerr.DatetimeOverflow, "date/time field value out of range: %.100q", s)
	}
	if min(f.zoneHour, f.zoneMinute) < 0 || f.zoneHour > 15 || f.zoneMinute > 59 {
		return date, sqlerr.New(sqlerr.InvalidTimeZone, "time zone displacement out of range: %.100q", s)
	}
	zone := time.FixedZone("", f.zoneSign*(f.zoneHour*3600+f.zoneMinute*60))
	return time.Date(date.Year(), date.Month(), date.Day(), hour, minute, second, nanos, zone), nil
}

// fullYear returns the year, which is below 1 before Christ, and 1 if the text gives none.
func (f *parsedTime) fullYear() int {
	const tooLate = 1 << 20 // keeps the arithmetic within 32 bits
	year, century := max(min(f.year, tooLate), -tooLate), max(min(f.century, tooLate), -tooLate)
	switch {
	case century != 0 && year == 0:
		year = (century-1)*100 + 1
	case century != 0 && f.yearDigits <= 2:
		year = (century-1)*100 + cmp.Or(year%100, 100)
	}
	if year = cmp.Or(year, 1); f.beforeChrist == 1 {
		return -year
	}
	return year
}

// date lets each way of giving the date override the one before: Julian day, ISO week, month and day.
// The day of the year supplies the month and the day unless they are past the first.
func (f *parsedTime) date() (t time.Time, ok bool) {
	const maxDays = 1 << 24
	year, month, day := f.fullYear(), time.January, 1
	january := func(day int) time.Time { return time.Date(year, time.January, day, 0, 0, 0, 0, time.UTC) }
	isoDay := func(n int) time.Time { return january(4 - isoWeekday(january(4).Weekday()) + n) }
	for _, n := range [...]int{f.julian, f.isoWeek, f.weekday, f.week, f.monthWeek, f.yearDay, f.isoYearDay} {
		if n > maxDays || n < -maxDays {
			return t, false
		}
	}
	if f.julian != 0 {
		year, month, day = time.Unix(int64(f.julian-julianDayOf1970)*86400, 0).UTC().Date()
	}
	if f.isoWeek != 0 {
		weekday := cmp.Or(f.weekday, 2) - 1
		if weekday < 1 {
			weekday = 7
		}
		year, month, day = isoDay((f.isoWeek-1)*7 + weekday).Date()
	}
	month, day = cmp.Or(time.Month(f.month), month), cmp.Or(f.day, day)
	if f.monthWeek != 0 {
		day = (f.monthWeek-1)*7 + 1
	}
	yearDay := f.yearDay
	if f.week != 0 {
		yearDay = (f.week-1)*7 + 1
	}
	switch {
	case month > 1 && day > 1:
	case f.isoYearDay != 0:
		year, month, day = isoDay(f.isoYearDay).Date()
	case yearDay != 0:
		counted := january(yearDay)
		if counted.Year() != year {
			return t, false
		}
		if month <= 1 {
			month = counted.Month()
		}
		if day <= 1 {
			day = counted.Day()
		}
	}
	t = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return t, year >= 1 && t.Year() == year && t.Month() == month && t.Day() == day
}
