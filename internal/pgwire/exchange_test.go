package pgwire_test

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

// rawConn sends the protocol's own messages.
type rawConn struct {
	*pgproto3.Frontend
	socket net.Conn
	t      testing.TB
}

func hijack(t testing.TB, url string) *rawConn {
	t.Helper()
	c, err := pgconn.Connect(t.Context(), url)
	must.Succeed(t, err)
	taken, err := c.Hijack()
	must.Succeed(t, err)
	return rawOver(t, taken.Conn)
}

func dial(t testing.TB, address string) *rawConn {
	t.Helper()
	socket, err := net.Dial("tcp", address)
	must.Succeed(t, err)
	return rawOver(t, socket)
}

func rawOver(t testing.TB, socket net.Conn) *rawConn {
	t.Cleanup(func() { socket.Close() })
	must.Succeed(t, socket.SetDeadline(time.Now().Add(patience)))
	return &rawConn{pgproto3.NewFrontend(socket, socket), socket, t}
}

// likePostgres returns a connection to an empty schema. With SOLIDGO_TEST_POSTGRES set to the URL of a
// PostgreSQL 15 it is to that server, which shows that the test expects the right answers.
func likePostgres(t *testing.T) *rawConn {
	url := os.Getenv("SOLIDGO_TEST_POSTGRES")
	if url == "" {
		return hijack(t, serveMemory(t, solidserver.Config{}).url())
	}
	c := hijack(t, url)
	c.send(query("DROP SCHEMA IF EXISTS exchange CASCADE; CREATE SCHEMA exchange; SET search_path = exchange"))
	c.receive(1)
	return c
}

type frontend = pgproto3.FrontendMessage

var (
	sync  = &pgproto3.Sync{}
	flush = &pgproto3.Flush{}
)

func query(sql string) frontend { return &pgproto3.Query{String: sql} }

func parse(name, sql string, oids ...uint32) frontend {
	return &pgproto3.Parse{Name: name, Query: sql, ParameterOIDs: oids}
}

func bind(portal, statement string, args ...string) frontend {
	m := &pgproto3.Bind{DestinationPortal: portal, PreparedStatement: statement}
	for _, arg := range args {
		m.Parameters = append(m.Parameters, []byte(arg))
	}
	return m
}

func describe(kind byte, name string) frontend {
	return &pgproto3.Describe{ObjectType: kind, Name: name}
}

func execute(portal string, limit uint32) frontend {
	return &pgproto3.Execute{Portal: portal, MaxRows: limit}
}

// unnamed is the messages that run a statement once.
func unnamed(sql string, args ...string) []frontend {
	return []frontend{parse("", sql), bind("", "", args...), execute("", 0)}
}

func (c *rawConn) send(messages ...frontend) {
	c.t.Helper()
	for _, m := range messages {
		c.Send(m)
	}
	must.Succeed(c.t, c.Flush())
}

// receive sums up what comes until so many ReadyForQuery have, or the connection ends. Notices are left out.
func (c *rawConn) receive(readies int) string {
	var all []string
	for readies > 0 {
		m, err := c.Receive()
		if err != nil {
			all = append(all, "closed")
			break
		}
		if _, ready := m.(*pgproto3.ReadyForQuery); ready {
			readies--
		}
		if _, notice := m.(*pgproto3.NoticeResponse); !notice {
			all = append(all, summary(m))
		}
	}
	return strings.Join(all, ", ")
}

func summary(m pgproto3.BackendMessage) string {
	switch m := m.(type) {
	case *pgproto3.ReadyForQuery:
		return "ready " + string(m.TxStatus)
	case *pgproto3.CommandComplete:
		return string(m.CommandTag)
	case *pgproto3.ErrorResponse:
		return m.Severity + " " + m.Code
	case *pgproto3.DataRow:
		return fmt.Sprintf("%s", m.Values)
	case *pgproto3.ParameterDescription:
		return fmt.Sprint("takes ", m.ParameterOIDs)
	case *pgproto3.ParameterStatus:
		return m.Name + "=" + m.Value
	case *pgproto3.RowDescription:
		text := "gives"
		for _, f := range m.Fields {
			if text += fmt.Sprintf(" %s:%d", f.Name, f.DataTypeOID); f.TypeModifier != -1 {
				text += fmt.Sprintf("(%d)", f.TypeModifier)
			}
		}
		return text
	}
	name := strings.TrimPrefix(fmt.Sprintf("%T", m), "*pgproto3.")
	return cmp.Or(map[string]string{"ParseComplete": "parsed", "BindComplete": "bound", "CloseComplete": "dropped", "PortalSuspended": "suspended"}[name], name)
}

// expect sends messages, and compares the answers to each Query and Sync among them.
func (c *rawConn) expect(want string, messages ...frontend) {
	c.t.Helper()
	c.send(messages...)
	c.awaits(want)
}

func (c *rawConn) awaits(want string) {
	c.t.Helper()
	if got := c.receive(strings.Count(want, "ready ") + strings.Count(want, "closed")); got != want {
		c.t.Fatalf("\n got %s\nwant %s", got, want)
	}
}
