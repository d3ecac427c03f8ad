package system

import (
	"context"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestCloseStopsJobsThoughRowsAreOpen(t *testing.T) {
	path, entered, stopped := filepath.Join(t.TempDir(), "app.db"), make(chan struct{}), make(chan struct{})
	db := openConfig(t, solidgo.Config{Path: path, Functions: []solidgo.Function{
		solidgo.Func0("linger", func(ctx context.Context) (int64, error) {
			defer close(stopped)
			close(entered)
			<-ctx.Done()
			return 0, ctx.Err()
		}),
	}})
	dbtest.Exec(t, db, firstRow+"; ADMIN COMMAND 'parameter Srv.MaxBgTasks=1'")
	leaveRowsOpen(t, db)
	dbtest.Exec(t, db, "START AFTER COMMIT INSERT INTO t VALUES (2), (linger())")
	<-entered
	dbtest.Exec(t, db, "START AFTER COMMIT INSERT INTO t VALUES (3)")
	must.Succeed(t, db.Close())
	select {
	case <-stopped:
	default:
		t.Error("Close returned while a job was running")
	}
	expectOneFile(t, path, "1")

	// The rows have kept the engine, which runs jobs again for a new handle.
	db = dbtest.Open(t, path, "CREATE EVENT done")
	done := listen(t, t.Context(), db, "done")
	dbtest.Exec(t, db, "START AFTER COMMIT POST EVENT done")
	_, err, _ := done()
	must.Succeed(t, err)
	dbtest.ExpectRows(t, db, "1", "SELECT n FROM t")
}
