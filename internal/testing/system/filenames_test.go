//go:build unix

package system

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// openWithBackup returns a database whose t has 1 and 2, and a backup that has only 1.
func openWithBackup(t *testing.T, options string) (db *sql.DB, path, backup string) {
	path = filepath.Join(t.TempDir(), "data", "app.db")
	backup = filepath.Join(t.TempDir(), "backup.db")
	must.Succeed(t, os.Mkdir(filepath.Dir(path), 0o700))
	db, err := sql.Open("solidgo", path+options)
	must.Succeed(t, err)
	t.Cleanup(func() { db.Close() })
	dbtest.Exec(t, db, firstRow)
	must.Succeed(t, solidgo.Backup(t.Context(), db, backup))
	dbtest.Exec(t, db, "INSERT INTO t VALUES (2)")
	return db, path, backup
}

// restores are ways to put a backup at the path of a database.
var restores = map[string]func(t *testing.T, backup, path string){
	"rename over": func(t *testing.T, backup, path string) { must.Succeed(t, os.Rename(backup, path)) },
	"copy over":   copyFile,
	"rename away": func(t *testing.T, backup, path string) {
		must.Succeed(t, errors.Join(os.Rename(path, path+".old"), os.Rename(backup, path)))
	},
	"delete the folder": func(t *testing.T, backup, path string) {
		must.Succeed(t, errors.Join(os.RemoveAll(filepath.Dir(path)), os.Mkdir(filepath.Dir(path), 0o700), os.Rename(backup, path)))
	},
}

func TestRestoreUnderAnOpenDatabase(t *testing.T) {
	for name, restore := range restores {
		for _, state := range []string{"closed with rows", "strict", "relaxed"} {
			t.Run(name+"/"+state, func(t *testing.T) {
				old, path, backup := openWithBackup(t, map[string]string{"relaxed": "?durability=relaxed"}[state])
				rows, conn := leaveRowsOpen(t, old), dbtest.Conn(t, old)
				if state == "closed with rows" {
					must.Succeed(t, old.Close())
				}
				restore(t, backup, path)
				db := dbtest.Open(t, path, "INSERT INTO t VALUES (3)")
				dbtest.ExpectCode(t, dbtest.ExecError(conn, "INSERT INTO t VALUES (4)"), "58030", "while it was open")
				dbtest.ExpectCode(t, conn.PingContext(t.Context()), "58030")
				_, _, _ = rows.Close(), conn.Close(), old.Close()
				dbtest.Exec(t, db, "INSERT INTO t VALUES (5)")
				expectAfterKill(t, path, "1, 3, 5")
				if name == "rename away" {
					expectOneFile(t, path+".old", "1, 2")
				}
			})
		}
		t.Run(name+"/not reopened", func(t *testing.T) {
			old, path, backup := openWithBackup(t, "")
			restore(t, backup, path)
			dbtest.ExpectCode(t, dbtest.ExecError(old, "INSERT INTO t VALUES (4)"), "58030", "while it was open")
			old.Close()
			expectAfterKill(t, path, "1")
		})
	}
}

func TestSecondProcessOnTheNewFileAtTheOldName(t *testing.T) {
	t.Parallel()
	old, path, _ := openWithBackup(t, "")
	must.Succeed(t, os.Rename(path, path+".old"))
	if output, err := dbtest.ChildCommand("create", path).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	must.Succeed(t, old.Close())
	expectAfterKill(t, path, "1")
	expectOneFile(t, path+".old", "1, 2")
}

func TestMovedFileOpensAtItsNewName(t *testing.T) {
	for _, closed := range []bool{false, true} {
		old, path, _ := openWithBackup(t, "")
		if leaveRowsOpen(t, old); closed {
			must.Succeed(t, old.Close())
		}
		must.Succeed(t, os.Rename(path, path+".new"))
		dbtest.Open(t, path+".new", "INSERT INTO t VALUES (3)")
		expectAfterKill(t, path+".new", "1, 2, 3")
	}
}

func TestWritesGoOnWhenTheNameComesBack(t *testing.T) {
	db, path, _ := openWithBackup(t, "")
	must.Succeed(t, os.Rename(path, path+".away"))
	dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO t VALUES (3)"), "58030", "was moved")
	must.Succeed(t, os.Rename(path+".away", path))
	dbtest.Exec(t, db, "INSERT INTO t VALUES (4)")
	expectAfterKill(t, path, "1, 2, 4")
}

func TestDatabaseFollowsItsFolder(t *testing.T) {
	old, path, backup := openWithBackup(t, "")
	folder := filepath.Dir(path)
	must.Succeed(t, errors.Join(os.Rename(folder, folder+"2"), os.Mkdir(folder, 0o700), os.Rename(backup, path)))
	moved := filepath.Join(folder+"2", "app.db")
	dbtest.Open(t, path, "INSERT INTO t VALUES (3)")
	dbtest.Exec(t, old, "INSERT INTO t VALUES (4)")
	expectAfterKill(t, moved, "1, 2, 4")
	must.Succeed(t, old.Close())
	expectOneFile(t, moved, "1, 2, 4")
	expectAfterKill(t, path, "1, 3")
}

func TestLostLogFileIsMadeAgain(t *testing.T) {
	for name, lose := range map[string]func(string) error{
		"deleted":  os.Remove,
		"moved":    func(log string) error { return os.Rename(log, log+".away") },
		"emptied":  func(log string) error { return os.Truncate(log, 0) },
		"replaced": func(log string) error { return errors.Join(os.Remove(log), os.WriteFile(log, []byte("other"), 0o600)) },
	} {
		for _, suffix := range []string{"-wal0", "-wal1"} {
			t.Run(name+suffix, func(t *testing.T) {
				db, path, _ := openWithBackup(t, "")
				must.Succeed(t, lose(path+suffix))
				dbtest.Exec(t, db, "INSERT INTO t VALUES (3)")
				expectAfterKill(t, path, "1, 2, 3")
			})
		}
	}
}

func TestLinksLeadToOneDatabase(t *testing.T) {
	t.Chdir(t.TempDir())
	// A chain of links to a file that is yet to be made, with ".." after a linked folder.
	must.Succeed(t, errors.Join(os.MkdirAll("real/inner", 0o700), os.Symlink("real/inner", "folder"),
		os.Symlink("folder/../app.db", "second"), os.Symlink("second", "first"), os.Symlink("loop", "loop")))
	db := dbtest.Open(t, "first", firstRow)
	expectAfterKill(t, "real/app.db", "1")
	dbtest.ExpectCode(t, dbtest.Open(t, "loop").Ping(), "58030", "loop")

	must.Succeed(t, os.Link("real/app.db", "hard.db"))
	dbtest.Open(t, "hard.db", "INSERT INTO t VALUES (2)")
	must.Succeed(t, errors.Join(os.Remove("second"), os.Symlink("other.db", "second")))
	dbtest.Open(t, "first", firstRow)
	t.Chdir("real")
	dbtest.Exec(t, db, "INSERT INTO t VALUES (3)")
	expectAfterKill(t, "app.db", "1, 2, 3")
	expectAfterKill(t, "../other.db", "1")
}
