package solidgo_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func openWithFunctions(t *testing.T, path string, functions ...solidgo.Function) *sql.DB {
	t.Helper()
	connector, err := solidgo.NewConnector(solidgo.Config{Path: path, Functions: functions})
	must.Succeed(t, err)
	db := sql.OpenDB(connector)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	return db
}

func TestGoFunctionTypes(t *testing.T) {
	var calls int64
	db := openWithFunctions(t, ":memory:",
		solidgo.Func0("Tick", func(context.Context) (int64, error) { calls++; return calls, nil }),
		solidgo.Func1("tomorrow", func(_ context.Context, day time.Time) (time.Time, error) { return day.AddDate(0, 0, 1), nil }),
		solidgo.Func2("either", func(_ context.Context, a, b *string) (*string, error) {
			if a == nil {
				return b, nil
			}
			return a, nil
		}),
		solidgo.Func3("cut", func(_ context.Context, b []byte, from, to int64) ([]byte, error) { return b[from:to], nil }),
		solidgo.Func4("show", func(_ context.Context, a bool, b int64, c float64, d string) (string, error) {
			return fmt.Sprint(a, b, c, d), nil
		}),
		solidgo.Func0("garbled", func(context.Context) (string, error) { return "\xff", nil }),
	)
	dbtest.ExpectRows(t, db, "1, 2, 3", "SELECT tick() FROM generate_series(1, 3)")
	dbtest.ExpectRows(t, db, "2024-03-01 00:00:00 +0000 UTC", "SELECT tomorrow(DATE '2024-02-29')")
	dbtest.ExpectRows(t, db, "a b <nil>", "SELECT either('a', 'b'), either(NULL, 'b'), either(NULL, NULL)")
	dbtest.ExpectRows(t, db, "[2 3]", "SELECT cut(?, 1, 3)", []byte{1, 2, 3})
	dbtest.ExpectRows(t, db, "true 2 0.5x <nil>", "SELECT show(TRUE, '2', 0.5, ?), show(TRUE, NULL, 1, '')", "x")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT garbled()"), "22021")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT either('a')"), "42883", "takes 2 arguments")
}

func TestGoFunctionFailsOnlyItsStatement(t *testing.T) {
	errOdd := errors.New("odd")
	risky := func(ctx context.Context, n int64) (int64, error) {
		switch n {
		case 1:
			return 0, errOdd
		case 2:
			panic("two")
		case 3:
			<-ctx.Done()
			return 0, ctx.Err()
		}
		return n, nil
	}
	db := openWithFunctions(t, ":memory:", solidgo.Func1("risky", risky), solidgo.Func1("folded", risky).Deterministic())
	conn := dbtest.Conn(t, db)
	dbtest.Exec(t, conn, "CREATE TABLE t (n INT); BEGIN; INSERT INTO t VALUES (0)")
	for _, name := range []string{"risky", "folded"} {
		err := dbtest.ExecError(conn, "INSERT INTO t VALUES (9), ("+name+"(1))")
		if dbtest.ExpectCode(t, err, "38000", name, "odd"); !errors.Is(err, errOdd) {
			t.Errorf("%v does not wrap the function's error", err)
		}
		dbtest.ExpectCode(t, dbtest.ExecError(conn, "INSERT INTO t VALUES (9), ("+name+"(2))"), "38000", "panicked: two")

		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		_, err = conn.ExecContext(ctx, "SELECT "+name+"(3)")
		cancel()
		dbtest.ExpectCode(t, err, "57014")
	}
	dbtest.Exec(t, conn, "COMMIT")
	dbtest.ExpectRows(t, db, "0", "SELECT n FROM t")
}

func TestGoFunctionsBelongToTheirHandle(t *testing.T) {
	path := "memory:" + t.Name()
	style := func(f func(string) string) solidgo.Function {
		return solidgo.Func1("style", func(_ context.Context, s string) (string, error) { return f(s), nil }).Deterministic()
	}
	upper, lower := openWithFunctions(t, path, style(strings.ToUpper)), openWithFunctions(t, path, style(strings.ToLower))
	bare := openWithFunctions(t, path)
	dbtest.Exec(t, upper, `CREATE VIEW styled AS SELECT style('Ab');
		CREATE TABLE word (w TEXT, shown TEXT GENERATED ALWAYS AS (style(w)) STORED);
		CREATE PROCEDURE speak RETURNS (w TEXT) BEGIN w := 'Ab'; w := style(w); END;
		CREATE TABLE short (w TEXT); CREATE ASSERTION no_ab CHECK (NOT EXISTS (SELECT 1 FROM short WHERE style(w) = 'AB'))`)
	texts := []string{"SELECT style('Ab')", "TABLE styled", "INSERT INTO word VALUES ('Ab') RETURNING shown", "CALL speak"}
	for range 2 {
		for _, text := range texts {
			dbtest.ExpectRows(t, upper, "AB", text)
			dbtest.ExpectRows(t, lower, "ab", text)
			dbtest.ExpectCode(t, dbtest.ExecError(bare, text), "42883", "style")
		}
		dbtest.ExpectCode(t, dbtest.ExecError(upper, "INSERT INTO short VALUES ('Ab')"), "23514")
		dbtest.ExpectCode(t, dbtest.ExecError(bare, "INSERT INTO short VALUES ('Ab')"), "42883", "style")
	}
	dbtest.ExpectCode(t, dbtest.ExecError(bare, "TABLE styled"), "42883", "Config.Functions")
	dbtest.ExpectRows(t, bare, "4", "SELECT count(shown) FROM word")
}

func TestGoFunctionRegistration(t *testing.T) {
	named := func(name string) solidgo.Function {
		return solidgo.Func0(name, func(context.Context) (bool, error) { return true, nil })
	}
	for _, bad := range []struct {
		code      string
		functions []solidgo.Function
	}{
		{"22023", []solidgo.Function{{}}},
		{"22023", []solidgo.Function{named("")}},
		{"22023", []solidgo.Function{solidgo.Func0[bool]("hollow", nil)}},
		{"42723", []solidgo.Function{named("f"), named("F")}},
		{"42723", []solidgo.Function{named("upper")}},
		{"42723", []solidgo.Function{named("coalesce")}},
	} {
		_, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:", Functions: bad.functions})
		dbtest.ExpectCode(t, err, bad.code)
	}
}
