package dump

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (d *dumper) role(id catalog.ID) string { return ast.QuoteIdent(d.Schema.NameOf(id)) }

func (d *dumper) writeRoles() {
	d.members = d.Schema
	var roles []catalog.Object
	for _, r := range all[*catalog.Role](d) {
		password := ""
		if r.Verifier != "" {
			password = " PASSWORD " + ast.QuoteString(r.Verifier)
		}
		if r.ID >= catalog.FirstUserObjectID {
			d.define(r.Dialect, "CREATE ", d.Subject(r), password)
		} else if password != "" {
			d.write("ALTER ", d.Subject(r), password)
		}
		bare := r.Copy()
		bare.Head().Grants = nil
		d.members, roles = d.members.Put(bare), append(roles, r)
	}
	d.writeGrants(roles...)
}

func (d *dumper) writeAccess(o catalog.Object) {
	d.writeOwner(o)
	d.writeGrants(o)
}

func (d *dumper) writeOwner(o catalog.Object) {
	if q, ok := o.(*catalog.Sequence); ok && q.OwnedBy.Object != catalog.NoID {
		return // it follows its table
	}
	if owner := o.Head().Owner; owner != catalog.Administrator {
		d.write("ALTER ", d.Subject(o), " OWNER TO ", d.role(owner))
	}
}

type grant struct {
	catalog.Grant
	on  catalog.Object
	sql string
}

// writeGrants puts each grant after the one that lets its grantor make it.
func (d *dumper) writeGrants(objects ...catalog.Object) {
	var waiting, options []grant
	for _, o := range objects {
		for _, g := range o.Head().Grants {
			waiting = append(waiting, grant{g, o, d.spellGrant(o, g)})
		}
	}
	slices.SortFunc(waiting, func(a, b grant) int { return cmp.Compare(a.sql, b.sql) })
	possible := func(g grant) bool {
		rights := d.members.RightsOf(g.Grantor)
		return rights.Owns(g.on) || slices.ContainsFunc(options, func(held grant) bool {
			return held.on == g.on && held.Privilege == g.Privilege && (held.Column == 0 || held.Column == g.Column) && rights.Has(held.Grantee)
		})
	}
	for len(waiting) > 0 {
		i := max(0, slices.IndexFunc(waiting, possible))
		g := waiting[i]
		waiting = slices.Delete(waiting, i, i+1)
		if d.write(g.sql); g.Grantable {
			options = append(options, g)
		}
		if g.Privilege == catalog.Member {
			role := d.members.Get(g.on.Head().ID).Copy()
			role.Head().Grants = append(role.Head().Grants, g.Grant)
			d.members = d.members.Put(role)
		}
	}
}

func (d *dumper) spellGrant(o catalog.Object, g catalog.Grant) string {
	what, option := string(g.Privilege), " WITH GRANT OPTION"
	for _, c := range ddltext.Columns(o) {
		if c.ID == g.Column {
			what += " (" + ast.QuoteIdent(c.Name) + ")"
		}
	}
	switch {
	case g.Privilege == catalog.Member:
		what, option = d.Name(o), " WITH ADMIN OPTION"
	case isView(o):
		what += " ON TABLE " + d.Name(o)
	default:
		what += " ON " + d.Subject(o)
	}
	text := "GRANT " + what + " TO " + d.role(g.Grantee)
	if g.Grantable {
		text += option
	}
	if g.Grantor != o.Head().Owner {
		text += " GRANTED BY " + d.role(g.Grantor)
	}
	return text
}
