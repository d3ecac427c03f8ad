package system

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func allocatedBytes(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

func TestListsGrowLinearly(t *testing.T) {
	const factor, slack = 8, 2
	length := 4000
	if *fullSize {
		length = 100_000
	}
	for name, text := range map[string]func(int) string{
		"OR":            listed("SELECT 1 FROM t WHERE @", "a = #", " OR "),
		"OR of ANDs":    listed("SELECT 1 FROM t WHERE @", "a = # AND b = #", " OR "),
		"OR in a join":  listed("SELECT 1 FROM t, t u WHERE @", "t.a = # AND u.b = #", " OR "),
		"AND":           listed("SELECT 1 FROM t WHERE @", "a > -#", " AND "),
		"AND in a join": listed("SELECT 1 FROM t, t u WHERE @", "t.a + # = u.b + #", " AND "),
		"AND of EXISTS": listed("SELECT 1 FROM t WHERE @", "EXISTS (SELECT 1 FROM t u WHERE u.a = t.a AND b > -#)", " AND "),
		"IN":            listed("SELECT 1 FROM t WHERE a IN (@)", "#", ","),
		"IN of rows":    listed("SELECT 1 FROM t WHERE (a, b) IN (@)", "(#, #)", ","),
		"VALUES":        listed("INSERT INTO t VALUES @", "(-#, #, 'x')", ","),
		"UNION":         listed("@", "SELECT #", " UNION "),
		"UNION ALL":     listed("SELECT * FROM (@) x WHERE b > 0 ORDER BY b", "SELECT b FROM t WHERE a = #", " UNION ALL "),
		"CASE":          listed("SELECT CASE @ END FROM t", "WHEN a = # THEN #", " "),
	} {
		t.Run(name, func(t *testing.T) {
			cost := func(n int) float64 {
				db, statement := dbtest.Open(t, ":memory:", smallTable), text(n)
				return allocatedBytes(func() { must.Succeed(t, drain(t.Context(), db, statement)) })
			}
			if ratio := cost(length) / cost(length/factor); ratio > factor*slack {
				t.Errorf("%d times the length allocates %.1f times the memory", factor, ratio)
			}
		})
	}
}

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	polls atomic.Int64
}

func (c *countdown) Err() error {
	if c.polls.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// The statement has no rows, so only its planning can notice.
func TestPlanningEndsWithItsContext(t *testing.T) {
	query := "SELECT 1 FROM t WHERE false AND " + series(1000, "a > #", " AND ")
	for name, c := range map[string]struct {
		setting string
		polls   int64
	}{"binder": {"off", 20}, "optimizer": {"on", 500}} {
		for _, prefix := range []string{"", "EXPLAIN ", "CREATE TABLE u AS "} {
			conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", smallTable))
			dbtest.Exec(t, conn, "SET optimizer = "+c.setting)
			ctx := &countdown{Context: context.Background()}
			ctx.polls.Store(c.polls)
			if err := drain(ctx, conn, prefix+query); !errors.Is(err, context.Canceled) {
				t.Errorf("%s: %sgot %v", name, prefix, err)
			}
			dbtest.Exec(t, conn, prefix+query)
		}
	}
}

// Left alone, each of these would run for minutes or for ever.
func TestWorkEndsWithItsContext(t *testing.T) {
	for _, text := range []string{
		"WITH RECURSIVE r (i) AS (SELECT 1 UNION ALL SELECT i FROM r) SELECT count(*) FROM r",
		"CREATE PROCEDURE p BEGIN WHILE 1 = 1 LOOP END LOOP END; CALL p",
		"SELECT count(*) FROM " + series(60, "t t#", ","),
		"SELECT repeat('a', 2000000) LIKE '%' || repeat('a_', 50000) || 'b%'",
		"SELECT repeat('a', 2000000) ~ (repeat('a?', 5000) || '[bc]')",
		"SELECT repeat('a', 60000) ~ (repeat('[ab]{0,250}', 200) || '[bc]')", // while constants are folded
		"SELECT regexp_replace(repeat('a', 300000), 'a*b|a', '', 'g')",
		"SELECT ('[' || repeat('[1],', 50000) || '[2]]')::jsonb @> ('[' || repeat('[2],', 50000) || '[2]]')::jsonb",
	} {
		db := dbtest.Open(t, ":memory:", smallTable)
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if err := drain(ctx, db, text); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%.80s: got %v", text, err)
		}
		cancel()
	}
}

// A search that backtracks, or scans a list for each character, would not finish these.
func TestHardPatterns(t *testing.T) {
	db := dbtest.Open(t, ":memory:")
	dbtest.ExpectRows(t, db, "false", "SELECT repeat('a', 100000) LIKE repeat('%a', 1000) || '%b%'")
	dbtest.ExpectRows(t, db, "false", "SELECT repeat('a', 1000) SIMILAR TO repeat('(a*)*', 50) || 'b'")
	dbtest.ExpectRows(t, db, "true b", "SELECT s ~ p, regexp_substr(s, p) FROM (VALUES (repeat('c', 20000) || 'b', 'b|' || repeat('a', 5000))) v (s, p)")
	list := strings.Repeat("è", 500_000) + "éa"
	dbtest.ExpectRows(t, db, "x yx", "SELECT btrim(repeat('é', 500000) || 'xa', $1), translate(repeat('é', 500000) || 'èx', $1, 'y')", list)
}

func TestRollbackOfManyChangesToOneRow(t *testing.T) {
	db := newScriptDatabase(t)
	conn, _, err := db.Connect("")
	must.Succeed(t, err)
	defer conn.Close()
	dbtest.Exec(t, conn, smallTable+`; CREATE PROCEDURE churn(n INT, keys INT) BEGIN
		WHILE n > 0 LOOP UPDATE t SET b = n % keys WHERE a = 1; n := n - 1; END LOOP END`)
	for _, keys := range []int{50, 1 << 30} {
		dbtest.Exec(t, conn, "BEGIN; CALL churn(40, 20); SAVEPOINT s; CALL churn(20000, ?); DELETE FROM t; ROLLBACK TO s", keys)
		dbtest.ExpectRows(t, conn, "1", "SELECT a FROM t WHERE b = 1")
		dbtest.Exec(t, conn, "ROLLBACK")
		must.Succeed(t, dbtest.Check(db.connector))
	}
}

// Each level is read along two paths, so a walk that does not remember where it has been never ends.
func TestDiamondsOfMaterializedViews(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:"))
	dbtest.Exec(t, conn, `CREATE USER ann PASSWORD 'p'; GRANT CREATE ON SCHEMA public TO ann; SET ROLE ann; CREATE TABLE a0 (n INT); CREATE TABLE b0 (n INT);`+
		series(40, `CREATE MATERIALIZED VIEW a# AS TABLE a^ UNION TABLE b^; CREATE MATERIALIZED VIEW b# AS TABLE a^ UNION TABLE b^`, ";"))
	dbtest.Exec(t, conn, "INSERT INTO a0 VALUES (7)")
	dbtest.ExpectRows(t, conn, "7", "TABLE b40")
}

func TestLongCascades(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10)) // too little for any recursion along the chain
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t0 (a INT PRIMARY KEY); INSERT INTO t0 VALUES (1)",
		series(1000, "CREATE TABLE t# (a INT PRIMARY KEY REFERENCES t^ ON UPDATE CASCADE); INSERT INTO t# VALUES (1)", ";"),
		"CREATE TABLE list (a INT PRIMARY KEY, before INT REFERENCES list ON DELETE CASCADE)",
		"INSERT INTO list SELECT i, nullif(i - 1, 0) FROM generate_series(1, 10000) g (i)")
	dbtest.Exec(t, db, "UPDATE t0 SET a = 2; DELETE FROM list WHERE a = 1")
	dbtest.ExpectRows(t, db, "2 0", "SELECT a, (SELECT count(*) FROM list) FROM t1000")
}
