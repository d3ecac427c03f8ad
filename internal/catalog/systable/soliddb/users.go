package soliddb

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

func userTables() []reader.Table {
	return []reader.Table{
		define("sys_users", fillUsers, `id:bigint name type priv:int passw:varbinary priority:int private:int login_catalog`),
		define("users", fillUsers, `id:bigint name type priv:int priority:int private:int`),
		define("sys_urole", fillSysUrole, `u_id:bigint r_id:bigint`),
		define("sys_relauth", fillSysRelauth, `rel_id:bigint ur_id:bigint priv:int grant_id:bigint grant_tim:timestamp grant_opt`),
		define("sys_attauth", fillSysAttauth, `rel_id:bigint ur_id:bigint attr_id:bigint priv:int grant_id:bigint grant_tim:timestamp`),
	}
}

// fillUsers never shows a verifier, even to an administrator: it would allow guessing at leisure.
func fillUsers(r *reader.Reader) {
	for _, role := range r.Roles() {
		r.Add().ID("id", role.ID).Name("name", role.Name).Text("type", reader.Either(role.User, "USER", "ROLE")).
			Flag("priv", r.Schema.RightsOf(role.ID).IsAdmin()).Flag("private", true)
	}
}

func fillSysUrole(r *reader.Reader) {
	for _, role := range r.Roles() {
		var members []catalog.ID
		if role.ID == catalog.AdminRole {
			members = append(members, catalog.Administrator)
		}
		for _, g := range r.Grants(role) {
			members = append(members, g.Grantee)
		}
		slices.Sort(members)
		for _, member := range slices.Compact(members) {
			r.Add().ID("u_id", member).ID("r_id", role.ID)
		}
	}
}

// privilegeBits lists the privileges from the lowest bit of a priv column up.
var privilegeBits = [...]catalog.Privilege{
	catalog.Select, catalog.Insert, catalog.Delete, catalog.Update, catalog.References,
	catalog.Execute, catalog.Usage, catalog.Create, catalog.Truncate, catalog.AddTrigger,
}

func eachGrant(r *reader.Reader, visit func(o catalog.Object, g catalog.Grant, add func() reader.Row)) {
	for o := range r.Schema.All() {
		for _, g := range r.Grants(o) {
			if bit := slices.Index(privilegeBits[:], g.Privilege); bit >= 0 {
				visit(o, g, func() reader.Row {
					return r.Add().ID("rel_id", o.Head().ID).ID("ur_id", g.Grantee).Int("priv", 1<<bit).ID("grant_id", g.Grantor).Time("grant_tim", g.Granted)
				})
			}
		}
	}
}

func fillSysRelauth(r *reader.Reader) {
	eachGrant(r, func(_ catalog.Object, g catalog.Grant, add func() reader.Row) {
		if g.Column == 0 {
			add().YesNo("grant_opt", g.Grantable)
		}
	})
}

func fillSysAttauth(r *reader.Reader) {
	eachGrant(r, func(o catalog.Object, g catalog.Grant, add func() reader.Row) {
		if g.Column != 0 {
			add().Int64("attr_id", partID(o, g.Column))
		}
	})
}
