// Package must holds the assertions that the tests of the libraries share.
package must

import (
	"database/sql"
	"errors"
	"reflect"
	"testing"

	"github.com/solidgo/solidgo"
)

// Succeed ends the test if there is an error.
func Succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Equal ends the test unless two values are deeply equal.
func Equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}

// Fail ends the test unless err wraps the engine's error with that SQLSTATE.
func Fail(t testing.TB, err error, code string) {
	t.Helper()
	if cause, ok := errors.AsType[*solidgo.Error](err); !ok || cause.Code != code {
		t.Fatalf("got error %v, want SQLSTATE %s", err, code)
	}
}

// Answer ends the test unless a query's single value is want.
func Answer[T any](t testing.TB, db *sql.DB, query string, want T) {
	t.Helper()
	var got T
	Succeed(t, db.QueryRow(query).Scan(&got))
	Equal(t, got, want)
}
