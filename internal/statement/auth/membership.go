package auth

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// changeMembers grants or revokes roles.
func (s statement) changeMembers(node *ast.GrantRole) error {
	if err := s.lockMembership(); err != nil {
		return err
	}
	before := s.Schema()
	by, err := s.findGrantor(node.GrantedBy)
	if err != nil {
		return err
	}
	members, err := s.findGrantees(node.Grantees, node.AdminOption && !node.Revoke)
	if err != nil {
		return err
	}
	for _, name := range node.Roles {
		role, err := s.findRole(named(name))
		switch {
		case err != nil:
		case role.ID == catalog.Public:
			err = sqlerr.At(name.Offset(), sqlerr.InvalidGrantOperation, "everyone has the role PUBLIC: it is neither granted nor revoked")
		case !mayGrant(by.rights, role, catalog.Member, 0):
			err = sqlerr.At(name.Offset(), sqlerr.InsufficientPrivilege, "must have the admin option on %s", describe(role))
		case node.Revoke:
			err = s.removeMembers(role, members, by, node.AdminOption)
		default:
			err = s.addMembers(role, members, by, node.AdminOption)
		}
		if err != nil {
			return err
		}
	}
	if !node.Revoke {
		return nil
	}
	return s.cascadeAll(before, cascadeScope{grants: !node.Restrict, constraints: node.Cascade})
}

func (s statement) addMembers(role *catalog.Role, members []catalog.ID, by grantor, adminOption bool) error {
	grants := slices.Clone(role.Grants)
	for _, member := range members {
		if isWithin(s.Schema(), role.ID, member) {
			return sqlerr.New(sqlerr.InvalidGrantOperation, "granting %s to %q would make it a member of itself", describe(role), s.Schema().NameOf(member))
		}
		grants = withGrant(grants, catalog.Grant{Privilege: catalog.Member, Grantee: member, Grantor: by.on(role), Grantable: adminOption})
	}
	return s.setGrants(role, grants)
}

// removeMembers ends a membership whoever granted it, unless GRANTED BY names one grantor.
func (s statement) removeMembers(role *catalog.Role, members []catalog.ID, by grantor, onlyOption bool) error {
	if role.ID == catalog.AdminRole && slices.Contains(members, catalog.Administrator) {
		return sqlerr.New(sqlerr.InvalidGrantOperation, "user %q is always an administrator", s.Schema().NameOf(catalog.Administrator))
	}
	return s.setGrants(role, withoutGrants(slices.Clone(role.Grants), onlyOption, func(g catalog.Grant) bool {
		return slices.Contains(members, g.Grantee) && (!by.named || by.made(role, g))
	}))
}

// isWithin reports whether member is the role, or has it through a chain of grants.
func isWithin(schema *catalog.Snapshot, member, role catalog.ID) bool {
	within := []catalog.ID{role}
	for i := 0; i < len(within); i++ {
		for _, g := range schema.Get(within[i]).Head().Grants {
			if !slices.Contains(within, g.Grantee) {
				within = append(within, g.Grantee)
			}
		}
	}
	return slices.Contains(within, member)
}
