package value

import (
	"bytes"
	"encoding/hex"
	"testing"
)

func TestKeyLayoutIsStable(t *testing.T) {
	for _, c := range [][3]string{
		{"bigint", "0", "80"}, {"bigint", "63", "bf"}, {"bigint", "64", "c040"}, {"bigint", "1000000", "c20f4240"},
		{"bigint", "-64", "40"}, {"bigint", "-65", "3fbf"}, {"bigint", "-257", "3efeff"},
		{"float8", "1", "80bff0000000000000"}, {"numeric", "12.30", "8182193c"}, {"numeric", "-0.05", "7f809b"},
		{"bytea", `\x000102`, "80010101020200"}, {"timestamp", "1970-01-01 00:00:01", "8180"},
		{"interval", "1 mon 24 hours", "9f80"}, {"jsonb", `{"a":true}`, "8007818061010105" + "7400"},
	} {
		if got := hex.EncodeToString(AppendKey(nil, mustParse(t, c[0], c[1]), 0)); got != c[2] {
			t.Errorf("%s %s = %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestKeysHashesAndComparatorsAgreeWithCompare(t *testing.T) {
	g := newGenerator(t, 5)
	for _, k := range runtimeKinds {
		for range 4000 {
			a, b, order := g.value(k), g.value(k), OrderOf(g.IntN(2) == 0, g.IntN(2) == 0)
			want := Compare(a, b)
			if Equal(a, b) != (want == 0) || (Hash(a, 1) == Hash(b, 1)) != (want == 0) {
				t.Fatalf("%s: Equal or Hash disagrees on %v and %v", k, a, b)
			}
			null := a.IsNull() || b.IsNull()
			if !null && Comparator(k)(a, b) != want {
				t.Fatalf("%s: Comparator disagrees on %v and %v", k, a, b)
			}
			if null && order&NullsFirst != 0 || !null && order&Descending != 0 {
				want = -want
			}
			x, y := AppendKey(nil, a, order), AppendKey(make([]byte, 0, 64), b, order)
			if bytes.Compare(x, y) != want || want != 0 && bytes.HasPrefix(x, y) || x[0] == 0xFF {
				t.Fatalf("%s, order %d: %v is %x, %v is %x, want %d", k, order, a, x, b, y, want)
			}
		}
	}
}

func TestKeyDecoding(t *testing.T) {
	g := newGenerator(t, 6)
	var arena Arena
	for _, k := range runtimeKinds[:len(runtimeKinds)-1] {
		for range 2000 {
			v, typ, order := g.value(k), TypeOf(k), KeyOrder(g.IntN(4))
			if k == Decimal {
				typ = decimalTypeOf(MaxDecimalDigits, v.Scale())
			}
			key := append(AppendKey(nil, v, order), "\x00next"...)
			if rest := SkipKey(key, k, order); string(rest) != "\x00next" || keyIsNull(key) != v.IsNull() {
				t.Fatalf("%s %v: skipping %x left %x", k, v, key, rest)
			}
			if !KeyDecodable(typ) {
				continue
			}
			got, rest := DecodeKey(key, typ, order, &arena)
			if !Identical(got, v) || string(rest) != "\x00next" {
				t.Fatalf("%s %v, order %d: decoded %v and left %x", k, v, order, got, rest)
			}
		}
	}
}

func TestCompareMixedNumbers(t *testing.T) {
	ascending := []Value{NewFloat(-1.5), NewInt(-1), NewDecimal(-5, 1), NewInt(1<<62 + 1), mustParse(t, "numeric", "4611686018427387905.5"), NewFloat(1e30), {}}
	for i, a := range ascending {
		for _, b := range ascending[i+1:] {
			if Compare(a, b) != -1 || Compare(b, a) != 1 {
				t.Errorf("%v is not below %v", a, b)
			}
		}
	}
	if !Equal(NewInt(2), NewDecimal(200, 2)) || Identical(NewDecimal(20, 1), NewDecimal(200, 2)) {
		t.Error("2, 2.0 and 2.00 must be equal and not identical")
	}
}
