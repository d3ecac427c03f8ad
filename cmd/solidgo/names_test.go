package main

import (
	"context"
	"database/sql"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/internal/value"
)

// These stand for the built-ins of later releases.
func init() {
	if function.Classify("similarity", 2) == function.Undefined {
		function.AddAlias("similarity", "strpos")
	}
	function.AddAlias("reverse", "sign")
	function.AddAlias("later_scalar", "abs")
	function.AddAlias("later_aggregate", "max")
	function.AddAlias("later_window", "ntile")
	function.AddAlias("later_set", "generate_series")
	value.AddTypeAlias("citext", "text")
	value.AddTypeAlias("later_type", "smallint")
	systable.AddAlias("pg_class", "pg_namespace")
	systable.AddAlias("pg_later", "pg_namespace")
	binder.AddPseudoColumnAlias("xmin", "rowver")
}

func TestLaterBuiltInsYieldToAFirstReleaseDatabase(t *testing.T) {
	db := fixtureDatabase(t, "format1-names")
	query(t, db, "DROP TABLE reading CASCADE; DROP DOMAIN recent") // their literals gain a zone when they are restored, so the dumps would differ
	equal(t, succeed(t, "check", db), "ok\n")
	for _, db := range []string{restore(t, db), db} {
		equal(t, query(t, db, "SELECT * FROM scored"), "1,301,302,1001,102\n2,501,502,1002,102\n")
		equal(t, query(t, db, "SELECT describe(2), similarity('ab', 'b'), reverse(5), pg_catalog.reverse(5), reverse('ab')"), "three505,201,1005,1,ba\n")
		equal(t, query(t, db, "SELECT one FROM schemas_and_one WHERE nspname = 'public'"), "1\n")

		query(t, db, "INSERT INTO pg_class (xmin) VALUES (7); INSERT INTO message VALUES (2, 'abc'); CALL publish('p')")
		equal(t, query(t, db, "SELECT xmin, publication FROM totals"), "10,3\n")
		equal(t, query(t, db, "SELECT xmin, publication FROM pg_class WHERE xmin = 7"), "7,102\n")
		equal(t, query(t, db, "SELECT pg_class, xmin, message FROM publication"), "one,201,none\nthree,302,none\np,3,called\n")
		equal(t, query(t, db, "SELECT publication FROM message WHERE xmin + 1 = 3 AND xmin > 1"), "4\n")
		for _, refused := range []string{
			"SELECT 'A'::citext", "CALL publish('P')", "INSERT INTO message VALUES (1, 'A')", "INSERT INTO message VALUES (1, 'ten letters')",
			"INSERT INTO message VALUES (9, 'a')", "INSERT INTO publication (message) VALUES ('A'); SELECT * FROM lowered",
		} {
			fail(t, []string{db, "-c", refused}, "23514")
		}

		equal(t, query(t, db, "SELECT pg_catalog.similarity('ab', 'b') < 3, 'A'::pg_catalog.citext"), "true,A\n")
		equal(t, query(t, db, "SELECT count(oid) > 0 FROM pg_catalog.pg_class"), "true\n")
		equal(t, query(t, db, "SELECT xmin IS NOT NULL FROM author"), "true\n")
		equal(t, query(t, db, "SELECT (SELECT xmin FROM author) FROM totals"), "10\n")
	}
}

const usesOfLaterBuiltIns = `
	CREATE TABLE t (n INT DEFAULT later_scalar(-2) CHECK (later_scalar(n) < 9), g INT GENERATED ALWAYS AS (later_scalar(n)) STORED);
	CREATE INDEX ON t (later_scalar(n));
	CREATE DOMAIN small AS INT CHECK (later_scalar(VALUE) < 9);
	CREATE FUNCTION f(n later_type = later_scalar(-3)) RETURNS later_type RETURN n;
	CREATE VIEW overloaded AS SELECT reverse(-5) AS a, position('b' IN 'ab') AS b;
	CREATE MATERIALIZED VIEW m AS SELECT later_aggregate(n) AS n FROM t;
	CREATE VIEW v AS SELECT later_scalar(n) AS a, later_window(1) OVER () AS b, '07'::later_type AS c, later_type '08' AS d,
		(SELECT count(*) FROM later_set(1, 3)) AS e, (SELECT count(*) > 0 FROM pg_later) AS f, (SELECT count(*) > 0 FROM users) AS g,
		xmin IS NOT NULL AS h FROM t;`

func TestStoredSQLKeepsMeaningALaterBuiltIn(t *testing.T) {
	db := newDatabase(t)
	query(t, db, usesOfLaterBuiltIns+`
		CREATE FUNCTION later_scalar(n INT) RETURNS INT RETURN 100;
		CREATE FUNCTION later_aggregate(n INT) RETURNS INT RETURN 200;
		CREATE FUNCTION later_window(n INT) RETURNS INT RETURN 300;
		CREATE FUNCTION later_set(a INT, b INT) RETURNS INT RETURN 400;
		CREATE FUNCTION reverse(n INT) RETURNS INT RETURN 500; CREATE FUNCTION position(n INT) RETURNS INT RETURN 600;
		CREATE DOMAIN later_type AS TEXT;
		CREATE TABLE pg_later (n INT); CREATE TABLE users (n INT); ALTER TABLE t ADD xmin INT;
		CREATE TABLE copied (LIKE t INCLUDING ALL);
		CREATE VIEW mixed AS SELECT n, later_scalar(n) AS a, pg_catalog.later_scalar(n) AS b, later_aggregate(n) AS c, later_set(n, n) AS d FROM t`)
	equal(t, query(t, db, "SELECT column_default FROM information_schema.columns WHERE table_name = 't' AND column_name = 'n'"), "pg_catalog.later_scalar(-2)\n")
	for _, db := range []string{restore(t, db), db} {
		query(t, db, "INSERT INTO t DEFAULT VALUES; INSERT INTO mixed (n) VALUES (-5); INSERT INTO copied DEFAULT VALUES")
		equal(t, query(t, db, "SELECT * FROM v"), "2,1,7,8,3,true,true,true\n5,1,7,8,3,true,true,true\n")
		equal(t, query(t, db, "SELECT m.n, g, f(), f('04'), 4::small FROM m, copied"), "2,2,3,4,4\n")
		equal(t, query(t, db, "SELECT a, b, reverse(-5) FROM overloaded"), "-1,2,500\n")
		equal(t, query(t, db, "SELECT * FROM mixed"), "2,100,2,200,400\n-5,100,5,200,400\n")
		equal(t, query(t, db, "SELECT later_window(1), '07'::later_type, s FROM later_set(1, 3) s"), "300,07,400\n")
		equal(t, query(t, db, "SELECT count(*) FROM t WHERE later_scalar(n) = 100"), "2\n")
		equal(t, query(t, db, "SELECT pg_catalog.later_aggregate(s), '07'::pg_catalog.later_type FROM pg_catalog.later_set(1, 3) s"), "3,7\n")
	}
	query(t, db, "ALTER FUNCTION later_scalar RENAME TO mine")
	equal(t, query(t, restore(t, db), "SELECT a, b FROM mixed"), "100,2\n100,5\n")
}

func TestLaterBuiltInsYieldToGoFunctions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	query(t, path, usesOfLaterBuiltIns)
	dump := succeed(t, "dump", path)
	hundred := func(context.Context, int64) (int64, error) { return 100, nil }
	for _, setup := range []struct{ path, script string }{{path, "SELECT 1"}, {":memory:", dump}} {
		connector, err := solidgo.NewConnector(solidgo.Config{Path: setup.path, Functions: []solidgo.Function{
			solidgo.Func1("later_scalar", hundred).Deterministic(), solidgo.Func1("later_aggregate", hundred),
		}})
		must.Succeed(t, err)
		db := sql.OpenDB(connector)
		dbtest.Exec(t, db, setup.script)
		dbtest.Exec(t, db, "INSERT INTO t DEFAULT VALUES; CREATE VIEW mine AS SELECT later_scalar(n) AS a, pg_catalog.later_scalar(n) AS b FROM t")
		dbtest.ExpectRows(t, db, "2 2 100 2 100", "SELECT v.a, m.n, mine.*, later_aggregate(m.n) FROM v, m, mine")
		dbtest.ExpectRows(t, db, "100 2", "SELECT later_scalar(n::bigint), pg_catalog.later_scalar(n::bigint) FROM t GROUP BY 1, 2")
		must.Succeed(t, db.Close())
	}
	// Without the program's function, a definition that calls it fails rather than takes the built-in.
	fail(t, []string{path, "-c", "SELECT * FROM mine"}, "42883", "Config.Functions")
}
