package system

import (
	"database/sql"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const inPostgres = ":memory:?dialect=postgres"

func TestCommitReportsAnAbortedTransaction(t *testing.T) {
	db := dbtest.Open(t, inPostgres, "CREATE TABLE t (id INT PRIMARY KEY)")
	for name, fail := range map[string]func(*sql.Tx) error{
		"statement": func(tx *sql.Tx) error { return dbtest.ExecError(tx, "INSERT INTO t VALUES ($1)", 1) },
		"prepare":   func(tx *sql.Tx) error { _, err := tx.Prepare("SELECT nothing FROM t"); return err },
		"savepoint": func(tx *sql.Tx) error { return dbtest.ExecError(tx, "SAVEPOINT s; SELECT 1 / 0") },
	} {
		tx, err := db.Begin()
		must.Succeed(t, err)
		dbtest.Exec(t, tx, "INSERT INTO t VALUES (1)")
		if fail(tx) == nil {
			t.Fatalf("%s: it did not fail", name)
		}
		_, err = tx.Prepare("SELECT 1")
		dbtest.ExpectCode(t, err, "25P02")
		dbtest.ExpectCode(t, tx.Commit(), "25P02")
		dbtest.ExpectRows(t, db, "0", "SELECT count(*) FROM t")
	}
}

func TestParametersHaveOneType(t *testing.T) {
	db := dbtest.Open(t, inPostgres, `CREATE TABLE t (n INT, big BIGINT, s TEXT, doc JSONB); INSERT INTO t VALUES (1, 5, '1', '{"a": 1}')`)
	dbtest.ExpectRows(t, db, "text", "SELECT pg_typeof((SELECT $1))", 1)
	dbtest.ExpectRows(t, db, "1", "SELECT n FROM t WHERE n = $1 OR $1 IS NULL", "1")
	dbtest.ExpectRows(t, db, "1", "SELECT n FROM t WHERE $1 BETWEEN n AND big", 3)
	dbtest.ExpectRows(t, db, "true", "SELECT doc ? $1 FROM t", "a")
	for text, code := range map[string]string{
		"SELECT n FROM t WHERE n = $1 AND s = $1":    "42883",
		"SELECT n FROM t WHERE $1 IS NULL OR n = $1": "42P18",
		"SELECT $2::int":                     "42P18",
		"SELECT n FROM t WHERE n = ?":        "42601",
		"SELECT n FROM t WHERE n = :n":       "42601",
		"SELECT $1::int; SELECT 2":           "42601",
		"SELECT nothing FROM t WHERE n = $1": "42703",
		"INSERT INTO nowhere VALUES ($1)":    "42P01",
	} {
		_, err := db.Prepare(text)
		dbtest.ExpectCode(t, err, code)
		dbtest.ExpectCode(t, dbtest.ExecError(db, text, 1), code)
	}
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT n FROM t WHERE n = $1", 1.5), "22P02")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT n FROM t WHERE n = $1", int64(1<<40)), "22003")
}

func TestDialectsShareNoCachedText(t *testing.T) {
	solid, postgres := dbtest.Open(t, "memory:dialects"), dbtest.Open(t, "memory:dialects?dialect=postgres")
	for range 3 {
		dbtest.ExpectRows(t, solid, "1", "SELECT ?", 1)
		dbtest.ExpectCode(t, dbtest.ExecError(postgres, "SELECT ?", 1), "42601")
	}
}
