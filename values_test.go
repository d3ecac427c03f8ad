package solidgo_test

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestGoValuesRoundTrip(t *testing.T) {
	type status uint8
	tokyo := time.FixedZone("", 9*3600)
	moment := time.Date(2024, 3, 1, 1, 2, 3, 123456789, tokyo)
	id := uuid.MustParse("0190a6f2-7c4e-7b1a-9c3d-5e6f70819203")
	fifty := strings.Repeat("1234567890", 5)
	db := dbtest.Open(t, ":memory:")
	for _, c := range []struct {
		sqlType string
		in, out any
	}{
		{"TINYINT", int8(-128), int64(-128)},
		{"SMALLINT", status(7), int64(7)},
		{"INTEGER", "42", int64(42)},
		{"BIGINT", uint64(math.MaxInt64), int64(math.MaxInt64)},
		{"BIGINT", sql.NullInt64{Int64: 5, Valid: true}, int64(5)},
		{"BIGINT", (*int)(nil), nil},
		{"REAL", 0.5, 0.5},
		{"FLOAT", 3, 3.0},
		{"DOUBLE PRECISION", math.MaxFloat64, math.MaxFloat64},
		{"NUMERIC(10,2)", 0.1, "0.10"},
		{"NUMERIC", "1.500", "1.500"},
		{"NUMERIC", uint64(math.MaxUint64), "18446744073709551615"},
		{"NUMERIC", *apd.New(12345, -3), "12.345"},
		{"DECIMAL(52,2)", fifty + ".01", fifty + ".01"},
		{"BOOLEAN", true, true},
		{"CHAR(5)", "ab  ", "ab"},
		{"VARCHAR", "nul\x00 żółć", "nul\x00 żółć"},
		{"LONG WVARCHAR", []byte("bytes"), "bytes"},
		{"CLOB", "", ""},
		{"BYTEA", `\x41`, []byte(`\x41`)},
		{"VARBINARY", "41", []byte("41")},
		{"BLOB", []byte{}, []byte{}},
		{"BLOB", []byte(nil), nil},
		{"BLOB", make([]byte, 3<<20), make([]byte, 3<<20)},
		{"DATE", moment, time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC)},
		{"TIME", moment, "01:02:03.123456789"},
		{"INTERVAL", 90 * time.Minute, "01:30:00"},
		{"INTERVAL", "1 year 2 days", "1 year 2 days"},
		{"TIMESTAMP", moment, moment.UTC()},
		{"DATETIME", time.Time{}, time.Time{}},
		{"TIMESTAMP(3)", moment, moment.UTC().Round(time.Millisecond)},
		{"TIMESTAMPTZ", "9999-12-31 23:59:59.999999999Z", time.Date(9999, 12, 31, 23, 59, 59, 999999999, time.UTC)},
		{"UUID", id, id.String()},
		{"UUID", [16]byte(id), id.String()},
		{"JSON", json.RawMessage(`{"b":1, "a":2}`), []byte(`{"b":1, "a":2}`)},
		{"JSONB", []byte(`{"b":1, "a":2}`), []byte(`{"a": 2, "b": 1}`)},
	} {
		dbtest.Exec(t, db, "DROP TABLE IF EXISTS t; CREATE TABLE t (v "+c.sqlType+"); INSERT INTO t VALUES (?)", c.in)
		var got any
		must.Succeed(t, db.QueryRow("SELECT v FROM t").Scan(&got))
		if when, isTime := got.(time.Time); isTime && when.Equal(c.out.(time.Time)) && when.Location() == time.UTC {
			continue
		}
		if !reflect.DeepEqual(got, c.out) {
			t.Errorf("%s from %T: got %.80v (%T), want %.80v", c.sqlType, c.in, got, got, c.out)
		}
	}
}

func TestBadGoValues(t *testing.T) {
	db := dbtest.Open(t, ":memory:")
	for _, c := range []struct {
		sqlType string
		in      any
		code    string
	}{
		{"TINYINT", 128, "22003"},
		{"BIGINT", uint64(math.MaxUint64), "22003"},
		{"INTEGER", "4x", "22P02"},
		{"NUMERIC(3,1)", 100, "22003"},
		{"VARCHAR(2)", "abc", "22001"},
		{"TEXT", "\xff", "22021"},
		{"TEXT", []byte{0xff}, "22021"},
		{"DATE", "yesterweek", "22007"},
		{"TIMESTAMP", time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC), "22008"},
		{"JSONB", []byte("{"), "22P02"},
		{"UUID", "no", "22P02"},
	} {
		dbtest.Exec(t, db, "DROP TABLE IF EXISTS t; CREATE TABLE t (v "+c.sqlType+")")
		t.Run(c.sqlType, func(t *testing.T) {
			dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO t VALUES (?)", c.in), c.code)
		})
	}
	if err := dbtest.ExecError(db, "SELECT ?", struct{}{}); err == nil || !strings.Contains(err.Error(), "argument 1") {
		t.Errorf("a struct gave %v", err)
	}
}

func TestTimeZoneOption(t *testing.T) {
	var got time.Time
	must.Succeed(t, dbtest.Open(t, ":memory:?timezone=+09:00").QueryRow("SELECT TIMESTAMPTZ '2024-03-01 12:00'").Scan(&got))
	if want := "2024-03-01T12:00:00+09:00"; got.Format(time.RFC3339) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestPlaceholders(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (n INT PRIMARY KEY, price NUMERIC(5,2)); INSERT INTO t VALUES (1, 0.1), (2, 0.2), (3, NULL)")
	dbtest.ExpectRows(t, db, "b a b", "SELECT $2, $1, $2", "a", "b")
	dbtest.ExpectRows(t, db, "1 2 1", "SELECT :x, @Y, :X", sql.Named("y", 2), sql.Named("x", 1))
	dbtest.ExpectRows(t, db, "1, 3", "SELECT n FROM t WHERE n = ANY(?) ORDER BY n", []int{3, 1, 9})
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT n FROM t WHERE n IN (?)", []int{3, 1}), "42804", "= ANY(?)")
	dbtest.ExpectRows(t, db, "2", "SELECT n FROM t WHERE n <> ALL(?)", "{1,3}")
	dbtest.ExpectRows(t, db, "", "SELECT n FROM t WHERE n = ANY(?)", []string{})
	dbtest.ExpectRows(t, db, "1", "SELECT n FROM t WHERE price = ?", 0.1)

	// One text, and so one cache entry, serves each kind of argument rightly.
	const below = "SELECT count(*) FROM t WHERE n < ?"
	for range 2 {
		dbtest.ExpectRows(t, db, "1", below, 2)
		dbtest.ExpectRows(t, db, "2", below, 2.5)
		dbtest.ExpectRows(t, db, "2", below, "3")
		dbtest.ExpectRows(t, db, "3", below, int64(1)<<40)
		dbtest.ExpectRows(t, db, "0", below, nil)
	}

	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT ?, ?", 1), "08P01", "2 arguments")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT 1", 1), "08P01")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT :a, :b", sql.Named("a", 1)), "42P02", `"b"`)
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT :name", sql.Named("nmae", 1)), "42P02", `did you mean "name"`)
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT :a, :b", sql.Named("a", 1), sql.Named("a", 2)), "42P02", `"b"`)
}

func TestAMillionParameters(t *testing.T) {
	t.Parallel()
	n := 1_000_000
	if testing.Short() {
		n = 70_000
	}
	args := make([]any, n)
	for i := range args {
		args[i] = i
	}
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (a INT, b INT)")
	dbtest.Exec(t, db, "INSERT INTO t VALUES (?, ?)"+strings.Repeat(", (?, ?)", n/2-1), args...)
	dbtest.ExpectRows(t, db, fmt.Sprint(int64(n)*int64(n-1)/2), "SELECT sum(a + b) FROM t")
}

func TestBytesAreNeverShared(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (b BLOB DEFAULT 'abc')")
	given := []byte("abc")
	dbtest.Exec(t, db, "INSERT INTO t VALUES (?), (DEFAULT)", given)
	rows, err := db.Query("SELECT ? FROM t UNION ALL SELECT b FROM t UNION ALL SELECT 'abc'::bytea FROM t", given)
	must.Succeed(t, err)
	defer rows.Close()
	clear(given)
	count := 0
	for ; rows.Next(); count++ {
		var lent sql.RawBytes
		if must.Succeed(t, rows.Scan(&lent)); string(lent) != "abc" {
			t.Errorf("row %d is %q", count, lent)
		}
		clear(lent)
	}
	if count != 6 {
		t.Errorf("%d rows, %v", count, rows.Err())
	}
}

func TestColumnTypes(t *testing.T) {
	db := dbtest.Open(t, ":memory:", `CREATE TABLE t (id INT PRIMARY KEY, "Name" VARCHAR(20) NOT NULL, price NUMERIC(8,2), note TEXT, at TIMESTAMPTZ)`)
	rows, err := db.Query(`SELECT t.*, t.id * 1.5::float AS Scaled, u.id FROM t LEFT JOIN t u ON false`)
	must.Succeed(t, err)
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	must.Succeed(t, err)
	var got []string
	for _, c := range columns {
		line := fmt.Sprint(c.Name(), " ", c.DatabaseTypeName(), " ", c.ScanType())
		if length, ok := c.Length(); ok {
			line += fmt.Sprint(" length ", length)
		}
		if precision, scale, ok := c.DecimalSize(); ok {
			line += fmt.Sprint(" digits ", precision, scale)
		}
		if nullable, _ := c.Nullable(); nullable {
			line += " null"
		}
		got = append(got, line)
	}
	want := []string{
		"id INTEGER int64",
		"Name VARCHAR string length 20",
		"price NUMERIC string digits 8 2 null",
		"note TEXT string length 9223372036854775807 null",
		"at TIMESTAMPTZ time.Time null",
		"scaled DOUBLE PRECISION float64",
		"id INTEGER int64 null",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got:\n%s", strings.Join(got, "\n"))
	}
}

func TestZoneFromGoComesBack(t *testing.T) {
	connector, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:", TimeZone: time.FixedZone("office", 90*60)})
	must.Succeed(t, err)
	db := sql.OpenDB(connector)
	defer db.Close()
	conn := dbtest.Conn(t, db)
	for _, text := range []string{
		"SET timezone = 'Asia/Tokyo'; RESET timezone",
		"BEGIN; SET timezone = 'Asia/Tokyo'; ROLLBACK",
		"BEGIN; SET LOCAL timezone = 'Asia/Tokyo'; COMMIT",
	} {
		dbtest.Exec(t, conn, text)
		dbtest.ExpectRows(t, conn, "2024-01-01 01:30:00+01:30", "SELECT CAST(TIMESTAMPTZ '2024-01-01 00:00+00' AS TEXT)")
	}
}
