package value

import (
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// These are the literals on which PostgreSQL has no say, or says otherwise.
func TestLiteralsOfOurOwn(t *testing.T) {
	for _, c := range [][3]string{
		{"tinyint", "-128", "-128"}, {"tinyint", "128", "ERROR 22003"},
		{"char(3)", "a    ", "a"}, {"varchar(3)", "a    ", "a  "}, {"varchar(3)", "żółw", "ERROR 22001"}, {"varchar(4)", "żółw", "żółw"},
		{"text", "a\x00b", "a\x00b"}, {"text", "a\xff", "ERROR 22021"}, {"json", "\"\xff\"", "ERROR 22021"},
		{"varbinary", "ff00Aa", "FF00AA"}, {"varbinary", "f", "ERROR 22P02"}, {"binary(1)", "0102", "ERROR 22001"}, {"blob", "ab", `\x6162`},
		{"numeric", "NaN", "ERROR 0A000"}, {"date", "-infinity", "ERROR 0A000"}, {"timestamp", "now", "ERROR 0A000"},
		{"date", "-2024-01-02", "ERROR 22007"}, {"date", "10000-01-01", "ERROR 22008"}, {"date", "0044-03-15 BC", "ERROR 22008"},
		{"timestamp", "2024-01-02 03:04:05.1234567895", "2024-01-02 03:04:05.12345679"},
		{"timestamp(0)", "9999-12-31 23:59:59.5", "ERROR 22008"}, {"timestamptz", "0001-01-01 00:00+01", "ERROR 22008"},
		{"timestamptz", "2024-01-02 03:04:05 +0100 CET", "2024-01-02 02:04:05+00"},
		{"interval", "1 ns", "00:00:00.000000001"}, {"interval", "2562048 hours", "ERROR 22015"}, {"interval", "700000 years", "ERROR 22015"},
		{"jsonb", "1e1001", "ERROR 22003"}, {"integer[]", "{{1}}", "ERROR 0A000"},
	} {
		typ := typeNamed(t, c[0])
		v, err := Parse(c[1], typ, nil)
		if got := outcome(v, typ, nil, err); got != c[2] {
			t.Errorf("%s %q = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestFormatReadsBack(t *testing.T) {
	g := newGenerator(t, 9)
	for _, k := range runtimeKinds {
		for range 1000 {
			if v := g.value(k); !v.IsNull() && k != Enum {
				checkReadsBack(t, v, v.Type(), nil)
			}
		}
	}
}

func checkReadsBack(t *testing.T, v Value, typ Type, loc *time.Location) {
	text := Format(v, typ, loc)
	if again, err := Parse(text, typ, loc); err != nil || !Equal(again, v) || Format(again, typ, loc) != text {
		t.Fatalf("%s %q read back as %v, %v", typ, text, again, err)
	}
}

func FuzzParse(f *testing.F) {
	var types []Type
	for _, c := range [][2]string{
		{"boolean", "yes"}, {"smallint", "-12"}, {"real", "1.5e10"}, {"float8", "-inf"}, {"numeric", "12.50e-3"}, {"numeric(30,5)", "1.234567"},
		{"char(3)", "żó "}, {"bytea", `a\001\\`}, {"varbinary", "0aFF"}, {"date", "March 5, 2021"}, {"time(3)", "4:05:06.7 pm"},
		{"timestamp", "20240102T030405"}, {"timestamptz", "2024-01-02 03:04:05.6+05:30"}, {"interval", "1-2 3 days -4:05:06.7 ago"},
		{"interval(2)", "P1Y2M3DT4.5S"}, {"interval day to hour", "1 2"}, {"uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"},
		{"json", `[1, "a"]`}, {"jsonb", `{"a":[1e2,"\ud83d\ude00"],"a":null}`}, {"text[]", `{a,"b\"",NULL}`},
	} {
		f.Add(uint8(len(types)), c[1])
		types = append(types, typeNamed(f, c[0]))
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		typ := types[int(which)%len(types)]
		v, err := Parse(text, typ, nil)
		if err == nil {
			checkReadsBack(t, v, typ, nil)
		} else if sqlerr.From(err).Code == sqlerr.InternalError {
			t.Fatal(err)
		}
	})
}

func TestLiteral(t *testing.T) {
	for _, c := range [][3]string{
		{"text", "it's", "'it''s'"}, {"numeric", "-1.50", "-1.50"}, {"float8", "nan", "'NaN'"}, {"float8", "-0", "'-0'"},
		{"boolean", "t", "true"}, {"bytea", "a", `'\x61'`}, {"timestamptz", "2024-01-02 00:00+01", "'2024-01-01 23:00:00+00'"},
	} {
		if got := Literal(mustParse(t, c[0], c[1]), typeNamed(t, c[0])); got != c[2] {
			t.Errorf("%s %s = %s, want %s", c[0], c[1], got, c[2])
		}
	}
}

func TestLookupZone(t *testing.T) {
	july := time.Date(2024, 7, 1, 0, 0, 0, 0, time.UTC).Unix()
	for name, minutes := range map[string]int64{"utc": 0, "EUROPE/WARSAW": 120, "+05:30": 330, "-8": -480, "UTC+3": -180, "PST": -480, "Etc/GMT+5": -300} {
		if loc, err := LookupZone(name); err != nil || offsetAt(july, loc) != 60*minutes {
			t.Errorf("%s = %v, %v", name, loc, err)
		}
	}
	for _, name := range []string{"", "Local", "localtime", "Europe", "../UTC", "/UTC", "+16", "Mars/Base"} {
		if _, err := LookupZone(name); !sqlerr.Is(err, sqlerr.InvalidParameterValue) {
			t.Errorf("%q: %v", name, err)
		}
	}
}
