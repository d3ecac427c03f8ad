package main

import (
	"testing"
)

func TestFirstReleaseDatabaseWithCorrectedResults(t *testing.T) {
	db := fixtureDatabase(t, "format1-corrected")
	equal(t, succeed(t, "check", db), "ok\n")
	const rowIDs = "SELECT rowid, n FROM square"
	before := succeed(t, db, "--read-only", "-c", rowIDs)

	equal(t, query(t, db, "SELECT * FROM tenths ORDER BY id"), "1,0.1\n2,0.2\n")
	fail(t, []string{"check", db}, `index "twin_first" of table "twin" is outdated`, "REINDEX INDEX")
	equal(t, query(t, db, "SELECT * FROM longest, recent"), "3,2\n")
	equal(t, succeed(t, db, "-c", rowIDs), before)

	equal(t, query(t, db, "INSERT INTO doc (id, body) SELECT i, '{\"0\": 0}' FROM generate_series(3, 300) i; ANALYZE"), "")
	for lookup, want := range map[string][2]string{
		`SELECT id FROM doc WHERE body['1'] = '"b"'`:             {"doc_second", "1\n"},
		`SELECT id FROM doc WHERE body['0'] IS NULL AND id < 99`: {"doc_without", "2\n"},
	} {
		contains(t, query(t, db, "EXPLAIN "+lookup), want[0])
		equal(t, query(t, db, lookup), want[1])
	}
	equal(t, query(t, db, "SELECT count(*) FROM ids"), "300\n")
	equal(t, query(t, db, "SELECT second FROM doc WHERE id = 1"), "\n")
	fail(t, []string{db, "-c", `INSERT INTO doc (id, body) VALUES (0, '["a", "b"]')`}, "no_second")

	// What could not be computed again is tried at each opening.
	query(t, db, "DROP ASSERTION no_first; DELETE FROM twin WHERE rowid = (SELECT min(rowid) FROM twin)")
	fail(t, []string{db, "-c", "INSERT INTO twin VALUES ('[1]')"}, "twin_first")
	equal(t, succeed(t, "check", db), "ok\n")

	dump := succeed(t, "dump", db)
	contains(t, dump, "(body['1'] IS NULL) NOT VALID", "(VALUE -> 0 IS NULL) NOT VALID")
	restored := newDatabase(t)
	succeed(t, restored, "-f", newFile(t, "dump.sql", dump))
	equal(t, query(t, restored, "SELECT second FROM doc WHERE id = 1"), `"""b"""`+"\n")
	fail(t, []string{restored, "-c", "ALTER TABLE doc VALIDATE CONSTRAINT no_second"}, "23514")
}
