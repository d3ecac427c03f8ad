package function

import (
	"math/big"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func truncatingFunctions() []scalarRow {
	return []scalarRow{
		bound("date_trunc(text, timestamptz) timestamptz", withUnit(dateTrunc)).inZone(),
		bound("date_trunc(text, timestamptz, text) timestamptz", withUnit(dateTrunc)),
		bound("date_trunc(text, timestamp) timestamp", withUnit(dateTrunc)),
		bound("date_trunc(text, interval) interval", withUnit(truncateInterval)),
		strict("date_bin(interval, timestamptz, timestamptz) timestamptz", dateBin),
		strict("date_bin(interval, timestamp, timestamp) timestamp", dateBin),
		strict("date(date) date", identity),
		strict("date(timestamp) date", dateOf),
		strict("date(timestamptz) date", dateOf).inZone(),
	}
}

func dateOf(ctx *Context, args []value.Value) (value.Value, error) {
	return value.DateOf(localTime(ctx, args[0]))
}

func dateTrunc(ctx *Context, u unit, args []value.Value) (value.Value, error) {
	v, zone := args[0], time.UTC
	switch {
	case u > unitMillennium:
		return null, u.unsupportedFor(v)
	case len(args) > 1:
		var err error
		if zone, err = posixZone(args[1].Text()); err != nil {
			return null, err
		}
	case v.Kind() == value.TimestampTZ:
		zone = ctx.Location()
	}
	t := v.Time().In(zone)
	if u < unitDay {
		return timestampLike(v, v.Time().Add(-(sinceMidnight(t) % u.duration())))
	}
	start, err := value.TimestampOf(startOf(u, t))
	if err != nil || v.Kind() == value.Timestamp {
		return start, err
	}
	return value.InZone(start, zone)
}

// startOf returns, in UTC, the first day of the day, week or longer unit that holds t.
func startOf(u unit, t time.Time) time.Time {
	year, month, dayOfMonth := t.Date()
	switch u {
	case unitWeek:
		dayOfMonth -= daysSinceMonday(t)
	case unitQuarter:
		month -= (month - 1) % 3
	case unitDecade:
		year -= year % 10
	case unitCentury:
		year -= (year - 1) % 100
	case unitMillennium:
		year -= (year - 1) % 1000
	}
	if u >= unitMonth {
		dayOfMonth = 1
	}
	if u >= unitYear {
		month = time.January
	}
	return time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC)
}

func truncateInterval(_ *Context, u unit, args []value.Value) (value.Value, error) {
	span := args[0].Span()
	switch {
	case u < unitDay:
		span.Nanos -= span.Nanos % int64(u.duration())
	case u == unitDay:
		span.Nanos = 0
	case u == unitWeek, u > unitMillennium:
		return null, u.unsupportedFor(args[0])
	default:
		span = value.Span{Months: span.Months - span.Months%int32(u.months())}
	}
	return value.NewInterval(span), nil
}

// dateBin counts in big integers, because two timestamps can be more nanoseconds apart than int64 holds.
func dateBin(_ *Context, args []value.Value) (value.Value, error) {
	stride, source, origin := args[0].Span(), args[1].Time(), args[2].Time()
	if stride.Months != 0 {
		return null, sqlerr.New(sqlerr.FeatureNotSupported, "timestamps cannot be binned into intervals containing months or years")
	}
	second := big.NewInt(int64(time.Second))
	nanos := func(seconds, nanos int64) *big.Int {
		n := big.NewInt(seconds)
		return n.Add(n.Mul(n, second), big.NewInt(nanos))
	}
	width := nanos(int64(stride.Days)*secondsPerDay, stride.Nanos)
	if width.Sign() <= 0 {
		return null, sqlerr.New(sqlerr.DatetimeOverflow, "stride must be greater than zero")
	}
	excess := nanos(source.Unix()-origin.Unix(), int64(source.Nanosecond()-origin.Nanosecond()))
	seconds, rest := excess.DivMod(excess.Mod(excess, width), second, new(big.Int))
	return timestampLike(args[1], time.Unix(source.Unix()-seconds.Int64(), int64(source.Nanosecond())-rest.Int64()).UTC())
}
