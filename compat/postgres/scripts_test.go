//go:build unix

package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/compat/internal/pgserver"
	"github.com/solidgo/solidgo/internal/testing/sqltest"
)

// TestScripts shows that the scripts of the dialect postgres expect what PostgreSQL does.
func TestScripts(t *testing.T) {
	server := startServer(t)
	admin := open(t, "postgres", server)
	paths, err := filepath.Glob("../../testdata/postgres/*.test")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no scripts: %v", err)
	}
	execAll(t, admin, fmt.Sprintf("CREATE ROLE dba SUPERUSER LOGIN PASSWORD '%s'", pgserver.Password))
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".test"), func(t *testing.T) {
			text, err := os.ReadFile(path)
			must.Succeed(t, err)
			execAll(t, admin, "CREATE DATABASE script OWNER dba")
			db := &scriptDatabase{server: server + " dbname=script user=dba timezone=UTC", admin: admin}
			_, failures := sqltest.Script{Text: string(text)}.Run(db)
			for _, failure := range failures {
				t.Errorf("\n%s:%s", path, failure)
			}
			must.Succeed(t, db.close())
			execAll(t, admin, "DROP DATABASE script WITH (FORCE)", dropScriptRoles)
		})
	}
}

// Roles belong to the server, and so outlast a script's database.
const dropScriptRoles = `DO $$ DECLARE role name; BEGIN
	FOR role IN SELECT rolname FROM pg_roles WHERE rolname !~ '^(pg_|postgres$|dba$)' LOOP
		EXECUTE format('DROP ROLE %I', role);
	END LOOP;
END $$`

// scriptDatabase is a database of PostgreSQL, as a script sees it.
type scriptDatabase struct {
	server string
	admin  *sql.DB
	pools  []*sql.DB
}

func (db *scriptDatabase) Connect(options string) (*sql.Conn, func() bool, error) {
	given, err := url.ParseQuery(options)
	if err != nil {
		return nil, nil, err
	}
	if given.Get("dialect") != "postgres" {
		return nil, nil, errors.New("the connection lacks dialect=postgres; such a script belongs in another folder")
	}
	given.Del("dialect")
	source := db.server
	for name := range given {
		source += fmt.Sprintf(" %s='%s'", name, given.Get(name))
	}
	pool, err := sql.Open("postgres", source)
	if err != nil {
		return nil, nil, err
	}
	pool.SetMaxIdleConns(0)
	db.pools = append(db.pools, pool)
	conn, err := pool.Conn(context.Background())
	if err != nil {
		return nil, nil, err
	}
	var process int
	err = conn.QueryRowContext(context.Background(), "SELECT pg_backend_pid()").Scan(&process)
	return conn, func() (waits bool) {
		return db.admin.QueryRow("SELECT pg_blocking_pids($1) <> '{}'", process).Scan(&waits) == nil && waits
	}, err
}

// Restart only reconnects: whether PostgreSQL recovers is not in question.
func (db *scriptDatabase) Restart(_ bool, disconnect func()) error {
	disconnect()
	return nil
}

func (db *scriptDatabase) close() (err error) {
	for _, pool := range db.pools {
		err = errors.Join(err, pool.Close())
	}
	return err
}
