package servertest_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver/servertest"
)

func run(url, sql string) error {
	conn, err := pgx.Connect(context.Background(), url)
	if err != nil {
		return err
	}
	defer conn.Close(context.Background())
	_, err = conn.Exec(context.Background(), sql)
	return err
}

func TestEachTestHasItsOwnDatabase(t *testing.T) {
	builds := 0
	template := servertest.NewTemplate(func(url string) error {
		builds++
		return run(url, "CREATE TABLE t (a int PRIMARY KEY); INSERT INTO t VALUES (1)")
	})
	var last string
	for range 2 {
		t.Run("", func(t *testing.T) {
			must.Succeed(t, run(servertest.New(t), "CREATE TABLE t (a int)"))
			last = template.Fork(t)
			must.Succeed(t, run(last, "INSERT INTO t VALUES (2)"))
			if err := run(last, "INSERT INTO t VALUES (1)"); err == nil {
				t.Error("the template's row is missing")
			}
		})
	}
	if builds != 1 {
		t.Errorf("the template was built %d times", builds)
	}
}

// failing is a test that keeps why it was failed.
type failing struct {
	testing.TB
	message string
}

func (f *failing) Fatalf(format string, args ...any) {
	f.message = fmt.Sprintf(format, args...)
	panic(f)
}

func TestFailedBuildFailsEveryFork(t *testing.T) {
	for cause, build := range map[string]func(string) error{
		"no schema": func(string) error { return errors.New("no schema") },
		"panic: ow": func(string) error { panic("ow") },
	} {
		template := servertest.NewTemplate(build)
		for range 2 {
			test := &failing{TB: t}
			func() {
				defer func() { _ = recover() }()
				template.Fork(test)
			}()
			if !strings.Contains(test.message, cause) {
				t.Errorf("got %q, want %q", test.message, cause)
			}
		}
	}
}
