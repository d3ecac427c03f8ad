package pgwire_test

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func encoded(t testing.TB, messages ...frontend) (all []byte) {
	for _, m := range messages {
		var err error
		all, err = m.Encode(all)
		must.Succeed(t, err)
	}
	return all
}

// sendAll sends bytes and then the end of the input. The server must close the connection, and report no defect.
func sendAll(t *testing.T, c *rawConn, input []byte) {
	go func() {
		_, _ = c.socket.Write(input) // the server may hang up at any point
		_ = c.socket.(*net.TCPConn).CloseWrite()
	}()
	answer, err := io.ReadAll(c.socket)
	if errors.Is(err, os.ErrDeadlineExceeded) || bytes.Contains(answer, []byte("\x00CXX000\x00")) {
		t.Fatalf("got %q, %v", answer, err)
	}
}

// FuzzMessages sends anything as a user who has logged in, and who may do nothing outside the database.
func FuzzMessages(f *testing.F) {
	s := serveMemory(f, solidserver.Config{MaxMessageBytes: 1 << 16, Settings: map[string]string{"statement_timeout": "1s"}})
	other := s.connect()
	other.run("CREATE USER ida PASSWORD '"+cheapVerifier(f)+"'", "CREATE TABLE t (a int, b text[]); GRANT ALL ON t TO ida; CREATE TABLE kept AS SELECT 1 AS a")
	f.Add(encoded(f, query("BEGIN; INSERT INTO t VALUES (1); TABLE t; ROLLBACK"), &pgproto3.CopyData{Data: []byte("x")}, &pgproto3.Terminate{}))
	f.Add(encoded(f, slices.Concat(unnamed("DELETE FROM t WHERE a = $1", "1"), []frontend{flush, sync, &pgproto3.FunctionCall{}})...))
	f.Add(encoded(f, parse("s", "VALUES ($1, $2), (2, '{}')", 23, 1009), describe('S', "s"),
		&pgproto3.Bind{DestinationPortal: "p", PreparedStatement: "s", ParameterFormatCodes: []int16{1, 0}, Parameters: [][]byte{{0, 0, 0, 1}, []byte("{a}")}, ResultFormatCodes: []int16{1}},
		describe('P', "p"), execute("p", 1), execute("p", 0), &pgproto3.Close{ObjectType: 'P', Name: "p"}, sync))
	f.Fuzz(func(t *testing.T, input []byte) {
		sendAll(t, hijack(t, s.urlOf("ida", password, "dba")), input)
		(&conn{other.Conn, t}).want("[[1]]", "TABLE kept")
	})
}

// FuzzStartup sends anything in place of a login, which must never succeed.
func FuzzStartup(f *testing.F) {
	s := serveMemory(f, solidserver.Config{})
	other := s.connect()
	f.Add(encoded(f, &pgproto3.SSLRequest{}))
	f.Add(encoded(f, &pgproto3.CancelRequest{ProcessID: 1, SecretKey: []byte{1, 2, 3, 4}}))
	f.Add(encoded(f, startupOf(pgproto3.ProtocolVersion32, "user", "dba", "options", `-c a.b=c\ d`),
		&pgproto3.SASLInitialResponse{AuthMechanism: "SCRAM-SHA-256", Data: []byte("n,,n=,r=abc")},
		&pgproto3.SASLResponse{Data: []byte("c=biws,r=abc,p=AAAA")}, query("CREATE TABLE intruder ()")))
	f.Fuzz(func(t *testing.T, input []byte) {
		sendAll(t, dial(t, s.address), input)
		(&conn{other.Conn, t}).want("[[0 logins: 1]]", "ADMIN COMMAND 'perfmon -c logins'")
	})
}
