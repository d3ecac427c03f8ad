package solidgo_test

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestResults(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (id SERIAL PRIMARY KEY, n INT)")
	for _, c := range []struct {
		text           string
		affected, last int64
	}{
		{"INSERT INTO t (n) VALUES (1), (2), (3)", 3, 3},
		{"INSERT INTO t VALUES (10, 4)", 1, 0},
		{"INSERT INTO t (n) VALUES (5) RETURNING id; UPDATE t SET n = 0 WHERE n < 3", 2, 11},
		{"-- nothing", 0, 0},
	} {
		result := dbtest.Exec(t, db, c.text)
		affected, _ := result.RowsAffected()
		if last, err := result.LastInsertId(); err != nil || affected != c.affected || last != c.last {
			t.Errorf("%s: %d rows, id %d, %v", c.text, affected, last, err)
		}
	}
}

func TestErrorFields(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE users (id INT PRIMARY KEY, email TEXT NOT NULL); INSERT INTO users VALUES (1, 'a')")
	if e := dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT 'é';\nSELECT 'é', emial FROM users"), "42703", `did you mean "email"`); e.Line != 2 || e.Column != 13 {
		t.Errorf("at line %d, column %d", e.Line, e.Column)
	}
	if e := dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO users VALUES (1, 'b')"), "23505", "violates unique constraint"); e.Constraint != "users_pkey" || e.Table != "users" {
		t.Errorf("got %#v", e)
	}
	if e := dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO users VALUES (2, NULL)"), "23502"); e.ColumnName != "email" {
		t.Errorf("got %#v", e)
	}
	_, err := db.Prepare("SELECT FROM WHERE")
	dbtest.ExpectCode(t, err, "42601", "line 1")
}

func TestSeveralStatements(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", "CREATE TABLE t (n INT PRIMARY KEY)"))
	// Each commits on its own, and the first error stops the rest.
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "INSERT INTO t VALUES (?); INSERT INTO t VALUES (?); INSERT INTO t VALUES (?)", 1, 1, 2), "23505")
	dbtest.ExpectRows(t, conn, "1", "SELECT n FROM t")

	// The error rolls back a transaction that the same call began, and no other.
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "BEGIN; INSERT INTO t VALUES (2); INSERT INTO t VALUES (1); COMMIT"), "23505")
	dbtest.ExpectRows(t, conn, "0 1", "SELECT @@TRANCOUNT, count(*) FROM t")
	_, err := conn.QueryContext(t.Context(), "BEGIN; INSERT INTO t VALUES (2); SELECT 1 / (n - 2) FROM t; COMMIT")
	dbtest.ExpectCode(t, err, "22012")
	dbtest.ExpectRows(t, conn, "0 1", "SELECT @@TRANCOUNT, count(*) FROM t")
	dbtest.Exec(t, conn, "BEGIN")
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "INSERT INTO t VALUES (2); INSERT INTO t VALUES (1)"), "23505")
	dbtest.ExpectRows(t, conn, "1 2", "SELECT @@TRANCOUNT, count(*) FROM t")
	dbtest.Exec(t, conn, "COMMIT")

	stmt, err := conn.PrepareContext(t.Context(), "SELECT max(n) FROM t; INSERT INTO t VALUES ($1) RETURNING n; DELETE FROM t WHERE n = 1; SELECT n FROM t WHERE false; SELECT $1 + 1, min(n) FROM t")
	must.Succeed(t, err)
	rows, err := stmt.Query(7)
	must.Succeed(t, err)
	var sets []string
	for more := true; more; more = rows.NextResultSet() {
		set, err := dbtest.PrintRows(rows)
		must.Succeed(t, err)
		sets = append(sets, set)
	}
	if got, want := strings.Join(sets, "; "), "2; 7; ; 8 2"; got != want || rows.Err() != nil {
		t.Errorf("got %q, %v; want %q", got, rows.Err(), want)
	}
}

func TestWritesCompleteUnread(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Numbers)
	rows, err := db.Query("UPDATE t SET n = 0 RETURNING id; DELETE FROM t WHERE id > 10")
	must.Succeed(t, err)
	defer rows.Close()
	dbtest.ExpectRows(t, db, "10 0", "SELECT count(*), sum(n) FROM t")
}

func TestRowsStream(t *testing.T) {
	var first int
	must.Succeed(t, dbtest.Open(t, ":memory:").QueryRow("SELECT n FROM generate_series(1, 1000000000000) n WHERE random() < 2").Scan(&first))
	if first != 1 {
		t.Errorf("got %d", first)
	}
}

func TestOpenRowsDoNotSeeLaterWrites(t *testing.T) {
	for _, query := range []string{"SELECT id, n FROM t", "SELECT id, n FROM t WHERE id > 0 ORDER BY id DESC", "SELECT id, n FROM t WHERE random() < 2"} {
		for _, begin := range []string{"", "BEGIN", "BEGIN ISOLATION LEVEL SERIALIZABLE"} {
			conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", dbtest.Numbers))
			dbtest.Exec(t, conn, begin)
			rows, err := conn.QueryContext(t.Context(), query)
			must.Succeed(t, err)
			sum := 0
			for rows.Next() {
				var id, n int
				must.Succeed(t, rows.Scan(&id, &n))
				sum += n
				dbtest.Exec(t, conn, "UPDATE t SET n = 0 WHERE id = 1001 - $1; INSERT INTO t (n) VALUES (1)", id)
			}
			if must.Succeed(t, rows.Err()); sum != 500500 {
				t.Errorf("%s; %s: the rows sum to %d", begin, query, sum)
			}
			dbtest.ExpectRows(t, conn, "1000", "COMMIT; SELECT sum(n) FROM t")
		}
	}
}

func TestOpenRowsOutliveTheirTable(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Numbers)
	rows, err := db.Query("SELECT 1 FROM t a JOIN t b USING (id)")
	must.Succeed(t, err)
	dbtest.Exec(t, db, "DROP TABLE t; "+dbtest.Numbers+"; DELETE FROM t")
	if got, err := dbtest.PrintRows(rows); err != nil || strings.Count(got, "1") != 1000 {
		t.Errorf("got %d rows, %v", strings.Count(got, "1"), err)
	}
}

func TestPreparedStatementFollowsTheSchema(t *testing.T) {
	db := dbtest.Open(t, ":memory:", oneRow)
	stmt, err := db.Prepare("SELECT * FROM t")
	must.Succeed(t, err)
	var got string
	must.Succeed(t, stmt.QueryRow().Scan(&got))
	dbtest.Exec(t, db, "DROP TABLE t")
	dbtest.ExpectCode(t, stmt.QueryRow().Scan(&got), "42P01")
	dbtest.Exec(t, db, "CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('new')")
	if must.Succeed(t, stmt.QueryRow().Scan(&got)); got != "new" {
		t.Errorf("got %q", got)
	}
}

func TestThePoolNeverHandsOnATransaction(t *testing.T) {
	db := dbtest.Open(t, ":memory:", oneRow)
	dbtest.Exec(t, db, "COMMIT")
	dbtest.Exec(t, db, "BEGIN; DELETE FROM t")
	dbtest.ExpectRows(t, db, "0 1", "SELECT @@TRANCOUNT, count(*) FROM t")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "COMMIT"), "25P01", "db.Begin", "db.Conn")
	dbtest.Exec(t, db, "ROLLBACK")
}

func TestTxOptions(t *testing.T) {
	db := dbtest.Open(t, ":memory:", oneRow)
	for level, want := range map[sql.IsolationLevel]string{
		sql.LevelDefault: "read committed", sql.LevelReadUncommitted: "read uncommitted", sql.LevelReadCommitted: "read committed",
		sql.LevelRepeatableRead: "repeatable read", sql.LevelSnapshot: "repeatable read", sql.LevelSerializable: "serializable",
	} {
		tx, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: level, ReadOnly: true})
		must.Succeed(t, err)
		dbtest.ExpectRows(t, tx, want, "SHOW transaction_isolation")
		dbtest.ExpectCode(t, dbtest.ExecError(tx, "DELETE FROM t"), "25006")
		must.Succeed(t, tx.Commit())
	}
	for _, level := range []sql.IsolationLevel{sql.LevelWriteCommitted, sql.LevelLinearizable} {
		_, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: level})
		dbtest.ExpectCode(t, err, "0A000", level.String())
	}
	dbtest.Exec(t, db, "DELETE FROM t")
}

func TestCancellationHitsOnlyItsStatement(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Numbers)
	holder := dbtest.Conn(t, db)
	dbtest.Exec(t, holder, "BEGIN; UPDATE t SET n = 0 WHERE id = 1000")
	conn := dbtest.Conn(t, db)
	dbtest.Exec(t, conn, "BEGIN; INSERT INTO t (n) VALUES (-1)")
	for _, endless := range []string{
		"SELECT count(*) FROM t a, t b, t c, t d WHERE a.n + b.n + c.n + d.n < 0",
		"INSERT INTO t (n) SELECT 1 FROM generate_series(1, 1000000000000) n WHERE n % 1000 = 0",
		"UPDATE t SET n = 0", // waits for the holder
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		_, err := conn.ExecContext(ctx, endless)
		cancel()
		if dbtest.ExpectCode(t, err, "57014"); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%v is not the context's error", err)
		}
		dbtest.ExpectRows(t, conn, "1 500499", "SELECT @@TRANCOUNT, sum(n) FROM t")
	}
	dbtest.Exec(t, conn, "COMMIT")
}

func TestPingLeavesATransactionAlone(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (n INT)")
	conn := dbtest.Conn(t, db)
	tx, err := conn.BeginTx(t.Context(), nil)
	must.Succeed(t, err)
	dbtest.Exec(t, tx, "INSERT INTO t VALUES (1)")
	must.Succeed(t, conn.PingContext(t.Context()))
	must.Succeed(t, tx.Commit())

	dbtest.Exec(t, conn, "BEGIN; INSERT INTO t VALUES (2)")
	must.Succeed(t, conn.PingContext(t.Context()))
	dbtest.Exec(t, conn, "COMMIT")
	dbtest.ExpectRows(t, db, "2", "SELECT COUNT(*) FROM t")
}
