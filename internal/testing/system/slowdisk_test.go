package system

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// A stallingDisk holds up one call on one file until it is told to go on.
type stallingDisk struct {
	vfs.FS
	next             atomic.Pointer[string] // the call, as "read test.db"
	stalled, resumed chan struct{}
	resume           func()
}

type stallingFile struct {
	vfs.File
	disk *stallingDisk
	name string
}

func (d *stallingDisk) Open(name string, mode vfs.Mode) (vfs.File, error) {
	file, err := d.FS.Open(name, mode)
	if err != nil {
		return nil, err
	}
	return stallingFile{file, d, name}, nil
}

func (f stallingFile) stall(call string) {
	d := f.disk
	if next := d.next.Load(); next != nil && *next == call+" "+strings.TrimSuffix(f.name, "-partial") && d.next.CompareAndSwap(next, nil) {
		close(d.stalled)
		<-d.resumed
	}
}

func (f stallingFile) ReadAt(b []byte, offset int64) (int, error) {
	f.stall("read")
	return f.File.ReadAt(b, offset)
}

func (f stallingFile) Sync() error {
	f.stall("sync")
	return f.File.Sync()
}

// openStalling opens a database on a disk that can stall.
func openStalling(t *testing.T, files vfs.FS, config solidgo.Config) (*sql.DB, *stallingDisk) {
	disk := &stallingDisk{FS: files, stalled: make(chan struct{}), resumed: make(chan struct{})}
	disk.resume = sync.OnceFunc(func() { close(disk.resumed) })
	config.Path = "test.db"
	connector, err := solidgo.NewConnector(config)
	must.Succeed(t, err)
	dbtest.OnFS(connector, disk, 0)
	db := sql.OpenDB(connector)
	t.Cleanup(func() {
		disk.resume()
		must.Succeed(t, db.Close())
	})
	return db, disk
}

// during starts work, and returns once that is held up in a call on the disk.
func (d *stallingDisk) during(t *testing.T, call string, work func() error) (outcome <-chan error) {
	d.next.Store(&call)
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case <-d.stalled:
	case err := <-done:
		t.Fatalf("ended without the call %q: %v", call, err)
	}
	return done
}

// withoutWaiting returns the outcome of work, which must not be waiting for the disk to go on.
func withoutWaiting(t *testing.T, work func() error) error {
	t.Helper()
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-time.After(time.Minute):
		t.Fatal("it waits for the disk")
		return nil
	}
}

const stallingSchema = `CREATE TABLE t (id INT PRIMARY KEY, note TEXT); CREATE INDEX ON t (note);
	INSERT INTO t SELECT n, 'note ' || n FROM generate_series(1, 3000) n`

func TestCheckStopsNoWriter(t *testing.T) {
	db, disk := openStalling(t, vfs.NewMemory(), solidgo.Config{})
	dbtest.Exec(t, db, stallingSchema+"; CHECKPOINT")
	checked := disk.during(t, "read test.db", func() error { return solidgo.Check(t.Context(), db) })
	must.Succeed(t, withoutWaiting(t, func() error {
		return dbtest.ExecError(db, `INSERT INTO t VALUES (0, 'new'); UPDATE t SET note = id WHERE id % 2 = 0; DELETE FROM t WHERE id % 3 = 0;
			CREATE TABLE u AS SELECT * FROM t; DROP INDEX t_note_idx; CHECKPOINT; VACUUM`)
	}))
	disk.resume()
	must.Succeed(t, <-checked)
}

func TestBackupOfReadOnlyDatabaseStopsNoWriter(t *testing.T) {
	files := vfs.NewMemory()
	db, _ := openStalling(t, files, solidgo.Config{})
	dbtest.Exec(t, db, stallingSchema+"; CREATE GLOBAL TEMPORARY TABLE own (id INT)")
	must.Succeed(t, db.Close())

	db, disk := openStalling(t, files, solidgo.Config{Mode: solidgo.ReadOnly})
	copied := disk.during(t, "sync copy.db", func() error { return solidgo.Backup(t.Context(), db, "copy.db") })
	must.Succeed(t, withoutWaiting(t, func() error { return dbtest.ExecError(db, `INSERT INTO own SELECT id FROM t`) }))
	disk.resume()
	must.Succeed(t, <-copied)
}

func TestWaitsForACheckpointEndWithTheirContext(t *testing.T) {
	statement := func(text string) func(context.Context, *sql.DB) error {
		return func(ctx context.Context, db *sql.DB) error {
			_, err := db.ExecContext(ctx, text)
			return err
		}
	}
	for name, run := range map[string]func(context.Context, *sql.DB) error{
		"CHECKPOINT": statement("CHECKPOINT"),
		"makecp":     statement("ADMIN COMMAND 'makecp -s'"),
		"VACUUM":     statement("VACUUM"),
		"Backup":     func(ctx context.Context, db *sql.DB) error { return solidgo.Backup(ctx, db, "copy.db") },
	} {
		t.Run(name, func(t *testing.T) {
			db, disk := openStalling(t, vfs.NewMemory(), solidgo.Config{})
			dbtest.Exec(t, db, stallingSchema)
			ctx, cancel := context.WithCancel(t.Context())
			own := disk.during(t, "sync test.db", func() error { return run(ctx, db) })
			cancel()
			dbtest.ExpectCode(t, withoutWaiting(t, func() error { return <-own }), "57014")

			// That checkpoint is still at the disk. Commits pass it, and those who must wait for it give up.
			must.Succeed(t, withoutWaiting(t, func() error { return dbtest.ExecError(db, `UPDATE t SET note = 'x'; CREATE INDEX ON t (note, id)`) }))
			for _, behind := range []func(context.Context, *sql.DB) error{run, solidgo.Check} {
				ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
				defer cancel()
				if err := withoutWaiting(t, func() error { return behind(ctx, db) }); !errors.Is(err, context.DeadlineExceeded) {
					t.Errorf("behind a checkpoint: got %v, want the deadline", err)
				}
			}
			disk.resume()
			must.Succeed(t, run(t.Context(), db))
			must.Succeed(t, solidgo.Check(t.Context(), db))
		})
	}
}

func TestAnalyzeEndsWithItsContext(t *testing.T) {
	files := vfs.NewMemory()
	db, _ := openStalling(t, files, solidgo.Config{})
	dbtest.Exec(t, db, stallingSchema)
	must.Succeed(t, db.Close())

	// The rows are not in the cache, so sampling the first column reads the disk.
	db, disk := openStalling(t, files, solidgo.Config{})
	must.Succeed(t, db.Ping())
	ctx, cancel := context.WithCancel(t.Context())
	analyzed := disk.during(t, "read test.db", func() error {
		_, err := db.ExecContext(ctx, "ANALYZE t")
		return err
	})
	cancel()
	disk.resume()
	dbtest.ExpectCode(t, <-analyzed, "57014")
	dbtest.Exec(t, db, "ANALYZE t")
}

func TestConnectingEndsWithItsContext(t *testing.T) {
	db, disk := openStalling(t, vfs.NewMemory(), solidgo.Config{})
	ctx, cancel := context.WithCancel(t.Context())
	opening := disk.during(t, "sync test.db", func() error { return db.PingContext(ctx) })
	cancel()
	dbtest.ExpectCode(t, withoutWaiting(t, func() error { return <-opening }), "57014")
	expectPingToTimeOut(t, db)
	disk.resume()
	dbtest.Exec(t, db, firstRow)
}

func expectPingToTimeOut(t *testing.T, db *sql.DB) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := withoutWaiting(t, func() error { return db.PingContext(ctx) }); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the deadline", err)
	}
}
