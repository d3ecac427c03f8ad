package pgwire

import (
	"cmp"
	"container/list"
	"errors"
	"io"
	"net"
	"os"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/databases"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/notify"
)

// client is one connection.
type client struct {
	server   *Server
	address  net.Addr      // of the listener
	stranger *list.Element // its place in Server.strangers until it has logged in
	remote   admin.Remote
	socket   socket
	in       message.Reader
	out      message.Writer
	work     work

	// These are set as it logs in.
	key     cancelKey
	login   *databases.Login
	session *engine.Session

	unnamed       *statement
	notifications *notify.Listener
	portals       portals
	reported      reportedSettings
	// pipelined says that the statements since the last Sync may have left a transaction for it to commit.
	pipelined bool
	// skipping says that a message of the extended protocol has failed, so all are dropped until Sync.
	skipping bool
	// answered says that no message has come since the last ReadyForQuery, and atRest that it was outside any transaction too.
	answered, atRest bool
}

func newClient(s *Server, conn net.Conn, address net.Addr) *client {
	c := &client{server: s, address: address}
	c.remote = admin.Remote{Network: network{s, c}, Number: s.totals.accepted.Add(1), Address: conn.RemoteAddr(), Cancel: c.work.cancel}
	c.socket.raw, c.socket.conn, c.socket.writeTimeout = conn, direct(conn), s.options.WriteTimeout
	c.in.Source, c.out.Target = &c.socket, &c.socket
	return c
}

// fatal is an error that ends the connection.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }

func protocolViolation(format string, args ...any) error {
	return fatal{sqlerr.New(sqlerr.ProtocolViolation, format, args...)}
}

// run is the client's goroutine. A defect that panics ends only this connection.
func (c *client) run() {
	defer c.socket.close()
	defer c.server.retire(c)
	err := sqlerr.Protect(func() error {
		if err := c.logIn(); err != nil {
			return err
		}
		return c.converse()
	})
	if c.session != nil {
		_ = sqlerr.Protect(c.logOut) // nobody is left to be told
	}
	if errors.Is(c.out.Err(), os.ErrDeadlineExceeded) {
		c.server.totals.stalled.Add(1)
	}
	if _, worthTelling := errors.AsType[*sqlerr.Error](err); worthTelling {
		if sqlerr.Is(err, sqlerr.ProtocolViolation) {
			c.server.totals.violations.Add(1)
		}
		c.socket.part()
		c.sendError("FATAL", err, "")
		if c.out.Flush() == nil && !sqlerr.Is(err, sqlerr.AdminShutdown) {
			c.socket.linger()
		}
	}
}

// logOut rolls back, and frees all that the session holds.
func (c *client) logOut() error {
	defer c.server.forget(c)
	c.session.Interrupt(errClientGone())
	c.portals.closeAll()
	return c.login.Close()
}

func errClientGone() error {
	return sqlerr.New(sqlerr.ConnectionDoesNotExist, "the client has closed the connection")
}

// converse answers messages until the client leaves, which gives io.EOF, or must be sent away.
func (c *client) converse() error {
	for {
		kind, body, err := c.receive()
		switch {
		case err != nil:
			return err
		case kind == message.Terminate:
			return io.EOF
		}
		if err = c.handle(kind, body); err != nil {
			if _, ends := errors.AsType[fatal](err); ends {
				return err
			}
			if err = c.fail(kind, err); err != nil {
				return err
			}
		}
		if err := c.out.Err(); err != nil {
			return err
		}
	}
}

// receive waits for the next message, and attends meanwhile to whatever wakes the client.
func (c *client) receive() (kind byte, body []byte, err error) {
	for {
		if err := c.attend(); err != nil {
			return 0, nil, err
		}
		waits := len(c.in.Buffered()) == 0
		if waits {
			c.work.rest()
		}
		if kind, body, err = c.in.Next(); waits {
			c.work.begin()
		}
		if err == nil {
			c.answered, c.atRest = false, false
			c.traceReceived(kind, len(body))
		}
		if err != errWoken {
			return kind, body, err
		}
	}
}

// attend acts on news from other goroutines. It runs before each message, and after each socket.wake.
func (c *client) attend() error {
	if phase := c.server.phase.Load(); phase == closed && c.answered || phase == draining && c.atRest {
		return errShuttingDown()
	}
	if c.atRest && c.notifications.Pending() {
		if err := cmp.Or(c.sendNotifications(), c.out.Flush()); err != nil {
			return err
		}
	}
	return c.session.Err()
}

func (c *client) handle(kind byte, body []byte) error {
	if frontendMessages[kind].handle == nil {
		return protocolViolation("invalid frontend message type %d", kind)
	}
	if c.skipping && kind != message.Sync {
		return nil
	}
	if err := c.login.Refresh(); err != nil {
		return fatal{err}
	}
	return frontendMessages[kind].handle(c, body)
}

// frontendMessages has the name of each type of message, and what answers it after the login.
var frontendMessages = [256]struct {
	name   string
	handle func(c *client, body []byte) error
}{
	message.Query:        {"Query", (*client).query},
	message.Parse:        {"Parse", (*client).parse},
	message.Bind:         {"Bind", (*client).bind},
	message.Describe:     {"Describe", (*client).describe},
	message.Execute:      {"Execute", (*client).execute},
	message.Close:        {"Close", (*client).close},
	message.Flush:        {"Flush", (*client).flush},
	message.Sync:         {"Sync", (*client).sync},
	message.FunctionCall: {"FunctionCall", (*client).callFunction},
	message.Terminate:    {name: "Terminate"},
	// A client may still be sending these after its COPY has failed.
	message.CopyData: {"CopyData", (*client).ignore},
	message.CopyDone: {"CopyDone", (*client).ignore},
	message.CopyFail: {"CopyFail", (*client).ignore},
}

func (*client) ignore([]byte) error { return nil }

func (*client) callFunction([]byte) error {
	return sqlerr.Hinted(sqlerr.Unsupported("the protocol's FunctionCall message"), "call the function with SELECT")
}

// fail reports the error of a message, and undoes what the error must. It returns an error if the session is over.
func (c *client) fail(kind byte, err error) error {
	if ended := c.session.Err(); ended != nil {
		return ended
	}
	c.session.Fail(err)
	c.pipelined = false
	text := ""
	if placed, ok := errors.AsType[inText](err); ok {
		text = placed.text
	}
	c.sendError("ERROR", err, text)
	c.work.begin()
	if kind == message.Query || kind == message.Sync || kind == message.FunctionCall {
		return c.ready()
	}
	c.skipping = true
	return c.out.Flush()
}
