package solidgo_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/must"
)

// querier is a *sql.DB, *sql.Conn or *sql.Tx.
type querier interface {
	ExecContext(context.Context, string, ...any) (sql.Result, error)
	QueryContext(context.Context, string, ...any) (*sql.Rows, error)
}

// openDB opens a database for the length of the test, and runs any SQL on it.
func openDB(t testing.TB, dsn string, setup ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("solidgo", dsn)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	for _, text := range setup {
		mustExec(t, db, text)
	}
	return db
}

func connOf(t testing.TB, db *sql.DB) *sql.Conn {
	t.Helper()
	conn, err := db.Conn(context.Background())
	must.Succeed(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

func mustExec(t testing.TB, q querier, text string, args ...any) sql.Result {
	t.Helper()
	result, err := q.ExecContext(context.Background(), text, args...)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return result
}

// printRows reads the current result: values joined by blanks, rows by commas.
func printRows(rows *sql.Rows) (string, error) {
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

func expectRows(t testing.TB, q querier, want, text string, args ...any) {
	t.Helper()
	rows, err := q.QueryContext(context.Background(), text, args...)
	got := ""
	if err == nil {
		defer rows.Close()
		got, err = printRows(rows)
	}
	if err != nil || got != want {
		t.Errorf("%.200s: got %q, %v; want %q", text, got, err, want)
	}
}

// expectCode checks that err is the engine's, with that SQLSTATE and those words in its text.
func expectCode(t testing.TB, err error, code string, words ...string) *solidgo.Error {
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

func execError(q querier, text string, args ...any) error {
	_, err := q.ExecContext(context.Background(), text, args...)
	return err
}
