package function

import "github.com/solidgo/solidgo/internal/value"

// InISOStyle returns the function that makes an interval, or an array of them, show in the style of ISO 8601.
func InISOStyle(t value.Type) *Scalar {
	return &Scalar{Name: "iso_8601", Args: []value.Type{t}, Result: t, Strict: true, Volatility: Stable,
		Eval: func(_ *Context, args []value.Value) (value.Value, error) { return value.InISOStyle(args[0]), nil }}
}
