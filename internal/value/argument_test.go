package value

import (
	"database/sql"
	"encoding/json"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func TestArgumentsComeBack(t *testing.T) {
	type level uint8
	type code string // the SQLSTATE expected
	id := uuid.MustParse("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")
	evening := time.Date(2024, 1, 2, 23, 30, 0, 5, time.FixedZone("", -8*3600))
	seven, loc := 7, newYork(t)
	var loop any
	loop = &loop
	for _, c := range []struct {
		arg  any
		typ  string
		want any
	}{
		{level(3), "tinyint", int64(3)}, {&seven, "bigint", int64(7)}, {(*int)(nil), "bigint", nil}, {"42", "integer", int64(42)},
		{128, "tinyint", code("22003")}, {uint64(math.MaxUint64), "bigint", code("22003")}, {2.0, "integer", int64(2)},
		{2.5, "integer", code("22P02")}, {true, "integer", code("42804")}, {time.Second, "bigint", int64(1e9)},
		{0.1, "real", float64(float32(0.1))}, {3, "float8", 3.0}, {float32(0.5), "float8", 0.5},
		{uint64(math.MaxUint64), "numeric", "18446744073709551615"}, {0.1, "numeric", "0.1"}, {float32(0.1), "numeric", "0.1"},
		{1e20, "numeric", "100000000000000000000"}, {math.NaN(), "numeric", code("0A000")}, {5, "numeric(4,2)", "5.00"},
		{apd.New(-150, -2), "numeric", "-1.50"}, {*apd.New(15, 2), "numeric", "1500"}, {(*apd.Decimal)(nil), "numeric", nil},
		{true, "boolean", true}, {1, "boolean", true}, {2, "boolean", code("22P02")},
		{[]byte("hi"), "text", "hi"}, {[]byte{0xff}, "text", code("22021")}, {"\xff", "text", code("22021")}, {1.5, "text", "1.5"},
		{"abc", "varchar(2)", code("22001")}, {id, "text", id.String()},
		{"\\x\xff", "bytea", []byte("\\x\xff")}, {"ff", "varbinary", []byte("ff")}, {[]byte{}, "bytea", []byte{}}, {[]byte(nil), "bytea", nil},
		{evening, "date", time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)}, {evening, "time", "23:30:00.000000005"},
		{evening, "timestamp", evening.UTC()}, {&evening, "timestamptz", evening.In(loc)}, {time.Time{}, "timestamp", time.Time{}},
		{evening.AddDate(8000, 0, 0), "timestamptz", code("22008")}, {-36 * time.Hour, "interval", "-36:00:00"},
		{id, "uuid", id.String()}, {&id, "uuid", id.String()}, {[16]byte(id), "uuid", id.String()}, {id[:], "uuid", id.String()},
		{[]byte(id.String()), "uuid", id.String()}, {id, "binary(16)", id[:]},
		{json.RawMessage(`{"b":1,"a":2}`), "jsonb", []byte(`{"a": 2, "b": 1}`)}, {[]byte(" 1"), "json", []byte(" 1")}, {"{", "json", code("22P02")},
		{sql.NullString{}, "text", nil}, {sql.Null[int]{V: 4, Valid: true}, "integer", int64(4)}, {(*sql.NullString)(nil), "text", nil},
		{[]int{1, 2}, "integer[]", "{1,2}"}, {[]any{"1", nil}, "integer[]", "{1,NULL}"}, {"{1,2}", "integer[]", "{1,2}"},
		{[]string(nil), "text[]", "{}"}, {[]time.Time{evening}, "date[]", "{2024-01-02}"}, {[]int{300}, "tinyint[]", code("22003")},
		{[][]int{{1}}, "integer[]", code("0A000")}, {[]int{1}, "integer", code("42804")}, {1, "integer[]", code("42804")},
		{struct{}{}, "text", code("42804")}, {loop, "text", code("42804")},
	} {
		typ := typeNamed(t, c.typ)
		v, err := FromGo(c.arg)
		if err == nil {
			v, err = CoerceArgument(v, typ, loc)
		}
		var got any
		if err != nil {
			got = code(sqlerr.From(err).Code)
		} else if got = ToGo(v, typ, loc); got != nil {
			stored, _, _ := DecodeValue(AppendValue(nil, v), nil)
			if reflect.TypeOf(got) != typ.ScanType() || !Identical(stored, v) {
				t.Errorf("%T as %s: scan type %s, stored as %v", c.arg, c.typ, typ.ScanType(), stored)
			}
		}
		if !reflect.DeepEqual(got, c.want) {
			t.Errorf("%T as %s = %#v, want %#v", c.arg, c.typ, got, c.want)
		}
	}
}

func TestBytesAreNeverShared(t *testing.T) {
	given := []byte("abc")
	v, _ := FromGo(given)
	clear(given)
	clear(ToGo(v, TypeOf(Bytes), nil).([]byte))
	if v.Text() != "abc" {
		t.Errorf("value became %q", v.Text())
	}
}

func TestFittingArgumentsDoNotAllocate(t *testing.T) {
	args := []any{1 << 20, 1.5, "text", time.Unix(1e9, 0), true}
	types := []Type{TypeOf(Int), TypeOf(Double), VarcharType(10), TypeOf(Timestamp), TypeOf(Bool)}
	if n := testing.AllocsPerRun(100, func() {
		for i, arg := range args {
			v, _ := FromGo(arg)
			if _, err := CoerceArgument(v, types[i], nil); err != nil {
				t.Fatal(err)
			}
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
