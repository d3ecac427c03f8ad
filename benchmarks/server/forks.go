package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/solidgo/solidgo/solidserver/servertest"
)

const (
	templateRows = 100_000
	forkTarget   = 2 * time.Millisecond
)

func (b bench) exec(url, sql string) error {
	conn, err := pgx.Connect(b.ctx, url)
	if err != nil {
		return err
	}
	_, err = conn.Exec(b.ctx, sql)
	return errors.Join(err, conn.Close(b.ctx))
}

func (b bench) fillTemplate(url string) error {
	return b.exec(url, fmt.Sprintf(`CREATE TABLE items (id int PRIMARY KEY, name text);
		INSERT INTO items SELECT n, repeat('x', 100) FROM generate_series(1, %d) n`, templateRows))
}

// measureForks times both ways to get a database: from asking for it until a new connection has read its last row.
func (b bench) measureForks() error {
	s, err := b.startSolidGo(":memory:")
	if err != nil {
		return err
	}
	defer s.stop()
	if err := b.fillTemplate(s.url); err != nil {
		return err
	}
	manager, err := pgx.Connect(b.ctx, s.url)
	if err != nil {
		return err
	}
	defer manager.Close(b.ctx)
	err = b.timeForks("fork by CREATE DATABASE", func(n int) (string, error) {
		name := fmt.Sprint("fork", n)
		_, err := manager.Exec(b.ctx, "CREATE DATABASE "+name+" TEMPLATE dba")
		return strings.Replace(s.url, "/dba?", "/"+name+"?", 1), err
	})
	if err != nil {
		return err
	}
	test, template := new(standIn), servertest.NewTemplate(b.fillTemplate)
	defer test.cleanUp()
	return b.timeForks("fork by servertest", func(int) (string, error) { return template.Fork(test), nil })
}

func (b bench) timeForks(name string, fork func(n int) (url string, err error)) error {
	var times []time.Duration
	for n := range 1 + b.forks {
		began := time.Now()
		url, err := fork(n)
		if err != nil {
			return err
		}
		conn, err := pgx.Connect(b.ctx, url)
		if err != nil {
			return err
		}
		var id int
		err = conn.QueryRow(b.ctx, "SELECT id FROM items WHERE id = $1", templateRows).Scan(&id)
		if times = append(times, time.Since(began)); errors.Join(err, conn.Close(b.ctx)) != nil {
			return fmt.Errorf("a fork lacks the template's last row: %w", err)
		}
	}
	fmt.Fprintf(b.report, "%s\t%v\t\t\t%v\n", name, median(times[1:]).Round(time.Microsecond), forkTarget)
	return nil
}

// standIn is as much of a test as servertest needs.
type standIn struct {
	testing.TB
	cleanups []func()
}

func (*standIn) Helper()                             {}
func (*standIn) Fatalf(format string, args ...any)   { panic(fmt.Sprintf(format, args...)) }
func (t *standIn) Errorf(format string, args ...any) { t.Fatalf(format, args...) }
func (t *standIn) Cleanup(action func())             { t.cleanups = append(t.cleanups, action) }

func (t *standIn) cleanUp() {
	for _, action := range t.cleanups {
		action()
	}
}
