package solidgo_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestCommitFailsOnceSQLHasRolledBack(t *testing.T) {
	for text, want := range map[string]string{
		"ROLLBACK": "0",
		"BEGIN TRAN; IF @@TRANCOUNT > 0 ROLLBACK": "0",
		"INSERT INTO t VALUES (1); COMMIT":        "0", // which fails
		"COMMIT":                                  "1",
		"COMMIT; ROLLBACK":                        "1",
		"COMMIT; BEGIN":                           "1",
	} {
		db := dbtest.Open(t, ":memory:", "CREATE TABLE t (n INT UNIQUE DEFERRABLE INITIALLY DEFERRED)", "BEGIN; ROLLBACK")
		tx, err := db.Begin()
		must.Succeed(t, err)
		dbtest.Exec(t, tx, "INSERT INTO t VALUES (1)")
		_ = dbtest.ExecError(tx, text)
		if err := tx.Commit(); want == "0" {
			dbtest.ExpectCode(t, err, "25P01", "rolled back")
		} else {
			must.Succeed(t, err)
		}
		dbtest.ExpectRows(t, db, want, "SELECT count(*) FROM t")
	}
}

// database/sql rolls back from a goroutine of its own, and meanwhile lets the sql.Conn be used.
func TestNothingJoinsACanceledTransaction(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (n INT)")
	conn := dbtest.Conn(t, db)
	ctx, cancel := context.WithCancel(t.Context())
	tx, err := conn.BeginTx(ctx, nil)
	must.Succeed(t, err)
	rows, err := tx.Query("SELECT 'x'")
	must.Succeed(t, err)
	defer rows.Close()
	rows.Next()
	must.Succeed(t, rows.Scan(new(sql.RawBytes))) // holds the rollback up until Close
	cancel()

	err = dbtest.ExecError(conn, "INSERT INTO t VALUES (1)")
	if dbtest.ExpectCode(t, err, "57014"); !errors.Is(err, context.Canceled) {
		t.Errorf("%v is not the context's error", err)
	}
	must.Succeed(t, rows.Close())
	for errors.Is(err, context.Canceled) {
		err = dbtest.ExecError(conn, "INSERT INTO t VALUES (2)")
	}
	must.Succeed(t, err)
	dbtest.ExpectRows(t, db, "2", "SELECT n FROM t")
}

func TestStrayCommitFailsWhereverItStands(t *testing.T) {
	for text, stray := range map[string]bool{
		"DELETE FROM t WHERE false; COMMIT":    true,
		"IF @@ERROR = 0 COMMIT; ELSE ROLLBACK": true,
		"SELECT 1; ROLLBACK":                   true,
		"BEGIN; SELECT 1; COMMIT":              false,
		"CALL own_work()":                      false,
	} {
		db := dbtest.Open(t, ":memory:", oneRow, "CREATE PROCEDURE own_work BEGIN COMMIT; END", "BEGIN; DELETE FROM t")
		if !stray {
			dbtest.Exec(t, db, text)
			text = "COMMIT"
		}
		dbtest.ExpectCode(t, dbtest.ExecError(db, text), "25P01", "db.Begin")
		dbtest.Exec(t, db, text)
	}
}

// badScanner fails as the use of another database may.
type badScanner struct{}

func (badScanner) Scan(any) error                 { return fmt.Errorf("elsewhere: %w", driver.ErrBadConn) }
func (b badScanner) Value() (driver.Value, error) { return nil, b.Scan(nil) }

func TestAnotherDriversBadConnectionRepeatsNothing(t *testing.T) {
	remote := solidgo.Func0("remote", func(context.Context) (int64, error) { return 0, badScanner{}.Scan(nil) })
	db := openWithFunctions(t, ":memory:", remote)
	dbtest.Exec(t, db, "CREATE TABLE t (n INT); CREATE PROCEDURE p (OUT n INT) BEGIN INSERT INTO t VALUES (2); END")

	dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO t VALUES (1); SELECT remote()"), "38000", "elsewhere")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "CALL p(?)", sql.Out{Dest: new(badScanner)}), "42804", "elsewhere")
	conn := dbtest.Conn(t, db)
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "SELECT ?", badScanner{}), "22023", "elsewhere")
	dbtest.ExpectRows(t, conn, "1, 2", "SELECT n FROM t")
}

// throwOut ends every other connection.
func throwOut(t *testing.T, db *sql.DB) { dbtest.Exec(t, db, "ADMIN COMMAND 'throwout all'") }

// Told of a bad connection, database/sql closes the sql.Conn, which waits for its sql.Tx.
func TestPingOfAnEndedConnectionReturns(t *testing.T) {
	db := dbtest.Open(t, ":memory:")
	conn := dbtest.Conn(t, db)
	tx, err := conn.BeginTx(t.Context(), nil)
	must.Succeed(t, err)
	throwOut(t, db)
	dbtest.ExpectCode(t, conn.PingContext(t.Context()), "57P01")
	dbtest.ExpectCode(t, tx.Commit(), "57P01")
	must.Succeed(t, conn.Close())
	must.Succeed(t, db.Ping())
}

// Ending a connection undoes its SET, from another goroutine. This is for the race detector.
func TestThrowOutBesideReadingRows(t *testing.T) {
	db := dbtest.Open(t, ":memory:")
	for range 50 {
		conn := dbtest.Conn(t, db)
		rows, err := conn.QueryContext(t.Context(), "BEGIN; SET TIME ZONE 'Asia/Tokyo'; SELECT now() FROM generate_series(1, 1000000000000)")
		must.Succeed(t, err)
		read := make(chan error)
		go func() {
			for rows.Next() {
			}
			read <- rows.Err()
		}()
		throwOut(t, db)
		if <-read == nil {
			t.Fatal("the rows ended without an error")
		}
		must.Succeed(t, conn.Close())
	}
}
