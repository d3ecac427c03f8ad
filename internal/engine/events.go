package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/store/table"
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
	s.control.Attach(table.Hook{Committed: s.db.server.Events.Recheck})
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
