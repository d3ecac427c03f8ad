package engine

import (
	"context"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// unsyncableFS is the operating system's files, whose syncs fail once broken is set.
type unsyncableFS struct {
	vfs.FS
	broken *atomic.Bool
}

type unsyncableFile struct {
	vfs.File
	broken *atomic.Bool
}

func (fs unsyncableFS) Open(name string, mode vfs.Mode) (vfs.File, error) {
	file, err := fs.FS.Open(name, mode)
	if err != nil {
		return nil, err
	}
	return unsyncableFile{file, fs.broken}, nil
}

func (f unsyncableFile) Sync() error {
	if f.broken.Load() {
		return sqlerr.New(sqlerr.IOError, "the disk is broken")
	}
	return f.File.Sync()
}

func TestHaltedDatabaseReopensThoughRowsAreOpen(t *testing.T) {
	path, broken := filepath.Join(t.TempDir(), "app.db"), new(atomic.Bool)
	halted, err := openShared(Options{Path: path, FS: unsyncableFS{vfs.OS(), broken}})
	must.Succeed(t, err)
	writer := schemaClient{&Session{db: halted}, t}.another()
	writer.expect("", "CREATE TABLE t (n INT PRIMARY KEY); INSERT INTO t VALUES (1)")
	leaked := writer.another()
	script, err := leaked.Prepare("SELECT n FROM t")
	must.Succeed(t, err)
	must.Succeed(t, leaked.Query(context.Background(), script, nil, new(Results)))

	broken.Store(true)
	writer.expect(sqlerr.IOError, "INSERT INTO t VALUES (2)")
	if err := halted.Close(); !sqlerr.Is(err, sqlerr.IOError) {
		t.Errorf("closing gave %v", err)
	}

	db, err := Open(Options{Path: path})
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	must.Succeed(t, db.Err())
	reopened := schemaClient{&Session{db: db}, t}.another()
	reopened.expect(sqlerr.UniqueViolation, "INSERT INTO t VALUES (1)")
	writer.expect(sqlerr.IOError, "INSERT INTO t VALUES (3)")
	reopened.expect("", "INSERT INTO t VALUES (3)")
	must.Succeed(t, db.Check(context.Background()))
}
