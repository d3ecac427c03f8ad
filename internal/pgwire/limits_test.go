package pgwire_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

const endless = "SELECT count(*) FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b WHERE a + b < 0"

// withRow returns a client of a database whose table t has one row.
func withRow(s *testServer) *conn {
	c := s.connect()
	c.run("CREATE TABLE t (a int); INSERT INTO t VALUES (0)")
	return c
}

// lockRow returns a client that holds the lock of that row.
func lockRow(s *testServer) *rawConn {
	c := hijack(s.t, s.url())
	c.expect("BEGIN, UPDATE 1, ready T", query("BEGIN; UPDATE t SET a = 100"))
	return c
}

// wantUnlocked waits for the row, and checks that the holder's change was rolled back.
func (c *conn) wantUnlocked() {
	c.t.Helper()
	c.want("[[1]]", "UPDATE t SET a = a + 1 RETURNING a")
}

func TestMalformedMessageEndsOnlyItsConnection(t *testing.T) {
	s := serveMemory(t, solidserver.Config{MaxMessageBytes: 1000})
	other := withRow(s)
	for _, bytes := range []string{
		"?\x00\x00\x00\x04", "Q\x00\x00\x00\x03", "Q\xff\xff\xff\xff", "Q\x00\x00\x10\x00", "Q\x00\x00\x00\x05x", "Q\x00\x00\x00\x06\x00x",
		"P\x00\x00\x00\x08\x00\x00\x00\x01", "B\x00\x00\x00\x0e\x00\x00\x00\x00\x00\x01\x7f\xff\xff\xff", "D\x00\x00\x00\x06X\x00",
		"E\x00\x00\x00\x05\x00", "C\x00\x00\x00\x04", "S\x00\x00\x00\x05x", "H\x00\x00\x00\x05x", "p\x00\x00\x00\x04",
	} {
		c := lockRow(s)
		_, err := io.WriteString(c.socket, bytes)
		must.Succeed(t, err)
		c.awaits("FATAL 08P01, closed")
		other.wantUnlocked()
		other.run("UPDATE t SET a = 0")
	}
	hijack(t, s.url()).expect("ERROR 0A000, ready I, EmptyQueryResponse, ready I", &pgproto3.FunctionCall{Function: 1}, &pgproto3.CopyDone{}, query(""))
}

func TestLargeMessagesAndPipelines(t *testing.T) {
	c := hijack(t, serveMemory(t, solidserver.Config{}).url())
	var messages []frontend
	var want strings.Builder
	for _, size := range []int{0, 2000, 2040, 5, 70_000, 65_500, 1, 3_000_000, 100} {
		messages = append(messages, unnamed("SELECT length($1)", strings.Repeat("x", size))...)
		fmt.Fprintf(&want, "parsed, bound, [%d], SELECT 1, ", size)
	}
	c.expect(want.String()+"ready I", append(messages, sync)...)
}

func TestVanishedClientIsRolledBack(t *testing.T) {
	for name, last := range map[string]string{"idle": "", "computing": endless, "sleeping": "SELECT pg_sleep(3600)", "waiting": "UPDATE u SET a = 2"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := serveMemory(t, solidserver.Config{Settings: map[string]string{"lock_timeout": "0"}})
			other := withRow(s)
			s.connect().run("CREATE TABLE u AS SELECT 0 AS a", "BEGIN; UPDATE u SET a = 1")
			c := lockRow(s)
			if last != "" {
				c.send(query(last), query("COMMIT"))
			}
			must.Succeed(t, c.socket.Close())
			other.wantUnlocked()
		})
	}
}

func TestMessagesSentDuringALongStatementAreKept(t *testing.T) {
	t.Parallel()
	c := hijack(t, serveMemory(t, solidserver.Config{}).url())
	c.send(query("SELECT 1 AS a FROM pg_sleep(0.5)"))
	time.Sleep(300 * time.Millisecond)
	c.expect("gives a:23, [1], SELECT 1, ready I, gives b:23, [2], SELECT 1, ready I", query("SELECT 2 AS b"))
	c.expect("EmptyQueryResponse, ready I", query(""))
}

func TestClientThatStopsReadingIsRolledBack(t *testing.T) {
	t.Parallel()
	s := serveMemory(t, solidserver.Config{WriteTimeout: 500 * time.Millisecond, Settings: map[string]string{"lock_timeout": "0"}})
	other := withRow(s)
	lockRow(s).send(query("SELECT repeat('x', 10000) FROM generate_series(1, 1000000000)"))
	other.wantUnlocked()
}

func TestCancel(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	c, other := withRow(s), s.connect()
	must.Succeed(t, c.PgConn().CancelRequest(t.Context()))
	c.want("[[0]]", "TABLE t")

	holder := lockRow(s)
	waiting := c.start("UPDATE t SET a = 5")
	other.awaitLockWait()
	dial(t, s.address).expect("closed", &pgproto3.CancelRequest{ProcessID: c.PgConn().PID(), SecretKey: []byte{1, 2, 3, 4}})
	other.awaitLockWait()
	must.Succeed(t, c.PgConn().CancelRequest(t.Context()))
	wantCode(t, <-waiting, "57014")
	holder.expect("ROLLBACK, ready I", query("ROLLBACK"))

	computing := c.start(endless)
	eventually(t, "it runs", func() bool { return strings.Contains(other.show("ADMIN COMMAND 'sqllist'"), "generate_series") })
	must.Succeed(t, c.PgConn().CancelRequest(t.Context()))
	wantCode(t, <-computing, "57014")
	c.wantUnlocked()
}

func TestConnectionLimitLeavesRoomForAdministrators(t *testing.T) {
	s := serveMemory(t, solidserver.Config{MaxConnections: 2})
	s.connect().run("CREATE USER ida PASSWORD 'hers'")
	url := s.urlOf("ida", "hers", "dba")
	connect(t, url)
	refused(t, url, "53300")
	s.connect()
	s.connect()
	last := s.connect()
	refused(t, s.url(), "53300")
	last.run("ADMIN COMMAND 'throwout all'")
	eventually(t, "the others have left", func() bool { return strings.Contains(last.show("ADMIN COMMAND 'netstat'"), "clients: 1]") })
	connect(t, url)
}

func TestSilentStrangersKeepNobodyOut(t *testing.T) {
	s := serveMemory(t, solidserver.Config{MaxConnections: 1, LoginTimeout: time.Hour})
	first := dial(t, s.address)
	for range 70 {
		dial(t, s.address)
	}
	s.connect()
	first.awaits("closed")
	dial(t, serveMemory(t, solidserver.Config{LoginTimeout: time.Millisecond}).address).awaits("closed")
}

func TestStatementsAndPortalsAreBounded(t *testing.T) {
	c := hijack(t, serveMemory(t, solidserver.Config{MaxPreparedStatements: 2, MaxMessageBytes: 1000}).url())
	c.expect("parsed, parsed, parsed, ERROR 54000, ready I", parse("a", "SELECT $1"), parse("b", ""), parse("", ""), parse("c", ""), sync)
	c.expect("dropped, parsed, ready I", &pgproto3.Close{ObjectType: 'S', Name: "b"}, parse("c", ""), sync)
	long := strings.Repeat("x", 600)
	c.expect("bound, ERROR 54000, ready I, bound, ready I", bind("p", "a", long), bind("q", "a", long), sync, bind("q", "a", long), sync)
	c.expect("parsed, bound, parsed, ERROR 54000, ready I", parse("", "SELECT 1 --"+long), bind("p", ""), parse("", "SELECT 2 --"+long), bind("q", ""), sync)
	c.expect("ERROR 54023, ready I", parse("", "SELECT $70000"), sync)
}

func TestIdleClientIsToldWhyItIsClosed(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	other := withRow(s)
	c := lockRow(s)
	other.run("ADMIN COMMAND 'throwout all'")
	c.awaits("FATAL 57P01, closed")
	c = lockRow(s)
	c.send(query("SET idle_in_transaction_session_timeout = 50"))
	if got := c.receive(2); !strings.HasSuffix(got, "FATAL 25P03, closed") {
		t.Error(got)
	}
	other.wantUnlocked()
}
