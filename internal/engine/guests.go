package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// Routines, triggers and views put one user's SQL on another's connection. Neither may
// gain the other's rights by that, nor choose what the other's names mean.

// userUnder returns whose rights apply where a definition of author's, if any, asks for
// those of the statement's user. It is the author, unless that would give the user more.
func (x *execution) userUnder(author catalog.ID) catalog.ID {
	if author == catalog.NoID || x.env.Catalog.RightsOf(author).Has(x.scope.user) {
		return x.scope.user
	}
	return author
}

// temporarySchemaOf returns where the id of a user's temporary schema is kept. The routines of each other user have their own.
func (s *Session) temporarySchemaOf(user catalog.ID) *catalog.ID {
	if user == s.settings.Login || user == s.settings.User() {
		return &s.settings.Path.Temporary
	}
	h := &s.routines
	if h.guests == nil {
		h.guests = make(map[catalog.ID]*catalog.ID)
	}
	if h.guests[user] == nil {
		h.guests[user] = new(catalog.ID)
	}
	return h.guests[user]
}

func (s *Session) dropTemporarySchemas(change *ddl.Statement) error {
	change.Temporary = &s.settings.Path.Temporary
	err := change.DropTemporary()
	for _, id := range s.routines.guests {
		if change.Temporary = id; err == nil {
			err = change.DropTemporary()
		}
	}
	return err
}

// maySet guards the settings that decide what the connection's later statements mean.
func (s *Session) maySet(user catalog.ID, name string) error {
	switch name {
	case "role", "catalog", "schema", "search_path":
		return s.requireOwnConnection(user, "changing the "+name)
	case "all":
		return s.requireOwnConnection(user, "RESET ALL")
	}
	return nil
}

// requireOwnConnection refuses a routine or job that runs without the rights of the user who is logged in.
func (s *Session) requireOwnConnection(user catalog.ID, what string) error {
	if s.routine == nil && !s.admin.IsJob || s.editor.Snapshot().RightsOf(user).Has(s.settings.Login) {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: in a routine, trigger or job, %s needs the rights of the session's user", what)
}
