package event

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Listener receives events apart from any session. It does not keep the database open.
type Listener struct {
	schema      func() *catalog.Snapshot // as last committed
	login, user catalog.ID
	events      []*catalog.Event
	queue       Queue
}

// Listen registers a Listener for the connection that owns q, with its user and its meaning of the names.
func (q *Queue) Listen(s *session.State, committed func() *catalog.Snapshot, names []string) (*Listener, error) {
	in, err := ScopeOf(s)
	if err != nil {
		return nil, err
	}
	events, err := in.FindListed(names)
	if err != nil {
		return nil, err
	}
	l := &Listener{schema: committed, login: s.Settings.Login, user: in.User, events: events}
	l.queue = Queue{Hub: q.Hub, Receiver: Receiver{User: s.Settings.Login}, Closed: q.Closed}
	l.queue.Register(events...)
	return l, nil
}

// Next waits for a post.
func (l *Listener) Next(ctx context.Context) (post Post, err error) {
	err = sqlerr.Protect(func() (err error) {
		post, _, err = l.queue.Wait(ctx, l.awaited)
		return err
	})
	return post, err
}

// awaited returns the events, if the user may still receive them.
func (l *Listener) awaited() ([]*catalog.Event, error) {
	in := Scope{Schema: l.schema(), User: l.user}
	if in.Schema.Get(l.login) == nil {
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, "the listener's user has been dropped")
	}
	if in.Schema.Get(l.user) == nil || !in.Schema.RightsOf(l.login).Has(l.user) {
		in.User = l.login // as a connection does that loses its role
	}
	for _, e := range l.events {
		if err := in.MayReceive(e); err != nil {
			return nil, err
		}
	}
	return l.events, nil
}

// Close unregisters the Listener. Any goroutine may call it, any number of times.
func (l *Listener) Close() { l.queue.UnregisterAll() }
