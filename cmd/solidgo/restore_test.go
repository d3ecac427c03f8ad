package main

import (
	"path/filepath"
	"testing"
)

func TestDumpsOfFirstReleaseDatabasesRestore(t *testing.T) {
	for fixture, login := range map[string]string{"format1": "?user=dba&password=Master", "format1-names": "", "format1-corrected": ""} {
		t.Run(fixture, func(t *testing.T) {
			restored := filepath.Join(t.TempDir(), "restored.db")
			dump := succeed(t, "dump", copyOfFixture(t, fixture)+login)
			succeed(t, restored, "-f", newFile(t, "dump.sql", dump))
			equal(t, succeed(t, "check", restored+login), "ok\n")
			if fixture == "format1-corrected" {
				contains(t, dump, "repeat under corrected results:\n-- CREATE UNIQUE INDEX twin_first", "\nCREATE INDEX doc_second")
			}
		})
	}
}

func TestDumpWarnsOfAnIndexThatItLeavesOut(t *testing.T) {
	db := fixtureDatabase(t, "format1-corrected")
	o := solidgoWith("", "dump", db)
	if o.status != 0 {
		t.Errorf("status %d", o.status)
	}
	equal(t, o.messages, `solidgo: warning: the dump has index "twin_first" of table public.twin only as a comment, because its keys repeat under corrected results`+"\n")
	equal(t, solidgoWith("", "dump", "--schema-only", db).messages, "")
}

func TestDumpOfAnAssertionThatTheClockHasBrokenRestores(t *testing.T) {
	db := newDatabase(t)
	query(t, db, `CREATE TABLE lease (until TIMESTAMPTZ);
		CREATE ASSERTION running CHECK (NOT EXISTS (SELECT 1 FROM lease WHERE until < now()));
		BEGIN; INSERT INTO lease VALUES (now()); COMMIT`)
	restored := restore(t, db)
	equal(t, query(t, restored, "SELECT count(*) FROM lease"), "1\n")
	fail(t, []string{restored, "-c", "INSERT INTO lease VALUES ('2001-01-01')"}, "23514", "running")
}
