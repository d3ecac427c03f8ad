package function

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func typesOf(words string) []value.Type {
	var types []value.Type
	for word := range strings.FieldsSeq(words) {
		types = append(types, parseParam(word).typeIn(value.Type{}))
	}
	return types
}

func TestResolveScalar(t *testing.T) {
	for _, c := range []struct{ name, given, wanted string }{ // wanted ends with the result
		{"+", "smallint int", "int int int"},
		{"+", "int unknown", "int int int"},
		{"+", "bigint numeric", "numeric numeric numeric"},
		{"+", "real real", "real real real"},
		{"+", "real int", "double double double"},
		{"+", "text unknown", "text text text"},
		{"+", "unknown unknown", "numeric numeric numeric"},
		{"-", "unknown unknown", "numeric numeric numeric"},
		{"-", "unknown", "numeric numeric"},
		{"+", "date smallint", "date int date"},
		{"+", "date unknown", "date interval timestamp"},
		{"-", "timestamp unknown", "timestamp timestamp interval"},
		{"-", "timestamptz date", "timestamptz timestamptz interval"},
		{"-", "jsonb unknown", "jsonb text jsonb"},
		{"*", "int interval", "double interval interval"},
		{"^", "int int", "double double double"},
		{"^", "numeric int", "numeric numeric numeric"},
		{"||", "unknown unknown", "text text text"},
		{"||", "int unknown", "int text text"},
		{"||", "jsonb unknown", "jsonb jsonb jsonb"},
		{"||", "int[] unknown", "int[] int[] int[]"},
		{"||", "int[] bigint", "bigint[] bigint bigint[]"},
		{"||", "text text[]", "text text[] text[]"},
		{"->", "jsonb unknown", "jsonb unknown jsonb"},
		{"round", "int", "double double"},
		{"round", "int int", "numeric int numeric"},
		{"round", "real int", "double int double"},
		{"round", "unknown unknown", "numeric int numeric"},
		{"left", "text bigint", "text int text"},
		{"length", "unknown", "text int"},
		{"date_trunc", "unknown date", "text timestamptz timestamptz"},
		{"year", "date", "timestamp int"},
		{"greatest", "int unknown real", "real real real real"},
		{"concat", "int unknown", "int unknown text"},
	} {
		s, err := ResolveScalar(c.name, typesOf(c.given))
		if err != nil {
			t.Errorf("%s(%s): %v", c.name, c.given, err)
			continue
		}
		for i, got := range append(s.Args, s.Result) {
			if got != typesOf(c.wanted)[i] {
				t.Errorf("%s(%s) takes %v and gives %v, want %s", c.name, c.given, s.Args, s.Result, c.wanted)
				break
			}
		}
	}
}

func TestResolveRefuses(t *testing.T) {
	for _, c := range []struct{ name, given, message string }{
		{"+", "text int", "operator does not exist: text + integer"},
		{"-", "text", "operator does not exist: - text"},
		{"%", "double int", "operator does not exist"},
		{"||", "int[] text", "operator does not exist"},
		{"lower", "text text", "function lower(text, text) does not exist"},
		{"left", "text numeric", "explicit type casts"},
		{"greatest", "json json", "does not exist"},
		{"greatest", "int date", "does not exist"},
		{"uper", "text", `did you mean "upper"`},
	} {
		_, err := ResolveScalar(c.name, typesOf(c.given))
		if !sqlerr.Is(err, sqlerr.UndefinedFunction) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%s(%s): got %v, want %q", c.name, c.given, err, c.message)
		}
	}
}

func TestUserTypes(t *testing.T) {
	decimal := value.TypeOf(value.Decimal)
	domain, dollars := decimal, decimal
	domain.User = &value.UserType{ID: 1, Name: "price", Class: value.DomainClass}
	dollars.User = &value.UserType{ID: 2, Name: "dollars", Class: value.DistinctClass}
	if s, err := ResolveScalar("+", []value.Type{domain, value.TypeOf(value.Int)}); err != nil || s.Result != decimal {
		t.Errorf("domain + integer = %+v, %v", s, err)
	}
	if s, err := ResolveScalar("+", []value.Type{dollars, dollars}); err != nil || s.Result != dollars {
		t.Errorf("dollars + dollars = %+v, %v", s, err)
	}
	if _, err := ResolveScalar("+", []value.Type{dollars, decimal}); !sqlerr.Is(err, sqlerr.UndefinedFunction) {
		t.Errorf("dollars + numeric: %v", err)
	}
}

func TestOnlyZonedArgumentsMakeACallStable(t *testing.T) {
	for given, want := range map[string]Volatility{"text timestamp": Immutable, "text timestamptz": Stable} {
		if s, err := ResolveScalar("date_trunc", typesOf(given)); err != nil || s.Volatility != want {
			t.Errorf("date_trunc(%s) = %+v, %v", given, s, err)
		}
	}
}

func TestClassify(t *testing.T) {
	if one, two := Classify("bit_and", 1), Classify("bit_and", 2); one != AggregateClass || two != ScalarClass {
		t.Errorf("bit_and is of class %d with one argument and %d with two", one, two)
	}
}

func TestEveryNameIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../docs/functions.md")
	if err != nil {
		t.Fatal(err)
	}
	// The page gives json_x and jsonb_x as json[b]_x.
	text := strings.ToLower(strings.ReplaceAll(string(page), "[b]", "") + strings.ReplaceAll(string(page), "[b]", "b"))
	documented := map[string]bool{"subscript": true, "row_to_json": true} // the funcBinder makes these calls
	for _, word := range regexp.MustCompile(`[@\w]+`).FindAllString(text, -1) {
		documented[word] = true
	}
	for name := range Names() {
		if !isOperator(name) && !documented[strings.TrimSuffix(name, "_shared")] {
			t.Errorf("docs/functions.md lacks %s", name)
		}
	}
}

func BenchmarkResolve(b *testing.B) {
	args := typesOf("int bigint")
	for b.Loop() {
		if _, err := ResolveScalar("+", args); err != nil {
			b.Fatal(err)
		}
	}
}
