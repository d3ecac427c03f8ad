package value

import (
	"slices"
	"strconv"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func TestTypeStringReadsBack(t *testing.T) {
	for name := range TypeNames() {
		for _, modifiers := range [][]int64{nil, {3}, {7, 2}} {
			if typ, _, err := LookupType(name, modifiers); err == nil && typeNamed(t, typ.String()) != typ {
				t.Errorf("%s%v prints as %s", name, modifiers, typ)
			}
		}
	}
}

func TestBadModifiers(t *testing.T) {
	for _, c := range []struct {
		name      string
		modifiers []int64
		code      string
	}{
		{"varchar", []int64{0}, "22023"}, {"numeric", []int64{1001}, "22023"}, {"numeric", []int64{5, 70000}, "22023"},
		{"time", []int64{-1}, "22023"}, {"char", []int64{1, 2}, "22023"}, {"integer", []int64{4}, "42601"}, {"timetz", nil, "0A000"},
		{"interval day", []int64{3}, "42601"},
	} {
		if _, _, err := LookupType(c.name, c.modifiers); !sqlerr.Is(err, c.code) {
			t.Errorf("%s%v: %v, want %s", c.name, c.modifiers, err, c.code)
		}
	}
}

func enumType(t *testing.T, id uint64, names ...string) Type {
	labels, err := EnumLabels(names)
	if err != nil {
		t.Fatal(err)
	}
	return Type{Kind: Enum, User: &UserType{ID: id, Name: "mood", Class: EnumClass, Labels: labels}}
}

func TestEnumLabelsKeepTheirOrder(t *testing.T) {
	u := enumType(t, 1, "low", "high").User
	want := []string{"low", "high"}
	for i := range 400 {
		name, neighbor, before := strconv.Itoa(i), []string{"low", "high"}[i%2], i%4 < 2
		var err error
		if u, err = u.WithLabel(name, neighbor, before); err != nil {
			t.Fatalf("label %d: %v", i, err)
		}
		at := slices.Index(want, neighbor)
		if !before {
			at++
		}
		want = slices.Insert(want, at, name)
	}
	var previous Value
	for i, name := range want {
		v, err := u.parseLabel(name)
		if err != nil || u.Label(v) != name || i > 0 && Compare(previous, v) >= 0 {
			t.Fatalf("label %s = %v, %v after %v", name, v, err, previous)
		}
		previous = v
	}
	if _, err := u.WithLabel("low", "", false); !sqlerr.Is(err, sqlerr.DuplicateObject) {
		t.Errorf("duplicate label: %v", err)
	}
	if _, err := u.parseLabel("LOW"); !sqlerr.Is(err, sqlerr.InvalidText) {
		t.Errorf("unknown label: %v", err)
	}
}

// typesWithUsers reads built-in types, "unknown", and a few user-defined ones.
func typesWithUsers(t *testing.T) func(string) Type {
	money := func(id uint64, class UserClass) Type {
		typ := decimalTypeOf(12, 2)
		typ.User = &UserType{ID: id, Name: "money", Class: class}
		return typ
	}
	mood := enumType(t, 4, "sad")
	users := map[string]Type{
		"unknown": {}, "euros": money(1, DistinctClass), "yen": money(2, DistinctClass), "price": money(3, DomainClass),
		"mood": mood, "newer mood": enumType(t, 4, "sad", "glad"), "color": enumType(t, 5, "red"),
		"temper": {Kind: Enum, User: &UserType{ID: 6, Name: "temper", Base: mood.User}},
	}
	return func(name string) Type {
		if typ, ok := users[name]; ok {
			return typ
		}
		return typeNamed(t, name)
	}
}

func TestCastContexts(t *testing.T) {
	named := typesWithUsers(t)
	const never = Explicit + 1
	for pair, least := range map[[2]string]CastContext{
		{"integer", "bigint"}: Implicit, {"bigint", "integer"}: Assignment, {"bigint", "numeric"}: Implicit,
		{"numeric", "real"}: Implicit, {"float8", "numeric"}: Assignment, {"integer", "text"}: Assignment,
		{"text", "integer"}: Explicit, {"date", "timestamptz"}: Implicit, {"timestamp", "date"}: Assignment,
		{"integer", "boolean"}: Explicit, {"date", "integer"}: never, {"integer[]", "bigint[]"}: Implicit,
		{"unknown", "euros"}: Implicit, {"euros", "yen"}: Explicit, {"euros", "numeric"}: Explicit,
		{"integer", "euros"}: Assignment, {"price", "numeric"}: Implicit, {"integer", "price"}: Implicit,
		{"mood", "newer mood"}: Implicit, {"mood", "color"}: never, {"temper", "mood"}: Implicit, {"text", "mood"}: Explicit,
	} {
		for context := Implicit; context <= Explicit; context++ {
			cast, ok := FindCast(named(pair[0]), named(pair[1]), context)
			if ok != (context >= least) {
				t.Errorf("%v in context %d: allowed = %v", pair, context, ok)
			}
			if cast != nil {
				if v, err := cast(Value{}, nil); !v.IsNull() || err != nil {
					t.Errorf("%v of NULL = %v, %v", pair, v, err)
				}
			}
		}
	}
}

// A cast may be nil only if fit would change nothing.
func TestAssignmentAppliesModifiers(t *testing.T) {
	for _, c := range [][4]string{
		{"varchar(5)", "abcde", "varchar(4)", "ERROR 22001"}, {"varchar(3)", "a ", "char(3)", "a"},
		{"numeric(4,1)", "999.9", "numeric(4,2)", "ERROR 22003"}, {"numeric(4,1)", "1.5", "numeric(9,2)", "1.50"},
		{"smallint", "300", "tinyint", "ERROR 22003"}, {"integer", "1234", "char(2)", "ERROR 22001"},
		{"varbinary", "0aff", "text", "0AFF"}, {"bytea", "abc", "varbinary(2)", "ERROR 22001"},
	} {
		v, to := mustParse(t, c[0], c[1]), typeNamed(t, c[2])
		cast, _ := FindCast(typeNamed(t, c[0]), to, Assignment)
		if cast == nil {
			t.Fatalf("%v: no cast", c)
		}
		v, err := cast(v, nil)
		if got := outcome(v, to, nil, err); got != c[3] {
			t.Errorf("%v: got %s", c, got)
		}
	}
}

func TestCommonType(t *testing.T) {
	named := typesWithUsers(t)
	for _, c := range [][3]string{
		{"tinyint", "integer", "integer"}, {"bigint", "numeric(5,2)", "numeric"}, {"numeric(5,2)", "numeric(5,2)", "numeric(5,2)"},
		{"real", "integer", "float8"}, {"real", "numeric", "float8"}, {"varchar(3)", "varchar(9)", "varchar"}, {"char(3)", "varchar(9)", "text"},
		{"unknown", "varchar(3)", "varchar"}, {"date", "timestamptz", "timestamptz"}, {"integer[]", "numeric[]", "numeric[]"},
		{"price", "integer", "numeric"}, {"temper", "mood", "mood"}, {"unknown", "mood", "mood"}, {"euros", "euros", "euros"},
		{"euros", "yen", ""}, {"euros", "integer", ""}, {"mood", "color", ""}, {"text", "integer", ""}, {"json", "jsonb", ""},
	} {
		for i := range 2 {
			got, ok := CommonType(named(c[i]), named(c[1-i]))
			if ok != (c[2] != "") || ok && !got.Equal(named(c[2])) {
				t.Errorf("%s with %s = %s, %v, want %q", c[i], c[1-i], got, ok, c[2])
			}
		}
	}
}
