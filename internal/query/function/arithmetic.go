package function

import (
	"math"

	"github.com/solidgo/solidgo/internal/value"
)

func arithmeticOperators() []scalarRow {
	and := bitwise(func(a, b int64) int64 { return a & b })
	or := bitwise(func(a, b int64) int64 { return a | b })
	xor := bitwise(func(a, b int64) int64 { return a ^ b })
	return []scalarRow{
		bound("+(number, number) number", arithmetic(value.AddInt, value.AddFloat, value.AddDecimal)),
		bound("-(number, number) number", arithmetic(value.SubInt, value.SubFloat, value.SubDecimal)),
		bound("*(number, number) number", arithmetic(value.MulInt, value.MulFloat, value.MulDecimal)),
		bound("/(number, number) number", arithmetic(value.DivInt, value.DivFloat, value.DivDecimal)),
		bound("% mod(exact, exact) exact", arithmetic(value.ModInt, nil, value.ModDecimal)),
		strict("+(number) number", identity),
		bound("-(number) number", negation),
		strict("abs(double) double", floatFunction(math.Abs)),
		bound("abs(number) number", absolute),
		strict("& bit_and(integer, integer) integer", and),
		strict("| bit_or(integer, integer) integer", or),
		strict("# bit_xor(integer, integer) integer", xor),
		strict("~(integer) integer", func(_ *Context, args []value.Value) (value.Value, error) {
			return value.NewInt(^args[0].Int()), nil
		}),
		bound("<<(integer, int) integer", shift(func(n int64, by uint) int64 { return n << by })),
		bound(">>(integer, int) integer", shift(func(n int64, by uint) int64 { return n >> by })),
	}
}

func arithmetic(
	onInts func(a, b int64) (int64, error),
	onFloats func(a, b float64) (float64, error),
	onDecimals func(a, b value.Value) (value.Value, error),
) funcBinder {
	return func(types []value.Type) Func {
		kind := types[0].Kind
		switch {
		case kind.IsInteger():
			return func(_ *Context, args []value.Value) (value.Value, error) {
				n, err := onInts(args[0].Int(), args[1].Int())
				return checkedInt(n, err, kind)
			}
		case kind.IsFloat():
			return func(_ *Context, args []value.Value) (value.Value, error) {
				f, err := onFloats(args[0].Float(), args[1].Float())
				if err == nil && kind == value.Real {
					f, err = value.RoundToReal(f)
				}
				return value.NewFloat(f), err
			}
		}
		return binary(onDecimals)
	}
}

// checkedInt returns the outcome of an int64 operation as an integer of the given width.
func checkedInt(n int64, err error, kind value.Kind) (value.Value, error) {
	if err == nil {
		err = value.CheckInt(n, kind)
	}
	return value.NewInt(n), err
}

func negation(types []value.Type) Func {
	kind := types[0].Kind
	return func(_ *Context, args []value.Value) (value.Value, error) { return negate(args[0], kind) }
}

func negate(v value.Value, kind value.Kind) (value.Value, error) {
	switch {
	case kind.IsInteger():
		n, err := value.NegInt(v.Int())
		return checkedInt(n, err, kind)
	case kind.IsFloat():
		return value.NewFloat(-v.Float()), nil
	}
	return value.NegDecimal(v), nil
}

func absolute(types []value.Type) Func {
	kind := types[0].Kind
	return func(_ *Context, args []value.Value) (value.Value, error) {
		switch v := args[0]; {
		case kind.IsFloat():
			return value.NewFloat(math.Abs(v.Float())), nil
		case kind == value.Decimal:
			return value.AbsDecimal(v), nil
		case v.Int() < 0:
			return negate(v, kind)
		}
		return args[0], nil
	}
}

func bitwise(op func(a, b int64) int64) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		return value.NewInt(op(args[0].Int(), args[1].Int())), nil
	}
}

// shift drops the bits that leave the integer's width, and takes the count modulo 32 or 64.
func shift(op func(n int64, by uint) int64) funcBinder {
	return func(types []value.Type) Func {
		width := uint(8) << (types[0].Kind - value.TinyInt)
		return func(_ *Context, args []value.Value) (value.Value, error) {
			n := op(args[0].Int(), uint(args[1].Int())%max(width, 32))
			return value.NewInt(n << (64 - width) >> (64 - width)), nil
		}
	}
}
