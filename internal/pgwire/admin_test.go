package pgwire_test

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	gosync "sync"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func contains(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from:\n%s", part, got)
		}
	}
}

func (c *conn) command(text string) string {
	c.t.Helper()
	return c.show("ADMIN COMMAND '" + text + "'")
}

func (s *testServer) get(path string) string {
	response := httptest.NewRecorder()
	s.Monitor().ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	return fmt.Sprint(response.Code, " ", response.Body)
}

func TestShutdownLetsTransactionsEndAndSparesTheProgram(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	c, idle := withRow(s), hijack(t, s.url())
	c.run("CREATE USER ida PASSWORD 'hers'")
	connect(t, s.urlOf("ida", "hers", "dba")).fails("42501", "ADMIN COMMAND 'shutdown'")
	busy := lockRow(s)
	contains(t, s.get("/health"), "200 ok")

	c.command("shutdown")
	must.Succeed(t, <-s.served)
	contains(t, s.get("/health"), "503 the server is shutting down")
	idle.awaits("FATAL 57P01, closed")
	busy.expect("UPDATE 1, ready T", query("UPDATE t SET a = a + 1"))
	busy.expect("COMMIT, ready I, FATAL 57P01, closed", query("COMMIT"))
	must.Succeed(t, s.Shutdown(context.Background()))

	var a int
	db := sql.OpenDB(s.connector)
	defer db.Close()
	if must.Succeed(t, db.QueryRow("TABLE t").Scan(&a)); a != 101 {
		t.Errorf("got %d", a)
	}
}

func TestForcedShutdownRollsBack(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	c := withRow(s)
	busy := lockRow(s)
	busy.send(query(endless))
	contains(t, c.command("shutdown force"), "shutting down")
	contains(t, busy.receive(1), "FATAL 57P01, closed")
	must.Succeed(t, s.Shutdown(context.Background()))
}

func TestCommandsShowTheNetwork(t *testing.T) {
	s := serveMemory(t, solidserver.Config{MaxConnections: 9})
	c := s.connect()
	own := c.PgConn().Conn().LocalAddr().String()
	contains(t, c.command("netstat"), "Listening: tcp "+s.address, "connections=9", "clients: 1", "Client 1: address="+own+" tls=off received=")
	contains(t, c.command("userlist"), fmt.Sprintf("dba id=%d type=remote", c.PgConn().PID()), "address="+own)
	contains(t, c.command("protocols"), "TCP/IP")
	s.connect().want("[[0 2]]", "ADMIN COMMAND 'tid'")

	c.run("CREATE DATABASE other")
	contains(t, s.get("/metrics"), "# TYPE solidgo_server_clients gauge\nsolidgo_server_clients 2\n",
		"# TYPE solidgo_logins_total counter\nsolidgo_logins_total{database=\"dba\"} 2\nsolidgo_logins_total{database=\"other\"} 0\n")

	c.command("close")
	refused(t, s.urlOf("dba", password, "other"), "08004")
}

// sharedBuffer is a log that a test may read while the server writes it.
type sharedBuffer struct {
	mu   gosync.Mutex
	text bytes.Buffer
}

func (b *sharedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *sharedBuffer) take() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer b.text.Reset()
	return b.text.String()
}

func serveLogged(t *testing.T) (*testServer, *sharedBuffer) {
	log := new(sharedBuffer)
	return serve(t, solidgo.Config{Path: ":memory:", Logger: slog.New(slog.NewTextHandler(log, nil))}, solidserver.Config{}), log
}

func TestTraceShowsMessagesButNoContent(t *testing.T) {
	s, log := serveLogged(t)
	c := s.connect()
	c.command("trace on rpc")
	c.want("[[private]]", "SELECT $1::text", "private")
	traced := log.take()
	if contains(t, traced, "msg=rpc", "user=dba", "received=Bind", "sent=DataRow bytes=13"); strings.Contains(traced, "private") {
		t.Error(traced)
	}
	c.command("trace off rpc")
	log.take()
	if c.run("SELECT 1"); log.take() != "" {
		t.Error("the trace goes on")
	}
}

func TestNetBackup(t *testing.T) {
	s, log := serveLogged(t)
	c, target := s.connect(), serveFolder(t, t.TempDir())
	c.run("CREATE TABLE t AS SELECT n FROM generate_series(1, 20000) n")
	c.command("trace on sql")
	contains(t, c.command("netbackup -s connect "+target.url()+" dir nightly"), "[[0 Backup completed: postgres://"+target.address+"]]")
	c.run("DELETE FROM t WHERE n > 5")
	contains(t, c.command("netbackup connect "+target.url()+" dir nightly"), "Backup started")
	eventually(t, "it has ended", func() bool { return c.command("status netbackup") == "[[0 SUCCESS]]" })
	target.connectTo("nightly").want("[[20000]]", "SELECT count(*) FROM t")
	target.connectTo("nightly_2").want("[[5]]", "SELECT count(*) FROM t")

	target.connect().run("CREATE USER ida PASSWORD 'hers'")
	contains(t, c.command("netbackup -s connect "+target.urlOf("ida", "hers", "dba")), "needs an administrator")
	contains(t, c.command("netbackup -s connect "+target.urlOf("dba", "wrong", "dba")), "password authentication failed")
	contains(t, c.command("netbackup -s connect "+s.url()), "only a server of a folder")
	c.fails("42601", "ADMIN COMMAND 'netbackup -s'")
	c.fails("22023", "ADMIN COMMAND 'netbackup -s connect postgres:///dba'")
	list := c.command("netbackuplist")
	if strings.Count(list, "SUCCESS") != 2 || strings.Count(list, "ERROR") != 3 || c.command("backuplist") != "[]" || strings.Contains(list+log.take(), password) {
		t.Error(list)
	}

	receiver := target.connect()
	for _, content := range []string{"", strings.Repeat("not a database", 9000)} {
		_, err := receiver.PgConn().CopyFrom(t.Context(), strings.NewReader(content), "ADMIN COMMAND 'receivebackup damaged'")
		wantCode(t, err, "XX001")
	}
	refused(t, target.urlOf("dba", password, "damaged"), "3D000")
}

func TestActivityShowsAndEndsClientsOfEveryDatabase(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	c := s.connect()
	c.run("CREATE USER ida PASSWORD 'hers'", "CREATE DATABASE other")
	busy, ida := connect(t, s.urlOf("dba", password, "other")+"&application_name=busy"), connect(t, s.urlOf("ida", "hers", "other"))
	computing := busy.start(endless)
	const find = " FROM pg_stat_activity WHERE application_name = 'busy' AND state = 'active' AND query <> ''"
	eventually(t, "it runs", func() bool { return c.show("SELECT 1"+find) != "[]" })
	c.want(fmt.Sprintf("[[other %d dba %s]]", busy.PgConn().PID(), busy.PgConn().Conn().LocalAddr()),
		"SELECT datname::text, pid, usename::text, client_addr || ':' || client_port"+find)

	ida.fails("42501", "SELECT pg_terminate_backend($1)", busy.PgConn().PID())
	ida.fails("42501", "SELECT pg_cancel_backend($1)", c.PgConn().PID())
	c.want("[[true false]]", "SELECT pg_cancel_backend(pid), pg_cancel_backend(-1)"+find)
	wantCode(t, <-computing, "57014")
	c.want("[[true] [true]]", "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'other'")
	c.run("DROP DATABASE other")
}
