package must

import (
	"database/sql"
	"testing"
)

// InBothDialects runs a test on an empty database of each dialect.
func InBothDialects(t *testing.T, test func(t *testing.T, db *sql.DB)) {
	for _, dialect := range []string{"solid", "postgres"} {
		t.Run(dialect, func(t *testing.T) { test(t, Open(t, dialect)) })
	}
}

// Open returns an empty database in a dialect, which ends with the test.
func Open(t testing.TB, dialect string) *sql.DB {
	db, err := sql.Open("solidgo", ":memory:?dialect="+dialect)
	Succeed(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}
