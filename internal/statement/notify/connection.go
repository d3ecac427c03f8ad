package notify

import (
	"context"
	"strings"

	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	maxPayloadBytes = 7999
	// maxUnsentBytes bounds the notifications of one transaction.
	maxUnsentBytes = 256 << 20
	// maxChannels bounds those that one connection listens on.
	maxChannels = 100_000
)

// Connection is what one connection listens to, and what its transaction is going to do.
type Connection struct {
	Hub     *Hub
	Session *session.State

	listener *Listener // nil until it is needed
	work     *work     // nil unless the transaction has any
}

// work is the LISTEN, UNLISTEN and NOTIFY of one transaction.
type work struct {
	changes []change
	unsent  []*Notification
	known   map[Notification]struct{}
	bytes   int
}

// change is a LISTEN or an UNLISTEN. A channel without a name stands for all.
type change struct {
	channel channel
	listens bool
}

// Receive makes the connection keep its notifications for a client, and returns where. wake must not wait. It is called before any statement.
func (c *Connection) Receive(wake func()) *Listener {
	c.listener = &Listener{hub: c.Hub, wake: wake}
	return c.listener
}

// ListenApart returns a listener on channels of the connection's catalog, which does not depend on the connection.
func (c *Connection) ListenApart(names []string, wake func()) (*Listener, error) {
	for _, name := range names {
		if err := checkChannel(name); err != nil {
			return nil, err
		}
	}
	l := &Listener{hub: c.Hub, wake: wake}
	for _, name := range names {
		l.listen(c.channel(name))
	}
	return l, nil
}

// Close ends the connection's listening.
func (c *Connection) Close() {
	if c.listener != nil {
		c.listener.Close()
	}
}

func (c *Connection) channel(name string) channel {
	return channel{c.Session.Settings.Path.Catalog, strings.Clone(name)}
}

func checkChannel(name string) error {
	switch {
	case name == "":
		return sqlerr.New(sqlerr.InvalidParameterValue, "channel name cannot be empty")
	case len(name) > ast.MaxNameBytes:
		return sqlerr.Hinted(sqlerr.New(sqlerr.InvalidParameterValue, "channel name too long"), "the limit is %d bytes", ast.MaxNameBytes)
	}
	return nil
}

// Listen carries out LISTEN or UNLISTEN.
func (c *Connection) Listen(node *ast.Listen) error {
	s := c.Session
	if err := s.RequireOwnConnection(s.Scope().User, "LISTEN or UNLISTEN"); err != nil {
		return err
	}
	if c.listener == nil {
		c.Receive(nil)
	}
	w := c.begin()
	if !node.Unlisten {
		if err := checkChannel(node.Channel.Name); err != nil {
			return err
		}
		if len(c.listener.channels)+len(w.changes) >= maxChannels {
			return sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection can listen on at most %d channels", maxChannels)
		}
		if c.listener.wake == nil {
			s.Control.Notices.Send(notice.Warning, notice.Notice{
				Code: sqlerr.Warning, Message: "a connection of database/sql has no way to deliver notifications", Hint: "range over solidgo.Notifications",
			})
		}
	}
	w.changes = append(w.changes, change{c.channel(node.Channel.Name), !node.Unlisten})
	s.Control.Attach(table.Hook{Undo: func() { w.changes = w.changes[:len(w.changes)-1] }})
	return nil
}

// Notify carries out NOTIFY and pg_notify.
func (c *Connection) Notify(name, payload string) error {
	if err := checkChannel(name); err != nil {
		return err
	}
	if len(payload) > maxPayloadBytes {
		return sqlerr.Hinted(sqlerr.New(sqlerr.InvalidParameterValue, "payload string too long"), "the limit is %d bytes", maxPayloadBytes)
	}
	if strings.IndexByte(name, 0) >= 0 || strings.IndexByte(payload, 0) >= 0 || value.CheckText(payload) != nil {
		return sqlerr.New(sqlerr.InvalidEncoding, "a notification must be UTF-8 without the character NUL")
	}
	control, to := c.Session.Control, c.channel(name)
	w, n := c.begin(), &Notification{Channel: to.name, Payload: strings.Clone(payload), Sender: uint64(control.Tx.ID()), catalog: to.catalog}
	if _, repeated := w.known[*n]; repeated {
		return nil
	}
	if n.weight() > maxUnsentBytes-w.bytes {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "the notifications of one transaction take more than the limit of %d MB", maxUnsentBytes>>20)
	}
	w.unsent, w.known[*n], w.bytes = append(w.unsent, n), struct{}{}, w.bytes+n.weight()
	control.Attach(table.Hook{Undo: func() {
		delete(w.known, *n)
		w.unsent, w.bytes = w.unsent[:len(w.unsent)-1], w.bytes-n.weight()
	}})
	return nil
}

// ListeningChannels lists the channels as of the last commit.
func (c *Connection) ListeningChannels() []string {
	if c.listener == nil {
		return nil
	}
	return c.listener.names()
}

// NotificationQueueUsage is the Usage of the hub.
func (c *Connection) NotificationQueueUsage() float64 { return c.Hub.Usage() }

// begin returns the transaction's work, which it ties to the commit the first time.
func (c *Connection) begin() *work {
	if c.work != nil {
		return c.work
	}
	w, control := &work{known: make(map[Notification]struct{})}, c.Session.Control
	c.work = w
	control.Attach(table.Hook{Undo: func() { c.work = nil }})
	control.AtEnd(func(context.Context) error {
		place := c.Hub.reserve()
		control.Attach(table.Hook{
			Undo: func() { c.Hub.settle(place, nil) },
			Committed: func() {
				c.work = nil
				c.apply(w.changes)
				c.Hub.settle(place, w.unsent)
			},
		})
		return nil
	})
	return w
}

func (c *Connection) apply(changes []change) {
	for _, change := range changes {
		if named := change.channel; change.listens {
			c.listener.listen(named)
		} else {
			c.listener.unlisten(func(own channel) bool { return own == named || named.name == "" })
		}
	}
}
