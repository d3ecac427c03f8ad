package function

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func arrayFunctions() []scalarRow {
	return []scalarRow{
		bound("subscript(T[], int) T", subscript),
		strict("cardinality(T[]) int", func(_ *Context, args []value.Value) (value.Value, error) {
			return intResult(len(args[0].Elements()))
		}),
		bound("array_length(T[], int) int", arrayBound(func(_, length int) int { return length })),
		bound("array_lower(T[], int) int", arrayBound(func(first, _ int) int { return first })),
		bound("array_upper(T[], int) int", arrayBound(func(first, length int) int { return first + length - 1 })),
		strict("|| array_cat(T[], T[]) T[]", joinArrays).takingNulls(),
		strict("|| array_append(T[], T) T[]", func(_ *Context, args []value.Value) (value.Value, error) {
			return concatElements(args[0].Elements(), args[1:])
		}).takingNulls(),
		strict("|| array_prepend(T, T[]) T[]", func(_ *Context, args []value.Value) (value.Value, error) {
			return concatElements(args[:1], args[1].Elements())
		}).takingNulls(),
		bound("array_position(T[], T, int?) int", arrayPosition).takingNulls(),
		strict("array_remove(T[], T) T[]", arrayRemove).takingNulls(),
		strict("array_replace(T[], T, T) T[]", arrayReplace).takingNulls(),
		strict("@>(sortable[], sortable[]) bool", arrayContains),
		strict("<@(sortable[], sortable[]) bool", swapped(arrayContains)),
		strict("&&(sortable[], sortable[]) bool", func(_ *Context, args []value.Value) (value.Value, error) {
			return boolResult(slices.ContainsFunc(args[1].Elements(), membership(args[0].Elements())))
		}),
		bound("array_to_string(T[], text, text?) text", arrayToString).takingNulls().inZone(),
		strict("string_to_array(text, text, text?) text[]", stringToArray).takingNulls(),
	}
}

func arrayTables() []tableRow {
	return []tableRow{
		{signature: "unnest(T[]) T", open: elementsOf(identity), estimate: func(args []value.Value) float64 {
			return float64(len(args[0].Elements()))
		}},
		{signature: "string_to_table(text, text, text?) text", open: elementsOf(stringToArray), takesNulls: true},
		{signature: "generate_subscripts(T[], int) int", bind: subscripts},
	}
}

// elementsOf makes a table of the array that f returns.
func elementsOf(f Func) tableOpener {
	return func(ctx *Context, args []value.Value) (Rows, error) {
		array, err := f(ctx, args)
		return &listedRows{array.Elements()}, err
	}
}

func concatElements(a, b []value.Value) (value.Value, error) {
	if err := value.CheckArrayLength(len(a) + len(b)); err != nil {
		return null, err
	}
	return value.NewArray(slices.Concat(a, b)), nil
}

func joinArrays(_ *Context, args []value.Value) (value.Value, error) {
	if args[0].IsNull() {
		return args[1], nil
	}
	return concatElements(args[0].Elements(), args[1].Elements())
}

// firstSubscript returns that of the arrays of a type.
func firstSubscript(t value.Type) int {
	if t.IsVector() {
		return 0
	}
	return 1
}

func subscript(types []value.Type) Func {
	first := int64(firstSubscript(types[0]))
	return func(_ *Context, args []value.Value) (value.Value, error) {
		elements, i := args[0].Elements(), args[1].Int()-first
		if i < 0 || i >= int64(len(elements)) {
			return null, nil
		}
		return elements[i], nil
	}
}

func subscripts(types []value.Type) tableOpener {
	first := int64(firstSubscript(types[0]))
	return func(_ *Context, args []value.Value) (Rows, error) {
		return &integerSeries{next: first, last: first + int64(len(args[0].Elements())) - 1, step: 1, done: args[1].Int() != 1}, nil
	}
}

// arrayBound is NULL for an empty array, which has no dimensions.
func arrayBound(bound func(first, length int) int) funcBinder {
	return func(types []value.Type) Func {
		return func(_ *Context, args []value.Value) (value.Value, error) {
			length := len(args[0].Elements())
			if length == 0 || args[1].Int() != 1 {
				return null, nil
			}
			return intResult(bound(firstSubscript(types[0]), length))
		}
	}
}

func equalTo(wanted value.Value) func(value.Value) bool {
	return func(v value.Value) bool { return value.Equal(v, wanted) }
}

func arrayPosition(types []value.Type) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		elements, first, skipped := args[0].Elements(), firstSubscript(types[0]), 0
		if len(args) > 2 && len(elements) > 0 {
			if args[2].IsNull() && (!args[1].IsNull() || slices.ContainsFunc(elements, value.Value.IsNull)) {
				return null, sqlerr.New(sqlerr.NullValueNotAllowed, "initial position must not be null")
			}
			skipped = int(min(max(args[2].Int()-int64(first), 0), int64(len(elements))))
		}
		if i := slices.IndexFunc(elements[skipped:], equalTo(args[1])); i >= 0 {
			return intResult(first + skipped + i)
		}
		return null, nil
	}
}

func arrayRemove(_ *Context, args []value.Value) (value.Value, error) {
	if args[0].IsNull() {
		return null, nil
	}
	return value.NewArray(slices.DeleteFunc(slices.Clone(args[0].Elements()), equalTo(args[1]))), nil
}

func arrayReplace(_ *Context, args []value.Value) (value.Value, error) {
	if args[0].IsNull() {
		return null, nil
	}
	elements := slices.Clone(args[0].Elements())
	for i, v := range elements {
		if value.Equal(v, args[1]) {
			elements[i] = args[2]
		}
	}
	return value.NewArray(elements), nil
}

// membership returns a test for being one of elements. NULL is never a member.
func membership(elements []value.Value) func(value.Value) bool {
	const worthSorting = 32
	if len(elements) < worthSorting {
		return func(v value.Value) bool { return !v.IsNull() && slices.ContainsFunc(elements, equalTo(v)) }
	}
	sorted := slices.SortedFunc(slices.Values(elements), value.Compare)
	return func(v value.Value) bool {
		_, found := slices.BinarySearchFunc(sorted, v, value.Compare)
		return found && !v.IsNull()
	}
}

func arrayContains(_ *Context, args []value.Value) (value.Value, error) {
	isMember := membership(args[0].Elements())
	return boolResult(!slices.ContainsFunc(args[1].Elements(), func(v value.Value) bool { return !isMember(v) }))
}

func arrayToString(types []value.Type) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		if args[0].IsNull() || args[1].IsNull() {
			return null, nil
		}
		var parts []string
		for _, v := range args[0].Elements() {
			if !v.IsNull() {
				parts = append(parts, outputText(ctx, v, types[0].Element()))
			} else if len(args) > 2 && !args[2].IsNull() {
				parts = append(parts, args[2].Text())
			}
		}
		return join(parts, args[1].Text())
	}
}

// stringToArray splits into characters for a NULL delimiter, and not at all for an empty one.
func stringToArray(_ *Context, args []value.Value) (value.Value, error) {
	if args[0].IsNull() {
		return null, nil
	}
	s, delimiter := args[0].Text(), args[1].Text()
	fields := strings.SplitSeq(s, delimiter)
	if s == "" {
		return value.NewArray(nil), nil
	} else if delimiter == "" && !args[1].IsNull() {
		fields = slices.Values([]string{s})
	} else if err := value.CheckArrayLength(strings.Count(s, delimiter)); err != nil {
		return null, err
	}
	var elements []value.Value
	for field := range fields {
		if len(args) > 2 && !args[2].IsNull() && field == args[2].Text() {
			elements = append(elements, null)
		} else {
			elements = append(elements, value.NewText(field))
		}
	}
	return value.NewArray(elements), nil
}
