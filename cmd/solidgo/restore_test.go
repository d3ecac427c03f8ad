package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestDumpsOfFirstReleaseDatabasesRestore(t *testing.T) {
	for fixture, login := range map[string]string{"format1": "?user=dba&password=Master", "format1-names": "", "format1-corrected": ""} {
		t.Run(fixture, func(t *testing.T) {
			folder, restored := t.TempDir(), filepath.Join(t.TempDir(), "restored.db")
			must.Succeed(t, os.CopyFS(folder, os.DirFS("../../testdata/"+fixture)))
			dump := succeed(t, "dump", filepath.Join(folder, "test.db")+login)
			succeed(t, restored, "-f", newFile(t, "dump.sql", dump))
			equal(t, succeed(t, "check", restored+login), "ok\n")
			if fixture == "format1-corrected" {
				contains(t, dump, "repeat under corrected results:\n-- CREATE UNIQUE INDEX twin_first", "\nCREATE INDEX doc_second")
			}
		})
	}
}

func TestDumpWarnsOfAnIndexThatItLeavesOut(t *testing.T) {
	db := correctedDatabase(t)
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
