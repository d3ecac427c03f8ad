package function

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/value"
)

const (
	day          = 24 * time.Hour
	daysPerMonth = 30 // wherever an interval's months must become days
)

func timeOperators() []scalarRow {
	addDays := binary(func(date, n value.Value) (value.Value, error) { return value.AddDays(date, n.Int()) })
	scale := binary(func(span, f value.Value) (value.Value, error) { return value.MulInterval(span, f.Float()) })
	return []scalarRow{
		strict("+(interval, interval) interval", addInterval),
		strict("+(date, interval) timestamp", addInterval),
		strict("+(time, interval) time", addInterval),
		strict("+(timestamp, interval) timestamp", addInterval),
		strict("+(timestamptz, interval) timestamptz", addInterval).inZone(),
		strict("+(interval, date) timestamp", swapped(addInterval)),
		strict("+(interval, time) time", swapped(addInterval)),
		strict("+(interval, timestamp) timestamp", swapped(addInterval)),
		strict("+(interval, timestamptz) timestamptz", swapped(addInterval)).inZone(),
		strict("+(date, int) date", addDays),
		strict("+(int, date) date", swapped(addDays)),
		strict("+(date, time) timestamp", binary(value.DateAtTime)),
		strict("+(time, date) timestamp", swapped(binary(value.DateAtTime))),
		strict("-(interval, interval) interval", subtractInterval),
		strict("-(date, interval) timestamp", subtractInterval),
		strict("-(time, interval) time", subtractInterval),
		strict("-(timestamp, interval) timestamp", subtractInterval),
		strict("-(timestamptz, interval) timestamptz", subtractInterval).inZone(),
		strict("-(date, int) date", binary(func(date, n value.Value) (value.Value, error) { return value.AddDays(date, -n.Int()) })),
		strict("-(date, date) interval", difference(value.SubDates)),
		strict("-(time, time) interval", difference(value.SubTimes)),
		strict("-(timestamp, timestamp) interval", difference(value.SubTimestamps)),
		strict("-(timestamptz, timestamptz) interval", difference(value.SubTimestamps)),
		strict("-(interval) interval", unary(value.NegInterval)),
		strict("*(interval, double) interval", scale),
		strict("*(double, interval) interval", swapped(scale)),
		strict("/(interval, double) interval", binary(func(span, f value.Value) (value.Value, error) {
			return value.DivInterval(span, f.Float())
		})),

		strict("age(timestamp, timestamp) interval", age),
		strict("age(timestamptz, timestamptz) interval", age).inZone(),
		strict("age(timestamp) interval", ageToday).stable(),
		strict("age(timestamptz) interval", ageToday).stable(),
		strict("justify_hours(interval) interval", justify(true, false)),
		strict("justify_days(interval) interval", justify(false, true)),
		strict("justify_interval(interval) interval", justify(true, true)),
		strict("timestampadd(text, bigint, timestamp) timestamp", timestampAdd),
		strict("else timestampadd(text, bigint, timestamptz) timestamptz", timestampAdd).inZone(),
		strict("timestampdiff(text, timestamp, timestamp) bigint", timestampDiff),
		strict("else timestampdiff(text, timestamptz, timestamptz) bigint", timestampDiff).inZone(),
		strict("overlaps(time, time, time, time) bool", overlaps).takingNulls(),
		strict("overlaps(timestamp, timestamp, timestamp, timestamp) bool", overlaps).takingNulls(),
		strict("overlaps(timestamptz, timestamptz, timestamptz, timestamptz) bool", overlaps).takingNulls(),
		strict("overlaps(time, interval, time, interval) bool", overlaps).takingNulls(),
		strict("overlaps(timestamp, interval, timestamp, interval) bool", overlaps).takingNulls(),
		strict("overlaps(timestamptz, interval, timestamptz, interval) bool", overlaps).takingNulls().inZone(),
		strict("overlaps(timestamptz, timestamptz, timestamptz, interval) bool", overlaps).takingNulls().inZone(),
		strict("overlaps(timestamptz, interval, timestamptz, timestamptz) bool", overlaps).takingNulls().inZone(),
	}
}

func addInterval(ctx *Context, args []value.Value) (value.Value, error) {
	return value.AddInterval(args[0], args[1], ctx.Zone)
}

func subtractInterval(ctx *Context, args []value.Value) (value.Value, error) {
	return value.SubInterval(args[0], args[1], ctx.Zone)
}

func difference(subtract func(a, b value.Value) value.Value) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) { return subtract(args[0], args[1]), nil }
}

// localTime returns a date, time or timestamp as the session sees it.
func localTime(ctx *Context, v value.Value) time.Time {
	switch v.Kind() {
	case value.TimestampTZ:
		return v.Time().In(ctx.Location())
	case value.Time:
		return time.Unix(0, v.Int()).UTC()
	}
	return v.Time()
}

func sinceMidnight(t time.Time) time.Duration { return time.Duration(value.TimeOf(t).Int()) }

func daysInMonth(year int, month time.Month) int {
	return time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

// calendarSpan subtracts field by field, borrowing days from the earlier time's month.
func calendarSpan(to, from time.Time) (months, days int64, clock time.Duration) {
	if to.Before(from) {
		months, days, clock = calendarSpan(from, to)
		return -months, -days, -clock
	}
	months = int64(12*(to.Year()-from.Year()) + int(to.Month()-from.Month()))
	days, clock = int64(to.Day()-from.Day()), sinceMidnight(to)-sinceMidnight(from)
	if clock < 0 {
		days, clock = days-1, clock+day
	}
	if days < 0 {
		months, days = months-1, days+int64(daysInMonth(from.Year(), from.Month()))
	}
	return months, days, clock
}

func age(ctx *Context, args []value.Value) (value.Value, error) {
	months, days, clock := calendarSpan(localTime(ctx, args[0]), localTime(ctx, args[1]))
	return value.IntervalOf(months, days, int64(clock))
}

func ageToday(ctx *Context, args []value.Value) (value.Value, error) {
	born := localTime(ctx, args[0])
	year, month, today := ctx.TransactionTime().In(ctx.Location()).Date()
	months, days, clock := calendarSpan(time.Date(year, month, today, 0, 0, 0, 0, born.Location()), born)
	return value.IntervalOf(months, days, int64(clock))
}

// justify carries whole days out of the hours, or whole months out of the days,
// and gives the parts that it touches one sign.
func justify(hours, months bool) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		span := args[0].Span()
		m, d, nanos := int64(span.Months), int64(span.Days), span.Nanos
		if hours && months {
			m, d = 0, d+m*daysPerMonth
		}
		if hours {
			d, nanos = carry(d, nanos, int64(day))
		}
		if months {
			m, d = carry(m, d, daysPerMonth)
		}
		return value.IntervalOf(m, d, nanos)
	}
}

func carry(high, low, base int64) (int64, int64) {
	high, low = high+low/base, low%base
	switch {
	case high > 0 && low < 0:
		return high - 1, low + base
	case high < 0 && low > 0:
		return high + 1, low - base
	}
	return high, low
}

// odbcUnit returns the length of one of TIMESTAMPADD's units. One part of it is not zero.
func odbcUnit(name string) (value.Span, error) {
	switch strings.TrimPrefix(strings.ToLower(name), "sql_tsi_") {
	case "frac_second":
		return value.Span{Nanos: 1}, nil
	case "second":
		return value.Span{Nanos: int64(time.Second)}, nil
	case "minute":
		return value.Span{Nanos: int64(time.Minute)}, nil
	case "hour":
		return value.Span{Nanos: int64(time.Hour)}, nil
	case "day":
		return value.Span{Days: 1}, nil
	case "week":
		return value.Span{Days: 7}, nil
	case "month":
		return value.Span{Months: 1}, nil
	case "quarter":
		return value.Span{Months: 3}, nil
	case "year":
		return value.Span{Months: 12}, nil
	}
	return value.Span{}, invalidArgument("unit %q not recognized; use SQL_TSI_SECOND, SQL_TSI_DAY or the like", name)
}

func timestampAdd(ctx *Context, args []value.Value) (value.Value, error) {
	unit, err := odbcUnit(args[0].Text())
	if err != nil {
		return null, err
	}
	n := args[1].Int()
	if unit.Nanos > 0 {
		// Whole days are added apart, because an interval's nanoseconds span only 292 years.
		perDay := int64(day) / unit.Nanos
		if days := n / perDay; days > -maxDays && days < maxDays {
			return timestampLike(args[2], args[2].Time().AddDate(0, 0, int(days)).Add(time.Duration(n%perDay*unit.Nanos)))
		}
	}
	if n <= -maxDays || n >= maxDays {
		return null, timestampOutOfRange()
	}
	span, err := value.IntervalOf(n*int64(unit.Months), n*int64(unit.Days), 0)
	if err != nil {
		return null, timestampOutOfRange()
	}
	return value.AddInterval(args[2], span, ctx.Zone)
}

// maxDays exceeds the distance between any two dates.
const maxDays = 10000 * 366

// timestampLike returns t, which is in UTC, as the kind of timestamp that model is.
func timestampLike(model value.Value, t time.Time) (value.Value, error) {
	if model.Kind() == value.TimestampTZ {
		return value.TimestampTZOf(t)
	}
	return value.TimestampOf(t)
}

// timestampDiff counts the whole units from one timestamp to another.
func timestampDiff(ctx *Context, args []value.Value) (value.Value, error) {
	unit, err := odbcUnit(args[0].Text())
	if err != nil {
		return null, err
	}
	from, to := localTime(ctx, args[1]), localTime(ctx, args[2])
	seconds, nanos := carry(to.Unix()-from.Unix(), int64(to.Nanosecond()-from.Nanosecond()), int64(time.Second))
	switch {
	case unit.Months > 0:
		months, _, _ := calendarSpan(to, from)
		return value.NewInt(months / int64(unit.Months)), nil
	case unit.Days > 0:
		_, fromOffset := from.Zone()
		_, toOffset := to.Zone()
		return value.NewInt((seconds + int64(toOffset-fromOffset)) / secondsPerDay / int64(unit.Days)), nil
	case unit.Nanos > 1:
		return value.NewInt(seconds / (unit.Nanos / int64(time.Second))), nil
	}
	total, err := value.MulInt(seconds, int64(time.Second))
	if err == nil {
		total, err = value.AddInt(total, nanos)
	}
	return value.NewInt(total), err
}

// overlaps takes two half-open periods, each a start and an end or a length.
func overlaps(ctx *Context, args []value.Value) (value.Value, error) {
	var starts, ends [2]value.Value
	for i := range starts {
		start, end := args[2*i], args[2*i+1]
		if end.Kind() == value.Interval {
			if start.IsNull() {
				return null, nil
			}
			var err error
			if end, err = value.AddInterval(start, end, ctx.Zone); err != nil {
				return null, err
			}
		}
		if value.Compare(start, end) > 0 { // NULL sorts last, so a known bound becomes the start
			start, end = end, start
		}
		if start.IsNull() {
			return null, nil
		}
		starts[i], ends[i] = start, end
	}
	earlier, later := 0, 1
	order := value.Compare(starts[0], starts[1])
	if order > 0 {
		earlier, later = 1, 0
	}
	switch {
	case order != 0 && !ends[earlier].IsNull() && value.Compare(starts[later], ends[earlier]) < 0:
		return boolResult(true)
	case ends[0].IsNull() || ends[1].IsNull():
		return null, nil
	}
	return boolResult(order == 0)
}
