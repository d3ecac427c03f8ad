//go:build wasm

package solidgo_test

import (
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestWasmRunsADatabaseInMemory(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Items, "CREATE FUNCTION twice(n INT) RETURNS INT RETURN 2 * n")
	tx, err := db.Begin()
	must.Succeed(t, err)
	dbtest.Exec(t, tx, "DELETE FROM items WHERE k >= ?", 10)
	dbtest.ExpectRows(t, tx, "10 90", "SELECT count(*), sum(twice(k)) FROM items")
	dbtest.ExpectRows(t, db, "5000", "SELECT count(*) FROM items a JOIN items b ON b.k = a.id - 1")
	must.Succeed(t, tx.Rollback())
	dbtest.ExpectRows(t, db, "item-5000 1250", "SELECT name, price FROM items ORDER BY price DESC LIMIT 1")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "INSERT INTO items (id) VALUES (1)"), "23505")
	must.Succeed(t, solidgo.Check(t.Context(), db))
}

// There is one thread and no preemption, so a timer fires only if the statement lets it.
func TestWasmStatementEndsWithItsTimeout(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:"))
	dbtest.Exec(t, conn, "SET statement_timeout = 20")
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "SELECT count(*) FROM generate_series(1, 300000000)"), "57014")
	dbtest.Exec(t, conn, "RESET statement_timeout; CREATE PROCEDURE spin BEGIN DECLARE n INT; n := 0; WHILE n < 300000000 LOOP n := n + 1; END LOOP; END")
	dbtest.ExpectCode(t, dbtest.ExecError(conn, "SET statement_timeout = 20; CALL spin"), "57014")
}

func TestWasmRefusesAFile(t *testing.T) {
	dbtest.ExpectCode(t, dbtest.Open(t, "app.db").Ping(), "0A000", "wasm", ":memory:")
}
