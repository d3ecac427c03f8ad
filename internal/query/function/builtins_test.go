package function

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

var awkwardLiterals = map[value.Kind][]string{
	value.Bool:     {"true", "false"},
	value.TinyInt:  {"0", "-128", "127"},
	value.SmallInt: {"0", "-32768", "32767"},
	value.Int:      {"0", "1", "1", "2", "-1", "7", "-2147483648", "2147483647"},
	value.BigInt:   {"0", "1", "-1", "-9223372036854775808", "9223372036854775807"},
	value.Real:     {"0", "-1.5", "3e38", "NaN"},
	value.Double:   {"0", "0.5", "1", "-1.5", "1e308", "5e-324", "NaN", "Infinity", "-Infinity"},
	value.Decimal:  {"0", "1", "-1", "0.999", "10.50", "-2", "1e40", "1e-40", "9223372036854775807"},
	value.Text: {
		"", "a", "0", "-1", "żółw a,b", `\`, `"`, "%", "%*2$L %1$-5I", "(a)|(ż)?", "[^", "^|$", "g", "hex", "escape", "utf8", "year", "week",
		"epoch", "julian", "second", "Asia/Kolkata", "sql_tsi_frac_second", "YYYY-MM-DD HH12:MI:SS.US TZH", "FMDDth RM J Y,YYY", "2024-02-30 99", "S0,999.9V", "FM9V9thPR",
	},
	value.Bytes:       {"", `\x00ff`, "abc"},
	value.Date:        {"0001-01-01", "2024-02-29", "9999-12-31"},
	value.Time:        {"00:00", "23:59:59.999999999", "24:00"},
	value.Timestamp:   {"0001-01-01", "2024-03-10 02:30:00.5", "9999-12-31 23:59:59.999999999"},
	value.TimestampTZ: {"0001-01-01 00:00+00", "2024-11-03 05:30+00", "9999-12-31 23:59:59+00"},
	value.Interval:    {"0", "1 day", "-1 mon 1 second", "600000 years", "2147483647 days", "2500000 hours"},
	value.UUID:        {"00000000-0000-0000-0000-000000000000", "ffffffff-ffff-7fff-bfff-ffffffffffff"},
	value.JSON:        {" null ", `"a"`, "[]", ` [1, {"a": null}] `, `{"a": [1], "a": {}}`},
	value.JSONB:       {"null", `"a"`, "1.0", "[]", "{}", `[1, {"a": null}, "a"]`, `{"a": [1], "0": {}}`},
}

// sampler draws arguments from the edges of each type.
type sampler struct {
	*testing.T
	random *rand.Rand
}

func (s sampler) types(sig signature) []value.Type {
	kinds := map[paramClass][]value.Kind{
		numberClass:  {value.TinyInt, value.Int, value.BigInt, value.Real, value.Double, value.Decimal},
		exactClass:   {value.Int, value.BigInt, value.Decimal},
		integerClass: {value.SmallInt, value.Int, value.BigInt},
	}
	types := make([]value.Type, sig.required+s.random.IntN(len(sig.params)-sig.required+1))
	choice := s.random.IntN(1 << 20)
	for i := range types {
		p := sig.param(i)
		among := kinds[p.class]
		if among == nil {
			among = []value.Kind{value.Bool, value.Int, value.Double, value.Text, value.Bytes, value.TimestampTZ, value.JSONB}
		}
		common := value.TypeOf(among[choice%len(among)])
		if types[i] = p.typeIn(common); p.takesAsIs() {
			types[i] = common
		}
	}
	return types
}

func (s sampler) value(t value.Type, nullable bool) value.Value {
	switch {
	case nullable && s.random.IntN(6) == 0:
		return null
	case t.Kind == value.Null:
		return s.value(value.TypeOf([]value.Kind{value.Text, value.BigInt, value.Double}[s.random.IntN(3)]), false)
	case t.Kind == value.Array:
		return value.NewArray(s.values(slices.Repeat([]value.Type{t.Element()}, s.random.IntN(4)), true))
	}
	literals := awkwardLiterals[t.Kind]
	if t.Spelling >= value.SpelledOID && t.Kind.IsInteger() {
		literals = []string{"0", "1", "4294967295"}
	}
	v, err := value.Parse(literals[s.random.IntN(len(literals))], t, nil)
	if err != nil {
		s.Fatal(err)
	}
	return v
}

func (s sampler) values(types []value.Type, nullable bool) []value.Value {
	values := make([]value.Value, len(types))
	for i, t := range types {
		values[i] = s.value(t, nullable)
	}
	return values
}

// check wants a valid value of the promised type, or an error with a SQLSTATE.
func (s sampler) check(name string, args []value.Value, promised value.Type, compute func() (value.Value, error)) {
	defer func() {
		if panicked := recover(); panicked != nil {
			s.Errorf("%s%q panics: %v", name, args, panicked)
		}
	}()
	v, err := compute()
	switch {
	case err != nil && sqlerr.From(err).Code == sqlerr.InternalError:
		s.Errorf("%s%q: %v", name, args, err)
	case err != nil || v.IsNull():
	case v.Kind() != promised.Kind.Runtime():
		s.Errorf("%s%q gives a %s, not a %s", name, args, v.Kind(), promised)
	default:
		if reread, err := value.Parse(value.Format(v, promised, nil), promised, nil); err != nil || !value.Equal(v, reread) {
			s.Errorf("%s%q gives %s, which reads back as %s, %v", name, args, v, reread, err)
		}
	}
}

func TestScalarsAtTheEdges(t *testing.T) {
	s := sampler{t, rand.New(rand.NewPCG(3, 4))}
	zone, err := value.LookupZone("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	ctx := &Context{Context: t.Context(), Zone: zone}
	needSession := map[string]bool{}
	for _, row := range slices.Concat(sessionFunctions(), advisoryFunctions(), notifyFunctions(), definitionFunctions(), nameFunctions(), privilegeFunctions(), sizeFunctions(), serverFunctions(), shellFunctions()) {
		needSession[row.signature] = true
	}
	for _, name := range slices.Sorted(maps.Keys(builtins().scalars)) {
		overloads := builtins().scalars[name]
		for i, sig := range overloads.signatures() {
			for try := 0; try < 20*len(sig.params)*len(sig.params)+1 && !needSession[overloads.texts[i]]; try++ {
				f, err := ResolveScalar(name, s.types(sig))
				if err != nil {
					t.Fatalf("%s: %v", overloads.texts[i], err)
				}
				args := s.values(f.Args, !f.Strict)
				s.check(name, args, f.Result, func() (value.Value, error) { return f.Eval(ctx, args) })
			}
		}
	}
}

func TestTablesAtTheEdges(t *testing.T) {
	s := sampler{t, rand.New(rand.NewPCG(5, 6))}
	for _, name := range slices.Sorted(maps.Keys(builtins().tables)) {
		if name == "aclexplode" || name == "pg_listening_channels" { // they need a session
			continue
		}
		for _, sig := range slices.Repeat(builtins().tables[name].signatures(), 50) {
			f, err := ResolveTable(name, s.types(sig))
			if err != nil {
				t.Fatal(err)
			}
			args, row := s.values(f.Args, true), make([]value.Value, len(f.Columns))
			s.check(name, args, f.Columns[0].Type, func() (value.Value, error) {
				rows, err := f.Open(&Context{}, args)
				for i := 0; i < 3 && err == nil; i++ {
					_, err = rows.Next(row)
				}
				return row[0], err
			})
		}
	}
}

func TestMergeEqualsAdding(t *testing.T) {
	s := sampler{t, rand.New(rand.NewPCG(7, 8))}
	ordinary := func(typ value.Type) value.Value {
		n := s.random.Int64N(9)
		switch {
		case n > 0 && typ.Kind.IsFloat():
			return value.NewFloat(float64(n) / 8)
		case n > 0 && typ.Kind == value.Interval:
			return duration(time.Duration(n) * time.Hour)
		case typ.Kind.IsFloat() || typ.Kind == value.Interval:
			return null
		}
		return s.value(typ, true)
	}
	for _, name := range slices.Sorted(maps.Keys(builtins().aggregates)) {
		for _, sig := range slices.Repeat(builtins().aggregates[name].signatures(), 20) {
			f, err := ResolveAggregate(name, s.types(sig))
			if err != nil {
				t.Fatal(err)
			}
			ctx := &Context{}
			whole, halves := f.New(ctx), []State{f.New(ctx), f.New(ctx)}
			split, failed := s.random.IntN(7), false
			row := make([]value.Value, len(f.Args))
			for i := range 6 {
				for j, typ := range f.Args {
					if i == 0 || !f.OrderedSet || j == len(row)-1 {
						row[j] = ordinary(typ)
					}
				}
				failed = failed || whole.Add(row) != nil || halves[min(i/max(split, 1), 1)].Add(row) != nil
			}
			want, err := whole.Result()
			if failed || err != nil {
				continue // a NULL key, or a fraction out of range
			}
			if err := halves[0].Merge(halves[1]); err != nil {
				t.Fatal(err)
			}
			got, err := halves[0].Result()
			near := got.Kind() == value.Double && want.Kind() == value.Double && math.Abs(got.Float()-want.Float()) < 1e-9
			if err != nil || !near && !value.Equal(got, want) {
				t.Errorf("%s%v merged gives %s, %v, want %s", name, f.Args, got, err, want)
			}
		}
	}
}
