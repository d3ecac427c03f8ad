package system

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// Writers move money between accounts and record each move. Every backup must hold whole moves only.
func TestBackupAndCheckBesideWriters(t *testing.T) {
	const accounts, writers = 50, 16
	ctx := t.Context()
	for name, dsn := range map[string]string{"file": filepath.Join(t.TempDir(), "bank.db") + "?durability=relaxed", "memory": ":memory:"} {
		t.Run(name, func(t *testing.T) {
			db := dbtest.Open(t, dsn, `CREATE TABLE account (id INT PRIMARY KEY, balance INT NOT NULL CHECK (balance > -1000000));
				CREATE TABLE move (source INT REFERENCES account, amount INT NOT NULL);
				CREATE MATERIALIZED VIEW sent AS SELECT source, sum(amount) AS total FROM move GROUP BY source`)
			dbtest.Exec(t, db, `INSERT INTO account SELECT n, 100 FROM generate_series(0, ?) n`, accounts-1)
			var stop atomic.Bool
			var group sync.WaitGroup
			defer group.Wait()
			defer stop.Store(true)
			moved := make(chan struct{})
			for writer := range writers {
				group.Go(func() {
					random := rand.New(rand.NewPCG(1, uint64(writer)))
					for !stop.Load() {
						from := random.IntN(accounts - 1)
						if _, err := db.Exec(`BEGIN; UPDATE account SET balance = balance - 3 WHERE id = $1; INSERT INTO move VALUES ($1, 3);
							UPDATE account SET balance = balance + 3 WHERE id = $2; COMMIT`, from, accounts-1); err != nil {
							t.Error(err)
						}
						select {
						case moved <- struct{}{}:
						default:
						}
					}
				})
			}
			group.Go(func() {
				for !stop.Load() {
					if _, err := db.Exec(`CREATE TABLE scratch (id SERIAL PRIMARY KEY, a INT REFERENCES scratch); INSERT INTO scratch (a) VALUES (NULL);
						ALTER TABLE scratch ADD b INT NOT NULL DEFAULT 1; TRUNCATE scratch; CREATE INDEX scratch_b ON scratch (b); DROP INDEX scratch_b;
						BEGIN; CREATE TABLE undone (id SERIAL UNIQUE); ROLLBACK; CREATE TEMPORARY TABLE own (id SERIAL UNIQUE); DROP TABLE own, scratch`); err != nil {
						t.Error(err)
						return
					}
				}
			})
			for round := range 4 {
				<-moved
				path := filepath.Join(t.TempDir(), "copy.db")
				if round%2 == 0 {
					must.Succeed(t, solidgo.Backup(ctx, db, path))
				} else {
					dbtest.ExpectRows(t, db, "0 Backup completed: "+path, `ADMIN COMMAND 'backup -s `+path+`'`)
				}
				dbtest.Exec(t, db, `VACUUM`)
				must.Succeed(t, solidgo.Check(ctx, db))
				copied := dbtest.Open(t, path+"?mode=rw")
				dbtest.ExpectRows(t, copied, "5000 true true", `SELECT sum(balance), max(balance) - 100 = (SELECT sum(amount) FROM move), max(balance) > 100 FROM account`)
				must.Succeed(t, solidgo.Check(ctx, copied))
			}
		})
	}
}

func TestBackupRefusals(t *testing.T) {
	ctx, folder := t.Context(), t.TempDir()
	path := filepath.Join(folder, "app.db")
	db := dbtest.Open(t, path, `CREATE USER ann IDENTIFIED BY pw`)
	taken := filepath.Join(folder, "taken")
	must.Succeed(t, os.WriteFile(taken, []byte("mine"), 0o600))
	dbtest.ExpectCode(t, solidgo.Backup(ctx, db, taken), "42710")
	dbtest.ExpectCode(t, solidgo.Backup(ctx, db, path+"-wal1"), "55006")
	dbtest.ExpectCode(t, solidgo.Backup(ctx, db, ""), "22023")
	if kept, _ := os.ReadFile(taken); string(kept) != "mine" {
		t.Errorf("the existing file now holds %q", kept)
	}
	ann := dbtest.Open(t, path+"?user=ann&password=pw")
	dbtest.ExpectCode(t, solidgo.Backup(ctx, ann, filepath.Join(folder, "ann.db")), "42501")
	dbtest.ExpectCode(t, solidgo.Check(ctx, ann), "42501")
}

func TestBackgroundBackupFinishesBeforeClose(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "nightly")
	db, err := sql.Open("solidgo", filepath.Join(t.TempDir(), "app.db"))
	must.Succeed(t, err)
	dbtest.Exec(t, db, `CREATE TABLE t AS SELECT n FROM generate_series(1, 20000) n; ADMIN COMMAND 'bak -s `+folder+`'`)
	dbtest.ExpectRows(t, db, "0 Backup started: "+filepath.Join(folder, "app.2.db"), `ADMIN COMMAND 'bak `+folder+`'`)
	must.Succeed(t, db.Close())
	for _, name := range []string{"app.db", "app.2.db"} {
		dbtest.ExpectRows(t, dbtest.Open(t, filepath.Join(folder, name)+"?mode=ro"), "20000", `SELECT count(*) FROM t`)
	}
}

// gatedFS holds up the opening of a backup's file.
type gatedFS struct {
	vfs.FS
	reached, proceed chan struct{}
}

func (g gatedFS) Open(name string, mode vfs.Mode) (vfs.File, error) {
	if strings.HasPrefix(name, "copy") && mode == vfs.CreateNew {
		close(g.reached)
		<-g.proceed
	}
	return g.FS.Open(name, mode)
}

func TestAbortBackup(t *testing.T) {
	disk := gatedFS{vfs.NewMemory(), make(chan struct{}), make(chan struct{})}
	connector, err := solidgo.NewConnector(solidgo.Config{Path: "test.db"})
	must.Succeed(t, err)
	dbtest.OnFS(connector, disk, 0)
	db := sql.OpenDB(connector)
	defer db.Close()
	failed := listen(t, t.Context(), db, "sys_event_error")
	dbtest.Exec(t, db, `ADMIN COMMAND 'backup copy.db'`)
	<-disk.reached
	dbtest.ExpectRows(t, db, "14003 ACTIVE", `ADMIN COMMAND 'status backup'`)
	dbtest.ExpectRows(t, db, "14003 A backup is already active", `ADMIN COMMAND 'backup other.db'`)
	dbtest.ExpectRows(t, db, "0 1 backup aborted", `ADMIN COMMAND 'abort'`)
	close(disk.proceed)
	_, err, _ = failed()
	must.Succeed(t, err)
	expectMatch(t, answer(t, db, "backuplist"), `ERROR copy\.db: .*aborted`)
	if _, err := disk.FS.Open("copy.db", vfs.ReadOnly); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("opening the aborted backup: %v", err)
	}
}

func TestBackupReplacesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	disk := gatedFS{vfs.OS(), make(chan struct{}), make(chan struct{})}
	connector, err := solidgo.NewConnector(solidgo.Config{Path: "test.db"})
	must.Succeed(t, err)
	dbtest.OnFS(connector, disk, 0)
	db := sql.OpenDB(connector)
	defer db.Close()
	done := make(chan error)
	go func() { done <- solidgo.Backup(t.Context(), db, "copy.db") }()
	<-disk.reached
	must.Succeed(t, errors.Join(os.WriteFile("copy.db", []byte("mine"), 0o600), os.WriteFile("other.db-partial", []byte("mine"), 0o600)))
	close(disk.proceed)
	dbtest.ExpectCode(t, <-done, "42710", "copy.db")
	must.Succeed(t, solidgo.Backup(t.Context(), db, "other.db"))
	for _, name := range []string{"copy.db", "other.db-partial"} {
		if kept, _ := os.ReadFile(name); string(kept) != "mine" {
			t.Errorf("%s holds %.20q", name, kept)
		}
	}
	if partial, _ := filepath.Glob("*-partial"); len(partial) != 1 {
		t.Errorf("left %v", partial)
	}
}

func TestSysInfoListsCompletedBackups(t *testing.T) {
	t.Chdir(t.TempDir())
	db := dbtest.Open(t, "app.db", "CREATE USER ann IDENTIFIED BY pw")
	must.Succeed(t, solidgo.Backup(t.Context(), db, "first.db"))
	dbtest.ExpectCode(t, solidgo.Backup(t.Context(), db, "first.db"), "42710")
	must.Succeed(t, solidgo.Backup(t.Context(), db, "second.db"))
	const backups = `SELECT property, left(value_str, 19)::timestamp > now() - INTERVAL '1 day', substring(value_str, 21)
		FROM sys_info WHERE property LIKE 'backup %'`
	dbtest.ExpectRows(t, db, "backup 1 true first.db, backup 2 true second.db", backups)
	dbtest.ExpectRows(t, dbtest.Open(t, "app.db?user=ann&password=pw"), "", backups)
}

func TestVacuumShrinksTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	db := dbtest.Open(t, path+"?durability=relaxed", `CREATE TABLE big AS SELECT n, repeat('x', 500) AS pad FROM generate_series(1, 10000) n;
		CHECKPOINT; CREATE TABLE small AS SELECT 1 AS n; CHECKPOINT; DROP TABLE big`)
	before, err := os.Stat(path)
	must.Succeed(t, err)
	dbtest.Exec(t, db, `VACUUM`)
	after, err := os.Stat(path)
	must.Succeed(t, err)
	if after.Size() > before.Size()/10 {
		t.Errorf("the file went from %d to %d bytes", before.Size(), after.Size())
	}
	dbtest.ExpectRows(t, db, "1", `SELECT n FROM small`)
	must.Succeed(t, solidgo.Check(context.Background(), db))
}
