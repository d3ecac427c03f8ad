package pgwire_test

import (
	"slices"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/testing/must"
)

func pipeline(parts ...[]frontend) []frontend { return append(slices.Concat(parts...), sync) }

func TestSimpleQuery(t *testing.T) {
	c := likePostgres(t)
	c.expect("EmptyQueryResponse, ready I", query(" ; -- nothing"))
	c.expect("CREATE TABLE, INSERT 0 2, gives a:23 b:1043(9), [1 x], [2 ], SELECT 2, ready I",
		query("CREATE TABLE t (a int PRIMARY KEY, b varchar(5)); INSERT INTO t VALUES (1, 'x'), (2, NULL); SELECT * FROM t ORDER BY a"))
	c.expect("INSERT 0 1, ERROR 23505, ready I", query("INSERT INTO t VALUES (3); INSERT INTO t VALUES (1); INSERT INTO t VALUES (4)"))
	c.expect("INSERT 0 1, COMMIT, INSERT 0 1, ERROR 23505, ready I", query("INSERT INTO t VALUES (5); COMMIT; INSERT INTO t VALUES (6); INSERT INTO t VALUES (1)"))
	c.expect("ERROR 42601, ready I", query("INSERT INTO t VALUES (7); SELEC 1"))
	c.expect("ERROR 42P02, ready I", query("SELECT $1"))
	c.expect("DELETE 1, BEGIN, ready T", query("DELETE FROM t WHERE a = 1; BEGIN"))
	c.expect("ERROR 42601, ready E", query("SELEC 1"))
	c.expect("ERROR 25P02, ready E", query("SELECT 1"))
	c.expect("ROLLBACK, ready I", query("COMMIT"))
	c.expect("gives a:23, [1], [2], [5], SELECT 3, ready I", query("SELECT a FROM t ORDER BY a"))
	c.expect("gives t:16 b:17, [t \\x01], SELECT 1, ready I", query(`SELECT true AS t, '\x01'::bytea AS b`))
}

func TestReturnedRowsComeBeforeADeferredFailure(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, INSERT 0 2, ready I", query("CREATE TABLE t (a int UNIQUE DEFERRABLE INITIALLY DEFERRED); INSERT INTO t VALUES (1), (2)"))
	c.expect("gives a:23, [1], ERROR 23505, ready I", query("INSERT INTO t VALUES (1) RETURNING a"))
	c.expect("gives a:23, [2], ERROR 23505, ready I", query("UPDATE t SET a = 2 WHERE a = 1 RETURNING a"))
	c.expect("gives a:23, [1], DELETE 1, ready I", query("DELETE FROM t WHERE a = 1 RETURNING a"))
	c.expect("BEGIN, ROLLBACK, gives a:23, [2], SELECT 1, ready I", query("BEGIN; ROLLBACK; TABLE t"))
}

func TestAVoidParameterIsNoArgument(t *testing.T) {
	const void, text = 2278, 25
	c := likePostgres(t)
	c.expect("parsed, takes [2278 25], gives result:25, bound, [A], SELECT 1, ready I",
		parse("", "SELECT * FROM upper($1, $2) AS result", void, text), describe('S', ""), bind("", "", "null", "a"), execute("", 0), sync)
}

func TestCommandTags(t *testing.T) {
	c := likePostgres(t)
	for _, s := range []struct{ sql, want string }{
		{"CREATE TEMP TABLE t (a int)", "CREATE TABLE, ready I"},
		{"CREATE UNIQUE INDEX i ON t (a)", "CREATE INDEX, ready I"},
		{"CREATE TABLE u AS SELECT 1 AS a UNION SELECT 2", "SELECT 2, ready I"},
		{"CREATE TABLE w AS TABLE u WITH NO DATA", "CREATE TABLE AS, ready I"},
		{"/* first */ create or replace view v AS TABLE u", "CREATE VIEW, ready I"},
		{"CREATE MATERIALIZED VIEW m AS TABLE u", "SELECT 2, ready I"},
		{"REFRESH MATERIALIZED VIEW m; DROP MATERIALIZED VIEW m", "REFRESH MATERIALIZED VIEW, DROP MATERIALIZED VIEW, ready I"},
		{"UPDATE u SET a = a + 1; WITH x AS (SELECT 1) DELETE FROM u WHERE a = 3", "UPDATE 2, DELETE 1, ready I"},
		{"MERGE INTO t USING u ON t.a = u.a WHEN NOT MATCHED THEN INSERT VALUES (u.a)", "MERGE 1, ready I"},
		{"INSERT INTO t VALUES (9) RETURNING a", "gives a:23, [9], INSERT 0 1, ready I"},
		{"START TRANSACTION; SAVEPOINT s; LOCK u; ROLLBACK TO s; RELEASE s", "START TRANSACTION, SAVEPOINT, LOCK TABLE, ROLLBACK, RELEASE, ready T"},
		{"SET CONSTRAINTS ALL DEFERRED; CREATE USER tagged; GRANT SELECT ON u TO tagged; ABORT", "SET CONSTRAINTS, CREATE ROLE, GRANT, ROLLBACK, ready I"},
		{"BEGIN; TRUNCATE t; ALTER TABLE t ADD b int; COMMENT ON TABLE t IS 'x'; END", "BEGIN, TRUNCATE TABLE, ALTER TABLE, COMMENT, COMMIT, ready I"},
		{"SET work_mem = '1MB'; SHOW work_mem; RESET work_mem; ANALYZE u", "SET, gives work_mem:25, [1MB], SHOW, RESET, ANALYZE, ready I"},
		{"VACUUM u", "VACUUM, ready I"},
		{"DISCARD ALL", "DISCARD ALL, ready I"},
	} {
		c.expect(s.want, query(s.sql))
	}
}

func TestDescribeComesBeforeAnyValue(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE DOMAIN, CREATE TABLE, ready I", query("CREATE DOMAIN d AS numeric(5,2); CREATE TABLE t (a int, b varchar(5), c timestamptz, d d)"))
	for _, s := range []struct {
		sql      string
		declared []uint32
		want     string
	}{
		{"SELECT b, d FROM t WHERE a = $1 AND c < $2 LIMIT $3", nil, "parsed, takes [23 1184 20], gives b:1043(9) d:1700(327686)"},
		{"INSERT INTO t (a, b) VALUES ($1, $2)", nil, "parsed, takes [23 1043], NoData"},
		{"SELECT $1 AS x, a FROM t WHERE a = ANY ($2)", nil, "parsed, takes [25 1007], gives x:25 a:23"},
		{"SELECT $1 + a AS x, $2 AS y FROM t", []uint32{701, 705}, "parsed, takes [701 25], gives x:701 y:25"},
		{"SELECT $2::int AS x", []uint32{16, 0, 20}, "parsed, takes [16 23 20], gives x:23"},
		{"EXPLAIN SELECT b FROM t WHERE a = $1", nil, "parsed, takes [23], gives QUERY PLAN:25"},
		{"SHOW work_mem", nil, "parsed, takes [], gives work_mem:25"},
		{"", nil, "parsed, takes [], NoData"},
		{"SELECT $2::int", nil, "ERROR 42P18"},
		{"SELECT nothing FROM t", nil, "ERROR 42703"},
		{"SELECT 1; SELECT 2", nil, "ERROR 42601"},
		{"SELECT 1 FROM t WHERE a = $1", []uint32{25}, "ERROR 42883"},
	} {
		c.expect(s.want+", ready I", parse("", s.sql, s.declared...), describe('S', ""), sync)
	}
}

func TestStatementsAndPortalsHaveNames(t *testing.T) {
	c := likePostgres(t)
	c.expect("parsed, ERROR 42P05, ready I", parse("s", "SELECT $1::int AS a"), parse("s", "SELECT 2"), sync)
	c.expect("bound, gives a:23, [7], SELECT 1, SELECT 0, ready I", bind("p", "s", "7"), describe('P', "p"), execute("p", 0), execute("p", 0), sync)
	c.expect("ERROR 34000, ready I", execute("p", 0), sync)
	c.expect("bound, ERROR 42P03, ready I", bind("p", "s", "7"), bind("p", "s", "8"), sync)
	c.expect("ERROR 08P01, ready I", bind("", "s"), execute("", 0), sync)
	c.expect("ERROR 22P02, ready I", bind("", "s", "seven"), execute("", 0), sync)
	c.expect("ERROR 22P03, ready I", &pgproto3.Bind{PreparedStatement: "s", ParameterFormatCodes: []int16{1}, Parameters: [][]byte{{0, 0, 0, 0, 1}}}, sync)
	c.expect("ERROR 22023, ready I", &pgproto3.Bind{PreparedStatement: "s", ParameterFormatCodes: []int16{2}, Parameters: [][]byte{{1}}}, sync)
	c.expect("dropped, dropped, ERROR 26000, ready I", &pgproto3.Close{ObjectType: 'S', Name: "s"}, &pgproto3.Close{ObjectType: 'P', Name: "never"}, bind("", "s", "7"), sync)
	c.expect("parsed, bound, EmptyQueryResponse, ready I", pipeline(unnamed(""))...)
	c.expect("parsed, bound, SET, ERROR 55000, ready I", pipeline(unnamed("SET work_mem = '1MB'"), []frontend{execute("", 0)})...)
	c.expect("ERROR 22021, ready I", parse("", "SELECT '\xff'"), sync)
	c.expect("parsed, ERROR 22021, ready I", pipeline(unnamed("SELECT $1::text", "a\x00"))...)
	c.expect("parsed, ready I, DISCARD ALL, ready I, ERROR 26000, ready I", parse("s", "SELECT 1"), sync, query("DISCARD ALL"), bind("", "s"), sync)
}

func TestPipelineIsOneTransactionUpToSync(t *testing.T) {
	c := likePostgres(t)
	insert := func(n string) []frontend { return unnamed("INSERT INTO t VALUES ($1)", n) }
	const inserted = "parsed, bound, INSERT 0 1, "
	c.expect("CREATE TABLE, ready I", query("CREATE TABLE t (a int PRIMARY KEY, b int REFERENCES t DEFERRABLE INITIALLY DEFERRED)"))
	c.expect(inserted+inserted+"ready I", pipeline(insert("1"), insert("2"))...)
	c.expect(inserted+"parsed, bound, ERROR 23505, ready I, "+inserted+"ready I", slices.Concat(pipeline(insert("3"), insert("1"), insert("4")), pipeline(insert("5")))...)
	c.expect(inserted+"ERROR 42601, ready I", pipeline(insert("6"), unnamed("SELEC"))...)
	c.expect(inserted+inserted+"ERROR 23503, ready I", pipeline(insert("7"), unnamed("INSERT INTO t VALUES (8, 99)"))...)
	c.expect(inserted+"parsed, bound, BEGIN, ready T", pipeline(insert("9"), unnamed("BEGIN"))...)
	c.expect("parsed, bound, ERROR 23505, ready E", pipeline(insert("1"))...)
	c.expect("ERROR 25P02, ready E", pipeline(insert("10"))...)
	c.expect("parsed, bound, ROLLBACK, "+inserted+"ready I", pipeline(unnamed("ROLLBACK"), insert("11"))...)
	c.expect("parsed, bound, VACUUM, "+inserted+"ready I", pipeline(unnamed("VACUUM t"), insert("12"))...)
	c.expect(inserted+"parsed, bound, ERROR 25001, ready I", pipeline(insert("13"), unnamed("VACUUM t"))...)
	c.expect("gives a:23, [1], [2], [5], [11], [12], SELECT 5, ready I", query("SELECT a FROM t ORDER BY a"))
}

func TestFlushSendsWithoutCommitting(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, ready I", query("CREATE TABLE t (a int)"))
	c.send(append(unnamed("INSERT INTO t VALUES (1)"), flush)...)
	for _, want := range []string{"parsed", "bound", "INSERT 0 1"} {
		m, err := c.Receive()
		if must.Succeed(t, err); summary(m) != want {
			t.Fatalf("got %s, want %s", summary(m), want)
		}
	}
	c.expect("ERROR 42703, ready I", pipeline(unnamed("SELECT b"))...)
	c.expect("gives a:23, SELECT 0, ready I", query("TABLE t"))
}

func TestPortalsSuspend(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, INSERT 0 3, BEGIN, ready T", query("CREATE TABLE t (a int); INSERT INTO t VALUES (1), (2), (3); BEGIN"))
	c.expect("parsed, bound, bound, [1], [2], suspended, [1], suspended, ready T",
		parse("s", "SELECT a FROM t ORDER BY a"), bind("p", "s"), bind("q", "s"), execute("p", 2), execute("q", 1), sync)
	c.expect("DELETE 1, ready T", query("DELETE FROM t WHERE a = 3"))
	c.expect("[3], SELECT 1, [2], [3], suspended, SELECT 0, ready T", execute("p", 2), execute("q", 2), execute("q", 2), sync)
	c.expect("bound, [1], suspended, ready T", bind("r", "s"), execute("r", 1), sync)
	c.expect("COMMIT, BEGIN, ready T", query("COMMIT; BEGIN"))
	c.expect("ERROR 34000, ready E", execute("r", 1), sync)
	c.expect("ROLLBACK, BEGIN, ready T", query("ROLLBACK; BEGIN"))
	c.expect("bound, [1], suspended, ERROR 42703, ready E", bind("r", "s"), execute("r", 1), parse("", "SELECT b"), sync)
	c.expect("ERROR 25P02, ready E", execute("r", 1), sync)
	c.expect("ROLLBACK, ready I", query("ROLLBACK"))
	c.expect("parsed, bound, [11], suspended, ready I", parse("", "UPDATE t SET a = a + 10 RETURNING 11"), bind("", ""), execute("", 1), sync)
	c.expect("bound, [11], [12], SELECT 2, ready I", bind("", "s"), execute("", 0), sync)
}

func TestResultTypeMustNotChange(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, ready I", query("CREATE TABLE t (a int)"))
	c.expect("parsed, parsed, ready I", parse("all", "INSERT INTO t (a) VALUES (1) RETURNING *"), parse("one", "SELECT a FROM t WHERE a = $1"), sync)
	c.expect("ALTER TABLE, ready I", query("ALTER TABLE t ADD b int"))
	c.expect("ERROR 0A000, ready I, ERROR 0A000, ready I", bind("", "all"), execute("", 0), sync, bind("", "all"), sync)
	c.expect("bound, SELECT 0, ready I", bind("", "one", "1"), execute("", 0), sync)
	c.expect("ALTER TABLE, ready I", query("ALTER TABLE t ALTER a TYPE bigint"))
	c.expect("takes [23], ERROR 0A000, ready I", describe('S', "one"), sync)
	c.expect("DROP TABLE, ready I", query("DROP TABLE t"))
	c.expect("ERROR 42P01, ready I", bind("", "one", "1"), sync)
}

func TestPreparedStatementLearnsNewLabels(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TYPE, ready I", query("CREATE TYPE mood AS ENUM ('low')"))
	c.expect("parsed, ready I", parse("s", "SELECT $1::mood"), sync)
	c.expect("ALTER TYPE, ready I", query("ALTER TYPE mood ADD VALUE 'high'"))
	c.expect("bound, [high], SELECT 1, ready I", bind("", "s", "high"), execute("", 0), sync)
}

func TestChangedSettingsAreReported(t *testing.T) {
	c := likePostgres(t)
	c.expect("SET, application_name=a, ready I", query("SET application_name = a"))
	c.expect("BEGIN, SET, application_name=b, ready T", query("BEGIN; SET application_name = b"))
	c.expect("ROLLBACK, application_name=a, ready I", query("ROLLBACK"))
	c.expect("SET, SET, ready I", query("SET application_name = a; SET work_mem = '1MB'"))
	c.expect("SET, TimeZone=Asia/Tokyo, ready I", query("SET TIME ZONE 'Asia/Tokyo'"))
	c.expect("gives t:1184, [2020-01-01 09:00:00+09], SELECT 1, ready I", query("SELECT timestamptz '2020-01-01 00:00Z' AS t"))
}

func TestRowsMayHaveNoColumns(t *testing.T) {
	c := likePostgres(t)
	const sql = "SELECT FROM generate_series(1, 2)"
	c.expect("gives, [], [], SELECT 2, ready I", query(sql))
	c.expect("parsed, bound, gives, [], suspended, [], SELECT 1, ready I", parse("", sql), bind("", ""), describe('P', ""), execute("", 1), execute("", 0), sync)
}
