package solidgo_test

import (
	"context"
	"database/sql"
	"testing"

	"github.com/solidgo/solidgo/internal/must"
)

// startRows reads the first row of a query.
func startRows(t *testing.T, q querier, text string) *sql.Rows {
	t.Helper()
	rows, err := q.QueryContext(context.Background(), text)
	must.Succeed(t, err)
	t.Cleanup(func() { rows.Close() })
	if !rows.Next() {
		t.Fatalf("%s: no rows: %v", text, rows.Err())
	}
	return rows
}

func countRest(rows *sql.Rows) (count int, err error) {
	for rows.Next() {
		count++
	}
	return count, rows.Err()
}

const manyMore = "INSERT INTO t SELECT n, 0 FROM generate_series(1001, 6000) n"

func TestRollbackLeavesOpenRowsWhole(t *testing.T) {
	conn := connOf(t, openDB(t, ":memory:", counters))
	for _, rollback := range []string{"ROLLBACK TO p", "ROLLBACK"} {
		mustExec(t, conn, "BEGIN; SAVEPOINT p; "+manyMore)
		rows := startRows(t, conn, "SELECT * FROM t")
		mustExec(t, conn, rollback)
		if count, err := countRest(rows); count != 5319 || err != nil {
			t.Errorf("after %s: %d more rows, %v", rollback, count, err)
		}
		mustExec(t, conn, "COMMIT")
		expectRows(t, conn, "320", "SELECT count(*) FROM t")
	}
}

func TestConflictFailsOpenRows(t *testing.T) {
	db := openDB(t, ":memory:", counters)
	conn := connOf(t, db)
	mustExec(t, conn, "BEGIN ISOLATION LEVEL REPEATABLE READ; "+manyMore)
	rows := startRows(t, conn, "SELECT * FROM t")
	mustExec(t, db, "DELETE FROM t WHERE id = 1")
	expectCode(t, execError(conn, "DELETE FROM t WHERE id = 1"), "40001")
	_, err := countRest(rows)
	expectCode(t, err, "24000")
}

func TestFailingRowsSpareALaterTransaction(t *testing.T) {
	conn := connOf(t, openDB(t, ":memory:", counters))
	rows := startRows(t, conn, "SET app.x = 1; SELECT 1 / (n - 5000) FROM generate_series(1, 5000) n")
	mustExec(t, conn, "BEGIN; DELETE FROM t")
	_, err := countRest(rows)
	expectCode(t, err, "22012")
	expectRows(t, conn, "1 0", "SELECT @@TRANCOUNT, count(*) FROM t")
}

func TestOpenRowsKeepNoOtherStatementsLocks(t *testing.T) {
	db := openDB(t, ":memory:?lock_timeout=1ms", counters, "CREATE TABLE p (n INT); INSERT INTO p VALUES (1); ALTER TABLE p SET PESSIMISTIC")
	conn := connOf(t, db)
	startRows(t, conn, "SELECT * FROM t")
	expectRows(t, conn, "1", "SELECT n FROM p")
	mustExec(t, db, "DELETE FROM p")
}
