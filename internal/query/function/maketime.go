package function

import (
	"math"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func timeConstructors() []scalarRow {
	return []scalarRow{
		strict("make_date(int, int, int) date", makeDate),
		strict("make_time(int, int, double) time", makeTime),
		strict("make_timestamp(int, int, int, int, int, double) timestamp", makeTimestamp),
		strict("make_timestamptz(int, int, int, int, int, double, text?) timestamptz", makeTimestampTZ).stable(),
		strict("make_interval(int?, int?, int?, int?, int?, int?, double?) interval", makeInterval),
		strict("to_timestamp(double) timestamptz", fromEpoch),
	}
}

func timestampOutOfRange() error {
	return sqlerr.New(sqlerr.DatetimeOverflow, "timestamp out of range")
}

func makeDate(_ *Context, args []value.Value) (value.Value, error) {
	year, month, dayOfMonth := int(args[0].Int()), time.Month(args[1].Int()), int(args[2].Int())
	if year < 1 || year > 9999 || month < 1 || month > 12 || dayOfMonth < 1 || dayOfMonth > daysInMonth(year, month) {
		return null, sqlerr.New(sqlerr.DatetimeOverflow, "date field value out of range: %d-%02d-%02d", year, month, dayOfMonth)
	}
	return value.DateOf(time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC))
}

// secondsToDuration rounds to microseconds: a float's finer digits are mostly noise.
func secondsToDuration(seconds float64) time.Duration {
	return time.Duration(math.RoundToEven(seconds*1e6)) * time.Microsecond
}

func makeTime(_ *Context, args []value.Value) (value.Value, error) {
	hour, minute, second := args[0].Int(), args[1].Int(), args[2].Float()
	if hour >= 0 && hour <= 24 && minute >= 0 && minute < 60 && second >= 0 && second <= 60 {
		if clock := time.Duration(hour*60+minute)*time.Minute + secondsToDuration(second); clock <= day {
			return value.NewTime(int64(clock)), nil
		}
	}
	return null, sqlerr.New(sqlerr.DatetimeOverflow, "time field value out of range: %d:%02d:%02g", hour, minute, second)
}

func makeTimestamp(ctx *Context, args []value.Value) (value.Value, error) {
	date, err := makeDate(ctx, args)
	if err != nil {
		return null, err
	}
	clock, err := makeTime(ctx, args[3:])
	if err != nil {
		return null, err
	}
	return value.DateAtTime(date, clock)
}

func makeTimestampTZ(ctx *Context, args []value.Value) (value.Value, error) {
	local, err := makeTimestamp(ctx, args)
	zone := ctx.Zone
	if err == nil && len(args) > 6 {
		zone, err = value.LookupZoneOfValue(args[6].Text())
	}
	if err != nil {
		return null, err
	}
	return value.InZone(local, zone)
}

func makeInterval(_ *Context, args []value.Value) (value.Value, error) {
	part := func(i int) int64 { return int64(intOr(args, i, 0)) }
	minutes, seconds := part(4)*60+part(5), 0.0
	if len(args) > 6 {
		seconds = args[6].Float()
	}
	const maxSeconds = math.MaxInt64 / int64(time.Second)
	if total := math.Abs(float64(minutes*60)) + math.Abs(seconds); math.IsNaN(total) || total >= float64(maxSeconds) {
		return null, sqlerr.New(sqlerr.DatetimeOverflow, "interval out of range")
	}
	return value.IntervalOf(part(0)*12+part(1), part(2)*7+part(3), minutes*int64(time.Minute)+int64(secondsToDuration(seconds)))
}

func fromEpoch(_ *Context, args []value.Value) (value.Value, error) {
	whole, fraction := math.Modf(args[0].Float())
	if math.IsNaN(whole) || math.Abs(whole) > maxDays*secondsPerDay {
		return null, timestampOutOfRange()
	}
	return value.TimestampTZOf(time.Unix(int64(whole), int64(secondsToDuration(fraction))))
}
