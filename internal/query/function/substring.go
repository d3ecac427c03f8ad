package function

import (
	"math"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func substringFunctions() []scalarRow {
	return []scalarRow{
		strict("substring substr(text, int, int?) text", substring),
		strict("substring substr(bytes, int, int?) bytes", substring),
		bound("substring(text, text, text?) text", substringByPattern),
		bound("substring(text, unknown, unknown?) text", substringByEither),
		strict("left(text, int) text", leftPart),
		strict("right(text, int) text", rightPart),
		strict("position strpos(text, text) int", position),
		strict("position(bytes, bytes) int", position),
		strict("locate(text, text, int?) int", locate),
		strict("overlay(text, text, int, int?) text", overlay),
		strict("overlay(bytes, bytes, int, int?) bytes", overlay),
		strict("insert(text, int, int, text) text", func(ctx *Context, args []value.Value) (value.Value, error) {
			return overlay(ctx, []value.Value{args[0], args[3], args[1], args[2]})
		}),
		strict("split_part(text, text, int) text", splitPart),
	}
}

// byteOffset returns where the character after the first n starts, within the bounds of s.
func byteOffset(s string, n int) int {
	if n >= len(s) {
		return len(s)
	}
	for offset := range s {
		if n <= 0 {
			return offset
		}
		n--
	}
	return len(s)
}

// stringUnit is the unit of positions and lengths: characters in text, bytes in binary strings.
type stringUnit struct{ binary bool }

func stringUnitOf(v value.Value) stringUnit { return stringUnit{v.Kind() == value.Bytes} }

func (u stringUnit) offset(s string, n int64) int {
	clamped := int(max(min(n, int64(len(s))), 0))
	if u.binary {
		return clamped
	}
	return byteOffset(s, clamped)
}

func (u stringUnit) count(s string) int {
	if u.binary {
		return len(s)
	}
	return utf8.RuneCountInString(s)
}

func (u stringUnit) value(s string) value.Value {
	if u.binary {
		return value.NewBytes(value.NewText(s).Bytes())
	}
	return value.NewText(s)
}

func negativeLength() error {
	return sqlerr.New(sqlerr.SubstringError, "negative substring length not allowed")
}

func substring(_ *Context, args []value.Value) (value.Value, error) {
	u, s, skipped := stringUnitOf(args[0]), args[0].Text(), args[1].Int()-1
	s = s[u.offset(s, skipped):]
	if len(args) > 2 {
		if args[2].Int() < 0 {
			return null, negativeLength()
		}
		s = s[:u.offset(s, args[2].Int()+min(skipped, 0))]
	}
	return u.value(s), nil
}

// substringByEither is substring for untyped arguments. They are positions if they turn
// out to be integer parameters, and otherwise a pattern.
func substringByEither(types []value.Type) Func {
	byPattern := substringByPattern(types)
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		kind := args[1].Kind()
		if kind != args[len(args)-1].Kind() || kind != value.Text && kind != value.BigInt {
			return null, sqlerr.New(sqlerr.DatatypeMismatch, "substring takes either integer positions or a text pattern")
		}
		if kind == value.Text {
			return byPattern(ctx, args)
		}
		for _, n := range args[1:] {
			if err := value.CheckInt(n.Int(), value.Int); err != nil {
				return null, err
			}
		}
		return substring(ctx, args)
	}
}

func leftPart(_ *Context, args []value.Value) (value.Value, error) {
	s, n := args[0].Text(), int(args[1].Int())
	if n < 0 {
		n += utf8.RuneCountInString(s)
	}
	return textResult(s[:byteOffset(s, n)])
}

func rightPart(_ *Context, args []value.Value) (value.Value, error) {
	s, skipped := args[0].Text(), -int(max(args[1].Int(), -math.MaxInt32))
	if skipped <= 0 {
		skipped += utf8.RuneCountInString(s)
	}
	return textResult(s[byteOffset(s, skipped):])
}

func position(_ *Context, args []value.Value) (value.Value, error) {
	s := args[0].Text()
	at := strings.Index(s, args[1].Text())
	if at < 0 {
		return intResult(0)
	}
	return intResult(stringUnitOf(args[0]).count(s[:at]) + 1)
}

func locate(_ *Context, args []value.Value) (value.Value, error) {
	s := args[1].Text()
	from := byteOffset(s, max(intOr(args, 2, 1), 1)-1)
	at := strings.Index(s[from:], args[0].Text())
	if at < 0 {
		return intResult(0)
	}
	return intResult(utf8.RuneCountInString(s[:from+at]) + 1)
}

func overlay(_ *Context, args []value.Value) (value.Value, error) {
	u, s, inserted, kept := stringUnitOf(args[0]), args[0].Text(), args[1].Text(), args[2].Int()-1
	if kept < 0 {
		return null, negativeLength()
	}
	removed := int64(intOr(args, 3, u.count(inserted)))
	before, after := s[:u.offset(s, kept)], s[u.offset(s, kept+removed):]
	if err := value.CheckLength(int64(len(before)) + int64(len(inserted)) + int64(len(after))); err != nil {
		return null, err
	}
	return u.value(before + inserted + after), nil
}

func splitPart(_ *Context, args []value.Value) (value.Value, error) {
	s, delimiter, n := args[0].Text(), args[1].Text(), int(args[2].Int())
	switch {
	case n == 0:
		return null, invalidArgument("field position must not be zero")
	case delimiter == "" && (n == 1 || n == -1):
		return args[0], nil
	case delimiter == "":
		return textResult("")
	case n < 0:
		n += strings.Count(s, delimiter) + 2
	}
	for field := range strings.SplitSeq(s, delimiter) {
		if n--; n == 0 {
			return textResult(field)
		}
	}
	return textResult("")
}
