package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/event"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/transaction"
	"github.com/solidgo/solidgo/internal/value"
)

func (s *Session) eventScope() (event.Scope, error) {
	schema, err := s.schema()
	scope := s.scope()
	return event.Scope{Schema: schema, Path: scope.path, User: scope.user}, err
}

func (s *Session) createEvent(ctx context.Context, node *ast.CreateEvent) error {
	change, err := s.schemaStatement(ctx, nil, nil)
	if err != nil {
		return err
	}
	return event.Create(change, node)
}

// recheckWaiters follows a statement that may take away an event, or the privilege to wait for it.
func (s *Session) recheckWaiters() {
	s.control.Attach(transaction.Hook{Committed: s.db.server.Events.Recheck})
}

// boundPost is a POST EVENT as it is understood in one schema and scope.
type boundPost struct {
	key    planKey
	event  *catalog.Event
	values *statement
}

func (s *Session) postEvent(ctx context.Context, stmt *statement, node *ast.PostEvent, args []value.Value) error {
	in, err := s.eventScope()
	if err != nil {
		return err
	}
	bound := stmt.post.Load()
	if key := s.planKey(in.Schema); bound == nil || bound.key != key {
		e, err := in.FindToPost(node)
		if err != nil {
			return err
		}
		types := make([]value.Type, len(e.Params))
		for i := range types {
			types[i] = e.Params[i].Type
		}
		bound = &boundPost{key, e, stmt.computing(func(env *binder.Env) (*plan.Statement, error) {
			return binder.BindExprs(env, node.Args, types)
		})}
		stmt.post.Store(bound)
	}
	var values []value.Value
	if len(node.Args) > 0 {
		if values, err = s.compute(ctx, bound.values, args); err != nil {
			return err
		}
	}
	s.db.server.Events.Post(bound.event, values, node.Mode, s.control.Tx.ID())
	return nil
}

func (s *Session) registerEvent(node *ast.RegisterEvent) error {
	in, err := s.eventScope()
	if err != nil {
		return err
	}
	e, err := in.Find(node.Event)
	switch {
	case err != nil:
	case node.Unregister:
		s.admin.Events.Unregister(e)
	default:
		if err = in.MayReceive(e); err == nil {
			s.admin.Events.Register(e)
		}
	}
	return err
}

func (s *Session) adminEvent(c *cursor, node *ast.AdminEvent) error {
	if err := s.requireAdmin("use ADMIN EVENT"); err != nil {
		return err
	}
	row, err := s.admin.Events.Command(c.ctx, node.Text, s.eventScope)
	if row != nil {
		columns := make([]plan.Column, len(row))
		for i, param := range event.SystemParams {
			columns[i] = plan.Column{Name: param.Name, Type: param.Type, Nullable: true}
		}
		c.setRows(columns, [][]value.Value{row})
	}
	return err
}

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
		if in.Schema.Get(l.user) == nil {
			return nil, sqlerr.New(sqlerr.InvalidAuthorization, "the listener's user has been dropped")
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
