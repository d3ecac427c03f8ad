package admin

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// Session is the connection behind a Connection.
type Session interface {
	// Describe lists its state, or returns nil while it is in a call and the caller is not that call.
	Describe(own bool) []Field
	// ThrowOut ends it and its running statement, and returns what is closed once its locks are free.
	ThrowOut(reason error) <-chan struct{}
	// Schema returns its view of the catalog. Only its own goroutine may ask.
	Schema() *catalog.Snapshot
	// CheckDatabase runs the integrity check, with the session's Go functions.
	CheckDatabase(ctx context.Context) error
	// SetPessimistic sets the mode of the tables that have none of their own, in a transaction of its own.
	SetPessimistic(ctx context.Context, on bool) error
}

// Field is one named figure.
type Field struct{ Name, Value string }

// Connection is what administration knows of a session. Its methods are for that session's goroutine.
type Connection struct {
	Server  *Server
	Session Session
	// Events is its queue, whose Receiver has the number of the connection and its user.
	Events event.Queue
	IsJob  bool
	// Remote is nil unless the connection came over the network.
	Remote *Remote

	loggedIn   time.Time
	statements atomic.Uint64
	running    atomic.Pointer[string]
	began      atomic.Int64 // a reading of Server.clock for running, or 0 if it was not timed

	infoLevel int // of SET SQL INFO; 0 while that is off
	infoFile  string
}

// ID returns the number of the connection within its database.
func (c *Connection) ID() uint64 { return c.id() }

func (c *Connection) id() uint64       { return c.Events.Connection }
func (c *Connection) user() catalog.ID { return c.Events.User }

// clock returns the nanoseconds since the opening, and never 0.
func (s *Server) clock() int64 { return int64(time.Since(s.opened)) + 1 }

// Admit fails while the database is closed to new connections.
func (s *Server) Admit() error {
	if s.refusing.Load() {
		err := sqlerr.New(sqlerr.ConnectionRejected, "the database is not accepting new connections")
		return sqlerr.Hinted(err, "ADMIN COMMAND 'open', on a connection that is open, admits them again")
	}
	return nil
}

// LoginFailed reports wrong credentials. A name that is nobody's is left out: it may be a misplaced password.
func (s *Server) LoginFailed(name string) {
	s.failedLogins.Add(1)
	notice := event.Notice{Event: event.IllegalLogin}
	if user := s.Host.Schema().Find(catalog.NoID, catalog.Roles, name); user != nil {
		notice.Text, notice.Number = user.Head().Name, new(int64(user.Head().ID))
	}
	s.logMessage(slog.LevelWarn, "login failed", slog.String("user", notice.Text))
	s.Events.Announce(notice)
}

// The numbers of SYS_EVENT_USERS.
const (
	connected    = 0
	disconnected = 1
	thrownOut    = 2
	timedOut     = 4
)

// Opened reports a login, or the start of a job.
func (c *Connection) Opened() {
	if c.loggedIn = time.Now(); !c.IsJob {
		c.Server.logins.Add(1)
		c.announce(connected, "connected")
	}
}

// Ended reports the end of the connection, and why it ended.
func (c *Connection) Ended(reason error, idle bool) {
	c.Events.UnregisterAll()
	c.Server.statements.Add(c.statements.Swap(0))
	switch {
	case c.IsJob || c.loggedIn.IsZero():
	case idle:
		c.announce(timedOut, "disconnected")
	case sqlerr.Is(reason, sqlerr.ConnectionDoesNotExist):
		c.announce(disconnected, "disconnected")
	default:
		c.announce(thrownOut, "disconnected")
	}
}

func (c *Connection) announce(number int64, text string) {
	s := c.Server
	if s.Events.Heard() {
		s.Events.Announce(event.Notice{Event: event.Users, Connection: c.id(), Number: &number, Text: s.Host.Schema().NameOf(c.user())})
	}
	if s.traces.timing.Load() && s.traces.monitors(c) {
		c.trace(text)
	}
}

// Begin reports that a call starts to run some SQL. Its result goes to End.
func (c *Connection) Begin(text *string) (began int64) {
	c.statements.Add(1)
	if c.infoLevel > 0 || c.Server.traces.timing.Load() {
		began = c.Server.clock()
		c.began.Store(began)
	}
	c.running.Store(text)
	return began
}

// End reports how the call went.
func (c *Connection) End(text *string, began, rows int64, err error) {
	if c.running.Store(nil); began != 0 {
		c.began.Store(0)
		c.traceStatement(*text, time.Duration(c.Server.clock()-began), rows, err)
	}
}
