package eval

import (
	"fmt"
	"math"
	"testing"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func outcome(v value.Value, err error) string {
	if err != nil {
		return err.Error()
	}
	return v.String()
}

func edgeValues(kind value.Kind) []value.Value {
	values := []value.Value{null}
	switch kind {
	case value.Double:
		for _, f := range []float64{0, math.Copysign(0, -1), 1.5, -3, 1e-320, math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.NaN()} {
			values = append(values, value.NewFloat(f))
		}
	case value.Decimal:
		values = append(values, value.NewDecimal(0, 2), value.NewDecimal(-15, 1), value.NewDecimal(math.MaxInt64, 3))
	default:
		low, high := value.IntRange(kind)
		for _, n := range []int64{low, low + 1, -7, -1, 0, 1, 2, high/2 + 1, high} {
			values = append(values, value.NewInt(n))
		}
	}
	return values
}

func TestInlinedArithmeticAgreesWithTheOperators(t *testing.T) {
	for _, kind := range []value.Kind{value.TinyInt, value.SmallInt, value.Int, value.BigInt, value.Double, value.Decimal} {
		typ := value.TypeOf(kind)
		for _, name := range []string{"+", "-", "*", "/", "%"} {
			if name == "%" && kind == value.Double {
				continue
			}
			fn, err := function.ResolveScalar(name, []value.Type{typ, typ})
			if err != nil {
				t.Fatal(err)
			}
			for _, a := range edgeValues(kind) {
				for _, b := range edgeValues(kind) {
					want := "NULL"
					if both(a, b) {
						want = outcome(fn.Eval(&noSession, []value.Value{a, b}))
					}
					call := &plan.Call{Fn: fn, Args: []plan.Expr{&plan.Const{Value: a, T: typ}, &plan.Const{Value: b, T: typ}}, T: fn.Result}
					if got := outcome(Constant(call, nil)); got != want {
						t.Errorf("%s: %v %s %v = %s, want %s", kind, a, name, b, got, want)
					}
				}
			}
		}
	}
}

// What is computed once per execution must not outlive its arguments.
func TestEachExecutionSeesItsOwnArguments(t *testing.T) {
	integer := value.TypeOf(value.BigInt)
	column, param := &plan.Ref{Slot: 1, T: integer}, &plan.Param{T: integer}
	var list []plan.Expr
	for range longList {
		list = append(list, param)
	}
	for _, e := range []plan.Expr{
		&plan.Compare{Left: column, Right: &plan.Coalesce{Args: list, T: integer}},
		&plan.InList{Operand: column, List: list},
		&plan.AnyElement{Operand: column, Array: &plan.MakeArray{Elements: list, T: value.ArrayOf(integer)}},
	} {
		var c Compiler
		c.Init(2, 1, nil)
		compiled := c.Expr(e)
		var results []value.Value
		for _, arg := range []value.Value{value.NewInt(5), value.NewInt(6), null} {
			c.Begin(nil, nil, []value.Value{arg})
			c.Frame()[1] = value.NewInt(5)
			results = append(results, compiled.Eval())
			c.End()
		}
		if got := fmt.Sprint(results); got != "[true false NULL]" {
			t.Errorf("%T: %s", e, got)
		}
	}
}

func TestAssertFailsOnlyWhenFalse(t *testing.T) {
	integer := value.TypeOf(value.BigInt)
	bound := &plan.Ref{Slot: 70, T: integer}
	positive := &plan.Compare{Op: plan.Greater, Left: bound, Right: &plan.Const{Value: value.NewInt(0), T: integer}}
	for _, v := range []value.Value{value.NewInt(1), null, value.NewInt(-1)} {
		got, err := Constant(&plan.Let{
			Slot: bound.Slot, Value: &plan.Const{Value: v, T: integer},
			Body: &plan.Assert{Operand: bound, Condition: positive, Code: sqlerr.CheckViolation},
		}, nil)
		if v.Int() < 0 != sqlerr.Is(err, sqlerr.CheckViolation) || err == nil && !value.Equal(got, v) {
			t.Errorf("%v: got %v, %v", v, got, err)
		}
	}
}
