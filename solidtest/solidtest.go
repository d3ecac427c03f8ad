// Package solidtest gives each test a SolidGo database of its own.
//
// The databases are in memory and lack no feature: they take many connections and real commits,
// and nothing that one test does shows in another.
package solidtest

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/solidgo/solidgo"
)

// New returns an empty database, which is closed when the test ends.
func New(t testing.TB) *sql.DB {
	t.Helper()
	return NewIn(t, solidgo.Solid)
}

// NewIn is New for connections of a dialect. A test of code that runs on PostgreSQL in production asks for solidgo.Postgres.
func NewIn(t testing.TB, dialect solidgo.Dialect) *sql.DB {
	t.Helper()
	connector, err := newConnector(dialect)
	if err != nil {
		t.Fatalf("solidtest: cannot open a database: %v", err)
	}
	return openFor(t, connector)
}

func newConnector(dialect solidgo.Dialect) (*solidgo.Connector, error) {
	return solidgo.NewConnector(solidgo.Config{Path: ":memory:", Dialect: dialect})
}

func openFor(t testing.TB, connector *solidgo.Connector) *sql.DB {
	db := sql.OpenDB(connector)
	t.Cleanup(func() {
		if err := db.Close(); err != nil {
			t.Errorf("solidtest: cannot close the database: %v", err)
		}
	})
	return db
}

// Template is a database that is built once and copied for each test. It is safe for
// concurrent use, and is meant to be kept in a package-level variable.
type Template struct {
	dialect solidgo.Dialect
	build   func(*sql.DB) error

	once  sync.Once
	built *solidgo.Connector
	err   error
}

// NewTemplate returns a template whose contents are what build commits. The first Fork
// calls build. The *sql.DB is closed when build returns, and build may close it sooner.
func NewTemplate(build func(*sql.DB) error) *Template { return NewTemplateIn(solidgo.Solid, build) }

// NewTemplateIn is NewTemplate for a dialect, which build and every fork then use.
func NewTemplateIn(dialect solidgo.Dialect, build func(*sql.DB) error) *Template {
	return &Template{dialect: dialect, build: build}
}

// Fork returns a private copy of the template, which is closed when the test ends. The copy
// shares the template's pages until it writes them. If the build failed or panicked, Fork
// fails the test with the cause.
func (tpl *Template) Fork(t testing.TB) *sql.DB {
	t.Helper()
	tpl.once.Do(func() {
		tpl.err = errors.New("its function never returned, as after t.Fatal or t.Skip")
		tpl.built, tpl.err = tpl.run()
	})
	if tpl.err != nil {
		t.Fatalf("solidtest: cannot build the template: %v", tpl.err)
	}
	connector, err := tpl.built.Fork()
	if err != nil {
		t.Fatalf("solidtest: cannot fork the template: %v", err)
	}
	return openFor(t, connector)
}

// run builds a database and returns a copy of it, which nothing that build has kept can write to.
func (tpl *Template) run() (built *solidgo.Connector, err error) {
	connector, err := newConnector(tpl.dialect)
	if err != nil {
		return nil, err
	}
	db := sql.OpenDB(nonClosingConnector{connector})
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
		err = errors.Join(err, db.Close(), connector.Close())
	}()
	if err := tpl.build(db); err != nil {
		return nil, err
	}
	return connector.Fork()
}

// nonClosingConnector hides a connector's Close, so that the database outlives its sql.DB. Migration tools close what they are given.
type nonClosingConnector struct{ driver.Connector }
