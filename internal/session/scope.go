package session

import (
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Scope is whose privileges a statement has, where it looks for names, and the dialect in which it is written.
//
// Routines, triggers and views run one user's SQL on another's connection. Neither user may
// gain the other's rights by that, nor choose what the other's names mean.
type Scope struct {
	User    catalog.ID
	Path    catalog.Path
	Dialect dialect.Dialect
	// ISOIntervals is the connection's style of intervals. Routines keep the default one.
	ISOIntervals bool
}

// Frame is the scope of a running routine or trigger.
type Frame struct {
	Scope
	temporary *catalog.ID // where the id of that scope's temporary schema is kept
}

// routineScope has the innermost frame, whose User is NoID if there is none.
type routineScope struct {
	Frame
	// otherTemporaries has the temporary schemas of the other users whose routines have run here.
	otherTemporaries map[catalog.ID]*catalog.ID
}

// InRoutine reports whether a routine or trigger is running.
func (s *State) InRoutine() bool { return s.routine.User != catalog.NoID }

// Scope returns the scope of the running routine, or else the connection's own.
func (s *State) Scope() (scope Scope) {
	s.FillScope(&scope)
	return scope
}

// FillScope is Scope without a copy, for the path that every statement takes.
func (s *State) FillScope(scope *Scope) {
	if s.InRoutine() {
		*scope = s.routine.Scope
		scope.Path.Temporary = *s.routine.temporary
	} else {
		scope.User, scope.Path, scope.Dialect = s.Settings.User(), s.Settings.Path, s.Dialect
		scope.ISOIntervals = s.Settings.ISOIntervals
	}
	scope.Path.Dialect, scope.Path.User = scope.Dialect, scope.User
}

// EnterScope makes later statements run in the scope of a routine or trigger. It returns the one before, for LeaveScope.
func (s *State) EnterScope(next Scope) (outer Frame) {
	outer, connections := s.routine.Frame, &s.Settings.Path.Temporary
	temporary := s.TemporarySchemaOf(next.User)
	// The maker of a routine cannot impose this on a connection of another dialect, nor on a routine that calls it and lends it its rights.
	if next.Dialect.Has(dialect.SharedTemporaryTables) && s.Dialect.Has(dialect.SharedTemporaryTables) &&
		(outer.User != next.User || outer.temporary == connections) {
		temporary = connections
	}
	if next.Path.Catalog == catalog.NoID { // a trigger on a temporary table
		if next.Path = s.Settings.Path; temporary != connections {
			next.Path = s.Scope().Path // the connection's path is its user's to choose
		}
	}
	s.routine.Frame = Frame{next, temporary}
	return outer
}

// LeaveScope undoes EnterScope.
func (s *State) LeaveScope(outer Frame) { s.routine.Frame = outer }

// UserUnder returns the user whose rights apply when a stored definition asks for those of its caller. That is the
// definition's author, so that it cannot borrow the caller's rights, unless there is no author or the author has them anyway.
func (in *Scope) UserUnder(schema *catalog.Snapshot, author catalog.ID) catalog.ID {
	if author == catalog.NoID || schema.RightsOf(author).Has(in.User) {
		return in.User
	}
	return author
}

// TemporarySchemaOf returns where the id of a user's temporary schema is kept. The routines of each other user have their own.
func (s *State) TemporarySchemaOf(user catalog.ID) *catalog.ID {
	if user == s.Settings.Login || user == s.Settings.User() {
		return &s.Settings.Path.Temporary
	}
	r := &s.routine
	if r.otherTemporaries == nil {
		r.otherTemporaries = make(map[catalog.ID]*catalog.ID)
	}
	if r.otherTemporaries[user] == nil {
		r.otherTemporaries[user] = new(catalog.ID)
	}
	return r.otherTemporaries[user]
}

// TemporarySchema returns where the id of the present scope's temporary schema is kept.
func (s *State) TemporarySchema() *catalog.ID {
	if s.InRoutine() {
		return s.routine.temporary
	}
	return &s.Settings.Path.Temporary
}

// TemporarySchemas lists where the ids of all the connection's temporary schemas are kept.
func (s *State) TemporarySchemas() []*catalog.ID {
	return slices.AppendSeq([]*catalog.ID{&s.Settings.Path.Temporary}, maps.Values(s.routine.otherTemporaries))
}

// FillEnv sets up the binder's environment for the present scope.
func (s *State) FillEnv(env *binder.Env, schema *catalog.Snapshot) {
	scope := s.Scope()
	*env = binder.Env{Catalog: schema, Path: scope.Path, User: scope.User, Dialect: scope.Dialect, Zone: s.Settings.Zone, SystemTable: systable.Find}
	env.NoHints, env.ISOIntervals = s.Settings.Parameters.NoHints, scope.ISOIntervals
	if s.Functions != nil {
		env.Function = s.Functions.Find
	}
}

// Env is FillEnv into a new Env.
func (s *State) Env(schema *catalog.Snapshot) *binder.Env {
	env := new(binder.Env)
	s.FillEnv(env, schema)
	return env
}

// StoredEnv is Env for stored SQL, whose privileges were checked when it was defined.
func (s *State) StoredEnv(schema *catalog.Snapshot) *binder.Env {
	env := s.Env(schema)
	env.User = catalog.Administrator
	return env
}

// RequireAdmin fails unless the present scope has an administrator's rights. what completes "only an administrator may".
func (s *State) RequireAdmin(what string) error {
	schema, err := s.Schema()
	if err == nil && !schema.RightsOf(s.Scope().User).IsAdmin() {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may %s", what)
	}
	return err
}

// MaySet guards the settings that decide what the connection's later statements mean.
func (s *State) MaySet(user catalog.ID, name string) error {
	switch name {
	case "role", "catalog", "schema", "search_path":
		return s.RequireOwnConnection(user, "changing the "+name)
	case "all":
		return s.RequireOwnConnection(user, "RESET ALL")
	}
	return nil
}

// RequireOwnConnection refuses a routine or job that runs without the rights of the user who is logged in.
func (s *State) RequireOwnConnection(user catalog.ID, what string) error {
	if !s.InRoutine() && !s.IsJob || s.Editor.Snapshot().RightsOf(user).Has(s.Settings.Login) {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: in a routine, trigger or job, %s needs the rights of the session's user", what)
}
