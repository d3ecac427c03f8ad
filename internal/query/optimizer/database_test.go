package optimizer_test

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"testing"

	_ "github.com/solidgo/solidgo"
)

func open(t testing.TB, statements ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatalf("%v\n%.200s", err, statement)
		}
	}
	return db
}

func connect(t *testing.T, db *sql.DB, setting string) *sql.Conn {
	t.Helper()
	conn, err := db.Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	if setting != "" {
		if _, err := conn.ExecContext(t.Context(), setting); err != nil {
			t.Fatal(err)
		}
	}
	return conn
}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// rowsOf returns the rows of a query, each as its values joined by blanks.
func rowsOf(on querier, query string, args ...any) ([]string, error) {
	rows, err := on.QueryContext(context.Background(), query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	values, places := make([]any, len(columns)), make([]any, len(columns))
	for i := range places {
		places[i] = &values[i]
	}
	var all []string
	for rows.Next() {
		if err := rows.Scan(places...); err != nil {
			return nil, err
		}
		all = append(all, strings.TrimSuffix(fmt.Sprintln(values...), "\n"))
	}
	return all, rows.Err()
}

func mustQuery(t testing.TB, on querier, query string, args ...any) string {
	t.Helper()
	rows, err := rowsOf(on, query, args...)
	if err != nil {
		t.Fatalf("%v\n%.200s", err, query)
	}
	return strings.Join(rows, "\n")
}
