package function

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/value"
)

func clockFunctions() []scalarRow {
	timeOf := func(t time.Time) (value.Value, error) { return value.TimeOf(t), nil }
	return []scalarRow{
		strict("now transaction_timestamp() timestamptz", now(value.TimestampTZOf)).stable(),
		strict("current_timestamp(int?) timestamptz", now(value.TimestampTZOf)).stable(),
		strict("localtimestamp(int?) timestamp", now(value.TimestampOf)).stable(),
		strict("current_date curdate() date", now(value.DateOf)).stable(),
		strict("current_time curtime localtime(int?) time", now(timeOf)).stable(),
		strict("statement_timestamp() timestamptz", func(ctx *Context, _ []value.Value) (value.Value, error) {
			return value.TimestampTZOf(ctx.StatementTime())
		}).stable(),
		strict("clock_timestamp() timestamptz", func(*Context, []value.Value) (value.Value, error) {
			return value.TimestampTZOf(time.Now().Truncate(time.Microsecond))
		}).volatile(),
		bound("timezone(text, timestamptz) timestamp", atNamedZone),
		bound("timezone(text, timestamp) timestamptz", atNamedZone),
		strict("timezone(interval, timestamptz) timestamp", atOffset),
		strict("timezone(interval, timestamp) timestamptz", atOffset),
	}
}

// now converts the transaction's time, rounded to an optional number of digits.
func now(convert func(time.Time) (value.Value, error)) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		digits := intOr(args, 0, 9)
		if digits < 0 {
			return null, invalidArgument("precision %d must not be negative", digits)
		}
		step := time.Second
		for range min(digits, 9) {
			step /= 10
		}
		return convert(ctx.TransactionTime().Round(step).In(ctx.Location()))
	}
}

func atZone(v value.Value, zone *time.Location) (value.Value, error) {
	if v.Kind() == value.TimestampTZ {
		return value.WallClock(v, zone)
	}
	return value.InZone(v, zone)
}

// posixZone reads a bare offset as PostgreSQL's AT TIME ZONE does: '+03' is west of Greenwich.
func posixZone(name string) (*time.Location, error) {
	if name != "" && strings.Contains("+-0123456789", name[:1]) {
		name = "UTC" + name
	}
	return value.LookupZoneOfValue(name)
}

func atNamedZone([]value.Type) Func {
	zones := newCompileCache(func(name, _ string) (*time.Location, error) { return posixZone(name) })
	return func(_ *Context, args []value.Value) (value.Value, error) {
		zone, err := zones.get(args[0].Text(), "")
		if err != nil {
			return null, err
		}
		return atZone(args[1], zone)
	}
}

func atOffset(_ *Context, args []value.Value) (value.Value, error) {
	offset := args[0].Span()
	if offset.Months != 0 || offset.Days != 0 {
		return null, invalidArgument("interval time zone %q must not include months or days", args[0])
	}
	return atZone(args[1], time.FixedZone("", int(offset.Nanos/int64(time.Second))))
}
