package binder

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// The blanks that pad a CHAR(n) are in its type, and not in its values. This file carries them through expressions.

// seesPadding reports whether the blanks that pad a CHAR(n) count in an argument of a function.
func seesPadding(name string, position int) bool {
	switch name {
	case "octet_length", "like", "ilike", "similar", "~", "~*", "!~", "!~*":
		return position == 0
	case "concat_ws", "format":
		return position > 0
	}
	return name == "concat" || strings.HasPrefix(name, "to_json") || strings.Contains(name, "_build_")
}

// keepingPadding returns the type of an aggregate or window function. One that hands on the values of a padded argument keeps its type.
func keepingPadding(name string, args []plan.Expr, result value.Type) value.Type {
	if len(args) == 0 || !args[0].Type().Padded {
		return result
	}
	switch t := args[0].Type(); name {
	case "array_agg":
		if t.Kind == value.Text {
			return value.ArrayOf(t)
		}
	case "min", "max", "first_value", "last_value", "nth_value":
		return t
	case "lag", "lead":
		return paddedAlternatives(result, append(args[:1:1], args[min(2, len(args)):]...))
	}
	return result
}

// paddedAlternatives returns the type of alternatives whose common type is given: a padded
// CHAR(n) if each of the others is of that type, NULL, or a string of n characters.
func paddedAlternatives(common value.Type, list []plan.Expr) value.Type {
	first := slices.IndexFunc(list, func(e plan.Expr) bool { return e.Type().Padded })
	if first < 0 {
		return common
	}
	t := list[first].Type()
	differs := func(e plan.Expr) bool {
		if s, ok := e.(*untypedString); ok && t.Kind == value.Text && t.User == nil {
			return utf8.RuneCountInString(s.content()) != int(t.Length)
		}
		return !e.Type().Equal(t) && !isBareNull(e)
	}
	if slices.ContainsFunc(list, differs) {
		return common
	}
	return t
}
