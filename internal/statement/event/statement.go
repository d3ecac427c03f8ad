package event

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// ScopeOf returns the present scope of a connection.
func ScopeOf(s *session.State) (Scope, error) {
	schema, err := s.Schema()
	scope := s.Scope()
	return Scope{Schema: schema, Path: scope.Path, User: scope.User}, err
}

// RecheckAtCommit follows a statement that may take away an event, or the privilege to wait for it.
func (h *Hub) RecheckAtCommit(hooks table.Hooks) { hooks.Attach(table.Hook{Committed: h.Recheck}) }

// boundPost is a POST EVENT as it is understood in one schema and scope.
type boundPost struct {
	event  *catalog.Event
	values statement.Prepared
}

func (*boundPost) IsBinding() {}

// RunPost carries out POST EVENT.
func (h *Hub) RunPost(r statement.Request, node *ast.PostEvent) error {
	in, err := ScopeOf(r.Session())
	if err != nil {
		return err
	}
	bound, err := statement.Bind(r, in.Schema, func() (*boundPost, error) {
		e, err := in.FindToPost(node)
		if err != nil {
			return nil, err
		}
		types := make([]value.Type, len(e.Params))
		for i := range types {
			types[i] = e.Params[i].Type
		}
		return &boundPost{e, r.Values(func(env *binder.Env) (*plan.Statement, error) { return binder.BindExprs(env, node.Args, types) })}, nil
	})
	var values []value.Value
	if err == nil && len(node.Args) > 0 {
		values, err = r.Compute(bound.values)
	}
	if err == nil {
		h.Post(bound.event, values, node.Mode, r.Session().Control.Tx.ID())
	}
	return err
}

// RunRegister carries out REGISTER EVENT and UNREGISTER EVENT.
func (q *Queue) RunRegister(s *session.State, node *ast.RegisterEvent) error {
	in, err := ScopeOf(s)
	if err != nil {
		return err
	}
	e, err := in.Find(node.Event)
	switch {
	case err != nil:
	case node.Unregister:
		q.Unregister(e)
	default:
		if err = in.MayReceive(e); err == nil {
			q.Register(e)
		}
	}
	return err
}

// RunAdmin carries out ADMIN EVENT.
func (q *Queue) RunAdmin(r statement.Request, node *ast.AdminEvent) error {
	s := r.Session()
	if err := s.RequireAdmin("use ADMIN EVENT"); err != nil {
		return err
	}
	row, err := q.Command(r.Context(), node.Text, func() (Scope, error) { return ScopeOf(s) })
	if row != nil {
		r.SetRows(AdminColumns(node), [][]value.Value{row})
	}
	return err
}

// AdminColumns describes the result of ADMIN EVENT, which only WAIT has.
func AdminColumns(node *ast.AdminEvent) (columns []plan.Column) {
	if words := parser.NewScanner(node.Text); words.Next().Text == "wait" {
		for _, param := range SystemParams {
			columns = append(columns, plan.Column{Name: param.Name, Type: param.Type, Nullable: true})
		}
	}
	return columns
}
