package function

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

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
