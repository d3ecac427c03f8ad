package system

import (
	"context"
	"database/sql"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// startRows reads the first row of a query.
func startRows(t *testing.T, q dbtest.Querier, text string) *sql.Rows {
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
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", dbtest.Counters))
	for _, rollback := range []string{"ROLLBACK TO p", "ROLLBACK"} {
		dbtest.Exec(t, conn, "BEGIN; SAVEPOINT p; "+manyMore)
		rows := startRows(t, conn, "SELECT * FROM t")
		dbtest.Exec(t, conn, rollback)
		if count, err := countRest(rows); count != 5319 || err != nil {
			t.Errorf("after %s: %d more rows, %v", rollback, count, err)
		}
		dbtest.Exec(t, conn, "COMMIT")
		dbtest.ExpectRows(t, conn, "320", "SELECT count(*) FROM t")
	}
}

func TestConflictFailsOpenRows(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Counters)
	conn := dbtest.Conn(t, db)
	dbtest.Exec(t, conn, "BEGIN ISOLATION LEVEL REPEATABLE READ; "+manyMore)
	rows := startRows(t, conn, "SELECT * FROM t")
	dbtest.Exec(t, db, "DELETE FROM t WHERE id = 1")
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "DELETE FROM t WHERE id = 1"), "40001")
	_, err := countRest(rows)
	dbtest.ExpectCode(t, err, "24000")
}

func TestFailingRowsSpareALaterTransaction(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", dbtest.Counters))
	rows := startRows(t, conn, "SET app.x = 1; SELECT 1 / (n - 5000) FROM generate_series(1, 5000) n")
	dbtest.Exec(t, conn, "BEGIN; DELETE FROM t")
	_, err := countRest(rows)
	dbtest.ExpectCode(t, err, "22012")
	dbtest.ExpectRows(t, conn, "1 0", "SELECT @@TRANCOUNT, count(*) FROM t")
}

func TestOpenRowsKeepNoOtherStatementsLocks(t *testing.T) {
	db := dbtest.Open(t, ":memory:?lock_timeout=1ms", dbtest.Counters, "CREATE TABLE p (n INT); INSERT INTO p VALUES (1); ALTER TABLE p SET PESSIMISTIC")
	conn := dbtest.Conn(t, db)
	startRows(t, conn, "SELECT * FROM t")
	dbtest.ExpectRows(t, conn, "1", "SELECT n FROM p")
	dbtest.Exec(t, db, "DELETE FROM p")
}
