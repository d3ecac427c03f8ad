package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// Listener receives events apart from any session. It does not keep the database open.
type Listener struct {
	db          *Database
	login, user catalog.ID
	events      []*catalog.Event
	queue       event.Queue
}

// Listen registers a Listener, with the session's user and its meaning of the names.
func (s *Session) Listen(names []string) (l *Listener, err error) {
	err = s.between(func() error {
		in, err := s.eventScope()
		if err != nil {
			return err
		}
		events, err := in.FindListed(names)
		if err != nil {
			return err
		}
		l = &Listener{db: s.db, login: s.settings.Login, user: in.User, events: events}
		l.queue = event.Queue{Hub: &s.db.server.Events, Receiver: event.Receiver{User: s.settings.Login}, Closed: s.admin.Events.Closed}
		l.queue.Register(events...)
		return nil
	})
	return l, err
}

// Next waits for a post.
func (l *Listener) Next(ctx context.Context) (post event.Post, err error) {
	defer catch(&err)
	post, _, err = l.queue.Wait(ctx, func() ([]*catalog.Event, error) {
		in := event.Scope{Schema: l.db.catalog.Snapshot(), User: l.user}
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
	})
	return post, err
}

// Close unregisters the Listener. Any goroutine may call it, any number of times.
func (l *Listener) Close() { l.queue.UnregisterAll() }
