package system

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const (
	trialTimeout = 100 * time.Millisecond
	// hangTimeout is how long a statement may outlast its context. It allows for a starved machine.
	hangTimeout = 30 * time.Second
)

// namesFiles matches the statements that could write to a path of the fuzzer's invention.
var namesFiles = regexp.MustCompile(`(?i)\b(backup|admin)\b`)

var (
	changesChecks = regexp.MustCompile(`(?i)replace\s+function|check\b.*\b(random|now|current_\w+|nextval)\b`)
	fromCheck     = regexp.MustCompile(`violates check constraint|SQLSTATE [^X].*in function`)
)

// trial is a database that takes any text, and notices the outcomes that no text may have.
type trial struct {
	db *scriptDatabase
	// unsteady says that a check may rightly have changed its mind about a row that it once passed.
	unsteady atomic.Bool
}

func newTrial(t *testing.T) *trial { return &trial{db: newScriptDatabase(t)} }

func (r *trial) connect(t *testing.T) *sql.Conn {
	conn, _, err := r.db.Connect("lock_timeout=10ms")
	must.Succeed(t, err)
	t.Cleanup(func() { conn.Close() })
	return conn
}

// run returns only faults, and being refused is none.
func (r *trial) run(conn *sql.Conn, text string) error {
	if namesFiles.MatchString(text) {
		return nil
	}
	if changesChecks.MatchString(text) {
		r.unsteady.Store(true)
	}
	ctx, cancel := context.WithTimeout(context.Background(), trialTimeout)
	defer cancel()
	returned := make(chan struct{})
	defer close(returned)
	defer context.AfterFunc(ctx, func() {
		select {
		case <-returned:
		case <-time.After(hangTimeout):
			debug.SetTraceback("all")
			panic("still running after its context ended: " + text)
		}
	})()

	err := drain(ctx, conn, text)
	var e *solidgo.Error
	if errors.As(err, &e) && strings.HasPrefix(e.Code, "XX") {
		return fmt.Errorf("%s\n%w", text, err)
	}
	return nil
}

// check verifies the database as it is, and as a power cut leaves it. The connections are closed.
func (r *trial) check() error {
	err := dbtest.Check(r.db.connector)
	if err == nil {
		err = r.db.Restart(true, func() {})
	}
	if err != nil && r.unsteady.Load() && fromCheck.MatchString(err.Error()) {
		return nil
	}
	return err
}

// drain runs a text and reads all its results.
func drain(ctx context.Context, q dbtest.Querier, text string, args ...any) error {
	rows, err := q.QueryContext(ctx, text, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for more := true; more; more = rows.NextResultSet() {
		for rows.Next() {
		}
	}
	return rows.Err()
}

func splitStatements(text string) (statements []string) {
	for _, source := range parser.Split(text) {
		statements = append(statements, source.Text)
	}
	return statements
}

// objectStatements make and use an object of every kind.
func objectStatements(t testing.TB) []string {
	text, err := os.ReadFile(root + "/testdata/fuzz/objects.sql")
	must.Succeed(t, err)
	return splitStatements(string(text))
}

// scriptStatements returns the statements of each script under testdata.
func scriptStatements(t testing.TB) (scripts [][]string) {
	record := regexp.MustCompile(`(?ms)^(?:statement|query)[^\n]*\n(.*?)(?:\n----|\n\n|\z)`)
	paths, err := filepath.Glob(root + "/testdata/*/*.test")
	must.Succeed(t, err)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		must.Succeed(t, err)
		var statements []string
		for _, match := range record.FindAllStringSubmatch(string(text), -1) {
			statements = append(statements, splitStatements(match[1])...)
		}
		scripts = append(scripts, statements)
	}
	return scripts
}

// FuzzStatements runs each statement of a text, whether or not the one before it failed.
func FuzzStatements(f *testing.F) {
	const seedStatements = 12
	objects := objectStatements(f)
	for _, text := range objects {
		f.Add(text)
	}
	for _, script := range scriptStatements(f) {
		f.Add(strings.Join(script[:min(len(script), seedStatements)], ";\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		const mostStatements = 2 * seedStatements // the fuzzer gives up on an input after ten seconds
		r, statements := newTrial(t), splitStatements(text)
		conn := r.connect(t)
		dbtest.Exec(t, conn, "BEGIN;"+strings.Join(objects, ";")+"; COMMIT")
		for _, statement := range statements[:min(len(statements), mostStatements)] {
			must.Succeed(t, r.run(conn, statement))
		}
		conn.Close()
		must.Succeed(t, r.check())
	})
}
