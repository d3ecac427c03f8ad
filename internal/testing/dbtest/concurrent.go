package dbtest

import (
	"database/sql"
	"errors"
	"sync"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
)

// InBothModes runs a test twice on a schema: with its table t optimistic, and then pessimistic. The test must leave no lock behind.
func InBothModes(t *testing.T, schema string, test func(*testing.T, *sql.DB)) {
	for _, mode := range []string{"OPTIMISTIC", "PESSIMISTIC"} {
		t.Run(mode, func(t *testing.T) {
			db := Open(t, ":memory:", schema, "ALTER TABLE t SET "+mode)
			db.SetMaxIdleConns(64)
			test(t, db)
			ExpectRows(t, db, "0", "SELECT count(*) FROM pg_locks")
		})
	}
}

// Together runs workers side by side, and fails the test if any does.
func Together(t *testing.T, workers int, work func(worker int) error) {
	t.Helper()
	failures := make([]error, workers)
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() { failures[worker] = work(worker) })
	}
	group.Wait()
	must.Succeed(t, errors.Join(failures...))
}
