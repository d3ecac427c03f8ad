package function

import (
	"strconv"
	"strings"
	"unicode/utf8"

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
	return unitsOf(args[0]).value(a + b), nil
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

// format expands %[position$][-][width]type, where the type is s, I or L.
func format(types []value.Type) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		if args[0].IsNull() {
			return null, nil
		}
		f := formatter{ctx: ctx, rest: args[0].Text(), args: args, types: types, next: 1}
		var parts []string
		var size int64
		for {
			before, after, found := strings.Cut(f.rest, "%")
			if parts = append(parts, before); !found {
				return join(parts, "")
			}
			f.rest = after
			text, err := f.specifier()
			if size += int64(len(text)); err == nil {
				err = value.CheckLength(size)
			}
			if err != nil {
				return null, err
			}
			parts = append(parts, text)
		}
	}
}

type formatter struct {
	ctx   *Context
	rest  string
	args  []value.Value
	types []value.Type
	next  int // the argument that a specifier without a position takes
}

func (f *formatter) take(prefix string) (found bool) {
	f.rest, found = strings.CutPrefix(f.rest, prefix)
	return found
}

// number consumes digits, if the suffix follows them.
func (f *formatter) number(suffix string) (n int, found bool) {
	after := strings.TrimLeft(f.rest, "0123456789")
	parsed, err := strconv.ParseInt(f.rest[:len(f.rest)-len(after)], 10, 32)
	if err != nil || !strings.HasPrefix(after, suffix) {
		return 0, false
	}
	f.rest = after[len(suffix):]
	return int(parsed), true
}

// argument returns the text of the argument at a position, or of the next one.
func (f *formatter) argument(position int, positioned bool) (text string, isNull bool, err error) {
	if positioned {
		f.next = position
	}
	i := f.next
	switch f.next++; {
	case i == 0:
		return "", false, invalidArgument("format specifies argument 0, but arguments are numbered from 1")
	case i >= len(f.args):
		return "", false, invalidArgument("too few arguments for format()")
	case f.args[i].IsNull():
		return "", true, nil
	}
	return outputText(f.ctx, f.args[i], f.types[i]), false, nil
}

// width returns a field's width, which is negative to pad on the right.
func (f *formatter) width() (int, error) {
	leftJustified := f.take("-")
	width, _ := f.number("")
	if f.take("*") {
		text, isNull, err := f.argument(f.number("$"))
		if err != nil || isNull {
			return 0, err
		}
		given, err := value.Parse(text, value.TypeOf(value.Int), nil)
		if err != nil {
			return 0, err
		}
		width = int(given.Int())
	}
	if leftJustified && width > 0 {
		return -width, nil
	}
	return width, nil
}

// specifier expands what follows a percent sign.
func (f *formatter) specifier() (string, error) {
	if f.take("%") {
		return "%", nil
	}
	position, positioned := f.number("$")
	width, err := f.width()
	if err != nil {
		return "", err
	}
	if f.rest == "" {
		return "", invalidArgument("unterminated format() type specifier")
	}
	verb, size := utf8.DecodeRuneInString(f.rest)
	if f.rest = f.rest[size:]; !strings.ContainsRune("sIL", verb) {
		return "", invalidArgument("unrecognized format() type specifier %q", string(verb))
	}
	text, isNull, err := f.argument(position, positioned)
	switch {
	case err != nil:
		return "", err
	case verb == 'I' && isNull:
		return "", nullNotAllowed("null values cannot be formatted as an SQL identifier")
	case verb == 'I':
		text = ast.QuoteIdent(text)
	case verb == 'L' && isNull:
		text = "NULL"
	case verb == 'L':
		text = quoteLiteral(text)
	}
	blanks, err := repeat(" ", int64(max(width, -width)-utf8.RuneCountInString(text)))
	if width < 0 {
		return text + blanks.Text(), err
	}
	return blanks.Text() + text, err
}
