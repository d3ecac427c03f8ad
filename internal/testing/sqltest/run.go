package sqltest

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"
)

// Database is what a script runs on.
type Database interface {
	// Connect returns a connection with the given DSN options, and a test for whether it is waiting for another.
	Connect(options string) (conn *sql.Conn, waiting func() bool, err error)
	// Restart opens the database again, after a clean close or a power cut. It calls disconnect, which closes every connection.
	Restart(crash bool, disconnect func()) error
}

// Script is a text of records.
type Script struct {
	Text string
	// Corpus prints text as SQLite's own runner does, each byte outside printable ASCII as "@".
	Corpus bool
	// Skip, if not nil, leaves out the records that start on some lines.
	Skip func(line int) bool
	// Before, if not nil, is given each statement and query ahead of its run.
	Before func(conn *sql.Conn, text string)
}

// Failure is a record that did not go as expected.
type Failure struct {
	Line int
	SQL  string
	Err  error
}

// patience is how long a step may take before the script is given up as hung.
const patience = 2 * time.Minute

type runner struct {
	Script
	db          Database
	ctx         context.Context
	hang        *time.Timer
	connections map[string]*connection
	current     string
	labels      map[string]string
	failures    []Failure
}

type connection struct {
	*sql.Conn
	waiting func() bool
	blocked *record
	done    chan outcome // of the blocked record
}

// Run runs a script, and returns how many statements and queries it ran and those that failed.
func (s Script) Run(db Database) (ran int, failures []Failure) {
	records, err := parse(s.Text)
	if err != nil {
		return 0, []Failure{{Err: err}}
	}
	ctx, cancel := context.WithCancel(context.Background())
	r := &runner{Script: s, db: db, ctx: ctx, hang: time.AfterFunc(patience, cancel),
		connections: map[string]*connection{}, current: "default", labels: map[string]string{}}
	for i := range records {
		step := &records[i]
		if s.Skip != nil && s.Skip(step.line) || ctx.Err() != nil {
			continue
		}
		r.hang.Reset(patience)
		r.report(step, r.do(step))
		if step.sql != "" {
			ran++
		}
	}
	r.hang.Stop()
	cancel()
	r.disconnectAll()
	return ran, r.failures
}

func (r *runner) report(step *record, err error) {
	if err != nil && step.pass != nil {
		err = fmt.Errorf("with %v: %w", step.pass, err)
	}
	if err != nil {
		r.failures = append(r.failures, Failure{step.line, step.sql, err})
	}
}

func (r *runner) do(step *record) error {
	name := r.current
	if len(step.words) > 1 {
		name = step.words[1]
	}
	switch step.words[0] {
	case "connection":
		r.current = name
		return r.connect(step)
	case "disconnect":
		return r.disconnect(name)
	case "resume":
		return r.resume(name)
	case "reopen", "crash":
		r.current = "default"
		return r.db.Restart(step.words[0] == "crash", r.disconnectAll)
	}
	c, err := r.connection("")
	switch {
	case err != nil:
		return err
	case c.blocked != nil:
		return fmt.Errorf("connection %s is still blocked by line %d", r.current, c.blocked.line)
	case step.blocks:
		return r.block(c, step)
	case r.Before != nil:
		r.Before(c.Conn, step.sql)
	}
	return r.judge(step, r.perform(c, step))
}

// connect carries out: connection NAME [OPTIONS [error SQLSTATE]].
func (r *runner) connect(step *record) error {
	options := ""
	if len(step.words) > 2 {
		options = step.words[2]
		if r.connections[r.current] != nil {
			return fmt.Errorf("connection %s is open already, so it cannot take options", r.current)
		}
	}
	_, err := r.connection(options)
	if len(step.words) > 3 && step.words[3] == "error" {
		return judgeError(step.words[4:], err)
	}
	return err
}

func (r *runner) connection(options string) (*connection, error) {
	if c := r.connections[r.current]; c != nil {
		return c, nil
	}
	conn, waiting, err := r.db.Connect(options)
	if err != nil {
		return nil, err
	}
	c := &connection{Conn: conn, waiting: waiting}
	r.connections[r.current] = c
	return c, nil
}

// block starts a record and returns once it is waiting for another connection.
func (r *runner) block(c *connection, step *record) error {
	c.blocked, c.done = step, make(chan outcome, 1)
	go func() { c.done <- r.perform(c, step) }()
	if !c.settle() {
		got := <-c.done
		c.done <- got
		return errors.Join(errors.New("it did not block"), got.err)
	}
	return nil
}

// settle waits until the blocked record either waits or ends, and reports whether it waits.
func (c *connection) settle() bool {
	for len(c.done) == 0 {
		if c.waiting() {
			return true
		}
		time.Sleep(100 * time.Microsecond)
	}
	return false
}

func (r *runner) resume(name string) error {
	c := r.connections[name]
	if c == nil || c.blocked == nil {
		return fmt.Errorf("connection %s is not blocked", name)
	}
	r.report(c.blocked, r.judge(c.blocked, <-c.done))
	c.blocked = nil
	return nil
}

func (r *runner) disconnect(name string) error {
	c := r.connections[name]
	if c == nil {
		return fmt.Errorf("there is no connection %s", name)
	}
	delete(r.connections, name)
	if c.blocked != nil {
		r.report(c.blocked, errors.New("it was never resumed"))
		go c.Close() // which waits for the record to end
		return nil
	}
	if err := c.Close(); !errors.Is(err, sql.ErrConnDone) {
		return err
	}
	return nil
}

func (r *runner) disconnectAll() {
	for name := range r.connections {
		r.report(&record{}, r.disconnect(name))
	}
}

// String describes the failure for a test's log.
func (f Failure) String() string {
	return fmt.Sprintf("%d: %v\n\t%s", f.Line, f.Err, strings.ReplaceAll(f.SQL, "\n", "\n\t"))
}
