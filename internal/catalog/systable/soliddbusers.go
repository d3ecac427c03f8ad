package systable

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
)

func soliddbUsers() []definition {
	return []definition{
		soliddbTable("sys_users", fillUsers, `id:bigint name type priv:int passw:varbinary priority:int private:int login_catalog`),
		soliddbTable("users", fillUsers, `id:bigint name type priv:int priority:int private:int`),
		soliddbTable("sys_urole", fillSysUrole, `u_id:bigint r_id:bigint`),
		soliddbTable("sys_relauth", fillSysRelauth, `rel_id:bigint ur_id:bigint priv:int grant_id:bigint grant_tim:timestamp grant_opt`),
		soliddbTable("sys_attauth", fillSysAttauth, `rel_id:bigint ur_id:bigint attr_id:bigint priv:int grant_id:bigint grant_tim:timestamp`),
	}
}

// fillUsers never shows a verifier, even to an administrator: it would allow guessing at leisure.
func fillUsers(r *Reader) {
	for _, role := range r.roles() {
		r.add().id("id", role.ID).name("name", role.Name).text("type", either(role.User, "USER", "ROLE")).
			flag("priv", r.Schema.RightsOf(role.ID).IsAdmin()).flag("private", true)
	}
}

func fillSysUrole(r *Reader) {
	for _, role := range r.roles() {
		var members []catalog.ID
		if role.ID == catalog.AdminRole {
			members = append(members, catalog.Administrator)
		}
		for _, g := range r.grants(role) {
			members = append(members, g.Grantee)
		}
		slices.Sort(members)
		for _, member := range slices.Compact(members) {
			r.add().id("u_id", member).id("r_id", role.ID)
		}
	}
}

// privilegeBits lists the privileges from the lowest bit of a priv column up.
var privilegeBits = [...]catalog.Privilege{
	catalog.Select, catalog.Insert, catalog.Delete, catalog.Update, catalog.References,
	catalog.Execute, catalog.Usage, catalog.Create, catalog.Truncate, catalog.AddTrigger,
}

func (r *Reader) eachGrant(visit func(o catalog.Object, g catalog.Grant, add func() row)) {
	for o := range r.Schema.All() {
		for _, g := range r.grants(o) {
			if bit := slices.Index(privilegeBits[:], g.Privilege); bit >= 0 {
				visit(o, g, func() row {
					return r.add().id("rel_id", o.Head().ID).id("ur_id", g.Grantee).int("priv", 1<<bit).id("grant_id", g.Grantor).time("grant_tim", g.Granted)
				})
			}
		}
	}
}

func fillSysRelauth(r *Reader) {
	r.eachGrant(func(_ catalog.Object, g catalog.Grant, add func() row) {
		if g.Column == 0 {
			add().yesNo("grant_opt", g.Grantable)
		}
	})
}

func fillSysAttauth(r *Reader) {
	r.eachGrant(func(o catalog.Object, g catalog.Grant, add func() row) {
		if g.Column != 0 {
			add().int64("attr_id", partID(o, g.Column))
		}
	})
}
