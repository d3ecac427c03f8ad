package system

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const firstRow = "CREATE TABLE t (n INT); INSERT INTO t VALUES (1)"

func copyFile(t *testing.T, from, to string) {
	t.Helper()
	data, err := os.ReadFile(from)
	must.Succeed(t, err)
	must.Succeed(t, os.WriteFile(to, data, 0o600))
}

// expectAfterKill requires the values of t in a copy of a database's files, as a killed process leaves them.
func expectAfterKill(t *testing.T, path, want string) {
	t.Helper()
	copied := filepath.Join(t.TempDir(), "copy.db")
	for _, suffix := range []string{"", "-wal0", "-wal1"} {
		if _, err := os.Stat(path + suffix); err == nil || suffix == "" {
			copyFile(t, path+suffix, copied+suffix)
		}
	}
	db := dbtest.Open(t, copied)
	dbtest.ExpectRows(t, db, want, "SELECT n FROM t ORDER BY n")
	must.Succeed(t, solidgo.Check(t.Context(), db))
}

// expectOneFile requires that the data file alone has these values of t.
func expectOneFile(t *testing.T, path, want string) {
	t.Helper()
	if logs, _ := filepath.Glob(path + "-*"); logs != nil {
		t.Errorf("left %v", logs)
	}
	expectAfterKill(t, path, want)
}

func leaveRowsOpen(t *testing.T, db *sql.DB) *sql.Rows {
	t.Helper()
	rows, err := db.Query("SELECT n FROM t")
	must.Succeed(t, err)
	t.Cleanup(func() { rows.Close() })
	return rows
}

func TestCloseLeavesOneFileBesideWorkInFlight(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	db := dbtest.Open(t, path, firstRow, "CREATE TABLE big (s TEXT); CREATE EVENT never")
	rows, conn := leaveRowsOpen(t, db), dbtest.Conn(t, db)
	stmt, err := conn.PrepareContext(t.Context(), "INSERT INTO t VALUES (3)")
	must.Succeed(t, err)
	_, err = solidgo.Events(t.Context(), db, "never")
	must.Succeed(t, err)
	tx, err := db.Begin()
	must.Succeed(t, err)
	dbtest.Exec(t, tx, "INSERT INTO t VALUES (2); INSERT INTO big VALUES (repeat('x', 300000))")

	must.Succeed(t, db.Close())
	expectOneFile(t, path, "1")
	must.Succeed(t, tx.Commit())
	expectOneFile(t, path, "1, 2")
	_, err = stmt.Exec()
	must.Succeed(t, err)
	expectAfterKill(t, path, "1, 2, 3")
	must.Succeed(t, conn.Close())
	expectOneFile(t, path, "1, 2, 3")
	if got, err := dbtest.PrintRows(rows); got != "1" || err != nil {
		t.Errorf("the open rows gave %q, %v", got, err)
	}
}

func TestCloseWaitsForABackupThoughRowsAreOpen(t *testing.T) {
	folder := t.TempDir()
	t.Chdir(folder)
	db := dbtest.Open(t, "app.db", firstRow)
	leaveRowsOpen(t, db)
	dbtest.Exec(t, db, "ADMIN COMMAND 'backup copy.db'")
	t.Chdir(t.TempDir())
	must.Succeed(t, db.Close())
	expectOneFile(t, filepath.Join(folder, "copy.db"), "1")
}

func TestCloseBesideRunningWriters(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	db := dbtest.Open(t, path+"?durability=relaxed", "CREATE TABLE t (n INT, s TEXT)")
	var conns [6]*sql.Conn
	for i := range conns {
		conns[i] = dbtest.Conn(t, db)
	}
	dbtest.Together(t, len(conns), func(worker int) error {
		for i := range 5 * (worker + 1) {
			if worker == 0 && i == 2 {
				if err := db.Close(); err != nil {
					return err
				}
			}
			if err := dbtest.ExecError(conns[worker], "INSERT INTO t SELECT 1, repeat('x', ?) FROM generate_series(1, 2)", i%3*70000); err != nil {
				return err
			}
		}
		return conns[worker].Close()
	})
	dbtest.ExpectRows(t, dbtest.Open(t, path), "210", "SELECT sum(n) FROM t")
}

func TestHaltedDatabaseFailsPing(t *testing.T) {
	disk := vfs.NewFaulty()
	db, _, err := dbtest.OpenOnDisk(disk, solidgo.Config{}, 0)
	must.Succeed(t, err)
	dbtest.Exec(t, db, firstRow)
	must.Succeed(t, db.Ping())
	disk.FailNth(vfs.OpSync, 1)
	dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO t VALUES (2)"), "58030")
	dbtest.ExpectCode(t, db.Ping(), "58030", "reopened")
	dbtest.ExpectCode(t, db.Close(), "58030")
}

func TestLogFilesAreInProportionToTheDatabase(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	db := dbtest.Open(t, path+"?durability=relaxed", "CREATE TABLE t AS SELECT 0 AS n, repeat('x', 100000) AS s")
	for range 250 {
		dbtest.Exec(t, db, "UPDATE t SET n = n + 1")
	}
	// How far the background checkpoints lag depends on the machine, so the size is taken once they have caught up.
	dbtest.Exec(t, db, "CHECKPOINT; UPDATE t SET n = 0; CHECKPOINT")
	for _, suffix := range []string{"-wal0", "-wal1"} {
		if info, err := os.Stat(path + suffix); err != nil || info.Size() > 8<<20 {
			t.Errorf("%s: %+v, %v", suffix, info, err)
		}
	}
}

// createChild commits one row and exits without closing the database.
func createChild(dsn string) error {
	db, err := sql.Open("solidgo", dsn)
	if err != nil {
		return err
	}
	return dbtest.ExecError(db, firstRow)
}
