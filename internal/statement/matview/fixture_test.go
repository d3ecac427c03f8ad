package matview_test

import (
	"database/sql"
	"errors"
	"slices"
	"testing"

	"github.com/solidgo/solidgo"
)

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

func hasCode(err error, codes ...string) bool {
	var e *solidgo.Error
	return errors.As(err, &e) && slices.Contains(codes, e.Code)
}
