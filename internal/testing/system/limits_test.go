package system

import (
	"flag"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

var fullSize = flag.Bool("limits.full", false, "also test the limits that take gigabytes or many seconds to reach")

const smallTable = `CREATE TABLE t (a INT PRIMARY KEY, b INT, s TEXT); CREATE INDEX ON t (b); INSERT INTO t VALUES (1, 1, 'a'), (2, 2, 'b')`

// series joins n copies of a text, in which # counts from 1 and ^ from 0.
func series(n int, text, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(strings.ReplaceAll(text, "#", strconv.Itoa(i+1)), "^", strconv.Itoa(i))
	}
	return strings.Join(parts, separator)
}

// nest puts a text inside n copies of a frame, in the place of its @.
func nest(n int, frame, inside string) string {
	before, after, _ := strings.Cut(frame, "@")
	return strings.Repeat(before, n) + inside + strings.Repeat(after, n)
}

// withSmallStack makes the test crash at an eighth of the stack at which a program would.
func withSmallStack(t *testing.T) {
	before := debug.SetMaxStack(128 << 20)
	t.Cleanup(func() { debug.SetMaxStack(before) })
}

// limit is a statement that grows with n. It must work at holds, and fail at refused.
type limit struct {
	holds, refused int
	code, words    string
	text           func(n int) string
}

// listed puts a series in the place of the frame's @, and its length in that of any #.
func listed(frame, item, separator string) func(int) string {
	return func(n int) string { return strings.Replace(sized(frame)(n), "@", series(n, item, separator), 1) }
}

func sized(text string) func(int) string {
	return func(n int) string { return strings.ReplaceAll(text, "#", strconv.Itoa(n)) }
}

func testLimits(t *testing.T, limits map[string]limit) {
	withSmallStack(t)
	for name, l := range limits {
		t.Run(name, func(t *testing.T) {
			must.Succeed(t, drain(t.Context(), dbtest.Open(t, ":memory:", smallTable), l.text(l.holds)))
			db := dbtest.Open(t, ":memory:", smallTable)
			dbtest.ExpectCode(t, drain(t.Context(), db, l.text(l.refused)), l.code, l.words)
			dbtest.ExpectRows(t, db, "2", "SELECT count(*) FROM t")
		})
	}
}

func TestLimits(t *testing.T) {
	testLimits(t, map[string]limit{
		"table columns":      {1600, 1601, "54011", "1600", listed("CREATE TABLE w (@); INSERT INTO w DEFAULT VALUES; TABLE w", "c# INT DEFAULT #", ",")},
		"query columns":      {4096, 4097, "54011", "4096", listed("SELECT @ FROM t", "a + #", ",")},
		"joined tables":      {100, 1000, "54001", "1000", listed("SELECT 1 FROM t t0 @", "JOIN t t# ON t#.a = t^.b", " ")},
		"full joins":         {100, 1000, "54001", "1000", listed("SELECT a FROM t @", "FULL JOIN t t# USING (a)", " ")},
		"listed tables":      {1000, 1001, "54001", "1000", listed("SELECT 1 FROM @ LIMIT 1", "t t#", ",")},
		"operators":          {4900, 5001, "54001", "5000", listed("SELECT @ FROM t", "a", " + ")},
		"EXCEPT chain":       {1000, 5002, "54001", "5000", listed("@", "SELECT #", " EXCEPT ")},
		"CUBE":               {12, 40, "54001", "4096", listed("SELECT 1 FROM t GROUP BY CUBE (@)", "b + #", ",")},
		"index columns":      {64, 65, "54011", "64", listed("CREATE INDEX ON t (@)", "(b + #)", ",")},
		"index key":          {2000, 2100, "54000", "2039", sized("CREATE INDEX ON t (s); UPDATE t SET s = repeat('x', #)")},
		"CTE chain":          {300, 2000, "54001", "2000", listed("WITH c0 AS (SELECT a FROM t), @ TABLE c#", "c# AS (SELECT a FROM c^)", ",")},
		"doubling CTEs":      {5, 60, "54001", "250000", listed("WITH c0 AS (SELECT a FROM t), @ TABLE c#", "c# AS NOT MATERIALIZED (SELECT a FROM c^ x JOIN c^ y USING (a))", ",")},
		"deep CTEs":          {4, 6, "54001", "20000", listed("WITH c0 AS (SELECT 1 AS a), @ TABLE c#", "c# AS (SELECT (TABLE c^)"+strings.Repeat(" + 1", 4000)+" AS a)", ",")},
		"views on views":     {100, 258, "54001", "256", listed("CREATE VIEW v0 AS TABLE t; @; UPDATE v# SET b = 0; DROP VIEW v0 CASCADE", "CREATE VIEW v# AS TABLE v^", ";")},
		"doubling views":     {5, 60, "54001", "250000", listed("CREATE VIEW v0 AS SELECT a FROM t; @; TABLE v#", "CREATE VIEW v# AS SELECT a FROM v^ x JOIN v^ y USING (a)", ";")},
		"domains on domains": {255, 256, "54001", "256", listed("CREATE DOMAIN d0 INT; @; ALTER DOMAIN d0 SET NOT NULL; SELECT 1::d#; DROP DOMAIN d0 CASCADE", "CREATE DOMAIN d# d^", ";")},
		"materialized views": {100, 256, "54001", "256", listed("CREATE MATERIALIZED VIEW v0 AS TABLE t; @; UPDATE t SET b = 0; DROP MATERIALIZED VIEW v0 CASCADE", "CREATE MATERIALIZED VIEW v# AS TABLE v^", ";")},
		"locked views": {1, 3, "54001", "256", func(n int) string {
			create, _, _ := strings.Cut(linkedChains(n), "DROP")
			return create + "BEGIN; LOCK TABLE v0_0 IN SHARE MODE; COMMIT"
		}},
		"nested calls":    {15, 1000, "54001", "16", sized("CREATE FUNCTION f(n INT) RETURNS INT RETURN CASE WHEN n = 0 THEN 0 ELSE f(n - 1)" + strings.Repeat(" + 1", 4000) + " END; SELECT f(#)")},
		"nested triggers": {10, 1000, "54001", "16", sized("CREATE TRIGGER g ON t AFTER UPDATE BEGIN UPDATE t SET b = b + 1 WHERE a = 1 AND b < #; END; UPDATE t SET b = 1 WHERE a = 1")},
		"JSON depth":      {1000, 1_000_000, "54001", "1000", sized("SELECT (repeat('[', #) || repeat(']', #))::jsonb")},
		"JSON built up":   {100, 1100, "54001", "1000", sized("WITH RECURSIVE r (n, j) AS (SELECT 0, '1'::jsonb UNION ALL SELECT n + 1, jsonb_build_array(j) FROM r WHERE n < #) SELECT j FROM r ORDER BY j")},
		"JSON exponents":  {100, 1_000_000, "54000", "digits", sized("SELECT ('[' || repeat('1e999,', # / 10) || '1]')::jsonb")},
		"REPEAT":          {1 << 20, 1<<29 + 1, "54000", "1 GiB", sized("SELECT repeat('xy', #)")},
		"LPAD":            {1 << 20, 1<<30 + 1, "54000", "1 GiB", sized("SELECT lpad('x', #)")},
		"REPLACE":         {1000, 100_000, "54000", "1 GiB", sized("SELECT replace(repeat('x', #), 'x', repeat('y', #))")},
		"digits":          {1000, 1_000_000, "22003", "1000", sized("SELECT repeat('9', #)::numeric")},
		"powers":          {900, 1_000_000_000, "22003", "overflow", sized("SELECT power(10::numeric, #), exp(#::numeric)")},
		"regexp length":   {10_000, 2_000_000, "54000", "1048576", sized("SELECT 'a' ~ repeat('.', #)")},
		"regexp groups":   {500, 50_000, "54001", "too complex", sized("SELECT regexp_match('aaa', repeat('(a?)', #))")},
		"LIKE wildcards":  {10_000, 1<<20 + 9, "54000", "1048576", sized("SELECT 'a' LIKE repeat('a_', #)")},
	})
}

func TestFullSizeLimits(t *testing.T) {
	if !*fullSize {
		t.Skip("run with -limits.full")
	}
	const rows = " FROM generate_series(1, #) g (i)"
	testLimits(t, map[string]limit{
		"value":           {1 << 30, 1<<30 + 1, "54000", "1 GiB", sized("CREATE TABLE v AS SELECT repeat('x', #) AS x; SELECT octet_length(x) FROM v")},
		"concatenation":   {1 << 20, 1<<29 + 1, "54000", "1 GiB", sized("SELECT repeat(s, #) || repeat(s, #) FROM t")},
		"aggregate":       {10, 1 << 30, "53200", "string_agg", sized("SELECT string_agg(repeat('x', 1000000), ',')" + rows)},
		"recursive rows":  {10, 1 << 30, "53200", "recursive UNION", sized("WITH RECURSIVE r (i, s) AS (SELECT 1, '' UNION SELECT i + 1, repeat('x', 100000) || i FROM r WHERE i < #) SELECT count(*) FROM r")},
		"undo":            {10, 1 << 30, "53200", "undo", sized("CREATE PROCEDURE p BEGIN DECLARE n INT; n := 0; WHILE n < # LOOP n := n + 1; UPDATE t SET s = repeat('x', 1000000) || n; END LOOP END; CALL p")},
		"JSON values":     {1 << 20, 1 << 24, "54000", "8388608", sized("SELECT ('[' || repeat('1,', #) || '1]')::jsonb")},
		"constraints":     {1000, 4097, "54000", "4096", listed("CREATE TABLE c (a INT, @)", "CONSTRAINT c# CHECK (a <> #)", ",")},
		"grouping keys":   {500, 4097, "54011", "4096", listed("SELECT 1 FROM t GROUP BY @", "b + #", ",")},
		"array":           {1 << 20, 1 << 24, "54000", "16777216", sized("SELECT 1 = ANY (('{' || repeat('1,', #) || '1}')::int[])")},
		"memory database": {10, 1 << 30, "53200", "2048 MB", sized("CREATE TABLE v AS SELECT repeat('x', 1000000)" + rows)},
		"DROP CASCADE":    {99, 101, "54001", "10000", linkedChains},
		"size":            {100, 10_000, "54001", "10000000", listed("CREATE TABLE w ("+series(1600, "c# INT", ",")+"); @", "SELECT 1 FROM w", " UNION ALL ")},
		"tokens":          {1_000_000, 5_000_000, "54000", "tokens", listed("SELECT 1 FROM t WHERE a IN (@)", "0", ",")},
	})
}

// linkedChains drops a chain of 100 × n views. None so long can be read, but replacing views can make one.
func linkedChains(n int) string {
	chain := "CREATE VIEW v#_0 AS SELECT 1 AS a;" + strings.ReplaceAll(series(99, "CREATE VIEW v@_# AS TABLE v@_^", ";"), "@", "#")
	return series(n, chain, ";") + "; CREATE VIEW v0_0 AS SELECT 1 AS a;" +
		series(n, "CREATE OR REPLACE VIEW v^_0 AS TABLE v#_99", ";") + sized("; DROP VIEW v#_0 CASCADE")(n)
}

// A substring shares the bytes of its source, so these rows are large only by the count.
func TestValuesOfOneRow(t *testing.T) {
	db, large := dbtest.Open(t, ":memory:"), strings.Repeat("x", 4<<20)
	must.Succeed(t, drain(t.Context(), db, "SELECT "+nest(280, "ltrim(@)", "$1")+", "+series(400, "ltrim($1)", ","), large))
	tooWide := "SELECT " + series(600, "ltrim($1)", ",")
	dbtest.ExpectCode(t, drain(t.Context(), db, tooWide, large), "53200", "2 GiB")
	must.Succeed(t, drain(t.Context(), db, tooWide, large[:1<<20]))
}

func TestMillionParameters(t *testing.T) {
	count := 100_000
	if *fullSize {
		count = 1_000_000
	}
	db, args := dbtest.Open(t, ":memory:", smallTable), make([]any, count)
	for i := range args {
		args[i] = count + 1 - i
	}
	dbtest.ExpectRows(t, db, "2", "SELECT a FROM t WHERE a IN ("+series(count, "?", ",")+")", args...)
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT $4194305"), "54000", "4194304")
}

// Most of these read their operand more than once, so a copy in place of a shared value would never end.
func TestNesting(t *testing.T) {
	limits := map[string]limit{}
	add := func(statement, inside string, frames ...string) {
		for _, frame := range frames {
			limits[strings.Replace(statement, "@", frame, 1)] = limit{200, 2000, "54001", "nested", func(n int) string {
				return strings.Replace(statement, "@", nest(n, frame, inside), 1)
			}}
		}
	}
	add("SELECT @ FROM t", "a", "(@)", "-(@)", "abs(@)", "CAST(@ AS BIGINT)", "nullif(@, 0)", "coalesce(@, 0)", "greatest(@, b)",
		"CASE @ WHEN 1 THEN 1 WHEN 2 THEN 2 END", "CASE WHEN a = 1 THEN @ END", "(SELECT @)", "CASE (SELECT @) WHEN 1 THEN 1 WHEN 2 THEN 2 END")
	add("SELECT @", "1", "(SELECT @ AS x FROM t GROUP BY x ORDER BY x LIMIT 1)", "(SELECT DISTINCT @ FROM t ORDER BY 1)", "(SELECT max(@) FROM t)")
	add("SELECT 1 FROM t WHERE @", "a = 1", "((@) BETWEEN false AND true)", "(true BETWEEN SYMMETRIC (@) AND true)", "((@) IN (true, a = 2))",
		"((@, 1) < (true, 2))", "((@, 1) IN ((true, 2), (false, a)))", "NOT (a = 1 AND @)", "a IN (SELECT a FROM t WHERE @)",
		"a NOT IN (SELECT b FROM t WHERE @)", "EXISTS (SELECT 1 FROM t x WHERE x.a = t.a AND @)")
	add("@", "SELECT a, b FROM t", "SELECT a + a - a AS a, b FROM (@) x WHERE a > 0", "SELECT a, max(b) AS b FROM (@) x GROUP BY a",
		"SELECT * FROM (@) x ORDER BY a LIMIT 5", "SELECT x.a, t.b FROM t LEFT JOIN (@) x ON t.a = x.a", "SELECT a, b FROM t UNION (@)",
		"WITH c AS (@) SELECT x.* FROM c x JOIN c y USING (a)", "WITH RECURSIVE r AS ((@) UNION SELECT a, b FROM r) TABLE r")
	add("CREATE PROCEDURE p BEGIN @ END; CALL p", "RETURN;", "IF 1 = 1 THEN @ END IF ", "WHILE 1 = 1 LOOP @ END LOOP ")
	testLimits(t, limits)
}
