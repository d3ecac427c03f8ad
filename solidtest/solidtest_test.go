package solidtest_test

import (
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/solidtest"
)

func exec(t *testing.T, db *sql.DB, text string, args ...any) {
	t.Helper()
	if _, err := db.Exec(text, args...); err != nil {
		t.Errorf("%s: %v", text, err)
	}
}

func expect(t *testing.T, db *sql.DB, query string, want int) {
	t.Helper()
	var got int
	if err := db.QueryRow(query).Scan(&got); err != nil || got != want {
		t.Errorf("%s: got %d and error %v, want %d", query, got, err, want)
	}
}

func fillNotes(db *sql.DB) error {
	_, err := db.Exec("CREATE TABLE note (id SERIAL PRIMARY KEY, n INT); INSERT INTO note (n) SELECT 0 FROM generate_series(1, 2000)")
	return err
}

func TestNewIsEmptyAndEndsWithItsTest(t *testing.T) {
	var last *sql.DB
	for range 2 {
		t.Run("", func(t *testing.T) {
			last = solidtest.New(t)
			exec(t, last, "CREATE TABLE only_once (n INT)")
		})
	}
	if last.Ping() == nil {
		t.Error("the database is still open")
	}
}

func TestForksArePrivate(t *testing.T) {
	var builds atomic.Int32
	template := solidtest.NewTemplate(func(db *sql.DB) error {
		builds.Add(1)
		return fillNotes(db)
	})
	t.Run("forks", func(t *testing.T) {
		for i := 1; i <= 12; i++ {
			t.Run("", func(t *testing.T) {
				t.Parallel()
				db := template.Fork(t)
				expect(t, db, "INSERT INTO note (n) VALUES (0) RETURNING id", 2001)
				var writers sync.WaitGroup
				for part := range 4 {
					writers.Go(func() { exec(t, db, "UPDATE note SET n = n + ? WHERE id % 4 = ?", i, part) })
				}
				writers.Wait()
				expect(t, db, "SELECT sum(n) FROM note", 2001*i)
				exec(t, db, "DROP TABLE note")
			})
		}
	})
	expect(t, template.Fork(t), "SELECT count(*) FROM note WHERE n = 0", 2000)
	if n := builds.Load(); n != 1 {
		t.Errorf("the template was built %d times", n)
	}
}

func TestBuildMayCloseItsDatabase(t *testing.T) {
	template := solidtest.NewTemplate(func(db *sql.DB) error { return errors.Join(fillNotes(db), db.Close()) })
	expect(t, template.Fork(t), "SELECT count(*) FROM note", 2000)
}

func TestTemplateHoldsOnlyWhatBuildCommitted(t *testing.T) {
	var open *sql.Tx
	template := solidtest.NewTemplate(func(db *sql.DB) (err error) {
		if err := fillNotes(db); err != nil {
			return err
		}
		if open, err = db.Begin(); err == nil {
			_, err = open.Exec("DELETE FROM note WHERE id > 5")
		}
		return err
	})
	expect(t, template.Fork(t), "SELECT count(*) FROM note", 2000)
	if err := open.Commit(); err != nil {
		t.Fatal(err)
	}
	expect(t, template.Fork(t), "SELECT count(*) FROM note", 2000)
}

// watchedTest is a test whose failure is kept and not reported.
type watchedTest struct {
	testing.TB
	failure string
}

func (w *watchedTest) Fatalf(format string, args ...any) {
	w.failure = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func failureOfFork(t *testing.T, template *solidtest.Template) string {
	watched := &watchedTest{TB: t}
	var done sync.WaitGroup
	done.Go(func() { template.Fork(watched) })
	done.Wait()
	return watched.failure
}

func TestFailedBuildFailsEveryFork(t *testing.T) {
	for cause, build := range map[string]func(*sql.DB) error{
		`"nowhere" does not exist`: func(db *sql.DB) error { _, err := db.Exec("DELETE FROM nowhere"); return err },
		"panic: no fixtures":       func(*sql.DB) error { panic("no fixtures") },
	} {
		template := solidtest.NewTemplate(build)
		for range 2 {
			if failure := failureOfFork(t, template); !strings.Contains(failure, cause) {
				t.Errorf("got failure %q, want one with %q", failure, cause)
			}
		}
	}
}

func TestAbandonedBuildFailsLaterForks(t *testing.T) {
	template := solidtest.NewTemplate(func(*sql.DB) error { runtime.Goexit(); return nil })
	failureOfFork(t, template)
	if failure := failureOfFork(t, template); !strings.Contains(failure, "never returned") {
		t.Errorf("got failure %q", failure)
	}
}

func TestDatabasesHaveTheDialectAskedFor(t *testing.T) {
	const query = "SELECT log(1000)::int"
	expect(t, solidtest.New(t), query, 7)
	expect(t, solidtest.NewIn(t, solidgo.Postgres), query, 3)
	template := solidtest.NewTemplateIn(solidgo.Postgres, func(db *sql.DB) error {
		_, err := db.Exec("CREATE TABLE built (n) AS " + query)
		return err
	})
	expect(t, template.Fork(t), "SELECT n + ("+query+") FROM built", 6)
}
