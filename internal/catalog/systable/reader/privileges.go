package reader

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
)

// Grants lists the grants on o that the reader gave or received; for its owner, all.
func (r *Reader) Grants(o catalog.Object) []catalog.Grant {
	return slices.DeleteFunc(slices.Clone(o.Head().Grants), func(g catalog.Grant) bool {
		return !r.Rights.Owns(o) && !r.Rights.Has(g.Grantee) && !r.Rights.Has(g.Grantor)
	})
}

// Privileges is grants after the owner's own privileges, which are not stored.
func (r *Reader) Privileges(o catalog.Object) (all []catalog.Grant) {
	if owner := o.Head().Owner; r.Rights.Owns(o) {
		for _, p := range catalog.PrivilegesOn(o) {
			all = append(all, catalog.Grant{Privilege: p, Grantee: owner, Grantor: owner, Grantable: true})
		}
	}
	return append(all, r.Grants(o)...)
}

// Roles lists the reader itself and the roles that it has; for an administrator, all.
func (r *Reader) Roles() (all []*catalog.Role) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Roles) {
		if r.Rights.Has(o.Head().ID) {
			all = append(all, o.(*catalog.Role))
		}
	}
	return all
}
