package pgwire_test

import (
	"context"
	"errors"
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/statement/auth"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

const password = "tide-table"

// patience bounds a wait for what must happen soon, however loaded the machine is.
const patience = time.Minute

// testServer is a server on a loopback port.
type testServer struct {
	*solidserver.Server
	t         testing.TB
	connector *solidgo.Connector
	address   string
	served    chan error
}

func cheapVerifier(t testing.TB) string {
	verifier, err := auth.VerifierFor(password, 1)
	must.Succeed(t, err)
	return verifier
}

func serveMemory(t testing.TB, config solidserver.Config) *testServer {
	return serve(t, solidgo.Config{Path: ":memory:"}, config)
}

func serve(t testing.TB, database solidgo.Config, config solidserver.Config) *testServer {
	t.Helper()
	connector, err := solidgo.NewConnector(database)
	must.Succeed(t, err)
	config.AdminPassword = cheapVerifier(t)
	server, err := solidserver.New(connector, config)
	must.Succeed(t, err)
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must.Succeed(t, err)
	s := &testServer{server, t, connector, l.Addr().String(), make(chan error, 1)}
	go func() { s.served <- server.Serve(l) }()
	t.Cleanup(s.stop)
	return s
}

func (s *testServer) stop() { must.Succeed(s.t, errors.Join(s.Close(), s.connector.Close())) }

func (s *testServer) urlOf(user, password, database string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=disable", user, password, s.address, database)
}

func (s *testServer) url() string { return s.urlOf("dba", password, "dba") }

func (s *testServer) connect() *conn { return connect(s.t, s.url()) }

func (s *testServer) connectTo(database string) *conn {
	return connect(s.t, s.urlOf("dba", password, database))
}

// conn is a client whose methods fail the test.
type conn struct {
	*pgx.Conn
	t testing.TB
}

func connect(t testing.TB, url string) *conn {
	t.Helper()
	c, err := pgx.Connect(t.Context(), url)
	must.Succeed(t, err)
	t.Cleanup(func() { c.Close(context.Background()) })
	return &conn{c, t}
}

// refused connects, which must fail with a code.
func refused(t testing.TB, url, code string) *pgconn.PgError {
	t.Helper()
	c, err := pgx.Connect(t.Context(), url)
	if err == nil {
		c.Close(t.Context())
	}
	return wantCode(t, err, code)
}

func wantCode(t testing.TB, err error, code string) *pgconn.PgError {
	t.Helper()
	failure, ok := errors.AsType[*pgconn.PgError](err)
	if !ok || failure.Code != code {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
	return failure
}

func (c *conn) run(statements ...string) {
	c.t.Helper()
	for _, sql := range statements {
		if _, err := c.Exec(c.t.Context(), sql); err != nil {
			c.t.Fatalf("%s: %v", sql, err)
		}
	}
}

func (c *conn) fails(code, sql string, args ...any) *pgconn.PgError {
	c.t.Helper()
	_, err := c.Exec(c.t.Context(), sql, args...)
	return wantCode(c.t, err, code)
}

// show returns the rows of a query as Go prints them.
func (c *conn) show(sql string, args ...any) string {
	c.t.Helper()
	rows, _ := c.Query(c.t.Context(), sql, args...)
	all, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) ([]any, error) { return row.Values() })
	if err != nil {
		c.t.Fatalf("%s: %v", sql, err)
	}
	return fmt.Sprint(all)
}

func (c *conn) want(want, sql string, args ...any) {
	c.t.Helper()
	if got := c.show(sql, args...); got != want {
		c.t.Errorf("%s: got %s, want %s", sql, got, want)
	}
}

// start runs a statement on another goroutine.
func (c *conn) start(sql string) <-chan error {
	done := make(chan error, 1)
	go func() {
		_, err := c.Exec(context.Background(), sql)
		done <- err
	}()
	return done
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// awaitLockWait returns once some connection is waiting for a lock.
func (c *conn) awaitLockWait() {
	c.t.Helper()
	eventually(c.t, "a lock is waited for", func() bool { return c.show("SELECT 1 FROM pg_locks WHERE NOT granted") != "[]" })
}
