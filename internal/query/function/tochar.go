package function

import (
	"strconv"

	"github.com/solidgo/solidgo/internal/query/function/formatting"
	"github.com/solidgo/solidgo/internal/value"
)

func formattingFunctions() []scalarRow {
	timeToChar := withTemplate(formatting.CompileTime, formatTime)
	numberToChar := withTemplate(formatting.CompileNumber, formatNumber)
	return []scalarRow{
		bound("to_char(timestamptz, text) text", timeToChar).inZone(),
		bound("to_char(timestamp, text) text", timeToChar),
		bound("to_char(interval, text) text", timeToChar),
		bound("to_char(number, text) text", numberToChar),
		bound("to_date(text, text) date", withTemplate(formatting.CompileTime, parseDate)),
		bound("to_timestamp(text, text) timestamptz", withTemplate(formatting.CompileTime, parseTimestamp)).stable(),
		bound("to_number(text, text) numeric", withTemplate(formatting.CompileNumber, parseNumber)),
	}
}

// withTemplate compiles the second argument, and gives it to f with the first.
func withTemplate[P any](compile func(string) (P, error), f func(ctx *Context, p P, v value.Value) (value.Value, error)) funcBinder {
	return func([]value.Type) Func {
		templates := newCompileCache(func(source, _ string) (P, error) { return compile(source) })
		return func(ctx *Context, args []value.Value) (value.Value, error) {
			p, err := templates.get(args[1].Text(), "")
			if err != nil {
				return null, err
			}
			return f(ctx, p, args[0])
		}
	}
}

func formatTime(ctx *Context, p formatting.Time, v value.Value) (value.Value, error) {
	if len(p) == 0 {
		return null, nil
	}
	if v.Kind() == value.Interval {
		text, err := p.FormatInterval(v.Span())
		return value.NewText(text), err
	}
	return textResult(p.Format(localTime(ctx, v), v.Kind() == value.TimestampTZ))
}

func parseDate(_ *Context, p formatting.Time, v value.Value) (value.Value, error) {
	t, _, err := p.Parse(v.Text())
	if err != nil {
		return null, err
	}
	return value.DateOf(t)
}

func parseTimestamp(ctx *Context, p formatting.Time, v value.Value) (value.Value, error) {
	t, zoned, err := p.Parse(v.Text())
	if err != nil {
		return null, err
	}
	if zoned {
		return value.TimestampTZOf(t)
	}
	local, err := value.TimestampOf(t)
	if err != nil {
		return null, err
	}
	return value.InZone(local, ctx.Zone)
}

func formatNumber(_ *Context, p *formatting.Number, v value.Value) (_ value.Value, err error) {
	switch {
	case v.Kind() == value.BigInt:
		v = value.NewDecimal(v.Int(), 0)
	case v.Kind() == value.Double && !isFinite(v.Float()):
		return textResult(p.FormatOverflow(v.Float() < 0))
	case v.Kind() == value.Double: // rounded from its exact binary value, as printf does
		v, err = value.ParseDecimal(strconv.FormatFloat(v.Float(), 'f', min(p.Scale(), value.MaxDecimalDigits), 64))
	}
	if err == nil {
		v, err = value.RoundDecimal(v, clampScale(int64(p.Scale())), value.HalfAwayFromZero)
	}
	if err != nil {
		return null, err
	}
	return textResult(p.Format(v.String()))
}

func parseNumber(_ *Context, p *formatting.Number, v value.Value) (value.Value, error) {
	return value.ParseDecimal(p.Extract(v.Text()))
}
