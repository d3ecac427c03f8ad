package main

import "testing"

func TestDumpKeepsTheZoneOfStoredLiterals(t *testing.T) {
	db := newDatabase(t)
	query(t, db, `SET timezone = 'Asia/Tokyo';
		CREATE DOMAIN recent AS TIMESTAMPTZ DEFAULT '2024-01-01 02:00' CHECK (VALUE >= '2024-01-01');
		CREATE TABLE t (z TIMESTAMPTZ CHECK (z >= '2024-01-01'), d TIMESTAMPTZ DEFAULT '2024-01-01 03:00', r recent,
			early BOOLEAN GENERATED ALWAYS AS (z < '2024-01-01 05:00') STORED, w TIMESTAMP DEFAULT '2024-01-01');
		CREATE UNIQUE INDEX ON t (d) WHERE z < '2024-01-01 05:00';
		INSERT INTO t (z) VALUES ('2024-01-01 01:00');
		CREATE VIEW v AS SELECT count(*) AS n FROM t WHERE z >= '2024-01-01';
		CREATE MATERIALIZED VIEW m AS SELECT count(*) AS n FROM t WHERE z >= '2024-01-01';
		CREATE ASSERTION all_recent CHECK (NOT EXISTS (SELECT 1 FROM t WHERE z < '2024-01-01'));
		CREATE FUNCTION since(z TIMESTAMPTZ = '2024-01-01') RETURNS TIMESTAMPTZ RETURN z;
		ALTER TABLE t ALTER w TYPE TIMESTAMPTZ`)
	for _, db := range []string{restore(t, db), db} {
		equal(t, succeed(t, "check", db), "ok\n")
		equal(t, query(t, db, "INSERT INTO t (z) VALUES ('2023-12-31 21:00') RETURNING d, r, early, w"),
			"2023-12-31 18:00:00+00,2023-12-31 17:00:00+00,false,2024-01-01 00:00:00+00\n")
		equal(t, query(t, db, "SELECT * FROM v, m, since()"), "2,2,2023-12-31 15:00:00+00\n")
	}
}

func TestDumpOfChecksThatDependOnTheZoneRestores(t *testing.T) {
	db := newDatabase(t)
	query(t, db, `SET timezone = 'Asia/Tokyo';
		CREATE DOMAIN morning AS TIMESTAMPTZ CONSTRAINT am CHECK (extract(hour FROM VALUE) < 12);
		CREATE DOMAIN derived AS morning;
		CREATE DOMAIN this_year AS TIMESTAMPTZ CONSTRAINT ty CHECK (VALUE::date >= '2024-01-01');
		CREATE TABLE t (z TIMESTAMPTZ, m derived, a this_year[], CONSTRAINT broken CHECK (z::date >= '2024-01-01'), CONSTRAINT holds CHECK (z <= now()));
		INSERT INTO t VALUES ('2024-01-01 01:00', '2024-01-01 01:00', '{"2024-01-01 01:00"}')`)
	equal(t, succeed(t, "check", db), "ok\n")
	contains(t, succeed(t, "dump", db+"&timezone=Asia/Tokyo"), "broken CHECK (z::date >= '2024-01-01') NOT VALID;", "holds CHECK (z <= now()) NOT VALID IF VIOLATED;")
	restored := restore(t, db)
	equal(t, query(t, restored, "SELECT count(*) FROM t"), "1\n")
	for _, values := range []string{"(z) VALUES ('2023-12-31')", "(m) VALUES ('2024-01-01 16:00')", "(a) VALUES ('{2023-12-31}')"} {
		fail(t, []string{restored, "-c", "INSERT INTO t " + values}, "23514")
	}
}

func TestDumpOfFunctionsAndColumnsThatDependOnTheZoneRestores(t *testing.T) {
	db, restored := newDatabase(t), newDatabase(t)
	query(t, db, `SET timezone = 'Asia/Tokyo';
		CREATE FUNCTION is_recent(z TIMESTAMPTZ) RETURNS BOOLEAN RETURN z::date >= '2024-01-01';
		CREATE DOMAIN recent AS TIMESTAMPTZ CONSTRAINT of_domain CHECK (is_recent(VALUE));
		CREATE TABLE t (z recent CONSTRAINT broken CHECK (is_recent(z)) CONSTRAINT holds CHECK (is_recent(z) OR true),
			spelled TEXT GENERATED ALWAYS AS (z) STORED CHECK (spelled LIKE '2024%'));
		INSERT INTO t VALUES ('2024-01-01 01:00')`)
	succeed(t, restored, "-f", newFile(t, "dump.sql", succeed(t, "dump", db)))
	equal(t, succeed(t, "check", restored), "ok\n")
	equal(t, query(t, restored, "SELECT conname FROM pg_constraint WHERE NOT convalidated ORDER BY 1"), "broken\nof_domain\n")
	equal(t, query(t, restored, "INSERT INTO t VALUES ('2024-02-02'); SELECT spelled FROM t"), "2024-01-01 01:00:00+09\n2024-02-02 00:00:00+00\n")
	fail(t, []string{restored, "-c", "INSERT INTO t VALUES ('2023-01-01')"}, "23514")
}

func TestFirstReleaseLiteralsWithoutAZone(t *testing.T) {
	db := fixtureDatabase(t, "format1-names")
	equal(t, succeed(t, "check", db), "ok\n")
	equal(t, query(t, db+"&timezone=Asia/Tokyo", "SELECT count(*) FROM this_year"), "2\n")

	restored := newDatabase(t)
	succeed(t, restored, "-f", newFile(t, "dump.sql", succeed(t, "dump", db)))
	equal(t, succeed(t, "check", restored), "ok\n")
	for _, db := range []string{db, restored} {
		equal(t, query(t, db, "SELECT z, n FROM reading, this_year_count"), "2023-12-31 16:00:00+00,1\n2024-05-31 15:00:00+00,1\n")
		fail(t, []string{db, "-c", "INSERT INTO reading (z) VALUES ('2023-01-01')"}, "23514")
	}
}

func TestFirstReleaseViewKeepsItsPrimaryKey(t *testing.T) {
	fail(t, []string{fixtureDatabase(t, "format1-names"), "-c", "ALTER TABLE author DROP CONSTRAINT author_pkey"}, "2BP01", "by_author")
}
