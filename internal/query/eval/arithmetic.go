package eval

import (
	"math"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// operator is the general form of a binary operator. The inlined forms handle
// the plain cases and leave to it NULLs, errors and whatever comes close to one.
type operator func(a, b value.Value) value.Value

// arithmetic inlines + - * / and % on two numbers of one kind. It returns nil for any other call.
func (c *Compiler) arithmetic(e *plan.Call) func() value.Value {
	fn, kind := e.Fn, e.Fn.Result.Kind
	if len(fn.Args) != 2 || !kind.IsNumeric() || kind == value.Real || fn.Args[0].Kind != kind || fn.Args[1].Kind != kind {
		return nil
	}
	switch fn.Name {
	case "+", "-", "*", "/":
	case "%":
		if kind == value.Double {
			return nil
		}
	default:
		return nil
	}
	l, r := c.pair(e.Args[0], e.Args[1])
	if kind == value.Decimal {
		return decimalArithmetic(fn.Name[0], l, r)
	}
	general := func(a, b value.Value) value.Value {
		if a.IsNull() || b.IsNull() {
			return null
		}
		result, err := fn.Eval(c.functions, []value.Value{a, b})
		Check(err)
		return result
	}
	if kind == value.Double {
		return floatArithmetic(fn.Name[0], l, r, general)
	}
	return integerArithmetic(fn.Name[0], kind, l, r, general)
}

func integerArithmetic(symbol byte, kind value.Kind, l, r Expr, general operator) func() value.Value {
	low, high := value.IntRange(kind)
	switch symbol {
	case '+':
		return func() value.Value {
			a, b := l.Eval(), r.Eval()
			if n := a.Int() + b.Int(); (n^a.Int())&(n^b.Int()) >= 0 && low <= n && n <= high && both(a, b) {
				return value.NewInt(n)
			}
			return general(a, b)
		}
	case '-':
		return func() value.Value {
			a, b := l.Eval(), r.Eval()
			if n := a.Int() - b.Int(); (a.Int()^b.Int())&(n^a.Int()) >= 0 && low <= n && n <= high && both(a, b) {
				return value.NewInt(n)
			}
			return general(a, b)
		}
	case '*':
		return func() value.Value {
			a, b := l.Eval(), r.Eval()
			if !both(a, b) {
				return null
			}
			if n, err := value.MulInt(a.Int(), b.Int()); err == nil && low <= n && n <= high {
				return value.NewInt(n)
			}
			return general(a, b)
		}
	case '/':
		return func() value.Value {
			a, b := l.Eval(), r.Eval()
			if both(a, b) && b.Int() != 0 && b.Int() != -1 {
				return value.NewInt(a.Int() / b.Int())
			}
			return general(a, b)
		}
	}
	return func() value.Value {
		a, b := l.Eval(), r.Eval()
		if both(a, b) && b.Int() != 0 {
			return value.NewInt(a.Int() % b.Int())
		}
		return general(a, b)
	}
}

func floatArithmetic(symbol byte, l, r Expr, general operator) func() value.Value {
	return func() value.Value {
		a, b := l.Eval(), r.Eval()
		if !both(a, b) {
			return null
		}
		var f float64
		exactZero := true // a result of 0 is no underflow
		switch x, y := a.Float(), b.Float(); symbol {
		case '+':
			f = x + y
		case '-':
			f = x - y
		case '*':
			f, exactZero = x*y, x == 0 || y == 0
		default:
			f, exactZero = x/y, x == 0
		}
		if math.Abs(f) <= math.MaxFloat64 && (f != 0 || exactZero) {
			return value.NewFloat(f)
		}
		return general(a, b)
	}
}

func decimalArithmetic(symbol byte, l, r Expr) func() value.Value {
	apply := value.ModDecimal
	switch symbol {
	case '+':
		apply = value.AddDecimal
	case '-':
		apply = value.SubDecimal
	case '*':
		apply = value.MulDecimal
	case '/':
		apply = value.DivDecimal
	}
	return func() value.Value {
		a, b := l.Eval(), r.Eval()
		if !both(a, b) {
			return null
		}
		result, err := apply(a, b)
		Check(err)
		return result
	}
}

// both reports whether neither value is NULL.
func both(a, b value.Value) bool { return !a.IsNull() && !b.IsNull() }
