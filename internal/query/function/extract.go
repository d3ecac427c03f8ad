package function

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

const secondsPerDay = 86400

func extractFunctions() []scalarRow {
	var rows []scalarRow
	for _, kind := range []string{"timestamptz", "timestamp", "date", "time", "interval"} {
		rows = append(rows,
			bound("extract(text, "+kind+") numeric", withUnit(extract)).inZone(),
			bound("date_part(text, "+kind+") double", withUnit(datePart)).inZone())
	}
	for _, part := range []struct {
		name, result string
		of           func(time.Time) value.Value
	}{
		{"year", "int", calendarNumber(time.Time.Year)},
		{"quarter", "int", calendarNumber(quarter)},
		{"month", "int", calendarNumber(func(t time.Time) int { return int(t.Month()) })},
		{"week", "int", calendarNumber(func(t time.Time) int { _, week := t.ISOWeek(); return week })},
		{"dayofyear", "int", calendarNumber(time.Time.YearDay)},
		{"dayofmonth day", "int", calendarNumber(time.Time.Day)},
		{"dayofweek", "int", calendarNumber(func(t time.Time) int { return int(t.Weekday()) + 1 })},
		{"monthname", "text", func(t time.Time) value.Value { return value.NewText(t.Month().String()) }},
		{"dayname", "text", func(t time.Time) value.Value { return value.NewText(t.Weekday().String()) }},
	} {
		eval := func(ctx *Context, args []value.Value) (value.Value, error) {
			return part.of(localTime(ctx, args[0])), nil
		}
		rows = append(rows,
			strict(part.name+"(timestamp) "+part.result, eval),
			strict("else "+part.name+"(timestamptz) "+part.result, eval).inZone())
	}
	for name, of := range map[string]func(time.Time) int{"hour": time.Time.Hour, "minute": time.Time.Minute, "second": time.Time.Second} {
		for _, kind := range []string{"time", "timestamp", "timestamptz", "unknown"} {
			rows = append(rows, strict(name+"("+kind+") int", clockPart(of)).inZone())
		}
	}
	return rows
}

func calendarNumber(of func(time.Time) int) func(time.Time) value.Value {
	return func(t time.Time) value.Value { return value.NewInt(int64(of(t))) }
}

// clockPart reads an untyped argument as a timestamp if it can, and else as a time.
func clockPart(of func(time.Time) int) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		v := args[0]
		if kind := v.Kind(); kind != value.Time && !kind.IsTimestamp() {
			var err error
			if v, err = value.CoerceArgument(args[0], value.TypeOf(value.Timestamp), ctx.Zone); err != nil {
				v, err = value.CoerceArgument(args[0], value.TypeOf(value.Time), ctx.Zone)
			}
			if err != nil {
				return null, err
			}
		}
		return intResult(of(localTime(ctx, v)))
	}
}

func quarter(t time.Time) int { return (int(t.Month()) + 2) / 3 }

// unit is a field of a date or time. Those up to millennium are in order of length.
type unit uint8

const (
	unitMicrosecond unit = iota
	unitMillisecond
	unitSecond
	unitMinute
	unitHour
	unitDay
	unitWeek
	unitMonth
	unitQuarter
	unitYear
	unitDecade
	unitCentury
	unitMillennium
	unitDayOfWeek
	unitISODayOfWeek
	unitDayOfYear
	unitISOYear
	unitJulian
	unitEpoch
	unitZone
	unitZoneHour
	unitZoneMinute
)

var unitSpellings = [...]string{
	unitMicrosecond: "microseconds microsecond us usec usecs", unitMillisecond: "milliseconds millisecond ms msec msecs",
	unitSecond: "second seconds s sec secs", unitMinute: "minute minutes m min mins", unitHour: "hour hours h hr hrs",
	unitDay: "day days d", unitWeek: "week weeks w", unitMonth: "month months mon mons", unitQuarter: "quarter qtr",
	unitYear: "year years y yr yrs", unitDecade: "decade decades dec decs", unitCentury: "century centuries c cent",
	unitMillennium: "millennium millennia mil mils", unitDayOfWeek: "dow", unitISODayOfWeek: "isodow", unitDayOfYear: "doy",
	unitISOYear: "isoyear", unitJulian: "julian j", unitEpoch: "epoch",
	unitZone: "timezone", unitZoneHour: "timezone_hour", unitZoneMinute: "timezone_minute",
}

func parseUnit(name, _ string) (unit, error) {
	for u, spellings := range unitSpellings {
		for spelling := range strings.FieldsSeq(spellings) {
			if strings.EqualFold(name, spelling) {
				return unit(u), nil
			}
		}
	}
	return 0, invalidArgument("unit %q not recognized", name)
}

func (u unit) unsupportedFor(v value.Value) error {
	name, _, _ := strings.Cut(unitSpellings[u], " ")
	return sqlerr.New(sqlerr.FeatureNotSupported, "unit %q not supported for type %s", name, v.Kind())
}

// withUnit reads the first argument as a unit, and gives f the others.
func withUnit(f func(ctx *Context, u unit, args []value.Value) (value.Value, error)) funcBinder {
	return func([]value.Type) Func {
		units := newCompileCache(parseUnit)
		return func(ctx *Context, args []value.Value) (value.Value, error) {
			u, err := units.get(args[0].Text(), "")
			if err != nil {
				return null, err
			}
			return f(ctx, u, args[1:])
		}
	}
}

func datePart(ctx *Context, u unit, args []value.Value) (value.Value, error) {
	if args[0].Kind() == value.Date {
		args = []value.Value{value.NewTimestamp(args[0].Time())}
	}
	exact, err := extract(ctx, u, args)
	if err != nil {
		return null, err
	}
	f, err := value.DecimalToFloat(exact)
	return value.NewFloat(f), err
}

func extract(ctx *Context, u unit, args []value.Value) (value.Value, error) {
	v := args[0]
	switch kind := v.Kind(); {
	case kind == value.Interval:
		return extractFromInterval(u, v)
	case kind == value.Time && (u <= unitHour || u == unitEpoch):
		return extractFromInterval(u, duration(time.Duration(v.Int())))
	case kind == value.Time, kind == value.Date && u <= unitHour, kind != value.TimestampTZ && u >= unitZone:
		return null, u.unsupportedFor(v)
	case kind == value.Date && u == unitEpoch:
		return value.NewDecimal(v.Int()*secondsPerDay, 0), nil
	case kind == value.Date && u == unitJulian:
		return value.NewDecimal(v.Int()+julianDayOf1970, 0), nil
	}
	switch t := localTime(ctx, v); {
	case u <= unitHour:
		return extractFromInterval(u, duration(sinceMidnight(t)))
	case u == unitEpoch:
		return exactSeconds(t.Unix(), int64(t.Nanosecond()))
	case u == unitJulian:
		_, offset := t.Zone()
		var s decimalSteps
		whole := value.NewDecimal((t.Unix()+int64(offset)+julianDayOf1970*secondsPerDay)/secondsPerDay, 0)
		part := s.do(value.DivDecimal, value.NewDecimal(sinceMidnight(t).Microseconds(), 0), value.NewDecimal(day.Microseconds(), 0))
		return s.do(value.AddDecimal, whole, part), s.err
	default:
		return value.NewDecimal(int64(calendarField(u, t)), 0), nil
	}
}

const julianDayOf1970 = 2440588

func calendarField(u unit, t time.Time) int {
	switch u {
	case unitDay:
		return t.Day()
	case unitWeek:
		_, week := t.ISOWeek()
		return week
	case unitMonth:
		return int(t.Month())
	case unitQuarter:
		return quarter(t)
	case unitYear:
		return t.Year()
	case unitDecade:
		return t.Year() / 10
	case unitCentury:
		return (t.Year() + 99) / 100
	case unitMillennium:
		return (t.Year() + 999) / 1000
	case unitDayOfWeek:
		return int(t.Weekday())
	case unitISODayOfWeek:
		return daysSinceMonday(t) + 1
	case unitDayOfYear:
		return t.YearDay()
	case unitISOYear:
		year, _ := t.ISOWeek()
		return year
	}
	_, offset := t.Zone()
	switch u {
	case unitZoneHour:
		return offset / 3600
	case unitZoneMinute:
		return offset / 60 % 60
	}
	return offset
}

func daysSinceMonday(t time.Time) int { return (int(t.Weekday()) + 6) % 7 }

// scaledNanos returns nanos / 10^scale, without the last three digits if they are zeros.
func scaledNanos(nanos int64, scale int) value.Value {
	if nanos%1000 == 0 {
		return value.NewDecimal(nanos/1000, scale-3)
	}
	return value.NewDecimal(nanos, scale)
}

func exactSeconds(seconds, nanos int64) (value.Value, error) {
	return value.AddDecimal(value.NewDecimal(seconds, 0), scaledNanos(nanos, 9))
}

func extractFromInterval(u unit, v value.Value) (value.Value, error) {
	span := v.Span()
	months := int64(span.Months)
	var n int64
	switch u {
	case unitMicrosecond, unitMillisecond, unitSecond:
		return scaledNanos(span.Nanos%int64(time.Minute), 3+3*int(u)), nil
	case unitMinute:
		n = span.Nanos / int64(time.Minute) % 60
	case unitHour:
		n = span.Nanos / int64(time.Hour)
	case unitDay:
		n = int64(span.Days)
	case unitMonth:
		n = months % 12
	case unitQuarter:
		n = months%12/3 + 1
	case unitYear, unitDecade, unitCentury, unitMillennium:
		n = months / u.months()
	case unitEpoch:
		const secondsPerYear = 365.25 * secondsPerDay
		return exactSeconds(months/12*secondsPerYear+(months%12*daysPerMonth+int64(span.Days))*secondsPerDay, span.Nanos)
	default:
		return null, u.unsupportedFor(v)
	}
	return value.NewDecimal(n, 0), nil
}

// months returns the length of a unit from month to millennium.
func (u unit) months() int64 { return [...]int64{1, 3, 12, 120, 1200, 12000}[u-unitMonth] }

// duration returns the length of a unit up to day.
func (u unit) duration() time.Duration {
	return [...]time.Duration{time.Microsecond, time.Millisecond, time.Second, time.Minute, time.Hour, day}[u]
}
