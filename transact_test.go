package solidgo_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

var serializable = &sql.TxOptions{Isolation: sql.LevelSerializable}

func TestTransactRetriesConflicts(t *testing.T) {
	dbtest.InBothModes(t, dbtest.Counters, func(t *testing.T, db *sql.DB) {
		dbtest.Together(t, 32, func(int) error {
			return solidgo.Transact(context.Background(), db, serializable, func(tx *sql.Tx) error {
				var n int
				if err := tx.QueryRow("SELECT n FROM t WHERE id = 1").Scan(&n); err != nil {
					return err
				}
				runtime.Gosched()
				return dbtest.ExecError(tx, "UPDATE t SET n = ? WHERE id = 1", n+1)
			})
		})
		dbtest.ExpectRows(t, db, "32", "SELECT n FROM t WHERE id = 1")
	})
}

func TestTransactSeesEveryConflict(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Counters)
	for name, work := range map[string]func(*sql.Tx) error{
		"wrapped": func(tx *sql.Tx) error {
			if err := dbtest.ExecError(tx, "UPDATE t SET n = 0 WHERE id = 1"); err != nil {
				return fmt.Errorf("resetting: %w", err)
			}
			return nil
		},
		"ignored":   func(tx *sql.Tx) error { tx.Exec("UPDATE t SET n = 0 WHERE id = 1"); return nil },
		"at commit": func(tx *sql.Tx) error { return dbtest.ExecError(tx, "UPDATE t SET n = 0 WHERE id = 2") },
	} {
		attempts := 0
		err := solidgo.Transact(context.Background(), dbtest.Conn(t, db), serializable, func(tx *sql.Tx) error {
			dbtest.Exec(t, tx, "SELECT n FROM t WHERE id = 1")
			if attempts++; attempts < 3 {
				dbtest.Exec(t, db, "UPDATE t SET n = n + 1 WHERE id = 1")
			}
			return work(tx)
		})
		if err != nil || attempts != 3 {
			t.Errorf("%s: %d attempts, %v", name, attempts, err)
		}
	}
}

func TestTransactRollsBack(t *testing.T) {
	db, refusal := dbtest.Open(t, ":memory:", dbtest.Counters), errors.New("refused")
	db.SetMaxOpenConns(1)
	run := func(ctx context.Context, end func() error) error {
		return solidgo.Transact(ctx, db, nil, func(tx *sql.Tx) error {
			dbtest.Exec(t, tx, "DELETE FROM t")
			return end()
		})
	}
	if err := run(context.Background(), func() error { return refusal }); err != refusal {
		t.Errorf("got %v, want the function's own error", err)
	}
	for _, result := range []error{nil, &solidgo.Error{Code: "40001"}} {
		ctx, cancel := context.WithCancel(context.Background())
		if err := run(ctx, func() error { cancel(); return result }); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want the context's error", err)
		}
	}
	defer func() {
		if panicked := recover(); panicked != refusal {
			t.Errorf("recovered %v", panicked)
		}
		dbtest.ExpectRows(t, db, "320", "SELECT count(*) FROM t")
	}()
	run(context.Background(), func() error { panic(refusal) })
}
