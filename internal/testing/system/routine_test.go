package system

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const divideProcedure = `CREATE PROCEDURE divide(n INT, by INT = 10, OUT quotient INT, INOUT rest INT = 0)
BEGIN
  quotient := n / by;
  rest := rest + n % by;
END`

func TestOutParameters(t *testing.T) {
	db := dbtest.Open(t, ":memory:", divideProcedure)
	for _, call := range []struct {
		text string
		args func(quotient, rest sql.Out) []any
	}{
		{"CALL divide(?, ?, ?, ?)", func(q, r sql.Out) []any { return []any{47, 10, q, r} }},
		{"CALL divide(rest => $1, quotient => $2, n => 47)", func(q, r sql.Out) []any { return []any{r, q} }},
		{"SELECT 1; EXEC divide @n, @quotient = @q OUTPUT, @rest = @r OUTPUT", func(q, r sql.Out) []any {
			return []any{sql.Named("r", r), sql.Named("q", q), sql.Named("n", "47")}
		}},
		{"BEGIN ATOMIC CALL divide(47, DEFAULT, :q, :r); END", func(q, r sql.Out) []any { return []any{sql.Named("q", q), sql.Named("r", r)} }},
	} {
		quotient, rest := -1, int16(100)
		dbtest.Exec(t, db, call.text, call.args(sql.Out{Dest: &quotient}, sql.Out{Dest: &rest, In: true})...)
		if quotient != 4 || rest != 107 {
			t.Errorf("%s: got %d and %d, want 4 and 107", call.text, quotient, rest)
		}
	}

	kept := 5
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL divide(1, 0, ?)", sql.Out{Dest: &kept}), "22012")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL divide(10, 1, ?); SELECT 1 / 0", sql.Out{Dest: &kept}), "22012")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL divide(?)", sql.Out{Dest: &kept}), "22023", "IN parameter")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT ?", sql.Out{Dest: &kept}), "22023", "parameter of a procedure")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL divide(1, 1, ?)", sql.Out{Dest: kept}), "22023", "pointer")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL divide(NULL, 1, ?)", sql.Out{Dest: &kept}), "42804", "NULL")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL divide(300, 1, ?)", sql.Out{Dest: new(int8)}), "42804", "out of range")
	if kept != 5 {
		t.Errorf("a failed call changed its argument to %d", kept)
	}
}

func TestOutParameterTypes(t *testing.T) {
	db := dbtest.Open(t, ":memory:", `CREATE PROCEDURE give(OUT a DECIMAL(4,2), OUT b DECIMAL(4,2), OUT c TEXT, OUT d INT, OUT e INT, OUT f DATE, OUT g INT)
		BEGIN a := 1.5; b := a; c := 'hi'; d := 7; f := '2024-02-29'; END`)
	var (
		exact   string
		rounded float32
		raw     []byte
		present *uint
		absent  = new(int)
		day     time.Time
		null    = sql.NullInt64{Valid: true}
	)
	var args []any
	for _, dest := range []any{&exact, &rounded, &raw, &present, &absent, &day, &null} {
		args = append(args, sql.Out{Dest: dest})
	}
	dbtest.Exec(t, db, "CALL give(?, ?, ?, ?, ?, ?, ?)", args...)
	got := fmt.Sprintf("%s %v %s %d %v %s %v", exact, rounded, raw, *present, absent, day.Format(time.DateOnly), null.Valid)
	if want := "1.50 1.5 hi 7 <nil> 2024-02-29 false"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// feedProcedure notes each row in a table before it returns it, and with a NULL limit never ends.
const feedProcedure = `CREATE TABLE fed (n INT);
CREATE PROCEDURE feed(last INT, OUT total INT) RETURNS (n INT)
BEGIN
  n := 0; total := 0;
  WHILE n IS DISTINCT FROM last LOOP
    n := n + 1; total := total + n;
    INSERT INTO fed VALUES (:n);
    RETURN ROW;
  END LOOP
END`

func startFeed(t *testing.T, ctx context.Context, q dbtest.Querier, last any, read int, total *int) *sql.Rows {
	t.Helper()
	rows, err := q.QueryContext(ctx, "CALL feed(?, ?)", last, sql.Out{Dest: total})
	must.Succeed(t, err)
	for range read {
		if !rows.Next() {
			t.Fatalf("the rows ended early: %v", rows.Err())
		}
	}
	return rows
}

func TestProcedureStreams(t *testing.T) {
	var total int
	t.Run("to its end", func(t *testing.T) {
		db := dbtest.Open(t, ":memory:", feedProcedure)
		dbtest.ExpectRows(t, db, "1, 2, 3", "CALL feed(3, ?)", sql.Out{Dest: &total})
		if total != 6 {
			t.Errorf("total is %d, want 6", total)
		}
	})
	t.Run("until closed", func(t *testing.T) {
		db := dbtest.Open(t, ":memory:", feedProcedure)
		rows := startFeed(t, t.Context(), db, nil, 4, &total)
		dbtest.ExpectRows(t, db, "0", "SELECT count(*) FROM fed")
		must.Succeed(t, rows.Close())
		dbtest.ExpectRows(t, db, "4", "SELECT count(*) FROM fed")
		if total != 10 {
			t.Errorf("total is %d, want 10", total)
		}
	})
	t.Run("until canceled", func(t *testing.T) {
		conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", feedProcedure))
		ctx, cancel := context.WithCancel(t.Context())
		rows := startFeed(t, ctx, conn, nil, 4, &total)
		cancel()
		rows.Close()
		dbtest.ExpectRows(t, conn, "0", "SELECT count(*) FROM fed")
	})
	t.Run("beside another statement", func(t *testing.T) {
		conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", feedProcedure))
		rows := startFeed(t, t.Context(), conn, 4, 1, &total)
		dbtest.ExpectRows(t, conn, "4 0", "SELECT count(*), proc_count() FROM fed")
		if rest, err := dbtest.PrintRows(rows); err != nil || rest != "2, 3, 4" {
			t.Errorf("the rest is %q, %v", rest, err)
		}
	})
}

func TestRoutinesEndWithTheirContext(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", `CREATE TABLE t (n INT); CREATE TABLE watched (n INT);
		CREATE PROCEDURE spin BEGIN INSERT INTO t VALUES (1); LOOP END LOOP END;
		CREATE PROCEDURE nap BEGIN INSERT INTO t VALUES (1); SLEEP(3600000); END;
		CREATE PROCEDURE stubborn BEGIN LOOP EXEC SQL CALL nap; END LOOP END;
		CREATE FUNCTION endless() RETURNS INT BEGIN WHILE TRUE LOOP END LOOP END;
		CREATE TRIGGER stall ON watched AFTER INSERT BEGIN EXEC SQL CALL spin; END`))
	for _, text := range []string{"CALL spin", "CALL nap", "CALL stubborn", "SELECT endless()", "INSERT INTO watched VALUES (1)"} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		_, err := conn.ExecContext(ctx, text)
		cancel()
		if dbtest.ExpectCode(t, err, "57014"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v is not the context's error", text, err)
		}
		dbtest.ExpectRows(t, conn, "0 0", "SELECT (SELECT count(*) FROM t), count(*) FROM watched")
	}
}

func TestRoutineErrorFields(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "-- lines count from CREATE\n\nCREATE PROCEDURE refuse\nBEGIN\nRETURN SQLERROR 'sold out';\nEND")
	got := dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL refuse"), "P0001")
	if got.Message != "sold out" || got.Where != `in procedure "refuse", line 3` || got.Line != 0 {
		t.Errorf("got %#v", got)
	}
}

// Connections share a routine's steps and plans while another replaces it.
func TestRoutinesOnManyConnections(t *testing.T) {
	const workers, calls = 4, 100
	const function = "CREATE OR REPLACE FUNCTION plus(a INT, b INT) RETURNS INT RETURN a + b"
	db := dbtest.Open(t, ":memory:", function, `CREATE TABLE total (n INT); INSERT INTO total VALUES (0); CREATE TABLE entry (n INT);
		CREATE TRIGGER sum_up ON entry AFTER INSERT BEGIN UPDATE total SET n = plus(n, new.n); END;
		CREATE PROCEDURE enter(n INT) BEGIN WHILE n > 0 LOOP INSERT INTO entry VALUES (:n); n := n - 1; END LOOP END`)
	var group sync.WaitGroup
	for worker := range workers + 1 {
		text := "CALL enter(3)"
		if worker == workers {
			text = function
		}
		group.Go(func() {
			for range calls {
				if err := dbtest.ExecError(db, text); err != nil {
					t.Error(err)
					return
				}
			}
		})
	}
	group.Wait()
	dbtest.ExpectRows(t, db, fmt.Sprint(workers*calls*6), "SELECT n FROM total")
}

func TestStepsOverVariablesDoNotAllocate(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", countProcedure))
	const rounds = 10_000
	if allocations := testing.AllocsPerRun(5, func() { dbtest.Exec(t, conn, "CALL count_to(?)", rounds) }); allocations > rounds/20 {
		t.Errorf("%d rounds made %v allocations", rounds, allocations)
	}
}

const countProcedure = "CREATE PROCEDURE count_to(n INT) BEGIN DECLARE i INT := 0; WHILE i < n LOOP i := i + 1; END LOOP END"

func BenchmarkProcedureLoop(b *testing.B) {
	db := dbtest.Open(b, ":memory:", countProcedure)
	b.ResetTimer()
	dbtest.Exec(b, db, "CALL count_to(?)", b.N)
}

// BenchmarkInsertLoop stores the same 100,000 rows in one transaction, by turns from a
// procedure and from Go, and reports the median of Go's time over the procedure's.
func BenchmarkInsertLoop(b *testing.B) {
	const rows = 100_000
	db := dbtest.Open(b, ":memory:", `CREATE TABLE item (id INT PRIMARY KEY, weight INT, label TEXT);
		CREATE PROCEDURE fill(n INT)
		BEGIN
		  DECLARE i INT := 0;
		  WHILE i < n LOOP
		    INSERT INTO item VALUES (i, i % 97, 'crate');
		    i := i + 1;
		  END LOOP
		END`)
	fromProcedure := func() { dbtest.Exec(b, db, "CALL fill(?)", rows) }
	fromGo := func() {
		tx, err := db.Begin()
		must.Succeed(b, err)
		insert, err := tx.Prepare("INSERT INTO item VALUES (?, ?, 'crate')")
		for i := 0; i < rows && err == nil; i++ {
			_, err = insert.Exec(i, i%97)
		}
		must.Succeed(b, errors.Join(err, tx.Commit()))
	}
	seconds := func(fill func()) float64 {
		start := time.Now()
		fill()
		took := time.Since(start)
		dbtest.ExpectRows(b, db, fmt.Sprint(rows), "SELECT count(*) FROM item")
		dbtest.Exec(b, db, "TRUNCATE item")
		return took.Seconds()
	}
	var ratios []float64
	for b.Loop() {
		ratios = append(ratios, seconds(fromGo)/seconds(fromProcedure))
	}
	slices.Sort(ratios)
	b.ReportMetric(ratios[len(ratios)/2], "go/procedure")
}
