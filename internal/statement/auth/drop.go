package auth

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s statement) dropRoles(node *ast.Drop) error {
	if err := s.requireAdmin("drop a user or a role"); err != nil {
		return err
	}
	if err := s.lockMembership(); err != nil {
		return err
	}
	var dropped []catalog.ID
	for _, name := range node.Names {
		role, err := s.findRole(named(name.Object()))
		switch {
		case err != nil && node.IfExists:
			s.Control.Notices.SkipMissing(err)
			continue
		case err != nil:
			return err
		case role.ID == s.Login, role.ID == s.Scope.User:
			return sqlerr.At(name.Offset(), sqlerr.ObjectInUse, "cannot drop %s: it is the current user", describe(role))
		case isBuiltIn(role):
			return sqlerr.At(name.Offset(), sqlerr.DependentObjectsExist, "cannot drop %s: it is part of the system", describe(role))
		}
		// From here on nothing new comes to be owned by it or granted to it.
		if err := s.Editor.Lock(s.Context, role.ID); err != nil {
			return err
		}
		if !node.Cascade && s.Follows(dialect.RestrictedRevoke) {
			if err := s.requireNoPrivileges(role); err != nil {
				return err
			}
		}
		dropped = append(dropped, role.ID)
	}
	if err := s.dropOwned(dropped, node.Cascade); err != nil {
		return err
	}
	before := s.Schema()
	for o := range before.All() {
		if err := s.removeGrants(o, func(g catalog.Grant) bool { return slices.Contains(dropped, g.Grantee) }); err != nil {
			return err
		}
	}
	for _, id := range dropped {
		if err := s.Editor.Remove(s.Context, before.Get(id)); err != nil {
			return err
		}
	}
	return s.cascadeAll(before, cascadeScope{grants: node.Cascade, constraints: node.Cascade})
}

// requireNoPrivileges fails if a role owns anything, or holds a privilege other than membership.
func (s statement) requireNoPrivileges(role *catalog.Role) error {
	held := func(g catalog.Grant) bool { return g.Grantee == role.ID && g.Privilege != catalog.Member }
	for o := range s.Schema().All() {
		if o.Head().Owner == role.ID && o.Head().ID != role.ID || slices.ContainsFunc(o.Head().Grants, held) {
			err := sqlerr.New(sqlerr.DependentObjectsExist, "%s cannot be dropped because some objects depend on it", describe(role))
			err.Detail = "it owns or has privileges on " + describe(o)
			return err
		}
	}
	return nil
}

// dropOwned drops what the roles own. Without cascade that may only be empty schemas.
func (s statement) dropOwned(owners []catalog.ID, cascade bool) error {
	var owned []catalog.Object
	for o := range s.Schema().All() {
		if owner := o.Head().Owner; slices.Contains(owners, owner) {
			if _, isSchema := o.(*catalog.Schema); !isSchema && !cascade {
				err := sqlerr.New(sqlerr.DependentObjectsExist, "cannot drop %s because it owns objects", describe(s.Schema().Get(owner)))
				err.Detail = "it owns " + describe(o)
				return sqlerr.Hinted(err, "give them away with ALTER ... OWNER TO, or drop them too with CASCADE")
			}
			owned = append(owned, o)
		}
	}
	return s.DropObjects(owned, cascade)
}

func describe(o catalog.Object) string { return fmt.Sprintf("%s %q", o.Kind(), o.Head().Name) }
