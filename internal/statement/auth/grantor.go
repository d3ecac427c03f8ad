package auth

import (
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// grantor is in whose name, and with what rights, a statement grants or revokes.
type grantor struct {
	id     catalog.ID
	rights catalog.Rights
	named  bool // by GRANTED BY
}

// findGrantor answers GRANTED BY, which may be nil. Without it, a user who has set a role
// still grants in its own name, so that its grants go when it loses the role.
func (s statement) findGrantor(by *ast.RoleSpec) (grantor, error) {
	schema := s.Schema()
	if by == nil {
		g := grantor{id: s.Scope.User, rights: s.Rights()}
		if role, _ := schema.Get(s.role).(*catalog.Role); role != nil && role.ID == g.id && !role.User && !schema.RightsOf(s.Login).IsAdmin() {
			g.id = s.Login
		}
		return g, nil
	}
	role, err := s.findRole(*by)
	switch {
	case err != nil:
		return grantor{}, err
	case role.ID == catalog.Public:
		return grantor{}, sqlerr.At(by.Offset(), sqlerr.InvalidGrantor, "PUBLIC cannot be a grantor")
	case !s.Rights().Has(role.ID):
		return grantor{}, sqlerr.At(by.Offset(), sqlerr.InsufficientPrivilege, "permission denied to act as %s", describe(role))
	}
	return grantor{role.ID, schema.RightsOf(role.ID), true}, nil
}

// on returns the grantor to record for o. Whoever has its owner's rights acts as the owner.
func (g grantor) on(o catalog.Object) catalog.ID {
	if g.rights.Owns(o) {
		return o.Head().Owner
	}
	return g.id
}

// made reports whether a grant on o is the grantor's to revoke.
func (g grantor) made(o catalog.Object, grant catalog.Grant) bool {
	return grant.Grantor == g.on(o) || !g.named && !g.rights.IsAdmin() && g.rights.Has(grant.Grantor)
}

// mayGrant reports whether the rights include the grant option for a privilege on a column of o, or with 0 on all of it.
func mayGrant(rights catalog.Rights, o catalog.Object, p catalog.Privilege, column catalog.ColumnID) bool {
	return rights.Owns(o) || slices.ContainsFunc(o.Head().Grants, func(g catalog.Grant) bool {
		return g.Grantable && g.Privilege == p && (g.Column == 0 || g.Column == column) && rights.Has(g.Grantee)
	})
}

// findGrantees resolves the list after TO or FROM.
func (s statement) findGrantees(specs []ast.RoleSpec, givesOption bool) ([]catalog.ID, error) {
	ids := make([]catalog.ID, len(specs))
	for i, spec := range specs {
		role, err := s.findRole(spec)
		if err != nil {
			return nil, err
		}
		if ids[i] = role.ID; givesOption && role.ID == catalog.Public {
			return nil, sqlerr.At(spec.Offset(), sqlerr.InvalidGrantOperation, "the right to grant cannot be given to PUBLIC")
		}
	}
	return ids, nil
}

// withGrant adds a grant, or its option to the same grant made earlier. It may change list.
func withGrant(list []catalog.Grant, grant catalog.Grant) []catalog.Grant {
	for i, g := range list {
		if g.Privilege == grant.Privilege && g.Column == grant.Column && g.Grantee == grant.Grantee && g.Grantor == grant.Grantor {
			list[i].Grantable = g.Grantable || grant.Grantable
			return list
		}
	}
	grant.Granted = time.Now().Unix()
	return append(list, grant)
}

// withoutGrants removes the grants that match, or only their option. It may change list.
func withoutGrants(list []catalog.Grant, onlyOption bool, match func(catalog.Grant) bool) []catalog.Grant {
	if !onlyOption {
		return slices.DeleteFunc(list, match)
	}
	for i, g := range list {
		list[i].Grantable = g.Grantable && !match(g)
	}
	return list
}

// setGrants stores o with other grants, if they differ.
func (s statement) setGrants(o catalog.Object, grants []catalog.Grant) error {
	if slices.Equal(grants, o.Head().Grants) {
		return nil
	}
	changed := o.Copy()
	changed.Head().Grants = grants
	return s.Put(changed)
}

func (s statement) removeGrants(o catalog.Object, match func(catalog.Grant) bool) error {
	return s.setGrants(o, slices.DeleteFunc(slices.Clone(o.Head().Grants), match))
}
