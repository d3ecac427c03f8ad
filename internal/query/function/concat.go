package function

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func concatFunctions() []scalarRow {
	return []scalarRow{
		strict("||(text, text) text", joinStrings),
		strict("||(bytes, bytes) bytes", joinStrings),
		bound("||(text, nonarray) text", joinAsText).inZone(),
		bound("||(nonarray, text) text", joinAsText).inZone(),
		strict("else +(text, text) text", joinStrings),
		bound("concat(any...) text", concat).takingNulls().inZone(),
		bound("concat_ws(text, any...) text", concatWithSeparator).takingNulls().inZone(),
		bound("format(text) text", format),
		bound("format(text, any...) text", format).takingNulls().inZone(),
		strict("quote_ident(text) text", textFunction(ast.QuoteIdent)),
		bound("quote_literal(any) text", quoting).inZone(),
		bound("quote_nullable(any) text", quoting).takingNulls().inZone(),
	}
}

func joinStrings(_ *Context, args []value.Value) (value.Value, error) {
	a, b := args[0].Text(), args[1].Text()
	if err := value.CheckLength(int64(len(a)) + int64(len(b))); err != nil {
		return null, err
	}
	return stringUnitOf(args[0]).value(a + b), nil
}

func joinAsText(types []value.Type) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		return join([]string{castText(ctx, args[0], types[0]), castText(ctx, args[1], types[1])}, "")
	}
}

// castText returns v as a cast to text gives it.
func castText(ctx *Context, v value.Value, t value.Type) string {
	if v.Kind() == value.Text {
		return v.Text()
	}
	return value.Format(v, typeOf(v, t), ctx.Zone)
}

// outputText is castText, except that a boolean is t or f.
func outputText(ctx *Context, v value.Value, t value.Type) string {
	if v.Kind() == value.Bool {
		return castText(ctx, v, t)[:1]
	}
	return castText(ctx, v, t)
}

// join is strings.Join, refusing a result that is too long before making it.
func join(parts []string, separator string) (value.Value, error) {
	size := int64(len(separator)) * int64(max(len(parts)-1, 0))
	for _, part := range parts {
		size += int64(len(part))
	}
	if err := value.CheckLength(size); err != nil {
		return null, err
	}
	return textResult(strings.Join(parts, separator))
}

func joinNonNull(ctx *Context, args []value.Value, types []value.Type, separator string) (value.Value, error) {
	parts := make([]string, 0, 8)
	for i, v := range args {
		if !v.IsNull() {
			parts = append(parts, outputText(ctx, v, types[i]))
		}
	}
	return join(parts, separator)
}

func concat(types []value.Type) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) { return joinNonNull(ctx, args, types, "") }
}

func concatWithSeparator(types []value.Type) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		if args[0].IsNull() {
			return null, nil
		}
		return joinNonNull(ctx, args[1:], types[1:], args[0].Text())
	}
}

func quoting(types []value.Type) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		if args[0].IsNull() {
			return textResult("NULL")
		}
		return join([]string{quoteLiteral(castText(ctx, args[0], types[0]))}, "")
	}
}

func quoteLiteral(s string) string {
	quoted := ast.QuoteString(s)
	if strings.Contains(s, `\`) {
		return "E" + strings.ReplaceAll(quoted, `\`, `\\`)
	}
	return quoted
}
