package value

import (
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The days of 0001-01-01 and 9999-12-31, counted from 1970.
const (
	firstDay = -719162
	lastDay  = 2932896
)

func datetimeOverflow(k Kind) error {
	return sqlerr.New(sqlerr.DatetimeOverflow, "%s out of range: years run from 1 to 9999", k)
}

func checkedDate(days int64) (Value, error) {
	if days < firstDay || days > lastDay {
		return Value{}, datetimeOverflow(Date)
	}
	return newDate(days), nil
}

// checkedTimestamp returns a timestamp of kind k. nanos may be of any size and sign.
func checkedTimestamp(k Kind, seconds, nanos int64) (Value, error) {
	carry, nanos := floorDivide(nanos, nanosPerSecond)
	if seconds += carry; seconds < firstDay*secondsPerDay || seconds >= (lastDay+1)*secondsPerDay {
		return Value{}, datetimeOverflow(k)
	}
	return fromUnix(k, seconds, nanos), nil
}

// wallSeconds returns the seconds from 1970 to what t's own clock shows.
func wallSeconds(t time.Time) int64 {
	_, offset := t.Zone()
	return t.Unix() + int64(offset)
}

func dateAt(wallSeconds int64) (Value, error) {
	days, _ := floorDivide(wallSeconds, secondsPerDay)
	return checkedDate(days)
}

func clockAt(wallSeconds, nanos int64) Value {
	_, seconds := floorDivide(wallSeconds, secondsPerDay)
	return NewTime(seconds*nanosPerSecond + nanos)
}

// DateOf returns the DATE of t's own calendar day.
func DateOf(t time.Time) (Value, error) { return dateAt(wallSeconds(t)) }

// TimeOf returns the TIME that t's own clock shows.
func TimeOf(t time.Time) Value { return clockAt(wallSeconds(t), int64(t.Nanosecond())) }

// TimestampOf returns the TIMESTAMP that t's own calendar and clock show.
func TimestampOf(t time.Time) (Value, error) {
	return checkedTimestamp(Timestamp, wallSeconds(t), int64(t.Nanosecond()))
}

// TimestampTZOf returns the instant t.
func TimestampTZOf(t time.Time) (Value, error) {
	return checkedTimestamp(TimestampTZ, t.Unix(), int64(t.Nanosecond()))
}

// InZone returns the instant at which clocks in loc show the given TIMESTAMP.
func InZone(timestamp Value, loc *time.Location) (Value, error) {
	return checkedTimestamp(TimestampTZ, instantOf(timestamp.num, loc), timestamp.high())
}

// WallClock returns the TIMESTAMP that clocks in loc show at the given instant.
func WallClock(timestamptz Value, loc *time.Location) (Value, error) {
	return checkedTimestamp(Timestamp, timestamptz.num+offsetAt(timestamptz.num, loc), timestamptz.high())
}

// AddDays returns the DATE so many days after date.
func AddDays(date Value, days int64) (Value, error) {
	return checkedDate(date.num + days) // a sum that wraps is far out of range too
}

// DateAtTime returns the TIMESTAMP of a DATE and a TIME.
func DateAtTime(date, clock Value) (Value, error) {
	return checkedTimestamp(Timestamp, date.num*secondsPerDay, clock.num)
}

// AddInterval returns v + interval, where v is a date (which gives a TIMESTAMP),
// time, timestamp or interval. Months and days follow the calendar of loc for a TIMESTAMPTZ.
func AddInterval(v, interval Value, loc *time.Location) (Value, error) {
	k, seconds, nanos := v.Kind(), v.num, v.high()
	switch k {
	case Interval:
		return addIntervals(v, interval)
	case Time:
		_, clock := floorDivide(v.num+interval.num%nanosPerDay, nanosPerDay)
		return NewTime(clock), nil
	case Date:
		k, seconds, loc = Timestamp, v.num*secondsPerDay, nil
	case Timestamp:
		loc = nil
	}
	if months := interval.middle(); months != 0 {
		seconds = instantOf(addMonths(seconds+offsetAt(seconds, loc), int(months)), loc)
	}
	if days := interval.high(); days != 0 {
		seconds = instantOf(seconds+offsetAt(seconds, loc)+days*secondsPerDay, loc)
	}
	return checkedTimestamp(k, seconds+interval.num/nanosPerSecond, nanos+interval.num%nanosPerSecond)
}

// SubInterval returns v - interval; see AddInterval.
func SubInterval(v, interval Value, loc *time.Location) (Value, error) {
	negated, err := NegInterval(interval)
	if err != nil {
		return Value{}, err
	}
	return AddInterval(v, negated, loc)
}

// addMonths keeps the day of the month, or takes the last if the month is too short.
func addMonths(wallSeconds int64, months int) int64 {
	days, clock := floorDivide(wallSeconds, secondsPerDay)
	year, month, day := newDate(days).Time().Date()
	target := int(month) + months
	return civilDays(year, target, min(day, daysInMonth(year, target)))*secondsPerDay + clock
}

// civilDays returns the days from 1970 to a date, whose month and day may overflow into the next.
func civilDays(year, month, day int) int64 {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay
}

func daysInMonth(year, month int) int {
	return int(civilDays(year, month+1, 1) - civilDays(year, month, 1))
}

// SubDates returns a - b as an interval of days.
func SubDates(a, b Value) Value { return NewInterval(Span{Days: int32(a.num - b.num)}) }

// SubTimes returns a - b as an interval.
func SubTimes(a, b Value) Value { return NewInterval(Span{Nanos: a.num - b.num}) }

// SubTimestamps returns a - b, for timestamps of one kind, as days and less than a day of the same sign.
func SubTimestamps(a, b Value) Value {
	days, seconds := floorDivide(a.num-b.num, secondsPerDay)
	carry, nanos := floorDivide(seconds*nanosPerSecond+a.high()-b.high(), nanosPerDay)
	if days += carry; days < 0 && nanos > 0 {
		days, nanos = days+1, nanos-nanosPerDay
	}
	return NewInterval(Span{Days: int32(days), Nanos: nanos})
}
