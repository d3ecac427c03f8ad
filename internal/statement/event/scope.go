package event

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Scope says what the name of an event means, and whose privileges apply.
type Scope struct {
	Schema *catalog.Snapshot
	Path   catalog.Path
	User   catalog.ID
}

// Find returns the event of that name. It checks no privilege.
func (s Scope) Find(name ast.Name) (*catalog.Event, error) {
	if len(name) == 1 || len(name) == 2 && name[0].Key == systemSchema {
		if e := findSystem(name.Object().Key); e != nil {
			return e, nil
		}
	}
	o, err := s.Schema.Lookup(s.Path, s.Schema.RightsOf(s.User), catalog.Events, "event", name)
	if err != nil {
		if unposted := refuseUnposted(name); unposted != nil {
			return nil, unposted
		}
		return nil, err
	}
	return o.(*catalog.Event), nil
}

// FindToReceive returns events that the user may wait for.
func (s Scope) FindToReceive(names ...ast.Name) (events []*catalog.Event, err error) {
	events = make([]*catalog.Event, len(names))
	for i, name := range names {
		if events[i], err = s.Find(name); err == nil {
			err = s.MayReceive(events[i])
		}
		if err != nil {
			return nil, err
		}
	}
	return events, nil
}

// MayReceive fails if an event that was once found has been dropped, or the user may not wait for it.
func (s Scope) MayReceive(e *catalog.Event) error {
	if isSystem(e) {
		if s.Schema.RightsOf(s.User).IsAdmin() || e == Notify.Event() || e == JobFailed.Event() {
			return nil
		}
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may receive event %q", e.Name)
	}
	current := s.Schema.Get(e.ID)
	if current == nil {
		return sqlerr.New(sqlerr.UndefinedObject, "event %q has been dropped", e.Name)
	}
	return s.require(current, catalog.Select)
}

// FindToPost returns the event of a POST EVENT, if the user may post it and gives all its parameters.
func (s Scope) FindToPost(node *ast.PostEvent) (*catalog.Event, error) {
	e, err := s.Find(node.Event)
	switch {
	case err != nil:
		return nil, err
	case isSystem(e):
		return nil, sqlerr.At(node.Event.Offset(), sqlerr.InsufficientPrivilege, "permission denied: only the database posts event %q", e.Name)
	}
	if err := s.require(e, catalog.Insert); err != nil {
		return nil, err
	}
	if len(node.Args) != len(e.Params) {
		return nil, sqlerr.At(node.Event.Offset(), sqlerr.SyntaxError, "event %q has %d parameters, but %d are given", e.Name, len(e.Params), len(node.Args))
	}
	return e, nil
}

func (s Scope) require(e catalog.Object, privilege catalog.Privilege) error {
	if s.Schema.RightsOf(s.User).Allows(e, privilege, 0) {
		return nil
	}
	denied := catalog.Denied(e)
	denied.Detail = "the " + string(privilege) + " privilege is needed"
	return denied
}

// FindListed is FindToReceive for names as SQL spells them.
func (s Scope) FindListed(texts []string) ([]*catalog.Event, error) {
	names := make([]ast.Name, len(texts))
	for i, text := range texts {
		var err error
		if names[i], err = parser.ParseName(text); err != nil {
			return nil, sqlerr.New(sqlerr.InvalidName, "invalid event name %q", text)
		}
	}
	events, err := s.FindToReceive(names...)
	if err != nil {
		return nil, sqlerr.Unpositioned(err)
	}
	return events, nil
}
