package value

import (
	"math/big"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func ratOf(t *testing.T, v Value) *big.Rat {
	t.Helper()
	r, ok := new(big.Rat).SetString(v.String())
	if !ok {
		t.Fatalf("%q is not a number", v)
	}
	return r
}

func TestDecimalArithmeticMatchesRationals(t *testing.T) {
	g := newGenerator(t, 7)
	for range 4000 {
		a, b := g.decimal(), g.decimal()
		x, y := ratOf(t, a), ratOf(t, b)
		// FloatString rounds halves away from zero, and reading it back gives the canonical form.
		check := func(name string, want *big.Rat) func(Value, error) {
			return func(got Value, err error) {
				spelled := mustParse(t, "numeric", want.FloatString(got.Scale()))
				if err != nil || !Identical(got, spelled) || (got.ptr == nil) != (spelled.ptr == nil) {
					t.Fatalf("%s(%v, %v) = %v, %v, want %v", name, a, b, got, err, spelled)
				}
			}
		}
		check("add", new(big.Rat).Add(x, y))(AddDecimal(a, b))
		check("sub", new(big.Rat).Sub(x, y))(SubDecimal(a, b))
		check("mul", new(big.Rat).Mul(x, y))(MulDecimal(a, b))
		check("abs", new(big.Rat).Abs(x))(AbsDecimal(a), nil)
		check("round", x)(RoundDecimal(a, g.IntN(30), HalfAwayFromZero))
		check("apd", x)(DecimalFromApd(a.Apd()))
		floor := new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom()))
		check("floor", floor)(RoundDecimal(a, 0, Floor))
		check("ceiling", floor.Neg(floor))(RoundDecimal(NegDecimal(a), 0, Ceiling))
		if y.Sign() != 0 {
			check("div", new(big.Rat).Quo(x, y))(DivDecimal(a, b))
		}
		if want, _ := x.Float64(); a.nearestFloat() != want || Compare(a, b) != x.Cmp(y) || !Equal(TrimDecimal(a), a) {
			t.Fatalf("float, order or trimming is wrong for %v and %v", a, b)
		}
	}
}

func TestDecimalSumEqualsRepeatedAddition(t *testing.T) {
	g := newGenerator(t, 8)
	for range 500 {
		var sums [2]DecimalSum
		want, uniform := NewDecimal(0, 0), g.IntN(2) == 0
		for range g.IntN(40) {
			v, sum := g.decimal(), &sums[g.IntN(2)]
			switch choice := g.IntN(3); {
			case uniform:
				v = NewDecimal(g.int(), 2)
				sum.Add(v)
			case choice == 0:
				v = NewDecimal(g.int(), 0)
				sum.AddInt(v.Int())
			case choice == 1:
				sum.Sub(NegDecimal(v))
			default:
				sum.Add(v)
			}
			want = addUnchecked(want, v)
		}
		sums[0].Merge(&sums[1])
		if got, err := sums[0].Total(); err != nil || !Identical(got, want) {
			t.Fatalf("total = %v, %v, want %v", got, err, want)
		}
	}
}

func TestDecimalLimit(t *testing.T) {
	greatest := mustParse(t, "numeric", strings.Repeat("9", MaxDecimalDigits))
	_, sumErr := AddDecimal(greatest, NewDecimal(1, 0))
	_, productErr := MulDecimal(greatest, NewDecimal(-2, 0))
	_, roundErr := RoundDecimal(greatest, -1, HalfAwayFromZero)
	_, largeErr := ParseDecimal("1e1000")
	_, smallErr := ParseDecimal("1e-1001")
	for i, err := range []error{sumErr, productErr, roundErr, largeErr, smallErr} {
		if !sqlerr.Is(err, sqlerr.NumericOutOfRange) {
			t.Errorf("case %d: %v", i, err)
		}
	}
	if got, err := MulDecimal(NewDecimal(5, MaxDecimalDigits), NewDecimal(1, 1)); err != nil || !Identical(got, NewDecimal(1, MaxDecimalDigits)) {
		t.Errorf("a product past the greatest scale = %v, %v", got, err)
	}
}

func TestNarrowDecimalsDoNotAllocate(t *testing.T) {
	price, rate, typ := NewDecimal(1999, 2), NewDecimal(5, 1), decimalTypeOf(10, 2)
	var sum DecimalSum
	var err error
	if n := testing.AllocsPerRun(100, func() {
		v, _ := MulDecimal(price, rate)
		v, _ = SubDecimal(price, v)
		v, _ = DivDecimal(v, rate)
		v, err = fit(v, typ)
		sum.Add(v)
	}); n != 0 || err != nil {
		t.Errorf("%v allocations, %v", n, err)
	}
}

func TestParseNumberPicksNarrowestType(t *testing.T) {
	for text, want := range map[string]Kind{"2147483647": Int, "-2147483648": Int, "2147483648": BigInt, "9223372036854775808": Decimal, "1.": Decimal, "1e2": Decimal} {
		if v, typ, err := ParseNumber(text); err != nil || typ.Kind != want || !Equal(v, mustParse(t, "numeric", text)) {
			t.Errorf("%s = %v of %s, %v", text, v, typ, err)
		}
	}
}

func decimalTypeOf(precision, scale int) Type {
	return Type{Kind: Decimal, Length: int32(precision), Scale: int16(scale), HasScale: true}
}
