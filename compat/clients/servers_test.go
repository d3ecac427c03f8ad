//go:build unix

package clients

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/compat/internal/pgserver"
	"github.com/solidgo/solidgo/solidserver"
)

// server is one of the two that all tests share. The administrator of both is dba.
type server struct {
	name string
	port int
}

var shared struct {
	once            sync.Once
	postgres, solid server
	err             error
	stops           []func() error
	databases       atomic.Int32 // made so far
}

func TestMain(m *testing.M) {
	status := m.Run()
	for _, stop := range shared.stops {
		if err := stop(); err != nil {
			fmt.Fprintln(os.Stderr, err)
			status = 1
		}
	}
	os.Exit(status)
}

// servers returns the two servers, which its first call starts.
func servers(t *testing.T) (postgres, solid server) {
	programs := pgserver.Programs(t)
	shared.once.Do(func() { shared.err = errors.Join(startPostgres(programs), startSolid()) })
	must.Succeed(t, shared.err)
	return shared.postgres, shared.solid
}

// roles belong to a server, not to a database, and so are made once.
const roles = `CREATE ROLE readers; CREATE USER ann PASSWORD 'of ann'; GRANT readers TO ann`

func startPostgres(programs string) error {
	started, err := pgserver.Start(programs, "dba")
	if err != nil {
		return err
	}
	shared.postgres, shared.stops = server{"PostgreSQL", started.Port}, append(shared.stops, started.Stop)
	return shared.postgres.administer(roles)
}

func startSolid() error {
	connector, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:"})
	if err != nil {
		return err
	}
	started, err := solidserver.New(connector, solidserver.Config{AdminPassword: pgserver.Password})
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	served := make(chan error, 1)
	go func() { served <- started.Serve(listener) }()
	shared.solid = server{"SolidGo", listener.Addr().(*net.TCPAddr).Port}
	shared.stops = append(shared.stops, func() error { return errors.Join(started.Close(), <-served, connector.Close()) })
	return shared.solid.administer(roles)
}

func (s server) administer(sql string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, database{s, "postgres"}.url())
	if err != nil {
		return err
	}
	_, err = conn.Exec(ctx, sql)
	return errors.Join(err, conn.Close(ctx))
}

// database is a database of one of the servers.
type database struct {
	server server
	name   string
}

func (db database) url() string {
	return fmt.Sprintf("postgres://dba:%s@127.0.0.1:%d/%s?sslmode=disable", pgserver.Password, db.server.port, db.name)
}

// newDatabases returns an empty database of each server. They have the same name, which clients print.
func newDatabases(t *testing.T) (postgres, solid database) {
	name := fmt.Sprint("test", shared.databases.Add(1))
	postgresServer, solidServer := servers(t)
	for _, s := range []server{postgresServer, solidServer} {
		must.Succeed(t, s.administer("CREATE DATABASE "+name))
	}
	return database{postgresServer, name}, database{solidServer, name}
}

// onBoth runs a test on an empty database of each server.
func onBoth(t *testing.T, test func(t *testing.T, db database)) {
	postgres, solid := newDatabases(t)
	for _, db := range []database{postgres, solid} {
		t.Run(db.server.name, func(t *testing.T) { test(t, db) })
	}
}

// agree runs a client on an empty database of each server, and requires that it tells the same of both.
func agree(t *testing.T, client func(t *testing.T, db database) (transcript string)) {
	postgres, solid := newDatabases(t)
	want := client(t, postgres)
	sameText(t, client(t, solid), want)
}

func sameText(t *testing.T, got, want string) {
	t.Helper()
	if want == "" {
		t.Fatal("the client printed nothing")
	}
	if difference := cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")); difference != "" {
		t.Errorf("-PostgreSQL +SolidGo:\n%s", difference)
	}
}
