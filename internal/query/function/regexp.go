package function

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/query/function/pattern"
	"github.com/solidgo/solidgo/internal/value"
)

func regexpFunctions() []scalarRow {
	return []scalarRow{
		bound("regexp_like(text, text, text?) bool", withRegexp(2, func(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error) {
			return boolResult(re.Match(c.Context, args[0].Text()))
		})),
		bound("regexp_match(text, text, text?) text[]", withRegexp(2, regexpMatch)),
		bound("regexp_count(text, text, int?, text?) int", withRegexp(3, regexpCount)),
		bound("regexp_instr(text, text, int?, int?, int?, text?, int?) int", withRegexp(5, regexpPosition)),
		bound("regexp_substr(text, text, int?, int?, text?, int?) text", withRegexp(4, regexpSubstring)),
		bound("regexp_split_to_array(text, text, text?) text[]", withRegexp(2, regexpSplit)),
		bound("regexp_replace(text, text, text, text?) text", regexpReplace),
		bound("regexp_replace(text, text, text, int, int?, text?) text", regexpReplace),
	}
}

func regexpTables() []tableRow {
	split := withRegexp(2, regexpSplit)(nil)
	patterns := newCompileCache(pattern.CompileRegexp)
	return []tableRow{
		{signature: "regexp_split_to_table(text, text, text?) text", open: elementsOf(split)},
		{signature: "regexp_matches(text, text, text?) text[]", open: func(c *Context, args []value.Value) (Rows, error) {
			re, err := patterns.get(args[1].Text(), textOr(args, 2, ""))
			if err != nil {
				return nil, err
			}
			rows := &listedRows{}
			for match := range re.All(c.Context, args[0].Text(), 0) {
				if err := value.CheckArrayLength((len(rows.values) + 1) * len(match)); err != nil {
					return nil, err
				}
				if rows.values = append(rows.values, groupArray(args[0].Text(), match)); !re.Global {
					break
				}
			}
			return rows, nil
		}},
	}
}

// withRegexp compiles the second argument, with the flags at the given position, for f.
func withRegexp(flagsAt int, f func(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error)) funcBinder {
	return func([]value.Type) Func {
		patterns := newCompileCache(pattern.CompileRegexp)
		return func(c *Context, args []value.Value) (value.Value, error) {
			re, err := patterns.get(args[1].Text(), textOr(args, flagsAt, ""))
			if err != nil {
				return null, err
			}
			if re.Global {
				return null, invalidArgument(`this function does not support the "global" option`)
			}
			return f(c, re, args)
		}
	}
}

// group returns one group of a match, 0 being the whole, or NULL if it took no part.
func group(s string, match []int, n int) value.Value {
	if n >= len(match)/2 || match[2*n] < 0 {
		return null
	}
	return value.NewText(s[match[2*n]:match[2*n+1]])
}

// groupArray returns the groups of a match, or the whole if it has none.
func groupArray(s string, match []int) value.Value {
	var groups []value.Value
	for n := min(len(match)/2-1, 1); n < len(match)/2; n++ {
		groups = append(groups, group(s, match, n))
	}
	return value.NewArray(groups)
}

// substringByPattern takes a regular expression, or a SIMILAR pattern and its escape.
func substringByPattern(types []value.Type) Func {
	patterns := newCompileCache(pattern.CompileRegexp)
	if len(types) > 2 {
		patterns = newCompileCache(pattern.CompileSimilar)
	}
	return func(c *Context, args []value.Value) (value.Value, error) {
		re, err := patterns.get(args[1].Text(), textOr(args, 2, ""))
		if err != nil {
			return null, err
		}
		return group(args[0].Text(), re.Find(c.Context, args[0].Text(), 0), min(re.Groups(), 1)), nil
	}
}

func regexpMatch(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error) {
	match := re.Find(c.Context, args[0].Text(), 0)
	if match == nil {
		return null, nil
	}
	return groupArray(args[0].Text(), match), nil
}

// atLeast returns an optional integer argument, which defaults to its lowest value.
func atLeast(lowest int, args []value.Value, i int, name string) (int, error) {
	n := intOr(args, i, lowest)
	if n < lowest {
		return 0, invalidArgument("invalid value for parameter %q: %d", name, n)
	}
	return n, nil
}

// searchStart returns the byte offset of the optional start argument, which is
// past the end of the text if no match can start there.
func searchStart(args []value.Value, i int) (int, error) {
	s := args[0].Text()
	start, err := atLeast(1, args, i, "start")
	if start > 1 && start-1 > utf8.RuneCountInString(s) {
		return len(s) + 1, err
	}
	return byteOffset(s, start-1), err
}

func regexpCount(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error) {
	from, err := searchStart(args, 2)
	count := 0
	for range re.All(c.Context, args[0].Text(), from) {
		count++
	}
	return value.NewInt(int64(count)), err
}

// chosenGroup finds the bounds picked by the start, n and subexpr arguments, or nil.
func chosenGroup(c *Context, re *pattern.Regexp, args []value.Value, groupAt int) ([]int, error) {
	from, err := searchStart(args, 2)
	if err != nil {
		return nil, err
	}
	nth, err := atLeast(1, args, 3, "n")
	if err != nil {
		return nil, err
	}
	n, err := atLeast(0, args, groupAt, "subexpr")
	if n == 1 && re.Groups() == 0 {
		n = 0
	}
	if err != nil || n > re.Groups() {
		return nil, err
	}
	for match := range re.All(c.Context, args[0].Text(), from) {
		if nth--; nth == 0 && match[2*n] >= 0 {
			return match[2*n : 2*n+2], nil
		}
	}
	return nil, nil
}

func regexpSubstring(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error) {
	bounds, err := chosenGroup(c, re, args, 5)
	return group(args[0].Text(), bounds, 0), err
}

func regexpPosition(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error) {
	end := intOr(args, 4, 0)
	if end != 0 && end != 1 {
		return null, invalidArgument("invalid value for parameter %q: %d", "endoption", end)
	}
	bounds, err := chosenGroup(c, re, args, 6)
	if bounds == nil {
		return value.NewInt(0), err
	}
	return intResult(utf8.RuneCountInString(args[0].Text()[:bounds[end]]) + 1)
}

// regexpSplit ignores empty matches at either end and straight after another match.
func regexpSplit(c *Context, re *pattern.Regexp, args []value.Value) (value.Value, error) {
	s, start := args[0].Text(), 0
	var fields []value.Value
	for match := range re.All(c.Context, s, 0) {
		if match[0] < len(s) && match[1] > start {
			fields = append(fields, value.NewText(s[start:match[0]]))
			if err := value.CheckArrayLength(len(fields)); err != nil {
				return null, err
			}
			start = match[1]
		}
	}
	return value.NewArray(append(fields, value.NewText(s[start:]))), nil
}

func regexpReplace(types []value.Type) Func {
	patterns := newCompileCache(pattern.CompileRegexp)
	flagsAt := 3 + slices.IndexFunc(types[3:], func(t value.Type) bool { return t.Kind == value.Text })
	if flagsAt < 3 {
		flagsAt = len(types)
	}
	return func(c *Context, args []value.Value) (value.Value, error) {
		re, err := patterns.get(args[1].Text(), textOr(args, flagsAt, ""))
		if err != nil {
			return null, err
		}
		args = args[:flagsAt]
		from, err := searchStart(args, 3)
		if err != nil {
			return null, err
		}
		nth, err := atLeast(0, args, 4, "n")
		if err != nil {
			return null, err
		}
		if len(args) <= 4 && !re.Global {
			nth = 1
		}
		return replaceMatches(c, re, args[0].Text(), args[2].Text(), from, nth)
	}
}

// replaceMatches replaces the nth match from an offset on, or every one if nth is 0.
func replaceMatches(c *Context, re *pattern.Regexp, s, replacement string, from, nth int) (value.Value, error) {
	var out boundedBuffer
	copied, seen := 0, 0
	for match := range re.All(c.Context, s, from) {
		if seen++; seen < nth {
			continue
		}
		out.add(s[copied:match[0]])
		expand(&out, replacement, s, match)
		if copied = match[1]; nth > 0 || out.err != nil {
			break
		}
	}
	out.add(s[copied:])
	return value.TextOf(out.bytes), out.err
}

// expand writes a replacement, in which \1 to \9 are groups and \& is the whole match.
func expand(out *boundedBuffer, replacement, s string, match []int) {
	for out.err == nil {
		before, after, found := strings.Cut(replacement, `\`)
		if out.add(before); !found {
			return
		}
		switch replacement = after; {
		case after != "" && after[0] >= '1' && after[0] <= '9':
			out.add(group(s, match, int(after[0]-'0')).Text())
			replacement = after[1:]
		case strings.HasPrefix(after, "&"):
			out.add(s[match[0]:match[1]])
			replacement = after[1:]
		default:
			out.add(`\`)
			replacement = strings.TrimPrefix(after, `\`)
		}
	}
}
