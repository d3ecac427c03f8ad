package pgwire_test

import (
	"testing"

	"github.com/solidgo/solidgo/solidserver"
)

func TestAClientThatTerminatesItselfCommitsNothing(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	other := s.connect()
	other.run("CREATE TABLE t (ended boolean)")
	for _, sql := range []string{"SELECT pg_terminate_backend(pg_backend_pid())", "INSERT INTO t SELECT pg_terminate_backend(pg_backend_pid())"} {
		if e := s.connect().fails("57P01", sql); e.Severity != "FATAL" {
			t.Errorf("%s: got %#v", sql, e)
		}
	}
	other.want("[[0]]", "SELECT count(*) FROM t")
}
