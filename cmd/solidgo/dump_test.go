package main

import (
	"path/filepath"
	"testing"
)

// restore dumps a database into a new one, whose own dump must be the same.
func restore(t *testing.T, db string) string {
	t.Helper()
	restored, file := newDatabase(t), filepath.Join(t.TempDir(), "dump.sql")
	succeed(t, "dump", db, file)
	equal(t, succeed(t, restored, "-f", file), "")
	equal(t, succeed(t, "dump", restored), succeed(t, "dump", db))
	equal(t, succeed(t, "check", restored), "ok\n")
	return restored
}

func TestDumpRestoresEverything(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-f", "testdata/everything.sql")
	restored := restore(t, db)

	// Equal dumps would not show what both leave out, so the two are also asked and used.
	for _, sql := range []string{
		"TABLE every_type", "TABLE staff", "TABLE sales.unit", "TABLE audit", "TABLE orphan", "SELECT count(*) FROM nothing",
		`TABLE archive."Old ""Years"""."select"`, "TABLE z_paid", "TABLE a_top", "TABLE all_depts", "TABLE by_key ORDER BY 1", "TABLE m_payroll ORDER BY 1",
		`\d`, `\df`, `\dT`, `\dn`, `\du`, `\l`, `\d staff`, `\d every_type`, `\d digit`, `\d countdown`, `\d restocked`,
		"SELECT table_schema, table_name, constraint_name, constraint_type, is_deferrable, initially_deferred FROM information_schema.table_constraints WHERE constraint_type <> 'CHECK' ORDER BY 1, 2, 3",
		"SELECT table_name, column_name, data_type, is_nullable, is_identity, identity_generation FROM information_schema.columns ORDER BY 1, 2, 3",
		"SELECT grantor, grantee, table_name, column_name, privilege_type, is_grantable FROM information_schema.column_privileges ORDER BY 1, 2, 3, 4, 5",
		`SELECT nextval('"Ticket No"'), nextval('invoice_no'), nextval('countdown'), nextval('untouched'), "Double"()`,
		"INSERT INTO sales.unit (name) VALUES ('new') RETURNING *",
		"INSERT INTO staff (dept, salary) VALUES (1, 5) RETURNING *; TABLE audit; TABLE m_payroll ORDER BY 1",
		"CALL jot('x', 'flat')", "DELETE FROM sales.unit WHERE name = 'new' RETURNING id",
	} {
		want := query(t, db, sql)
		if want == "" {
			t.Errorf("%s gives nothing", sql)
		}
		equal(t, query(t, restored, sql), want)
	}
	for sql, message := range map[string]string{
		"INSERT INTO staff (dept, salary) VALUES (1, 5000)":                       "modest",
		"INSERT INTO orphan VALUES (98)":                                          "lost",
		"UPDATE sales.unit SET name = 'x' WHERE id = 1":                           "staffed",
		"UPDATE every_type SET k = 'longer' WHERE NOT b":                          "short",
		"UPDATE every_type SET dg = 0":                                            "positive_check",
		"UPDATE z_paid SET pay = 0 WHERE id = 10":                                 "44000",
		"SET ROLE ann; SELECT email FROM public.staff":                            "42501",
		"INSERT INTO staff (id, dept) VALUES (1, 1)":                              "428C9",
		"UPDATE staff SET email = 'a@X', salary = 10, id = DEFAULT WHERE id = 30": "emp_email",
	} {
		fail(t, []string{restored, "-c", sql}, message)
	}
	equal(t, query(t, restored+"&user=Bob+B&password=hunter2", "SELECT current_user"), "Bob B\n")
}

func TestDumpOfUnusualDatabases(t *testing.T) {
	for name, c := range map[string]struct{ setup, probe, want string }{
		"empty": {"SELECT 1", "SELECT current_schema", "public\n"},
		"renamed catalog and schema": {
			"CREATE TABLE t AS SELECT 1 x; CREATE VIEW v AS TABLE t; ALTER SCHEMA public RENAME TO main; ALTER CATALOG dba RENAME TO app", "TABLE app.main.v", "1\n"},
		"no public schema": {"DROP SCHEMA public; CREATE SCHEMA s; CREATE TABLE s.t AS SELECT 2", "TABLE s.t", "2\n"},
		"another catalog": {
			`CREATE CATALOG c; SET CATALOG c; CREATE TYPE e AS ENUM ('a'); CREATE SEQUENCE q; CREATE TABLE t (id SERIAL, n INT DEFAULT q.NEXTVAL, k e DEFAULT 'a'::e);
			CREATE VIEW v AS SELECT t.* FROM t; CREATE TRIGGER g BEFORE INSERT ON t BEGIN new.n := new.n * 10; END; INSERT INTO t DEFAULT VALUES`,
			"INSERT INTO c.public.t DEFAULT VALUES; TABLE c.public.v", "1,10,a\n2,20,a\n"},
		"traded serial names": {
			"CREATE TABLE t (a SERIAL, b SERIAL); ALTER TABLE t RENAME a TO c; ALTER TABLE t RENAME b TO a; ALTER TABLE t RENAME c TO b; INSERT INTO t (b) VALUES (7)",
			"INSERT INTO t DEFAULT VALUES RETURNING *", "8,2\n"},
		"array of a checked domain": {
			"CREATE FUNCTION ok(n INT) RETURNS BOOL RETURN n > 0; CREATE DOMAIN d INT CHECK (ok(VALUE)); CREATE TABLE t (a d[])", "SELECT count(*) FROM t", "0\n"},
		"view over a view that its owner cannot read": {
			"CREATE USER u; CREATE TABLE t AS SELECT 3; CREATE VIEW a AS TABLE t; CREATE VIEW b AS TABLE a; ALTER VIEW a OWNER TO u", "GRANT SELECT ON t TO u; TABLE b", "3\n"},
		"text that looks like a script": {
			"CREATE TABLE t (s TEXT DEFAULT '\n-- PostgreSQL database dump\nSET client_encoding = ''LATIN1'';\n\\q\n' /* ; */, \"end\" INT CHECK ((SELECT true) -- )\n)); INSERT INTO t (s) VALUES (E'\\ufeff'), (''), (E'\\x1a'), (E'\\\\. ')",
			"SELECT sum(length(s)), count(*) FROM t", "5,4\n"},
		"a row that looks like a setting": {"CREATE TABLE t AS VALUES ('é'), ('SET client_encoding = ''LATIN1'';')", "TABLE t LIMIT 1", "é\n"},
		"wrapped and bodiless routines": {
			`"CREATE PROCEDURE p RETURNS (n INTEGER) BEGIN n := 4; END"; CREATE FUNCTION f(a INT) RETURNS INT RETURN CASE a WHEN 1 THEN 2 END`, "CALL p; SELECT f(1)", "4\n2\n"},
	} {
		t.Run(name, func(t *testing.T) {
			db := newDatabase(t)
			succeed(t, db, "-c", c.setup)
			equal(t, query(t, restore(t, db), c.probe), c.want)
		})
	}
}

func TestDumpKeepsExtensionsAndClosedSchemas(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "--dialect", "postgres", "-c", `CREATE SCHEMA tools; CREATE EXTENSION "uuid-ossp" SCHEMA tools; COMMENT ON EXTENSION "uuid-ossp" IS 'keys';
		CREATE TABLE t (a uuid DEFAULT tools.uuid_generate_v4()); CREATE USER ann; REVOKE USAGE ON SCHEMA public FROM PUBLIC`)
	restored := restore(t, db)
	equal(t, query(t, restored, "SELECT extnamespace::regnamespace || obj_description(oid, 'pg_extension') FROM pg_extension"), "toolskeys\n")
	equal(t, query(t, restored, "SELECT count(*) FROM pg_namespace WHERE nspname IN ('public', 'tools') AND has_schema_privilege('ann', oid, 'USAGE')"), "0\n")
}

func TestDumpFiles(t *testing.T) {
	db, restored := newDatabase(t), newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t AS SELECT 1 x")
	fail(t, []string{"dump", db, newFile(t, "old.sql", "")}, "already exists")
	fail(t, []string{"dump", db, filepath.Join(t.TempDir(), "missing", "new.sql")}, "cannot create", "new.sql: ")

	whole := succeed(t, "dump", db)
	fail(t, []string{restored, "-c", whole[:len(whole)-len("COMMIT;\n")]}, "rolled back")
	succeed(t, restored, "-c", succeed(t, "dump", db, "--schema-only"))
	equal(t, query(t, restored, "SELECT count(*) FROM t"), "0\n")
}

// The statements are those of pg_dump --clean --if-exists, without and with --create.
func TestCleanPostgresDumpLoadsAgainAndAgain(t *testing.T) {
	const objects = `
CREATE SCHEMA app;
CREATE EXTENSION IF NOT EXISTS pgcrypto WITH SCHEMA public;
COMMENT ON EXTENSION pgcrypto IS 'cryptographic functions';
CREATE TABLE app.t (id integer NOT NULL);
INSERT INTO app.t VALUES (1);
ALTER TABLE ONLY app.t ADD CONSTRAINT t_pkey PRIMARY KEY (id);
`
	for table, drops := range map[string]string{
		"app.t": `ALTER TABLE IF EXISTS ONLY app.t DROP CONSTRAINT IF EXISTS t_pkey;
DROP TABLE IF EXISTS app.t;
DROP EXTENSION IF EXISTS pgcrypto;
DROP SCHEMA IF EXISTS app;`,
		"shop.app.t": `DROP DATABASE IF EXISTS shop;
CREATE DATABASE shop WITH TEMPLATE = template0 ENCODING = 'UTF8';
\connect shop`,
	} {
		db := newDatabase(t)
		for range 2 {
			if o := solidgoWith("-- PostgreSQL database dump\n"+drops+objects, db); o.status != 0 {
				t.Fatalf("%+v", o)
			}
			equal(t, query(t, db, "SELECT id FROM "+table), "1\n")
		}
	}
}

func TestPostgresDumpLoads(t *testing.T) {
	db := newDatabase(t)
	o := solidgoWith("", db, "-f", "testdata/postgres.sql", "-c", "CREATE TABLE afterwards (x INT)")
	if o.status != 0 || o.out != "" {
		t.Fatalf("%+v", o)
	}
	contains(t, o.messages, "made the role postgres")
	for _, db := range []string{restore(t, db), db} {
		equal(t, query(t, db, "SELECT name, n, s FROM shop.summary ORDER BY 1"), "Ann,1,7.00\n\"Zoë\t\\\n\",1,1.00\n")
		equal(t, query(t, db, "INSERT INTO shop.orders (customer, qty) VALUES (1, 2) RETURNING id, state, nextval('shop.seq')"), "3,new,7\n")
		equal(t, query(t, db, "SELECT count(*), bool_and(si AND li) FROM shop.misc"), "3,true\n")
	}
	fail(t, []string{db, "-c", "ALTER TABLE afterwards OWNER TO nobody"}, "42704")
}
