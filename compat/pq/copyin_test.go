// Package pq_test runs the CopyIn of github.com/lib/pq on the embedded driver.
package pq_test

import (
	"database/sql"
	"errors"
	"testing"
	"time"

	"github.com/lib/pq"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/compat/internal/must"
)

//lint:file-ignore SA1019 programs still call CopyIn

func wantCode(t *testing.T, err error, code string) {
	t.Helper()
	if failure, ok := errors.AsType[*solidgo.Error](err); !ok || failure.Code != code {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
}

func TestCopyIn(t *testing.T) {
	for _, dialect := range []string{"solid", "postgres"} {
		t.Run(dialect, func(t *testing.T) {
			db, err := sql.Open("solidgo", ":memory:?dialect="+dialect)
			must.Succeed(t, err)
			defer db.Close()
			_, err = db.Exec(`CREATE TABLE "Log" (id INT PRIMARY KEY, note TEXT, data BYTEA, at TIMESTAMPTZ, day DATE, tags TEXT[], ok BOOL, score FLOAT8)`)
			must.Succeed(t, err)
			text, at := pq.CopyIn("Log", "id", "note", "data", "at", "day", "tags", "ok", "score"), time.Date(2031, 3, 9, 1, 2, 3, 4000, time.FixedZone("", 7200))
			begin := func(ids ...int) (*sql.Tx, *sql.Stmt) {
				tx, err := db.Begin()
				must.Succeed(t, err)
				stmt, err := tx.Prepare(text)
				must.Succeed(t, err)
				for _, id := range ids {
					_, err = stmt.Exec(id, "a\tb\\N\n", []byte{0, '\\'}, at, at, pq.Array([]string{`x "y"`}), sql.NullBool{}, 0.25)
					must.Succeed(t, err)
				}
				return tx, stmt
			}

			many := make([]int, 5000) // more than stay in memory
			for i := range many {
				many[i] = i
			}
			tx, stmt := begin(many...)
			result, err := stmt.Exec()
			must.Succeed(t, err)
			if n, _ := result.RowsAffected(); n != 5000 {
				t.Errorf("copied %d rows", n)
			}
			must.Succeed(t, errors.Join(stmt.Close(), tx.Commit()))

			tx, stmt = begin(-1)
			must.Succeed(t, errors.Join(stmt.Close(), tx.Commit()))
			tx, _ = begin(-2)
			must.Succeed(t, tx.Commit())
			tx, _ = begin(-3)
			must.Succeed(t, tx.Rollback())
			tx, stmt = begin(-4, 1)
			_, err = stmt.Exec()
			wantCode(t, err, "23505")
			must.Succeed(t, tx.Rollback())

			_, err = db.Prepare(text)
			wantCode(t, err, "25P01")
			tx, err = db.Begin()
			must.Succeed(t, err)
			_, err = tx.Prepare(pq.CopyIn("missing", "id"))
			wantCode(t, err, "42P01")
			must.Succeed(t, tx.Rollback())

			var count int
			must.Succeed(t, db.QueryRow(`SELECT count(*) FROM "Log" WHERE note = $1 AND data = $2 AND at = $3 AND day = '2031-03-09'
				AND tags[1] = 'x "y"' AND ok IS NULL AND score = 0.25`, "a\tb\\N\n", []byte{0, '\\'}, at).Scan(&count))
			if count != 5002 {
				t.Errorf("found %d rows", count)
			}
		})
	}
}
