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

func TestWasmRefusesAFile(t *testing.T) {
	dbtest.ExpectCode(t, dbtest.Open(t, "app.db").Ping(), "0A000", "wasm", ":memory:")
}
