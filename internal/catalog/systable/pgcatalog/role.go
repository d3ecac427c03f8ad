package pgcatalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func roleTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_authid", OID: authidCatalog, Fill: fillRoles, Columns: `oid:oid rolname:name rolsuper:bool rolinherit:bool=t
			rolcreaterole:bool rolcreatedb:bool rolcanlogin:bool rolreplication:bool rolbypassrls:bool rolconnlimit:int=-1 rolpassword
			rolvaliduntil:timestamptz`},
		{Name: "pg_roles", Fill: fillRoles, Columns: `rolname:name rolsuper:bool rolinherit:bool=t rolcreaterole:bool rolcreatedb:bool
			rolcanlogin:bool rolreplication:bool rolconnlimit:int=-1 rolpassword=******** rolvaliduntil:timestamptz rolbypassrls:bool
			rolconfig:text[] oid:oid`},
		{Name: "pg_auth_members", OID: 1261, Fill: fillAuthMembers, Columns: `roleid:oid member:oid grantor:oid admin_option:bool`},
		{Name: "pg_user", Fill: fillUsers, Columns: `usename:name usesysid:oid usecreatedb:bool usesuper:bool userepl:bool
			usebypassrls:bool passwd=******** valuntil:timestamptz useconfig:text[]`},
		{Name: "pg_shadow", Fill: fillUsers, Columns: `usename:name usesysid:oid usecreatedb:bool usesuper:bool userepl:bool
			usebypassrls:bool passwd valuntil:timestamptz useconfig:text[]`},
		{Name: "pg_group", Fill: fillGroups, Columns: `groname:name grosysid:oid grolist:oid[]`},
	}
}

// seesRole reports whether the reader may know a role's name: it has the role, or something in sight belongs to the role.
func seesRole(r *reader.Reader, id catalog.ID) bool {
	if r.Rights.Has(id) || id == catalog.Administrator {
		return true
	}
	for o := range r.Schema.All() {
		if o.Head().Owner == id && (r.Rights.Sees(o) || o.Namespace() == catalog.Schemas && r.SeesSchema(o)) {
			return true
		}
		if r.Rights.Owns(o) && slices.ContainsFunc(o.Head().Grants, func(g catalog.Grant) bool { return g.Grantee == id }) {
			return true
		}
	}
	return false
}

// RoleName returns the name of a user or role in sight, or "".
func RoleName(r *reader.Reader, o oid.OID) string {
	if role, ok := o.Object(r.Schema).(*catalog.Role); ok && seesRole(r, role.ID) {
		return role.Name
	}
	return reader.Either(o == databaseOwner, databaseOwnerName, "")
}

// roles lists the reader's own roles. In PostgreSQL's dialect it adds the others in sight,
// since tools expect to find every owner, but leaves out solidDB's while they have no members.
func roles(r *reader.Reader) (all []*catalog.Role) {
	for o := range r.Schema.Children(catalog.NoID, catalog.Roles) {
		role := o.(*catalog.Role)
		unused := role.ID < catalog.FirstUserObjectID && !role.User && len(role.Grants) == 0
		if role.ID != catalog.Public && (r.AsPostgres() && !unused && seesRole(r, role.ID) || !r.AsPostgres() && r.Rights.Has(role.ID)) {
			all = append(all, role)
		}
	}
	return all
}

// fillRoles never shows a verifier, even to an administrator.
func fillRoles(r *reader.Reader) {
	add := func(o oid.OID, name string, admin, user bool) {
		r.Add().OID("oid", o).Text("rolname", name).Bool("rolsuper", admin).Bool("rolcreaterole", admin).Bool("rolcreatedb", admin).Bool("rolcanlogin", user).
			Bool("rolreplication", admin && r.AsPostgres()).Bool("rolbypassrls", admin && r.AsPostgres())
	}
	for _, role := range roles(r) {
		add(oid.Of(role.ID), role.Name, r.Schema.RightsOf(role.ID).IsAdmin(), role.User)
	}
	if r.AsPostgres() {
		add(databaseOwner, databaseOwnerName, false, false)
	}
}

func fillUsers(r *reader.Reader) {
	for _, role := range roles(r) {
		if admin := r.Schema.RightsOf(role.ID).IsAdmin(); role.User {
			r.Add().Text("usename", role.Name).OID("usesysid", oid.Of(role.ID)).Bool("usecreatedb", admin).Bool("usesuper", admin).
				Bool("userepl", admin && r.AsPostgres()).Bool("usebypassrls", admin && r.AsPostgres())
		}
	}
}

func fillGroups(r *reader.Reader) {
	for _, role := range roles(r) {
		if !role.User {
			r.Add().Text("groname", role.Name).OID("grosysid", oid.Of(role.ID)).
				Set("grolist", arrayOf(r.Grants(role), func(g catalog.Grant) value.Value { return oidValue(oid.Of(g.Grantee)) }))
		}
	}
}

func fillAuthMembers(r *reader.Reader) {
	for _, role := range roles(r) {
		for _, g := range r.Grants(role) {
			r.Add().OID("roleid", oid.Of(role.ID)).OID("member", oid.Of(g.Grantee)).OID("grantor", oid.Of(g.Grantor)).Bool("admin_option", g.Grantable)
		}
	}
}
