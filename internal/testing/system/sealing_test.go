package system

import (
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

var sealingSteps = flag.Int("sealing.steps", 6, "transactions of each writer in TestLargeTransactionsBesideSealsAndChecks")

// Removing a log file seals the store, which evicts the pieces of every transaction in flight.
func TestLargeTransactionsBesideSealsAndChecks(t *testing.T) {
	const writers = 3
	folder := t.TempDir()
	path := filepath.Join(folder, "app.db")
	db := dbtest.Open(t, path+"?durability=relaxed", `CREATE TABLE t (n INT, s TEXT); CREATE INDEX ON t (n);
		CREATE TABLE other AS SELECT i FROM generate_series(1, 9000) i`)
	upkeep := []func(step int) error{
		func(step int) error {
			if err := os.Remove(fmt.Sprint(path, "-wal", step%2)); err != nil && !errors.Is(err, os.ErrNotExist) {
				return err
			}
			return dbtest.ExecError(db, `UPDATE t SET s = '' WHERE n = 0; CHECKPOINT; CREATE TABLE brief (n INT); DROP TABLE brief`)
		},
		func(int) error { return solidgo.Check(t.Context(), db) },
		func(step int) error {
			return dbtest.ExecError(db, `BEGIN; CREATE INDEX again ON other (i); UPDATE other SET i = -i WHERE i % 50 = 0; `+
				[]string{`ROLLBACK`, `DROP INDEX again; COMMIT; VACUUM`}[step%2])
		},
		func(step int) error { return checkBackup(t, db, filepath.Join(folder, fmt.Sprint("backup", step))) },
	}
	var committed, finished atomic.Int64
	dbtest.Together(t, writers+len(upkeep), func(worker int) (err error) {
		if worker >= writers {
			for step := 0; err == nil && finished.Load() < writers; step++ {
				err = upkeep[worker-writers](step)
			}
			return err
		}
		defer finished.Add(1)
		random := rand.New(rand.NewPCG(1, uint64(worker)))
		for step := 0; step < *sealingSteps && err == nil; step++ {
			// The rows with 1 and -1 are committed together or not at all, and those with 1000 never.
			rows := func(n int) string {
				return fmt.Sprintf(`INSERT INTO t SELECT %d, repeat('x', %d) FROM generate_series(1, 5);`, n, random.IntN(60000))
			}
			end := "ROLLBACK"
			if step%3 != 1 {
				end = "COMMIT"
				committed.Add(10)
			}
			err = dbtest.ExecError(db, "BEGIN;"+rows(1)+"SAVEPOINT s;"+rows(1000)+"ROLLBACK TO s;"+rows(-1)+end)
		}
		return err
	})
	want := fmt.Sprint(committed.Load(), " 0")
	dbtest.ExpectRows(t, db, want, `SELECT count(*), sum(n) FROM t`)

	// The files are copied as a killed process leaves them, with a last commit that only the log has.
	dbtest.Exec(t, db, `INSERT INTO t VALUES (0, ''); CHECKPOINT; DELETE FROM t WHERE n = 0`)
	copied := filepath.Join(folder, "copy.db")
	for _, suffix := range []string{"", "-wal0", "-wal1"} {
		copyFile(t, path+suffix, copied+suffix)
	}
	recovered := dbtest.Open(t, copied)
	dbtest.ExpectRows(t, recovered, want, `SELECT count(*), sum(n) FROM t`)
	must.Succeed(t, solidgo.Check(t.Context(), recovered))
}

// checkBackup takes a backup, which must be sound and hold whole transactions.
func checkBackup(t *testing.T, db *sql.DB, path string) error {
	if err := solidgo.Backup(t.Context(), db, path); err != nil {
		return err
	}
	backup, err := sql.Open("solidgo", path+"?mode=ro")
	if err != nil {
		return err
	}
	dbtest.ExpectRows(t, backup, "0", `SELECT coalesce(sum(n), 0) FROM t`)
	return errors.Join(solidgo.Check(t.Context(), backup), backup.Close(), os.Remove(path))
}
