package admin

import (
	"cmp"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// connectionFilter names connections: all, those of one user, or one by its number.
type connectionFilter struct {
	all        bool
	user       catalog.ID
	connection uint64
}

func (c *call) connectionFilter() connectionFilter {
	switch {
	case c.accept("all"):
		return connectionFilter{all: true}
	case c.atNumber():
		return connectionFilter{connection: uint64(c.numberIn("a connection's number", 1, math.MaxInt64))}
	}
	return connectionFilter{user: c.userNamed(c.word("a user's name, a connection's number or all"))}
}

func (c *call) userNamed(name string) catalog.ID {
	user := c.scope.Schema.Find(catalog.NoID, catalog.Roles, name)
	if user == nil {
		panic(sqlerr.New(sqlerr.UndefinedObject, "user %q does not exist", name))
	}
	return user.Head().ID
}

func (s connectionFilter) has(r event.Receiver) bool {
	return s.all || r.User == s.user || s.connection != 0 && r.Connection == s.connection
}

func (s connectionFilter) missing() error {
	return sqlerr.New(sqlerr.UndefinedObject, "there is no connection %d", s.connection)
}

// selected lists connections, oldest first.
func (s *Server) selected(who connectionFilter) []*Connection {
	list := slices.DeleteFunc(s.Host.Connections(), func(c *Connection) bool { return !who.has(c.Events.Receiver) })
	slices.SortFunc(list, func(a, b *Connection) int { return cmp.Compare(a.id(), b.id()) })
	return list
}

func (c *call) userID() error {
	c.end()
	c.say("%d", c.caller.id())
	return nil
}

// acceptLong takes -l, which solidDB's manual prints as -1.
func (c *call) acceptLong() bool { return c.accept("-l") || c.accept("-1") }

func (c *call) userList() error {
	long, who := c.acceptLong(), connectionFilter{all: true}
	if c.more() {
		who = c.connectionFilter()
	}
	c.end()
	for _, other := range c.selected(who) {
		kind, origin := "client", ""
		if other.IsJob {
			kind = "job"
		} else if other.Remote != nil {
			kind, origin = "remote", " "+other.Remote.String()
		}
		c.say("%s id=%d type=%s login=%q%s", c.scope.Schema.NameOf(other.user()), other.id(), kind, formatTime(other.loggedIn), origin)
		if long {
			for _, field := range c.details(other) {
				c.say("  %s: %s", field.Name, field.Value)
			}
		}
	}
	return nil
}

func (c *call) details(other *Connection) []Field {
	queued, waiting := other.Events.State()
	fields := append(other.Session.Describe(other == c.caller),
		Field{"Statements", strconv.FormatUint(other.statements.Load(), 10)}, Field{"Event queue length", strconv.Itoa(queued)})
	if waiting {
		fields = append(fields, Field{"Waiting for", "an event"})
	}
	if text := other.running.Load(); text != nil && c.scope.Schema.RightsOf(c.scope.User).IsAdmin() {
		shown, _ := c.Shown(c.scope.Schema, *text)
		fields = append(fields, Field{"Running", shown})
	}
	return fields
}

// sqlList starts the timing of statements. One that began earlier has run for longer than any that is timed.
func (c *call) sqlList() error {
	count := int64(math.MaxInt32)
	if c.accept("top") {
		count = c.number("a number of statements")
	}
	c.end()
	since := c.changeTraces(func(t *traces) { t.timed = true })
	type statement struct {
		of    *Connection
		text  *string
		began int64
	}
	var running []statement
	for _, other := range c.selected(connectionFilter{all: true}) {
		if text := other.running.Load(); text != nil && other != c.caller {
			running = append(running, statement{other, text, other.began.Load()})
		}
	}
	slices.SortStableFunc(running, func(a, b statement) int { return cmp.Compare(a.began, b.began) })
	for _, r := range running[:min(int64(len(running)), count)] {
		relation := "="
		if r.began == 0 {
			relation, r.began = ">", since
		}
		shown, _ := c.Shown(c.scope.Schema, *r.text)
		c.say("%s id=%d time%s%v %s", c.scope.Schema.NameOf(r.of.user()), r.of.id(), relation, time.Duration(c.clock()-r.began).Round(time.Millisecond), shown)
	}
	return nil
}

// throwOut spares the caller, and administrators from one who is not.
func (c *call) throwOut() error {
	who := c.connectionFilter()
	c.end()
	schema := c.scope.Schema
	victims := c.selected(who)
	switch {
	case who.connection == c.caller.id():
		return sqlerr.New(sqlerr.ObjectInUse, "a connection cannot throw itself out")
	case who.connection != 0 && len(victims) == 0:
		return who.missing()
	}
	victims = slices.DeleteFunc(victims, func(other *Connection) bool { return other == c.caller })
	if slices.ContainsFunc(victims, func(other *Connection) bool { return schema.RightsOf(other.user()).IsAdmin() }) && !schema.RightsOf(c.scope.User).IsAdmin() {
		if !who.all {
			panic(sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may throw out an administrator"))
		}
		victims = slices.DeleteFunc(victims, func(other *Connection) bool { return schema.RightsOf(other.user()).IsAdmin() })
	}
	// All are stopped before any is waited for, or one could go on with the locks that another frees.
	var ended []<-chan struct{}
	for _, victim := range victims {
		ended = append(ended, victim.Session.ThrowOut(sqlerr.New(sqlerr.AdminShutdown, "the connection was thrown out by an administrator")))
	}
	for i, victim := range victims {
		select {
		case <-ended[i]:
		case <-c.ctx.Done():
			return sqlerr.Canceled(c.ctx)
		}
		c.logMessage(slog.LevelInfo, "connection thrown out", slog.Uint64("connection", victim.id()), slog.String("user", schema.NameOf(victim.user())))
	}
	c.say("%s thrown out", plural(len(victims), "connection"))
	return nil
}

func (c *call) notify() error {
	c.choose("user")
	who := c.connectionFilter()
	text := c.rest("a message")
	c.Events.Announce(event.Notice{Event: event.Notify, Connection: c.caller.id(), Text: text, Audience: who.has})
	c.say("Notification sent")
	return nil
}

func (c *call) open() error  { return c.admit(true, "New connections are allowed") }
func (c *call) close() error { return c.admit(false, "New connections are refused") }

func (c *call) admit(open bool, answer string) error {
	c.end()
	if c.refusing.Swap(!open) == open {
		c.logMessage(slog.LevelInfo, "admission of new connections changed", slog.Bool("open", open))
		c.Events.Announce(event.Notice{Event: event.OpenState, Connection: c.caller.id(), Number: state(open)})
	}
	c.say("%s", answer)
	return nil
}
