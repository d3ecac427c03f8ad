package solidgo_test

import (
	"bytes"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
	"time"
	"weak"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const oneRow = "CREATE TABLE t (n INT); INSERT INTO t VALUES (1)"

func TestPrivateMemoryServesItsWholePool(t *testing.T) {
	db := dbtest.Open(t, ":memory:")
	db.SetMaxIdleConns(0)
	dbtest.Exec(t, db, oneRow)
	dbtest.ExpectRows(t, dbtest.Conn(t, db), "1", "SELECT n FROM t")
	dbtest.ExpectRows(t, dbtest.Conn(t, db), "1", "SELECT n FROM t")
	dbtest.ExpectCode(t, dbtest.ExecError(dbtest.Open(t, ":memory:"), "SELECT n FROM t"), "42P01")
}

func TestNamedMemoryLastsWhileAHandleIsOpen(t *testing.T) {
	dsn := "memory:" + t.Name()
	idle := dbtest.Open(t, dsn)
	must.Succeed(t, dbtest.Open(t, dsn, oneRow).Close())
	dbtest.ExpectRows(t, idle, "1", "SELECT n FROM t")
	reader := dbtest.Open(t, dsn+"?mode=ro")
	dbtest.ExpectCode(t, dbtest.ExecError(reader, "DELETE FROM t"), "25006")
	must.Succeed(t, errors.Join(idle.Close(), reader.Close()))
	dbtest.ExpectCode(t, dbtest.ExecError(dbtest.Open(t, dsn), "SELECT n FROM t"), "42P01")
}

func TestHandlesShareAFileAndLeaveOnlyIt(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "app.db")
	first := dbtest.Open(t, path, oneRow)
	second := dbtest.Open(t, "file:"+folder+"/./app.db?cache_size=1MB", "INSERT INTO t VALUES (2)")
	must.Succeed(t, first.Close())
	dbtest.Exec(t, second, "INSERT INTO t VALUES (3)")
	must.Succeed(t, second.Close())
	if files, err := os.ReadDir(folder); err != nil || len(files) != 1 {
		t.Errorf("left %v, %v", files, err)
	}
	dbtest.ExpectRows(t, dbtest.Open(t, path+"?mode=rw"), "6", "SELECT sum(n) FROM t")
}

func TestHandlesComeAndGoSideBySide(t *testing.T) {
	dsn := filepath.Join(t.TempDir(), "app.db") + "?durability=relaxed"
	must.Succeed(t, dbtest.Open(t, dsn, "CREATE TABLE t (n INT)").Close())
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range 10 {
				db, err := sql.Open("solidgo", dsn)
				if err == nil {
					err = errors.Join(dbtest.ExecError(db, "INSERT INTO t VALUES (1)"), db.Close())
				}
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	dbtest.ExpectRows(t, dbtest.Open(t, dsn), "40", "SELECT count(*) FROM t")
}

func TestModes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	dbtest.ExpectCode(t, dbtest.Open(t, path+"?mode=rw").Ping(), "58P01", "app.db")
	dbtest.ExpectCode(t, dbtest.Open(t, path+"?mode=ro").Ping(), "58P01")
	must.Succeed(t, dbtest.Open(t, path, oneRow, "CREATE SEQUENCE s").Close())

	before, err := os.ReadFile(path)
	must.Succeed(t, err)
	reader := dbtest.Open(t, path+"?mode=ro")
	dbtest.ExpectRows(t, reader, "1", "SELECT n FROM t")
	for _, text := range []string{"DELETE FROM t", "DROP TABLE t", "SELECT nextval('s')", "BEGIN READ WRITE", "SET READ WRITE; DELETE FROM t"} {
		dbtest.ExpectCode(t, dbtest.ExecError(reader, text), "25006")
	}
	dbtest.ExpectCode(t, dbtest.Open(t, path).Ping(), "55006", "mode=ro")
	must.Succeed(t, reader.Close())
	if after, err := os.ReadFile(path); err != nil || !bytes.Equal(before, after) {
		t.Errorf("the file changed (%v)", err)
	}
}

func TestAnotherProcessIsRefusedUnlessAllOnlyRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	probe := func(options, want string) {
		t.Helper()
		if got, err := dbtest.ChildCommand("probe", path+options).Output(); err != nil || string(got) != want {
			t.Errorf("with %q the other process got %q, %v; want %q", options, got, err, want)
		}
	}
	writer := dbtest.Open(t, path, oneRow)
	probe("", "55006")
	probe("?mode=ro", "55006")
	must.Succeed(t, writer.Close())
	must.Succeed(t, dbtest.Open(t, path+"?mode=ro").Ping())
	probe("?mode=ro", "ok")
	probe("", "55006")
}

func TestMain(m *testing.M) { dbtest.Main(m, map[string]func(string) error{"probe": probeChild}) }

func probeChild(dsn string) error {
	db, err := sql.Open("solidgo", dsn)
	if err != nil {
		return err
	}
	var refusal *solidgo.Error
	if err := db.Ping(); errors.As(err, &refusal) {
		fmt.Print(refusal.Code)
	} else if err == nil {
		fmt.Print("ok")
	}
	return db.Close()
}

func TestForeignFileIsLeftAlone(t *testing.T) {
	for _, content := range [][]byte{[]byte("notes\n"), bytes.Repeat([]byte("SQLite format 3\x00"), 4096)} {
		folder := t.TempDir()
		path := filepath.Join(folder, "app.db")
		must.Succeed(t, os.WriteFile(path, content, 0o600))
		dbtest.ExpectCode(t, dbtest.Open(t, path).Ping(), "XX001")
		after, err := os.ReadFile(path)
		if files, _ := os.ReadDir(folder); err != nil || !bytes.Equal(after, content) || len(files) != 1 {
			t.Errorf("the folder changed: %v, %v", files, err)
		}
	}
}

func TestDriverOpenNeedsNoConnector(t *testing.T) {
	conn, err := dbtest.Open(t, ":memory:").Driver().Open(":memory:")
	must.Succeed(t, err)
	stmt, err := conn.Prepare(oneRow)
	must.Succeed(t, err)
	//lint:ignore SA1019 wrappers of the old interface call it
	result, err := stmt.Exec(nil)
	must.Succeed(t, err)
	if n, _ := result.RowsAffected(); n != 1 {
		t.Errorf("%d rows affected", n)
	}
	must.Succeed(t, conn.Close())
}

func TestDriverOpenGivesAConnectionThatCanWait(t *testing.T) {
	const dsn = "memory:driver-open"
	conn, err := dbtest.Open(t, dsn, "CREATE EVENT never").Driver().Open(dsn)
	must.Succeed(t, err)
	defer conn.Close()
	_, err = conn.(driver.ExecerContext).ExecContext(t.Context(), "ADMIN EVENT 'register never'; SET statement_timeout = 20; ADMIN EVENT 'wait'", nil)
	dbtest.ExpectCode(t, err, "57014")
}

func TestZeroConnectorIsRefused(t *testing.T) {
	db := sql.OpenDB(new(solidgo.Connector))
	dbtest.ExpectCode(t, db.Ping(), "22023", "NewConnector")
	must.Succeed(t, db.Close())
}

func TestReopeningDoesNotReadTheTables(t *testing.T) {
	disk := vfs.NewFaulty()
	db, _, err := dbtest.OpenOnDisk(disk, solidgo.Config{CacheBytes: 1 << 20}, 0)
	must.Succeed(t, err)
	dbtest.Exec(t, db, "CREATE TABLE t (id INT PRIMARY KEY, body TEXT); INSERT INTO t SELECT n, repeat('x', 1000) FROM generate_series(1, 20000) n")
	must.Succeed(t, db.Close())

	before := disk.Count(vfs.OpRead)
	db, _, err = dbtest.OpenOnDisk(disk, solidgo.Config{}, 0)
	must.Succeed(t, err)
	defer db.Close()
	dbtest.ExpectRows(t, db, "1000", "SELECT length(body) FROM t WHERE id = 12345")
	if reads := disk.Count(vfs.OpRead) - before; reads > 30 {
		t.Errorf("%d reads to find one row among 2,500 pages", reads)
	}
}

func TestClosedDatabaseIsFreedByTheNextCollection(t *testing.T) {
	useOnce := func() weak.Pointer[vfs.Faulty] {
		disk := vfs.NewFaulty()
		db, _, err := dbtest.OpenOnDisk(disk, solidgo.Config{}, 0)
		must.Succeed(t, err)
		dbtest.Exec(t, db, oneRow+"; CREATE PROCEDURE clear BEGIN DELETE FROM t; END; CALL clear")
		for range 2 { // so that the plan has more than one execution to keep
			rows, err := db.Query("SELECT n FROM t")
			must.Succeed(t, err)
			defer rows.Close()
		}
		must.Succeed(t, db.Close())
		return weak.Make(disk)
	}
	// A goroutine of database/sql may outlast Close for a moment, so one attempt in several must do.
	for range 20 {
		disk := useOnce()
		time.Sleep(time.Millisecond)
		if runtime.GC(); disk.Value() == nil {
			return
		}
	}
	t.Error("something still refers to the database")
}
