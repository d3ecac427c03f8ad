package system

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestOneHotRow(t *testing.T) {
	dbtest.InBothModes(t, dbtest.Counters, func(t *testing.T, db *sql.DB) {
		dbtest.Together(t, 64, func(int) (err error) {
			for i := 0; i < 10 && err == nil; i++ {
				err = errors.Join(
					dbtest.ExecError(db, "UPDATE t SET n = n + 1 WHERE id = 1"),
					dbtest.ExecError(db, "INSERT INTO t VALUES (?, 1) ON CONFLICT (id) DO UPDATE SET n = t.n + 1", -i))
			}
			return err
		})
		dbtest.ExpectRows(t, db, "640", "SELECT n FROM t WHERE id = 1")
		dbtest.ExpectRows(t, db, "10 64 64", "SELECT count(*), min(n), max(n) FROM t WHERE id <= 0")
	})
}

func TestQueueWithSkipLocked(t *testing.T) {
	dbtest.InBothModes(t, dbtest.Counters, func(t *testing.T, db *sql.DB) {
		dbtest.Together(t, 32, func(int) error {
			for {
				tx, err := db.Begin()
				if err != nil {
					return err
				}
				var id int
				if err = tx.QueryRow("SELECT id FROM t WHERE n = 0 ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED").Scan(&id); errors.Is(err, sql.ErrNoRows) {
					return tx.Rollback()
				}
				runtime.Gosched()
				if err := errors.Join(err, dbtest.ExecError(tx, "UPDATE t SET n = n + 1 WHERE id = ?", id), tx.Commit()); err != nil {
					return err
				}
			}
		})
		dbtest.ExpectRows(t, db, "1 1", "SELECT min(n), max(n) FROM t")
	})
}

// One goroutine drives all the transactions, so any wait or failure would be between them.
func TestDisjointKeysDoNotConflict(t *testing.T) {
	for _, rows := range []int{16, 320} {
		dbtest.InBothModes(t, fmt.Sprint(dbtest.Counters, "; DELETE FROM t WHERE id > ", rows, "; ANALYZE t"), func(t *testing.T, db *sql.DB) {
			var open []*sql.Tx
			for range 8 {
				tx, err := db.BeginTx(context.Background(), &sql.TxOptions{Isolation: sql.LevelSerializable})
				must.Succeed(t, err)
				defer tx.Rollback()
				dbtest.Exec(t, tx, "SET LOCAL lock_timeout = 'nowait'")
				open = append(open, tx)
			}
			for _, step := range []string{
				"SELECT n FROM t WHERE id = $1",
				"SELECT sum(n) FROM t WHERE id BETWEEN $1 AND $1 + 1",
				"SELECT n FROM t WHERE id IN ($1, $1 + 1000)",
				"UPDATE t SET n = n + 1 WHERE id = $1",
				"INSERT INTO t VALUES ($1 + 1000, 1)",
				"DELETE FROM t WHERE id = $1 + 1",
			} {
				for i, tx := range open {
					dbtest.Exec(t, tx, step, 2*i+1)
				}
			}
			for _, tx := range open {
				must.Succeed(t, tx.Commit())
			}
			dbtest.ExpectRows(t, db, "16", "SELECT sum(n) FROM t")
		})
	}
}

func TestLongReader(t *testing.T) {
	heapBytes := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	db := dbtest.Open(t, ":memory:?lock_timeout=1ms",
		"CREATE TABLE t (n INT, pad TEXT); INSERT INTO t SELECT 0, repeat('x', 1000) FROM generate_series(1, 200)")
	reader, err := db.BeginTx(context.Background(), &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
	must.Succeed(t, err)
	dbtest.ExpectRows(t, reader, "0", "SELECT max(n) FROM t")
	before := heapBytes()
	for range 100 {
		dbtest.Exec(t, db, "UPDATE t SET n = n + 1")
	}
	dbtest.ExpectRows(t, reader, "0", "SELECT max(n) FROM t")
	kept := heapBytes() - before
	if kept < 10<<20 {
		t.Fatalf("the old versions take only %d bytes, so their release would not show", kept)
	}
	must.Succeed(t, reader.Commit())
	for deadline := time.Now().Add(30 * time.Second); heapBytes()-before > kept/5; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%d of %d bytes are still in use", heapBytes()-before, kept)
		}
	}
}

func TestEveryWaitEndsWithItsContext(t *testing.T) {
	dbtest.InBothModes(t, dbtest.Counters+"; CREATE TABLE child (t INT REFERENCES t)", func(t *testing.T, db *sql.DB) {
		holder, waiter := dbtest.Conn(t, db), dbtest.Conn(t, db)
		session, err := dbtest.SessionOf(waiter)
		must.Succeed(t, err)
		for _, c := range [][2]string{
			{"UPDATE t SET n = 1 WHERE id = 1", "DELETE FROM t WHERE id = 1"},
			{"SELECT * FROM t FOR UPDATE", "SELECT * FROM t FOR SHARE"},
			{"INSERT INTO t VALUES (0, 0)", "INSERT INTO t VALUES (0, 0)"},
			{"INSERT INTO t VALUES (0, 0)", "INSERT INTO t VALUES (0, 0) ON CONFLICT DO NOTHING"},
			{"DELETE FROM t WHERE id = 1", "INSERT INTO child VALUES (1)"},
			{"INSERT INTO child VALUES (1)", "DELETE FROM t WHERE id = 1"},
			{"UPDATE t SET n = 1 WHERE id = 1", "CREATE INDEX ON t (n)"},
			{"UPDATE t SET n = 1 WHERE id = 1", "LOCK TABLE t IN LONG EXCLUSIVE MODE"},
			{"LOCK TABLE t", "INSERT INTO t VALUES (0, 0)"},
			{"CREATE TABLE u (id INT)", "CREATE TABLE u (id INT)"},
			{"SELECT pg_advisory_xact_lock(1)", "SELECT pg_advisory_lock(1)"},
		} {
			dbtest.Exec(t, holder, "BEGIN; "+c[0])
			ctx, cancel := context.WithCancel(context.Background())
			go func() {
				for !session.Waiting() && ctx.Err() == nil {
					time.Sleep(100 * time.Microsecond)
				}
				cancel()
			}()
			if _, err := waiter.ExecContext(ctx, c[1]); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, behind %s: got %v", c[1], c[0], err)
			}
			cancel()
			dbtest.Exec(t, holder, "ROLLBACK")
		}
	})
}

func TestSchemaChangesUnderLoad(t *testing.T) {
	dbtest.InBothModes(t, dbtest.Counters, func(t *testing.T, db *sql.DB) {
		changes := []string{
			"ALTER TABLE t ADD COLUMN m INT DEFAULT 3", "CREATE INDEX by_n ON t (n)", "ALTER TABLE t ALTER COLUMN n TYPE NUMERIC",
			"ALTER TABLE t DROP COLUMN m", "DROP INDEX by_n", "ALTER TABLE t ALTER COLUMN n TYPE INT",
		}
		dbtest.Together(t, 6, func(worker int) (err error) {
			for i := 0; i < 60 && err == nil; i++ {
				switch runtime.Gosched(); worker {
				case 0:
					err = dbtest.ExecError(db, changes[i%len(changes)])
				case 1:
					var count int
					if err = db.QueryRow("SELECT count(n) FROM t WHERE id > 0").Scan(&count); err == nil && count != 320 {
						err = fmt.Errorf("counted %d rows", count)
					}
				default:
					err = dbtest.ExecError(db, "UPDATE t SET n = n + 1 WHERE id = ?", 1+i%3)
				}
			}
			return err
		})
		dbtest.ExpectRows(t, db, "240", "SELECT sum(n) FROM t")
	})
}
