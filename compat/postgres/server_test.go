//go:build unix

package postgres

import (
	"database/sql"
	"fmt"
	"testing"

	_ "github.com/lib/pq"

	_ "github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/compat/internal/pgserver"
)

func open(t *testing.T, driver, dsn string) *sql.DB {
	db, err := sql.Open(driver, dsn)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	return db
}

func execAll(t *testing.T, db *sql.DB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			t.Fatalf("%.200s: %v", statement, err)
		}
	}
}

// startPostgres starts a server, and opens its empty database.
func startPostgres(t *testing.T) *sql.DB { return open(t, "postgres", startServer(t)) }

// startServer starts a new, empty server that lasts as long as the test, and returns the connection string of its administrator.
func startServer(t *testing.T) string {
	server, err := pgserver.Start(pgserver.Programs(t), "postgres")
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, server.Stop()) })
	return fmt.Sprintf("host=127.0.0.1 port=%d user=postgres password=%s dbname=postgres sslmode=disable", server.Port, pgserver.Password)
}
