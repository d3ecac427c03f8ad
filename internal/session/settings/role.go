package settings

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const noRole = "none"

func getRole(s *Settings) string {
	if s.Role == catalog.NoID {
		return noRole
	}
	return s.schema().NameOf(s.Role)
}

func setRole(s *Settings, name string) error {
	if strings.EqualFold(name, noRole) {
		s.Role = catalog.NoID
		return s.followUser()
	}
	schema := s.schema()
	role := schema.Find(catalog.NoID, catalog.Roles, name)
	if role == nil || role.Head().ID == catalog.Public {
		return sqlerr.New(sqlerr.InvalidParameterValue, "role %q does not exist", name)
	}
	if !schema.RightsOf(s.Login).Has(role.Head().ID) {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied to set role %q", name)
	}
	s.Role = role.Head().ID
	return s.followUser()
}

func getLogin(s *Settings) string { return s.schema().NameOf(s.Login) }

func keepLogin(s *Settings, name string) error {
	if ast.Fold(name) != ast.Fold(getLogin(s)) {
		return sqlerr.Hinted(sqlerr.Unsupported("changing the session's user"), "use SET ROLE")
	}
	return nil
}

// setSessionUser carries out SET and RESET SESSION AUTHORIZATION, which also end SET ROLE.
func (s *Settings) setSessionUser(values []string, scope Scope) error {
	if len(values) > 0 {
		if err := keepLogin(s, strings.Join(values, ", ")); err != nil {
			return err
		}
	}
	return s.Set("role", noRole, scope)
}
