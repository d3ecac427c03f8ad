package informationschema

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func privilegeTables() []reader.Table {
	const granted = ` privilege_type is_grantable `
	const usage = `grantor grantee object_catalog object_schema object_name object_type=SEQUENCE` + granted
	return []reader.Table{
		{Schema: reader.InformationSchema, Name: "table_privileges", Fill: fillTablePrivileges,
			Columns: `grantor grantee` + reader.TableColumns + granted + `with_hierarchy`},
		{Schema: reader.InformationSchema, Name: "column_privileges", Fill: fillColumnPrivileges,
			Columns: `grantor grantee` + reader.TableColumns + `column_name` + granted},
		{Schema: reader.InformationSchema, Name: "role_table_grants", Fill: fillTablePrivileges,
			Columns: `grantor grantee` + reader.TableColumns + granted + `with_hierarchy`},
		{Schema: reader.InformationSchema, Name: "role_column_grants", Fill: fillColumnPrivileges,
			Columns: `grantor grantee` + reader.TableColumns + `column_name` + granted},
		{Schema: reader.InformationSchema, Name: "routine_privileges", Fill: fillRoutinePrivileges,
			Columns: `grantor grantee specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name` + granted},
		{Schema: reader.InformationSchema, Name: "role_routine_grants", Fill: fillRoutinePrivileges,
			Columns: `grantor grantee specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name` + granted},
		{Schema: reader.InformationSchema, Name: "usage_privileges", Fill: fillUsagePrivileges, Columns: usage},
		{Schema: reader.InformationSchema, Name: "role_usage_grants", Fill: fillUsagePrivileges, Columns: usage},
		{Schema: reader.InformationSchema, Name: "applicable_roles", Fill: fillApplicableRoles, Columns: `grantee role_name is_grantable`},
		{Schema: reader.InformationSchema, Name: "enabled_roles", Fill: fillEnabledRoles, Columns: `role_name`},
	}
}

func setGrant(w reader.Row, g catalog.Grant) reader.Row {
	return w.Role("grantor", g.Grantor).Text("grantee", reader.Either(g.Grantee == catalog.Public, "PUBLIC", w.Reader.Schema.NameOf(g.Grantee))).
		Text("privilege_type", string(g.Privilege)).YesNo("is_grantable", g.Grantable)
}

func fillTablePrivileges(r *reader.Reader) {
	for _, o := range r.UserRelations() {
		for _, g := range r.Privileges(o) {
			if g.Column == 0 {
				setGrant(r.Add(), g).Object("table", o).YesNo("with_hierarchy", g.Privilege == catalog.Select)
			}
		}
	}
}

func fillColumnPrivileges(r *reader.Reader) {
	for _, o := range r.UserRelations() {
		for _, g := range r.Privileges(o) {
			for _, c := range r.Columns(o) {
				if g.Column == c.ID || g.Column == 0 && g.Privilege.OnColumns() {
					setGrant(r.Add(), g).Object("table", o).Text("column_name", c.Name)
				}
			}
		}
	}
}

func fillRoutinePrivileges(r *reader.Reader) {
	for _, routine := range reader.Objects[*catalog.Routine](r, catalog.Routines) {
		for _, g := range r.Privileges(routine) {
			setGrant(setSpecificName(r.Add(), routine), g).Object("routine", routine)
		}
	}
}

func fillUsagePrivileges(r *reader.Reader) {
	for _, s := range reader.Objects[*catalog.Sequence](r, catalog.Relations) {
		for _, g := range r.Privileges(s) {
			if g.Privilege == catalog.Usage {
				setGrant(r.Add(), g).Object("object", s)
			}
		}
	}
}

func fillApplicableRoles(r *reader.Reader) {
	for _, role := range r.Roles() {
		for _, g := range role.Grants {
			if r.Rights.Has(g.Grantee) {
				r.Add().Role("grantee", g.Grantee).Text("role_name", role.Name).YesNo("is_grantable", g.Grantable)
			}
		}
	}
}

func fillEnabledRoles(r *reader.Reader) {
	for _, role := range r.Roles() {
		if role.ID != catalog.Public {
			r.Add().Text("role_name", role.Name)
		}
	}
}
