package system

import (
	"context"
	"database/sql"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// closeBesideJob starts to close a database whose job has been told to stop, but goes on to insert 2 once it is released.
func closeBesideJob(t *testing.T, path string, beforeClose func(*sql.DB)) (closed <-chan error, release func()) {
	started, stopped, released := make(chan struct{}), make(chan struct{}), make(chan struct{})
	db := openConfig(t, solidgo.Config{Path: path, Functions: []solidgo.Function{solidgo.Func0("slow", func(ctx context.Context) (int64, error) {
		close(started)
		<-ctx.Done()
		close(stopped)
		<-released
		return 2, nil
	})}})
	release = sync.OnceFunc(func() { close(released) })
	t.Cleanup(release)
	dbtest.Exec(t, db, firstRow+"; START AFTER COMMIT INSERT INTO t VALUES (slow())")
	<-started
	beforeClose(db)
	done := make(chan error, 1)
	go func() { done <- db.Close() }()
	<-stopped
	return done, release
}

func TestCloseWaitsForAJobThoughRowsAreOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	closed, release := closeBesideJob(t, path, func(db *sql.DB) { leaveRowsOpen(t, db) })
	select {
	case err := <-closed:
		release()
		t.Fatalf("Close returned %v while a job could still commit", err)
	case <-time.After(200 * time.Millisecond):
	}
	release()
	must.Succeed(t, <-closed)
	expectOneFile(t, path, "1, 2")
}

func TestConnectingBehindAClosingHandleEndsWithItsContext(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	closed, release := closeBesideJob(t, path, func(*sql.DB) {})
	connector, err := solidgo.NewConnector(solidgo.Config{Path: path})
	must.Succeed(t, err)
	next := sql.OpenDB(connector)
	expectPingToTimeOut(t, next)
	release()
	must.Succeed(t, <-closed)
	dbtest.ExpectRows(t, next, "1, 2", "SELECT n FROM t ORDER BY n")
	must.Succeed(t, next.Close())
	expectOneFile(t, path, "1, 2")
}
