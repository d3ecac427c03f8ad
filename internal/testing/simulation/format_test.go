package simulation

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const formatDirectory = "../../../testdata/format1"

const formatSchema = `
	CREATE TYPE mood AS ENUM ('low', 'high');
	ALTER TYPE mood ADD VALUE 'level' BEFORE 'high';
	CREATE TYPE metres AS NUMERIC(8,1);
	CREATE DOMAIN price NUMERIC(8,2) NOT NULL DEFAULT 1 CHECK (VALUE > 0);
	CREATE TABLE kinds (
		id INT PRIMARY KEY, flag BOOLEAN, i1 TINYINT, i2 SMALLINT, i8 BIGINT, f4 REAL, f8 DOUBLE PRECISION,
		small NUMERIC(10,2), wide NUMERIC, c CHAR(4), v VARCHAR(9), b VARBINARY, y BYTEA, d DATE, t TIME,
		ts TIMESTAMP, tz TIMESTAMPTZ, span INTERVAL, u UUID, j JSON, jb JSONB, m mood, len metres);
	CREATE UNIQUE INDEX kinds_key ON kinds (flag, i1, i2, i8 DESC, f4, f8, small, wide, c, v DESC NULLS LAST, b, y,
		d, t, ts, tz, span, u, jb, m NULLS FIRST, len) NULLS NOT DISTINCT;
	INSERT INTO kinds VALUES (1, true, -128, 32767, -9223372036854775808, 1.5, -2.25e100,
		-12.30, 123456789012345678901234567890.125, 'ab', 'żółw', 'C0FFEE', '\x00ff', '1969-07-20', '23:59:59.123456789',
		'0001-01-01 00:00:01', '2025-03-09 14:30:05.25+02', '1 year 2 mons -3 days 04:05:06',
		'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"b": 1,  "a": 2}', '{"b": [1.0, null], "a": true}', 'level', 12.5);
	INSERT INTO kinds (id) VALUES (2);

	CREATE TABLE shelf (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT UNIQUE DEFERRABLE) STORE MEMORY;
	CREATE TABLE item (
		id SERIAL PRIMARY KEY, shelf INT REFERENCES shelf ON DELETE CASCADE, gone TEXT, name TEXT, cost price,
		qty INT DEFAULT 2 CHECK (qty < 100), total NUMERIC GENERATED ALWAYS AS (qty * cost) STORED);
	CREATE UNIQUE INDEX item_name ON item (lower(name)) WHERE qty > 0;
	INSERT INTO shelf (name) VALUES ('top'), ('bottom');
	INSERT INTO item (shelf, gone, name, cost) VALUES (1, 'x', 'Awl', 2.50), (1, 'x', 'Bit', 4), (2, 'x', 'Cog', 1);
	ALTER TABLE item DROP gone, ADD origin TEXT DEFAULT 'unknown';
	CREATE INDEX item_origin ON item (origin);
	COMMENT ON TABLE item IS 'for sale';

	CREATE TABLE many (id INT PRIMARY KEY, body TEXT);
	INSERT INTO many SELECT n, 'row ' || n FROM generate_series(1, 1500) n;
	INSERT INTO many VALUES (0, repeat('large', 4000)), (-1, repeat('whole', 1600));
	CREATE TABLE note (id INT PRIMARY KEY, body TEXT);
	INSERT INTO note VALUES (1, 'one'), (2, 'two'), (3, 'three'), (4, 'four'), (5, 'five');
	CREATE TABLE strict (n INT);
	ALTER TABLE strict SET PESSIMISTIC;
	CREATE TRANSIENT TABLE fleeting (n INT PRIMARY KEY);
	CREATE GLOBAL TEMPORARY TABLE own (n INT) ON COMMIT DELETE ROWS;
	CREATE TEMPORARY TABLE private AS SELECT 1 AS n;
	INSERT INTO fleeting VALUES (1);
	CREATE TABLE doomed AS SELECT 1 AS n;
	CREATE TABLE later_doomed (n SERIAL PRIMARY KEY);
	CREATE INDEX note_body ON note (body);

	CREATE SEQUENCE odd START 1 INCREMENT 2 MAXVALUE 7 CYCLE;
	CREATE DENSE SEQUENCE ticket START 100;
	SELECT nextval('odd'), nextval('ticket');
	CREATE VIEW cheap AS SELECT id, name, cost FROM item WHERE cost < 3 WITH CHECK OPTION;
	CREATE MATERIALIZED VIEW placed AS SELECT i.name, s.name AS place FROM item i JOIN shelf s ON s.id = i.shelf;
	CREATE MATERIALIZED VIEW worth AS SELECT shelf, count(*) AS n, sum(total) AS total, avg(qty::float8) AS mean FROM item GROUP BY shelf;
	CREATE MATERIALIZED VIEW dearest AS SELECT max(cost) AS cost FROM item;
	CREATE ASSERTION few_shelves CHECK ((SELECT count(*) FROM shelf) < 3);
	CREATE CATALOG annex;
	CREATE SCHEMA annex.attic;
	CREATE TABLE annex.attic.box AS SELECT 'dust' AS content;

	CREATE TABLE audit (entry TEXT);
	CREATE FUNCTION twice(n INT, factor INT = 2) RETURNS INT RETURN n * factor;
	CREATE PROCEDURE stock(wanted TEXT, OUT amount INT) BEGIN SELECT qty INTO amount FROM item WHERE name = wanted; END;
	CREATE TRIGGER watch AFTER UPDATE OF qty ON item FOR EACH ROW WHEN (new.qty > old.qty)
	BEGIN INSERT INTO audit VALUES (new.name || ' ' || new.qty); END;
	CREATE TRIGGER asleep BEFORE DELETE ON item FOR EACH ROW BEGIN RETURN SQLERROR 'awake'; END;
	ALTER TRIGGER asleep SET DISABLED;
	CREATE EVENT restocked (name TEXT, amount INT);
	CREATE PROCEDURE announce BEGIN POST EVENT restocked ('Awl', 1); END;

	CREATE USER ida PASSWORD 'Secret';
	CREATE ROLE clerk;
	GRANT clerk TO ida;
	GRANT SELECT (id, name) ON item TO clerk;
	GRANT EXECUTE ON stock TO ida;
	GRANT SELECT ON shelf TO ida WITH GRANT OPTION`

// formatFiles makes a database as a killed process leaves it. Its checkpoint holds
// undo and unpurged rows, and its log every kind of operation.
func formatFiles(t *testing.T) files {
	disk := vfs.NewMemory()
	db, s := open(t, options(disk))
	reader, committer, loser := connect(t, db, engine.SessionOptions{}), connect(t, db, engine.SessionOptions{}), connect(t, db, engine.SessionOptions{})
	s.run(t, formatSchema)
	s.run(t, formatDetails)
	s.run(t, "CHECKPOINT")
	reader.run(t, "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM note")
	s.run(t, `DELETE FROM note WHERE id = 1; UPDATE note SET body = 'second' WHERE id = 2; DROP TABLE doomed`)
	committer.run(t, `BEGIN; UPDATE many SET body = 'in a piece' WHERE id = 1; SAVEPOINT p;
		UPDATE many SET body = repeat('cut', 44000) WHERE id = 2; ROLLBACK TO p; DELETE FROM many WHERE id = 3`)
	loser.run(t, `BEGIN; INSERT INTO note VALUES (6, 'never'), (7, 'never'); UPDATE note SET body = 'never' WHERE id = 3;
		DELETE FROM note WHERE id = 4; CREATE TABLE never (n SERIAL PRIMARY KEY); INSERT INTO never DEFAULT VALUES`)
	s.run(t, "CHECKPOINT")
	committer.run(t, "COMMIT")
	s.run(t, `
		UPDATE item SET qty = 5 WHERE name = 'Awl';
		CREATE TABLE logged AS SELECT * FROM kinds;
		CREATE INDEX logged_key ON logged (wide DESC, jb);
		CREATE SEQUENCE late START 40;
		SELECT nextval('odd'), nextval('late'), nextval('ticket');
		DROP TABLE later_doomed;
		DROP INDEX item_origin;
		ALTER TABLE many SET STORE MEMORY;
		ALTER TABLE shelf SET STORE DISK;
		ALTER USER dba PASSWORD 'Master'`)
	written := filesOn(t, disk)
	for _, c := range []session{reader, committer, loser} {
		must.Succeed(t, c.Close())
	}
	return written
}

func keptFormatFiles(t *testing.T) files {
	kept := files{}
	for _, name := range allFiles {
		data, err := os.ReadFile(filepath.Join(formatDirectory, name))
		must.Succeed(t, err)
		kept[name] = data
	}
	return kept
}

func TestFormat1(t *testing.T) {
	fresh := formatFiles(t)
	t.Run("as kept", func(t *testing.T) { checkFormatFiles(t, keptFormatFiles(t)) })
	t.Run("as written today", func(t *testing.T) { checkFormatFiles(t, fresh) })
}

func (s session) refuses(t *testing.T, text, code string) {
	t.Helper()
	if err := s.exec(text); !sqlerr.Is(err, code) {
		t.Errorf("%s: got %v, want SQLSTATE %s", text, err, code)
	}
}

func checkFormatFiles(t *testing.T, f files) {
	db, err := engine.Open(options(f.disk(t)))
	must.Succeed(t, err)
	_, err = db.Connect(engine.SessionOptions{User: "ida", Password: "secret"})
	wantCode(t, err, sqlerr.InvalidPassword)
	s, ida := connect(t, db, engine.SessionOptions{User: "dba", Password: "Master"}), connect(t, db, engine.SessionOptions{User: "ida", Password: "Secret"})
	must.Succeed(t, s.Check(ctx))
	checkFormatRows(t, s)
	checkFormatObjects(t, s)
	checkFormatDetails(t, s)
	ida.want(t, "SELECT name FROM item WHERE id = 1", "Awl")
	ida.want(t, "CALL stock('Awl')", "5")
	ida.refuses(t, "SELECT cost FROM item", sqlerr.InsufficientPrivilege)
	ida.run(t, "GRANT SELECT ON shelf TO clerk")
	must.Succeed(t, s.Check(ctx))
	for _, err := range []error{ida.Close(), s.Close(), db.Close()} {
		must.Succeed(t, err)
	}
}

func checkFormatRows(t *testing.T, s session) {
	const values = `1|true|-128|32767|-9223372036854775808|1.5|-2.25e+100|-12.30|123456789012345678901234567890.125|ab|żółw|C0FFEE|\x00ff|` +
		`1969-07-20|23:59:59.123456789|0001-01-01 00:00:01|2025-03-09 12:30:05.25+00|1 year 2 mons -3 days +04:05:06|` +
		`a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11|{"b": 1,  "a": 2}|{"a": true, "b": [1.0, null]}|level|12.5`
	for _, table := range []string{"kinds", "logged"} {
		s.want(t, "SELECT * FROM "+table+" ORDER BY id", values+";2"+strings.Repeat("|NULL", 22))
	}
	s.want(t, "SELECT * FROM item ORDER BY id", "1|1|Awl|2.50|5|12.50|unknown;2|1|Bit|4.00|2|8.00|unknown;3|2|Cog|1.00|2|2.00|unknown")
	s.want(t, "SELECT * FROM note ORDER BY body", "5|five;4|four;2|second;3|three")
	s.want(t, "SELECT count(*), count(*) FILTER (WHERE body = 'row ' || id) FROM many", "1501|1498")
	s.want(t, "SELECT body FROM many WHERE id BETWEEN 1 AND 4 ORDER BY id", "in a piece;row 2;row 4")
	s.want(t, "SELECT id FROM many WHERE body IN (repeat('large', 4000), repeat('whole', 1600)) ORDER BY id", "-1;0")
	s.want(t, "SELECT * FROM annex.attic.box", "dust")
	s.want(t, "SELECT * FROM fleeting", "")
	for _, table := range []string{"never", "doomed", "later_doomed", "private"} {
		s.refuses(t, "SELECT * FROM "+table, sqlerr.UndefinedTable)
	}
	s.want(t, "SELECT nextval('odd'), nextval('odd'), nextval('odd'), nextval('late'), nextval('ticket')", "5|7|1|41|102")
}

// checkFormatObjects requires each definition to be still at work.
func checkFormatObjects(t *testing.T, s session) {
	for text, code := range map[string]string{
		"INSERT INTO kinds (id) VALUES (3)":                   sqlerr.UniqueViolation,
		"INSERT INTO item (name) VALUES ('AWL')":              sqlerr.UniqueViolation,
		"INSERT INTO item (shelf) VALUES (9)":                 sqlerr.ForeignKeyViolation,
		"INSERT INTO item (qty) VALUES (100)":                 sqlerr.CheckViolation,
		"INSERT INTO item (cost) VALUES (0)":                  sqlerr.CheckViolation,
		"INSERT INTO item (cost) VALUES (NULL)":               sqlerr.NotNullViolation,
		"INSERT INTO shelf (name) VALUES ('third')":           sqlerr.CheckViolation,
		"INSERT INTO shelf VALUES (9, 'by hand')":             "428C9",
		"INSERT INTO cheap (name, cost) VALUES ('Dear', 500)": "44000",
		"DROP TYPE mood":                                      "2BP01",
		"DROP INDEX item_origin":                              sqlerr.UndefinedObject,
	} {
		s.refuses(t, text, code)
	}
	s.run(t, "BEGIN; SET CONSTRAINTS ALL DEFERRED; UPDATE shelf SET name = 'same'; ROLLBACK")
	s.run(t, "INSERT INTO item (shelf, name, qty) VALUES (1, 'AWL', 0); UPDATE item SET qty = 3 WHERE name = 'Bit'; DELETE FROM shelf WHERE id = 2")
	s.run(t, "CALL announce; INSERT INTO own VALUES (1)")
	s.want(t, "SELECT * FROM own", "")
	s.want(t, "SELECT * FROM audit ORDER BY 1", "Awl 5;Bit 3")
	s.want(t, "SELECT name FROM cheap ORDER BY id", "Awl;AWL")
	s.want(t, "SELECT * FROM placed ORDER BY 1", "AWL|top;Awl|top;Bit|top")
	s.want(t, "SELECT shelf, n, total, mean * 3 FROM worth", "1|3|24.50|8")
	s.want(t, "SELECT * FROM dearest", "4.00")
	s.want(t, "SELECT twice(21), 'level'::mood BETWEEN 'low' AND 'high'", "42|true")
	s.want(t, "SELECT remarks FROM sys_tables WHERE table_name = 'ITEM'", "for sale")
	s.want(t, "SELECT indexname FROM pg_indexes WHERE tablename = 'logged'", "logged_key")
}

func TestNewerFormatIsRefusedByName(t *testing.T) {
	newer := keptFormatFiles(t)
	for _, at := range []int{0, pager.PageSize} {
		header := newer[dataFile][at:][:vfs.SectorSize]
		binary.LittleEndian.PutUint32(header[16:], 3)
		binary.LittleEndian.PutUint32(header[508:], crc32.Checksum(header[:508], crc32.MakeTable(crc32.Castagnoli)))
	}
	disk := newer.disk(t)
	_, err := engine.Open(options(disk))
	if wantCode(t, err, sqlerr.FeatureNotSupported); !strings.Contains(err.Error(), `"test.db" has format 3`) {
		t.Errorf("the error does not name the format: %v", err)
	}
	if !maps.EqualFunc(filesOn(t, disk), newer, bytes.Equal) {
		t.Error("the files were changed")
	}
}
