package function

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// textOr returns the optional text argument at position i.
func textOr(args []value.Value, i int, absent string) string {
	if i < len(args) {
		return args[i].Text()
	}
	return absent
}

// intOr returns the optional integer argument at position i.
func intOr(args []value.Value, i int, absent int) int {
	if i < len(args) {
		return int(args[i].Int())
	}
	return absent
}

// typeOf returns the type of an argument that was taken as it came.
func typeOf(v value.Value, declared value.Type) value.Type {
	if declared.Kind == value.Null {
		return v.Type()
	}
	return declared
}

// swapped returns f with its two arguments the other way round.
func swapped(f Func) Func {
	return func(ctx *Context, args []value.Value) (value.Value, error) {
		return f(ctx, []value.Value{args[1], args[0]})
	}
}

func unary(f func(a value.Value) (value.Value, error)) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) { return f(args[0]) }
}

func binary(f func(a, b value.Value) (value.Value, error)) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) { return f(args[0], args[1]) }
}

func constant(v value.Value) Func {
	return func(*Context, []value.Value) (value.Value, error) { return v, nil }
}

func identity(_ *Context, args []value.Value) (value.Value, error) { return args[0], nil }

func intResult(n int) (value.Value, error)     { return value.NewInt(int64(n)), nil }
func textResult(s string) (value.Value, error) { return value.NewText(s), nil }
func boolResult(b bool) (value.Value, error)   { return value.NewBool(b), nil }

func invalidArgument(format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}

func nullNotAllowed(format string, args ...any) error {
	return sqlerr.New(sqlerr.NullValueNotAllowed, format, args...)
}
