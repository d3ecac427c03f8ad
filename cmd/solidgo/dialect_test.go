package main

import (
	"path/filepath"
	"testing"
)

func TestDialectFlag(t *testing.T) {
	db := newDatabase(t)
	equal(t, succeed(t, db, "--dialect", "postgres", "--format", "csv", "--no-header", "-c", "SELECT log(100), (ARRAY[']', ';']) [2]; SELECT 1"), "2,\";\"\n1\n")
	fail(t, []string{db, "--dialect", "oracle", "-c", "SELECT 1"}, "solid and postgres")
	file := filepath.Join(t.TempDir(), "dump.sql")
	succeed(t, "dump", db, file)
	fail(t, []string{newDatabase(t), "--dialect", "postgres", "-f", file}, "--dialect solid")
}

func TestDumpKeepsEachDefinitionsDialect(t *testing.T) {
	db := newDatabase(t)
	postgres := db + "&dialect=postgres"
	succeed(t, db, "-c", `CREATE TABLE "Old" (id SERIAL, code CHAR(2), tiny TINYINT, n INT DEFAULT log(100.0), at TIMESTAMP GENERATED ALWAYS AS ('2024-01-01 00:00:00.0000019') STORED) STORE MEMORY;
		CREATE VIEW old_view AS SELECT TOP 1 log(100.0)::int AS [n]; CREATE USER ann`)
	succeed(t, postgres, "-c", `CREATE TABLE old (id SERIAL, code CHAR(2), n INT UNIQUE WITH (fillfactor = 80) DEFAULT log(100.0), "N" INT) WITH (fillfactor = 70);
		ALTER TABLE old ALTER code SET STATISTICS 5, CLUSTER ON old_n_key, REPLICA IDENTITY FULL;
		ALTER TABLE "Old" ADD "Code" CHAR(2), ADD m INT DEFAULT log(100.0), ADD CHECK (log(n) < 1), ALTER at TYPE TIMESTAMP;
		CREATE TABLE copied AS SELECT tiny, code FROM "Old";
		CREATE VIEW new_view WITH (security_barrier) AS SELECT log(100.0)::int AS n, (ARRAY[']', ';']) [2] AS s;
		CREATE DOMAIN small AS INT DEFAULT log(100.0) CHECK (log(VALUE) < 1);
		CREATE FUNCTION who() RETURNS TEXT RETURN current_user; CREATE FUNCTION hidden() RETURNS INT RETURN log(100.0);
		REVOKE EXECUTE ON FUNCTION hidden() FROM PUBLIC;
		CREATE TRIGGER doubling BEFORE INSERT ON old FOR EACH ROW BEGIN SET new."N" = new.n * 2; END;
		INSERT INTO old (id, n) VALUES (7, 1);
		CREATE MATERIALIZED VIEW stale AS SELECT who(); ALTER MATERIALIZED VIEW stale OWNER TO ann;
		CREATE MATERIALIZED VIEW empty AS SELECT 1 WITH NO DATA;
		REVOKE USAGE ON SCHEMA public FROM PUBLIC`)
	succeed(t, db, "-c", "ALTER TABLE old ADD later CHAR(2), ADD k INT DEFAULT log(100.0); ALTER DOMAIN small SET DEFAULT log(100.0)")

	restored := restore(t, db)
	equal(t, query(t, restored, `INSERT INTO old (code, later) VALUES ('a', 'b') RETURNING *`), "1,\"a \",2,4,b,5\n")
	equal(t, query(t, restored, `INSERT INTO "Old" (code, "Code") VALUES ('a', 'b') RETURNING code, "Code", n, m, at`), "a,\"b \",5,2,2024-01-01 00:00:00.0000019\n")
	equal(t, query(t, restored, "SELECT *, hidden(), 9::small FROM old_view, new_view, stale"), "5,2,\";\",ann,2,9\n")
	const tuning = "SELECT relname, reloptions, relreplident FROM pg_class WHERE reloptions IS NOT NULL ORDER BY 1"
	equal(t, query(t, restored, tuning), query(t, db, tuning))
	fail(t, []string{restored, "-c", "UPDATE old SET n = 3 - n"}, "23505")
	fail(t, []string{restored, "-c", "TABLE empty"}, "55000")
	fail(t, []string{restored + "&dialect=postgres", "-c", "SET ROLE ann; TABLE public.stale"}, "42501")
	fail(t, []string{restored, "-c", "GRANT USAGE ON SCHEMA public TO ann; SET ROLE ann; SELECT hidden()"}, "42501", "hidden")
}
