package function

import (
	"github.com/solidgo/solidgo/internal/query/function/formatting"
	"github.com/solidgo/solidgo/internal/value"
)

func formattingFunctions() []scalarRow {
	timeToChar := withTemplate(formatting.CompileTime, formatTime)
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
	parsed, err := p.Parse(v.Text())
	if err != nil {
		return null, err
	}
	return value.DateOf(parsed.Time)
}

func parseTimestamp(ctx *Context, p formatting.Time, v value.Value) (value.Value, error) {
	parsed, err := p.Parse(v.Text())
	if err != nil {
		return null, err
	}
	t := parsed.Time.Round(parsed.Precision)
	if parsed.HasOffset {
		return value.TimestampTZOf(t)
	}
	local, err := value.TimestampOf(t)
	if err != nil {
		return null, err
	}
	return value.InZone(local, ctx.Zone)
}

func numberToChar(types []value.Type) Func {
	bits := 32
	if kind := types[0].Kind; kind == value.Double || kind == value.BigInt {
		bits = 64
	}
	return withTemplate(formatting.CompileNumber, func(_ *Context, p *formatting.Number, v value.Value) (value.Value, error) {
		var text string
		var err error
		switch v.Kind() {
		case value.Double:
			text = p.FormatFloat(v.Float(), bits)
		case value.BigInt:
			text, err = p.FormatInt(v.Int(), bits)
		default:
			text, err = p.FormatDecimal(v)
		}
		return value.NewText(text), err
	})(types)
}

func parseNumber(_ *Context, p *formatting.Number, v value.Value) (value.Value, error) {
	return p.Parse(v.Text())
}
