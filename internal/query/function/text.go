package function

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func textFunctions() []scalarRow {
	return []scalarRow{
		strict("length char_length character_length(text) int", characterLength),
		strict("octet_length(text) int", octetLength),
		strict("bit_length(text) int", bitLength),
		strict("lower lcase(text) text", textFunction(strings.ToLower)),
		strict("upper ucase(text) text", textFunction(strings.ToUpper)),
		strict("initcap(text) text", textFunction(capitalize)),
		strict("reverse(text) text", textFunction(reverse)),
		strict("ascii(text) int", firstCodePoint),
		strict("chr char(int) text", character),
		strict("btrim trim(text, text?) text", trimming(strings.Trim, strings.TrimFunc)),
		strict("ltrim(text, text?) text", trimming(strings.TrimLeft, strings.TrimLeftFunc)),
		strict("rtrim(text, text?) text", trimming(strings.TrimRight, strings.TrimRightFunc)),
		strict("lpad(text, int, text?) text", padding(true)),
		strict("rpad(text, int, text?) text", padding(false)),
		strict("repeat(text, int) text", func(_ *Context, args []value.Value) (value.Value, error) {
			return repeat(args[0].Text(), args[1].Int())
		}),
		strict("space(int) text", func(_ *Context, args []value.Value) (value.Value, error) { return repeat(" ", args[0].Int()) }),
		strict("replace(text, text, text) text", replace),
		strict("translate(text, text, text) text", translate),
		strict("starts_with(text, text) bool", func(_ *Context, args []value.Value) (value.Value, error) {
			return boolResult(strings.HasPrefix(args[0].Text(), args[1].Text()))
		}),
		strict("to_hex(int) text", func(_ *Context, args []value.Value) (value.Value, error) {
			return textResult(strconv.FormatUint(uint64(uint32(args[0].Int())), 16))
		}),
		strict("to_hex(bigint) text", func(_ *Context, args []value.Value) (value.Value, error) {
			return textResult(strconv.FormatUint(uint64(args[0].Int()), 16))
		}),
		strict("soundex(text) text", textFunction(soundex)),
		strict("difference(text, text) int", soundexDifference),
	}
}

func textFunction(f func(string) string) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) { return textResult(f(args[0].Text())) }
}

func characterLength(_ *Context, args []value.Value) (value.Value, error) {
	return intResult(utf8.RuneCountInString(args[0].Text()))
}

func octetLength(_ *Context, args []value.Value) (value.Value, error) {
	return intResult(len(args[0].Text()))
}

func bitLength(_ *Context, args []value.Value) (value.Value, error) {
	return checkedInt(8*int64(len(args[0].Text())), nil, value.Int)
}

func capitalize(s string) string {
	inWord := false
	return strings.Map(func(c rune) rune {
		wasInWord := inWord
		if inWord = unicode.IsLetter(c) || unicode.IsDigit(c); wasInWord {
			return unicode.ToLower(c)
		}
		return unicode.ToUpper(c)
	}, s)
}

func reverse(s string) string {
	var b strings.Builder
	b.Grow(len(s))
	for s != "" {
		c, size := utf8.DecodeLastRuneInString(s)
		b.WriteRune(c)
		s = s[:len(s)-size]
	}
	return b.String()
}

func firstCodePoint(_ *Context, args []value.Value) (value.Value, error) {
	for _, c := range args[0].Text() {
		return intResult(int(c))
	}
	return intResult(0)
}

func character(_ *Context, args []value.Value) (value.Value, error) {
	switch c := rune(args[0].Int()); {
	case c < 0:
		return null, invalidArgument("character number must be positive")
	case !utf8.ValidRune(c):
		return null, sqlerr.New(sqlerr.ProgramLimitExceeded, "requested character not valid for encoding: %d", c)
	default:
		return textResult(string(c))
	}
}

// searchedBytes is the longest list of characters that is searched for each character of a text.
const searchedBytes = 256

// positionsIn returns a function that gives the first position of a character in a list, or -1.
func positionsIn(list string) func(rune) int {
	if len(list) <= searchedBytes {
		return func(c rune) int {
			if at := strings.IndexRune(list, c); at >= 0 {
				return utf8.RuneCountInString(list[:at])
			}
			return -1
		}
	}
	ordinals, count := map[rune]int{}, 0
	for _, c := range list {
		if count++; ordinals[c] == 0 {
			ordinals[c] = count
		}
	}
	return func(c rune) int { return ordinals[c] - 1 }
}

func trimming(trim func(s, characters string) string, trimBy func(string, func(rune) bool) string) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		s, characters := args[0].Text(), textOr(args, 1, " ")
		if len(characters) <= searchedBytes {
			return textResult(trim(s, characters))
		}
		position := positionsIn(characters)
		return textResult(trimBy(s, func(c rune) bool { return position(c) >= 0 }))
	}
}

func padding(left bool) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		s, width, fill := args[0].Text(), int(max(args[1].Int(), 0)), textOr(args, 2, " ")
		missing := width - utf8.RuneCountInString(s)
		if missing <= 0 || fill == "" {
			return textResult(s[:byteOffset(s, width)])
		}
		fillLength := utf8.RuneCountInString(fill)
		copies, part := missing/fillLength, fill[:byteOffset(fill, missing%fillLength)]
		if err := value.CheckLength(int64(copies)*int64(len(fill)) + int64(len(part)+len(s))); err != nil {
			return null, err
		}
		if left {
			return textResult(strings.Repeat(fill, copies) + part + s)
		}
		return textResult(s + strings.Repeat(fill, copies) + part)
	}
}

func repeat(s string, count int64) (value.Value, error) {
	count = max(count, 0)
	if err := value.CheckLength(int64(len(s)) * count); err != nil {
		return null, err
	}
	return textResult(strings.Repeat(s, int(count)))
}

func replace(_ *Context, args []value.Value) (value.Value, error) {
	s, from, to := args[0].Text(), args[1].Text(), args[2].Text()
	if from == "" {
		return args[0], nil
	}
	if growth := int64(len(to) - len(from)); growth > 0 {
		if err := value.CheckLength(int64(len(s)) + growth*int64(strings.Count(s, from))); err != nil {
			return null, err
		}
	}
	return textResult(strings.ReplaceAll(s, from, to))
}

func translate(_ *Context, args []value.Value) (value.Value, error) {
	position, to := positionsIn(args[1].Text()), []rune(args[2].Text())
	translated := strings.Map(func(c rune) rune {
		switch i := position(c); {
		case i < 0:
			return c
		case i < len(to):
			return to[i]
		}
		return -1
	}, args[0].Text())
	return value.NewText(translated), value.CheckLength(int64(len(translated)))
}

// soundex returns a letter and three digits, or nothing for a text without ASCII letters.
func soundex(s string) string {
	const digits = "01230120022455012623010202" // for A to Z
	var code []byte
	var previous byte
	for _, c := range strings.ToUpper(s) {
		if c < 'A' || c > 'Z' {
			previous = '0'
			continue
		}
		digit := digits[c-'A']
		if code == nil {
			code = append(code, byte(c))
		} else if digit != '0' && digit != previous && len(code) < 4 {
			code = append(code, digit)
		}
		previous = digit
	}
	if code == nil {
		return ""
	}
	return string(append(code, "000"...)[:4])
}

func soundexDifference(_ *Context, args []value.Value) (value.Value, error) {
	a, b := soundex(args[0].Text()), soundex(args[1].Text())
	same := 0
	for i := range min(len(a), len(b)) {
		if a[i] == b[i] {
			same++
		}
	}
	return intResult(same)
}
