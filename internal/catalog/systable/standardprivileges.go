package systable

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
)

func standardPrivileges() []definition {
	const granted = ` privilege_type is_grantable `
	return []definition{
		{schema: informationSchema, name: "table_privileges", fill: fillTablePrivileges,
			columns: `grantor grantee` + tableColumns + granted + `with_hierarchy`},
		{schema: informationSchema, name: "column_privileges", fill: fillColumnPrivileges,
			columns: `grantor grantee` + tableColumns + `column_name` + granted},
		{schema: informationSchema, name: "routine_privileges", fill: fillRoutinePrivileges,
			columns: `grantor grantee specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name` + granted},
		{schema: informationSchema, name: "applicable_roles", fill: fillApplicableRoles, columns: `grantee role_name is_grantable`},
		{schema: informationSchema, name: "enabled_roles", fill: fillEnabledRoles, columns: `role_name`},
	}
}

// grants lists the grants on o that the reader gave or received; for its owner, all.
func (r *Reader) grants(o catalog.Object) []catalog.Grant {
	return slices.DeleteFunc(slices.Clone(o.Head().Grants), func(g catalog.Grant) bool {
		return !r.rights.Owns(o) && !r.rights.Has(g.Grantee) && !r.rights.Has(g.Grantor)
	})
}

// privileges is grants after the owner's own privileges, which are not stored.
func (r *Reader) privileges(o catalog.Object) (all []catalog.Grant) {
	if owner := o.Head().Owner; r.rights.Owns(o) {
		for _, p := range catalog.PrivilegesOn(o) {
			all = append(all, catalog.Grant{Privilege: p, Grantee: owner, Grantor: owner, Grantable: true})
		}
	}
	return append(all, r.grants(o)...)
}

func (w row) grant(g catalog.Grant) row {
	return w.role("grantor", g.Grantor).text("grantee", either(g.Grantee == catalog.Public, "PUBLIC", w.reader.Schema.NameOf(g.Grantee))).
		text("privilege_type", string(g.Privilege)).yesNo("is_grantable", g.Grantable)
}

func fillTablePrivileges(r *Reader) {
	for _, o := range r.userRelations() {
		for _, g := range r.privileges(o) {
			if g.Column == 0 {
				r.add().grant(g).object("table", o).yesNo("with_hierarchy", g.Privilege == catalog.Select)
			}
		}
	}
}

func fillColumnPrivileges(r *Reader) {
	for _, o := range r.userRelations() {
		for _, g := range r.privileges(o) {
			for _, c := range r.columns(o) {
				if g.Column == c.ID || g.Column == 0 && g.Privilege.OnColumns() {
					r.add().grant(g).object("table", o).text("column_name", c.Name)
				}
			}
		}
	}
}

func fillRoutinePrivileges(r *Reader) {
	for _, routine := range objects[*catalog.Routine](r, catalog.Routines) {
		for _, g := range r.privileges(routine) {
			r.add().grant(g).specific(routine).object("routine", routine)
		}
	}
}

// roles lists the reader itself and the roles that it has; for an administrator, all.
func (r *Reader) roles() (all []*catalog.Role) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Roles) {
		if r.rights.Has(o.Head().ID) {
			all = append(all, o.(*catalog.Role))
		}
	}
	return all
}

func fillApplicableRoles(r *Reader) {
	for _, role := range r.roles() {
		for _, g := range role.Grants {
			if r.rights.Has(g.Grantee) {
				r.add().role("grantee", g.Grantee).text("role_name", role.Name).yesNo("is_grantable", g.Grantable)
			}
		}
	}
}

func fillEnabledRoles(r *Reader) {
	for _, role := range r.roles() {
		if role.ID != catalog.Public {
			r.add().text("role_name", role.Name)
		}
	}
}
