package system

import (
	"database/sql"
	"testing"
	"time"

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
	dbtest.ExpectRows(t, db, "true 't'", "SELECT has_table_privilege($1, 'SELECT'), quote_literal($2)", "t", "t")
	dbtest.ExpectRows(t, db, "1 NULL", "SELECT doc ->> $1, coalesce((doc - $1 -> $1)::text, 'NULL') FROM t", "a")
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

func TestParametersThatPostgresCannotType(t *testing.T) {
	db := dbtest.Open(t, inPostgres, "CREATE TABLE t (name VARCHAR(9), lowered TEXT)")
	for text, code := range map[string]string{
		"INSERT INTO t VALUES ($1, $1)":        "42P08",
		"INSERT INTO t VALUES ($1, lower($1))": "42P08",
		"SELECT concat('a', $1)":               "42P18",
		"SELECT $1 + $1":                       "42725",
	} {
		dbtest.ExpectCode(t, dbtest.ExecError(db, text, "a"), code)
	}
	dbtest.Exec(t, db, "INSERT INTO t VALUES ($1::text, $1)", "a")
}

func TestValuesCrossAsThroughPostgresDrivers(t *testing.T) {
	db := dbtest.Open(t, inPostgres, "CREATE TABLE t (id SERIAL, wall TIMESTAMP, instant TIMESTAMPTZ, code CHAR(3), tags TEXT[], doc JSONB)")
	noon := time.Date(2024, 1, 1, 12, 0, 0, 123456789, time.FixedZone("", 2*3600))
	if id, err := dbtest.Exec(t, db, "INSERT INTO t (wall, instant, code) VALUES ($1, $2, $3)", noon, noon, "a").LastInsertId(); err == nil {
		t.Errorf("LastInsertId gave %d", id)
	}
	dbtest.ExpectRows(t, db, "2024-01-01 12:00:00.123457 2024-01-01 10:00:00.123457+00 a  ",
		"SELECT wall::text, instant::text, code FROM t WHERE wall = $1 AND instant = $2", noon, noon)
	dbtest.ExpectCode(t, dbtest.ExecError(db, "SELECT $1::text", "a\x00"), "22021")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "UPDATE t SET tags = $1", []string{"\x00"}), "22021")
	dbtest.ExpectCode(t, dbtest.ExecError(db, "UPDATE t SET doc = $1", `"\u0000"`), "22P05")

	rows, err := db.Query("SELECT * FROM t")
	must.Succeed(t, err)
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	must.Succeed(t, err)
	for i, want := range []string{"INT4", "TIMESTAMP", "TIMESTAMPTZ", "BPCHAR", "_TEXT", "JSONB"} {
		if got := columns[i].DatabaseTypeName(); got != want {
			t.Errorf("column %d is of type %s, want %s", i+1, got, want)
		}
	}
}
