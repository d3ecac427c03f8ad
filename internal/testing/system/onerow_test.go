package system

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

var oneRowSteps = flag.Int("onerow.steps", 60, "statements of each worker in TestOneRowStatementsDoNotDeadlock")

func TestOneRowStatementsDoNotDeadlock(t *testing.T) {
	const tables = `CREATE TABLE parent (id INT PRIMARY KEY); INSERT INTO parent VALUES (0), (1), (2);
		CREATE TABLE t (id INT PRIMARY KEY, parent INT, n INT);`
	const sum = `CREATE MATERIALIZED VIEW total AS SELECT parent, sum(n) FROM t GROUP BY parent;`
	statements := []string{
		`INSERT INTO t VALUES ($1, $2, 1)`,
		`DELETE FROM t WHERE id = $1 AND $2 >= 0`,
		`INSERT INTO t VALUES ($1, $2, 1) ON CONFLICT (id) DO UPDATE SET n = t.n + 1, parent = excluded.parent`,
		`UPDATE t SET parent = $2, n = n + 1 WHERE id = $1`,
		`MERGE INTO t USING (SELECT $1::int AS id) s ON t.id = s.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (s.id, $2, 1)`,
		`DELETE FROM parent WHERE id = $1 AND $2 >= 0`,
		`INSERT INTO parent SELECT $1::int WHERE $2 >= 0`,
		`UPDATE t SET id = $2 WHERE id = $1`,
	}
	for name, schema := range map[string]string{
		"plain":        ``,
		"sum":          sum,
		"nested views": sum + `CREATE MATERIALIZED VIEW joined AS SELECT p.id, sum FROM parent p JOIN total ON parent = p.id`,
		"triggers": sum + `CREATE TABLE changes (n INT); INSERT INTO changes VALUES (0);
			CREATE TRIGGER added ON t AFTER INSERT BEGIN UPDATE changes SET n = n + 1; END;
			CREATE TRIGGER removed ON t AFTER DELETE BEGIN UPDATE changes SET n = n - 1; END`,
		"assertion":   sum + `CREATE ASSERTION few CHECK ((SELECT count(*) FROM t) <= 2)`,
		"foreign key": sum + `ALTER TABLE t ADD FOREIGN KEY (parent) REFERENCES parent`,
		"cascade":     sum + `ALTER TABLE t ADD FOREIGN KEY (parent) REFERENCES parent ON DELETE CASCADE`,
		"set null":    `ALTER TABLE t ADD FOREIGN KEY (parent) REFERENCES parent ON DELETE SET NULL; ALTER TABLE parent SET PESSIMISTIC`,
		"deferred":    sum + `ALTER TABLE t ADD FOREIGN KEY (parent) REFERENCES parent INITIALLY DEFERRED, ADD UNIQUE (parent) INITIALLY DEFERRED`,
	} {
		t.Run(name, func(t *testing.T) {
			statements := statements
			if name == "triggers" {
				// A statement with triggers is never restarted, so this shows that inserts and deletes need no restart.
				statements = statements[:2]
			}
			dbtest.InBothModes(t, tables+schema, func(t *testing.T, db *sql.DB) {
				dbtest.Together(t, 8, func(worker int) error {
					random := rand.New(rand.NewPCG(1, uint64(worker)))
					for step := range *oneRowSteps {
						if worker == 0 && step%10 == 0 {
							if err := solidgo.Check(t.Context(), db); err != nil {
								return err
							}
						}
						text := statements[random.IntN(len(statements))]
						err := runOneRow(t.Context(), db, worker, text, random.IntN(3), random.IntN(3))
						if failure, ok := errors.AsType[*solidgo.Error](err); err != nil && (!ok || failure.Code[:2] != "23" && failure.Code != "40001") {
							return fmt.Errorf("%s: %w", text, err)
						}
					}
					return nil
				})
				must.Succeed(t, solidgo.Check(t.Context(), db))
			})
		})
	}
}

// runOneRow runs a statement on its own, or as the only one of a transaction, which lets others run before it commits.
func runOneRow(ctx context.Context, db *sql.DB, worker int, text string, args ...any) error {
	if worker%4 == 0 {
		_, err := db.ExecContext(ctx, text, args...)
		return err
	}
	tx, err := db.BeginTx(ctx, &sql.TxOptions{Isolation: []sql.IsolationLevel{1: sql.LevelReadCommitted, sql.LevelReadCommitted, sql.LevelSerializable}[worker%4]})
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, text, args...); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	runtime.Gosched()
	return tx.Commit()
}

func TestRestartCountsRowsWithoutColumnsOnce(t *testing.T) {
	var first, second sync.Once
	var locked sync.WaitGroup
	locked.Add(2)
	// Each statement waits here, with its first row locked, until the other has one too.
	meet := solidgo.Func2("meet", func(_ context.Context, id, start int64) (bool, error) {
		if id != start {
			[]*sync.Once{1: &first, 2: &second}[start].Do(locked.Done)
			locked.Wait()
		}
		return true, nil
	}).Deterministic()
	db := openConfig(t, solidgo.Config{Path: filepath.Join(t.TempDir(), "app.db"), Functions: []solidgo.Function{meet}})
	dbtest.Exec(t, db, `CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1), (2)`)
	conns := []*sql.Conn{dbtest.Conn(t, db), dbtest.Conn(t, db)}
	dbtest.Together(t, len(conns), func(worker int) error {
		session, err := dbtest.SessionOf(conns[worker])
		if err != nil {
			return err
		}
		script, err := session.Prepare(fmt.Sprintf(`SELECT FROM (VALUES (%d), (%d)) v (id),
			LATERAL (SELECT 1 FROM t WHERE t.id = v.id AND meet(v.id, %[1]d) FOR UPDATE) l`, 1+worker, 2-worker))
		if err != nil {
			return err
		}
		var results engine.Results
		if err := session.Query(t.Context(), script, nil, &results); err != nil {
			return err
		}
		if rows := results.EmptyRows(); rows != 2 {
			t.Errorf("%d rows, want 2", rows)
		}
		return results.Close()
	})
}
