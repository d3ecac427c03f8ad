// Package dbtest opens databases and checks results, for the tests that go through the public driver.
package dbtest

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// Querier is a *sql.DB, *sql.Conn or *sql.Tx.
type Querier interface {
	ExecContext(context.Context, string, ...any) (sql.Result, error)
	QueryContext(context.Context, string, ...any) (*sql.Rows, error)
}

// Open opens a database for the length of the test, and runs any SQL on it.
func Open(t testing.TB, dsn string, setup ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("solidgo", dsn)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	for _, text := range setup {
		Exec(t, db, text)
	}
	return db
}

// Conn takes one connection for the length of the test.
func Conn(t testing.TB, db *sql.DB) *sql.Conn {
	t.Helper()
	conn, err := db.Conn(context.Background())
	must.Succeed(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

// Exec runs SQL that must succeed.
func Exec(t testing.TB, q Querier, text string, args ...any) sql.Result {
	t.Helper()
	result, err := q.ExecContext(context.Background(), text, args...)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return result
}

// PrintRows reads the current result: values joined by blanks, rows by commas.
func PrintRows(rows *sql.Rows) (string, error) {
	columns, err := rows.Columns()
	if err != nil {
		return "", err
	}
	var lines []string
	for rows.Next() {
		values, targets := make([]any, len(columns)), make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		if err := rows.Scan(targets...); err != nil {
			return "", err
		}
		lines = append(lines, strings.TrimSuffix(fmt.Sprintln(values...), "\n"))
	}
	return strings.Join(lines, ", "), rows.Err()
}

// ExpectRows checks the result of a query, as PrintRows spells it.
func ExpectRows(t testing.TB, q Querier, want, text string, args ...any) {
	t.Helper()
	rows, err := q.QueryContext(context.Background(), text, args...)
	got := ""
	if err == nil {
		defer rows.Close()
		got, err = PrintRows(rows)
	}
	if err != nil || got != want {
		t.Errorf("%.200s: got %q, %v; want %q", text, got, err, want)
	}
}

// ExpectCode checks that err is the engine's, with that SQLSTATE and those words in its text.
func ExpectCode(t testing.TB, err error, code string, words ...string) *solidgo.Error {
	t.Helper()
	var e *solidgo.Error
	if !errors.As(err, &e) || e.Code != code || e.SQLState() != code {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
	for _, word := range words {
		if !strings.Contains(e.Error(), word) {
			t.Errorf("%q does not say %q", e, word)
		}
	}
	return e
}

// ExecError runs SQL and returns its error.
func ExecError(q Querier, text string, args ...any) error {
	_, err := q.ExecContext(context.Background(), text, args...)
	return err
}

// StartWaiting returns once a statement is waiting for a lock or an event.
func StartWaiting(t *testing.T, ctx context.Context, db *sql.DB, text string) <-chan error {
	t.Helper()
	conn, done := Conn(t, db), make(chan error, 1)
	session, err := SessionOf(conn)
	must.Succeed(t, err)
	go func() {
		_, err := conn.ExecContext(ctx, text)
		done <- err
	}()
	for !session.Waiting() && len(done) == 0 {
		time.Sleep(time.Millisecond)
	}
	return done
}
