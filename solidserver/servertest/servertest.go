// Package servertest gives each test the URL of a SolidGo database of its own, for pgx, lib/pq
// or any other client of PostgreSQL.
//
// Each database is in memory, behind its own server on a loopback port, in the dialect postgres.
// A program that uses database/sql and can change its driver needs no server: see package solidtest.
package servertest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/statement/auth"
	"github.com/solidgo/solidgo/solidserver"
)

// New returns the URL of an empty database, which is gone when the test ends.
func New(t testing.TB) (url string) {
	t.Helper()
	connector, err := newConnector()
	if err != nil {
		t.Fatalf("servertest: cannot open a database: %v", err)
	}
	return serveFor(t, connector)
}

func newConnector() (*solidgo.Connector, error) {
	return solidgo.NewConnector(solidgo.Config{Path: ":memory:"})
}

func serveFor(t testing.TB, connector *solidgo.Connector) string {
	t.Helper()
	url, stop, err := serve(connector)
	if err != nil {
		t.Fatalf("servertest: cannot serve the database: %v", errors.Join(err, connector.Close()))
	}
	t.Cleanup(func() {
		if err := errors.Join(stop(), connector.Close()); err != nil {
			t.Errorf("servertest: cannot close the database: %v", err)
		}
	})
	return url
}

// iterations is what each login costs a client. A password of 128 random bits needs no stretching,
// but lib/pq refuses a count of fewer than four digits.
const iterations = 1000

// password is that of every server of the process, so that its verifier is derived once.
var (
	password = rand.Text()
	verifier = sync.OnceValues(func() (string, error) { return auth.VerifierFor(password, iterations) })
)

func serve(connector *solidgo.Connector) (url string, stop func() error, err error) {
	stored, err := verifier()
	if err != nil {
		return "", nil, err
	}
	server, err := solidserver.New(connector, solidserver.Config{AdminPassword: stored})
	if err != nil {
		return "", nil, err
	}
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", nil, errors.Join(err, server.Close())
	}
	served := make(chan error, 1)
	go func() { served <- server.Serve(l) }()
	url = fmt.Sprintf("postgres://dba:%s@%s/dba?sslmode=disable", password, l.Addr())
	return url, func() error { return errors.Join(server.Close(), <-served) }, nil
}

// Template is a database that is built once and copied for each test. It is safe for
// concurrent use, and is meant to be kept in a package-level variable.
type Template struct {
	built func() (*solidgo.Connector, error)
}

// NewTemplate returns a template whose contents are what build commits to the database at a URL.
// The first Fork calls build, and closes whatever connections it leaves open.
func NewTemplate(build func(url string) error) *Template {
	var once sync.Once
	var built *solidgo.Connector
	err := errors.New("its function never returned, as after t.Fatal or t.Skip")
	return &Template{func() (*solidgo.Connector, error) {
		once.Do(func() { built, err = buildTemplate(build) })
		return built, err
	}}
}

func buildTemplate(build func(url string) error) (connector *solidgo.Connector, err error) {
	if connector, err = newConnector(); err != nil {
		return nil, err
	}
	url, stop, err := serve(connector)
	if err != nil {
		return nil, errors.Join(err, connector.Close())
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
		err = errors.Join(err, stop())
	}()
	return connector, build(url)
}

// Fork returns the URL of a private copy of the template, which is gone when the test ends. The copy
// shares the template's pages until it writes them. If the build failed or panicked, Fork fails the test with the cause.
func (tpl *Template) Fork(t testing.TB) (url string) {
	t.Helper()
	built, err := tpl.built()
	if err != nil {
		t.Fatalf("servertest: cannot build the template: %v", err)
	}
	connector, err := built.Fork()
	if err != nil {
		t.Fatalf("servertest: cannot fork the template: %v", err)
	}
	return serveFor(t, connector)
}
