package value

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// typeNamed reads a type such as "numeric(5,2)" or "integer[]".
func typeNamed(t testing.TB, spelled string) Type {
	t.Helper()
	if elem, ok := strings.CutSuffix(spelled, "[]"); ok {
		return ArrayOf(typeNamed(t, elem))
	}
	name, rest, _ := strings.Cut(spelled, "(")
	list, suffix, _ := strings.Cut(rest, ")")
	var modifiers []int64
	for _, field := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' }) {
		n, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		modifiers = append(modifiers, n)
	}
	typ, found, err := LookupType(name+suffix, modifiers)
	if !found || err != nil {
		t.Fatalf("type %s: found %v, %v", spelled, found, err)
	}
	return typ
}

func mustParse(t testing.TB, typeName, text string) Value {
	t.Helper()
	v, err := Parse(text, typeNamed(t, typeName), nil)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func newYork(t testing.TB) *time.Location {
	t.Helper()
	loc, err := LookupZone("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	return loc
}

// outcome spells a result as the tables of cases do.
func outcome(v Value, typ Type, loc *time.Location, err error) string {
	if err != nil {
		return "ERROR " + sqlerr.From(err).Code
	}
	return Format(v, typ, loc)
}

// Each line under testdata has tab-separated fields: a type, a literal of it,
// perhaps "::" and a type or an operator and a second type and literal, and last
// what PostgreSQL 15 answered in the zone America/New_York.
func TestAgreesWithPostgreSQL(t *testing.T) {
	loc := newYork(t)
	files, err := filepath.Glob("testdata/*.tsv")
	if err != nil || len(files) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for i, line := range strings.Split(strings.TrimRight(string(content), "\r\n"), "\n") {
			fields := strings.Split(strings.TrimSuffix(line, "\r"), "\t")
			last := len(fields) - 1
			v, typ, err := evaluate(t, fields[:last], loc)
			if got := outcome(v, typ, loc, err); got != fields[last] {
				t.Errorf("%s:%d: %q = %s, want %s", file, i+1, fields[:last], got, fields[last])
			}
		}
	}
}

func evaluate(t *testing.T, fields []string, loc *time.Location) (Value, Type, error) {
	typ := typeNamed(t, fields[0])
	a, err := Parse(fields[1], typ, loc)
	if err != nil || len(fields) == 2 {
		return a, typ, err
	}
	second := typeNamed(t, fields[3])
	if fields[2] == "::" {
		cast, ok := FindCast(typ, second, Explicit)
		if !ok {
			err = sqlerr.New(sqlerr.CannotCoerce, "no cast")
		} else if cast != nil {
			a, err = cast(a, loc)
		}
		return a, second, err
	}
	b, err := Parse(fields[4], second, loc)
	if err == nil {
		a, err = operate(t, a, fields[2], b, loc)
	}
	return a, a.Type(), err
}

func operate(t *testing.T, a Value, operator string, b Value, loc *time.Location) (Value, error) {
	if operator == "cmp" {
		return NewInt(int64(Compare(a, b))), nil
	}
	if mode, ok := map[string]Rounding{"round": HalfAwayFromZero, "trunc": TowardZero}[operator]; ok {
		return RoundDecimal(a, int(b.Int()), mode)
	}
	switch k := a.Kind(); {
	case k == Decimal:
		return map[string]func(a, b Value) (Value, error){
			"+": AddDecimal, "-": SubDecimal, "*": MulDecimal, "/": DivDecimal, "%": ModDecimal, "div": QuoDecimal,
		}[operator](a, b)
	case k == BigInt:
		n, err := map[string]func(a, b int64) (int64, error){
			"+": AddInt, "-": SubInt, "*": MulInt, "/": DivInt, "%": ModInt,
		}[operator](a.Int(), b.Int())
		return NewInt(n), err
	case k == Double:
		f, err := map[string]func(a, b float64) (float64, error){
			"+": AddFloat, "-": SubFloat, "*": MulFloat, "/": DivFloat,
		}[operator](a.Float(), b.Float())
		return NewFloat(f), err
	case operator == "*":
		return MulInterval(a, b.Float())
	case operator == "/":
		return DivInterval(a, b.Float())
	case b.Kind() == Interval && operator == "+":
		return AddInterval(a, b, loc)
	case b.Kind() == Interval:
		return SubInterval(a, b, loc)
	case k.IsTimestamp():
		return SubTimestamps(a, b), nil
	case k == Time:
		return SubTimes(a, b), nil
	case k == Date && b.Kind() == Time:
		return DateAtTime(a, b)
	case k == Date:
		return AddDays(a, b.Int())
	}
	t.Fatalf("no operator %s for %s", operator, a.Kind())
	return Value{}, nil
}
