package matview_test

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/solidgo/solidgo"
)

type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

func open(tb testing.TB, setup string) *sql.DB {
	tb.Helper()
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { db.Close() })
	if _, err := db.Exec(setup); err != nil {
		tb.Fatal(err)
	}
	return db
}

// sortedRows prints a result, so that two can be compared as bags, scales of decimals included.
func sortedRows(q querier, query string) (printed []string, err error) {
	rows, err := q.Query(query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	values, places := make([]sql.NullString, len(columns)), make([]any, len(columns))
	for i := range values {
		places[i] = &values[i]
	}
	for rows.Next() {
		if err := rows.Scan(places...); err != nil {
			return nil, err
		}
		printed = append(printed, fmt.Sprint(values))
	}
	slices.Sort(printed)
	return printed, rows.Err()
}

func hasCode(err error, codes ...string) bool {
	var e *solidgo.Error
	return errors.As(err, &e) && slices.Contains(codes, e.Code)
}
