package solidgo_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"testing"

	"github.com/solidgo/solidgo"
)

var serializable = &sql.TxOptions{Isolation: sql.LevelSerializable}

func TestTransactRetriesConflicts(t *testing.T) {
	inBothModes(t, counters, func(t *testing.T, db *sql.DB) {
		together(t, 32, func(int) error {
			return solidgo.Transact(context.Background(), db, serializable, func(tx *sql.Tx) error {
				var n int
				if err := tx.QueryRow("SELECT n FROM t WHERE id = 1").Scan(&n); err != nil {
					return err
				}
				runtime.Gosched()
				return execError(tx, "UPDATE t SET n = ? WHERE id = 1", n+1)
			})
		})
		expectRows(t, db, "32", "SELECT n FROM t WHERE id = 1")
	})
}

func TestTransactSeesEveryConflict(t *testing.T) {
	db := openDB(t, ":memory:", counters)
	for name, work := range map[string]func(*sql.Tx) error{
		"wrapped": func(tx *sql.Tx) error {
			if err := execError(tx, "UPDATE t SET n = 0 WHERE id = 1"); err != nil {
				return fmt.Errorf("resetting: %w", err)
			}
			return nil
		},
		"ignored":   func(tx *sql.Tx) error { tx.Exec("UPDATE t SET n = 0 WHERE id = 1"); return nil },
		"at commit": func(tx *sql.Tx) error { return execError(tx, "UPDATE t SET n = 0 WHERE id = 2") },
	} {
		attempts := 0
		err := solidgo.Transact(context.Background(), connOf(t, db), serializable, func(tx *sql.Tx) error {
			mustExec(t, tx, "SELECT n FROM t WHERE id = 1")
			if attempts++; attempts < 3 {
				mustExec(t, db, "UPDATE t SET n = n + 1 WHERE id = 1")
			}
			return work(tx)
		})
		if err != nil || attempts != 3 {
			t.Errorf("%s: %d attempts, %v", name, attempts, err)
		}
	}
}

func TestTransactRollsBack(t *testing.T) {
	db, refusal := openDB(t, ":memory:", counters), errors.New("refused")
	db.SetMaxOpenConns(1)
	run := func(ctx context.Context, end func() error) error {
		return solidgo.Transact(ctx, db, nil, func(tx *sql.Tx) error {
			mustExec(t, tx, "DELETE FROM t")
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
		expectRows(t, db, "320", "SELECT count(*) FROM t")
	}()
	run(context.Background(), func() error { panic(refusal) })
}
