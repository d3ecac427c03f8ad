package dump

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/value"
)

func (d *dumper) writeNamespaces() {
	initial := catalog.Initial.NameOf
	if name := d.Schema.NameOf(catalog.DefaultCatalog); name != initial(catalog.DefaultCatalog) {
		d.write("ALTER CATALOG ", initial(catalog.DefaultCatalog), " RENAME TO ", ast.QuoteIdent(name))
	}
	if name := d.Schema.NameOf(catalog.PublicSchema); name == "" {
		d.write("DROP SCHEMA ", initial(catalog.PublicSchema))
	} else if name != initial(catalog.PublicSchema) {
		d.write("ALTER SCHEMA ", initial(catalog.PublicSchema), " RENAME TO ", ast.QuoteIdent(name))
	}
	for _, c := range all[*catalog.Catalog](d) {
		if c.ID != catalog.DefaultCatalog {
			d.write("CREATE ", d.Subject(c))
		}
		if d.writeAccess(c); c.Pessimistic {
			d.write("ALTER DATABASE ", d.Name(c), " SET READ_COMMITTED_SNAPSHOT OFF")
		}
	}
	for _, s := range all[*catalog.Schema](d) {
		if s.ID == catalog.PublicSchema {
			d.writeOwner(s)
		} else {
			d.define(s.Dialect, "CREATE ", d.Subject(s), " AUTHORIZATION ", d.role(s.Owner))
		}
		if s.Closed {
			d.define(s.Dialect, "REVOKE USAGE ON ", d.Subject(s), " FROM PUBLIC")
		}
		d.writeGrants(s)
	}
	d.writeExtensions()
}

func (d *dumper) writeExtensions() {
	for _, builtIn := range catalog.BuiltInExtensions {
		e, created := d.Schema.Extension(catalog.DefaultCatalog, builtIn.Name)
		if !created {
			continue
		}
		name := ast.QuoteIdent(e.Name)
		d.write("CREATE EXTENSION IF NOT EXISTS ", name, " SCHEMA ", ast.QuoteIdent(cmp.Or(d.Schema.NameOf(e.Schema), "pg_catalog")))
		if e.Comment != builtIn.Comment {
			d.write("COMMENT ON EXTENSION ", name, " IS ", ast.QuoteString(e.Comment))
		}
	}
}

// writeFoundations writes what must be there before the rows. Routines have their owners by then, so none runs with the rights of who restores.
func (d *dumper) writeFoundations() {
	for _, t := range all[*catalog.Type](d) {
		d.create(t)
	}
	for _, e := range all[*catalog.Event](d) {
		d.create(e)
	}
	for _, t := range all[*catalog.Type](d) {
		d.constrainDomain(t)
	}
	for _, o := range d.objects {
		if isFoundation(o) {
			d.create(o)
		}
	}
	for _, q := range all[*catalog.Sequence](d) {
		if t := d.Schema.Table(q.OwnedBy.Object); t != nil && !d.isIdentity(q) {
			d.write("ALTER ", d.Subject(q), " OWNED BY ", d.Name(t), ".", ast.QuoteIdent(t.Column(q.OwnedBy.Column).Name))
		}
	}
	d.out.WriteByte('\n')
	for _, o := range d.objects {
		if isFoundation(o) {
			d.writeOwner(o)
		}
	}
	for _, o := range d.objects {
		if isFoundation(o) {
			d.writeGrants(o)
		}
	}
}

func isFoundation(o catalog.Object) bool {
	switch o.(type) {
	case *catalog.Type, *catalog.Event, *catalog.Sequence, *catalog.Routine, *catalog.Table:
		return !isView(o)
	}
	return false
}

func isView(o catalog.Object) bool { return strings.HasSuffix(o.Kind(), "view") }

// writeDerived writes what is computed from the rows or checked against them.
func (d *dumper) writeDerived() {
	d.out.WriteByte('\n')
	tables := all[*catalog.Table](d)
	for _, t := range tables {
		if !isView(t) {
			d.writeExpressions(t)
			d.writeIndexes(t)
		}
	}
	// A view whose owner has lost a privilege cannot be built on, so all are made before any is given away.
	views := slices.DeleteFunc(slices.Clone(d.objects), func(o catalog.Object) bool { return !isView(o) })
	for _, v := range views {
		d.create(v)
	}
	d.out.WriteByte('\n')
	for _, v := range views {
		d.writeAccess(v)
	}
	// The body of a routine can be bound only when the views and keys that it needs are there.
	for _, r := range all[*catalog.Routine](d) {
		if r.Pins != nil {
			d.defineRoutine(r)
		}
	}
	for _, v := range d.unrefreshed {
		d.write("REFRESH ", d.Subject(v))
	}
	for _, t := range tables {
		for _, key := range t.ForeignKeys {
			d.write("ALTER ", d.Subject(t), " ADD ", d.ForeignKey(t, key))
		}
	}
	for _, statement := range d.late {
		d.write(statement)
	}
	for _, a := range all[*catalog.Assertion](d) {
		text := d.CreateAssertion(a)
		if d.mayBeFalse(a) {
			text += ifViolated
		}
		d.define(a.Dialect, text)
		d.writeOwner(a)
	}
}

// create writes an object once, after those that its statement names.
func (d *dumper) create(o catalog.Object) {
	if o == nil || d.made[o.Head().ID] {
		return
	}
	if q, ok := o.(*catalog.Sequence); ok && d.isIdentity(q) {
		d.create(d.Schema.Get(q.OwnedBy.Object))
		return
	}
	d.made[o.Head().ID] = false
	d.createAll(needs(o), o)
	d.out.WriteByte('\n')
	switch o := o.(type) {
	case *catalog.Type:
		d.createType(o)
	case *catalog.Event:
		d.define(o.Dialect, d.CreateEvent(o))
	case *catalog.Sequence:
		d.define(o.Dialect, d.CreateSequence(o))
	case *catalog.Routine:
		if d.defineRoutine(o); o.Dialect.Has(dialect.InvokerRights) {
			d.write("REVOKE EXECUTE ON ", d.Subject(o), " FROM PUBLIC") // it comes back with the other grants, if it is among them
		}
	case *catalog.View:
		d.define(o.Dialect, d.CreateView(o))
	case *catalog.Table:
		if isView(o) {
			d.createMaterializedView(o)
		} else {
			d.createTable(o)
		}
	}
	d.made[o.Head().ID] = true
}

func (d *dumper) defineRoutine(r *catalog.Routine) {
	text, err := d.CreateRoutine(r)
	d.fail(err)
	d.define(r.Dialect, text)
}

func (d *dumper) createMaterializedView(v *catalog.Table) {
	text := d.CreateView(v)
	if !v.IsMaintained() {
		if text += "\nWITH NO DATA"; !v.Unpopulated {
			d.unrefreshed = append(d.unrefreshed, v)
		}
	}
	d.define(v.Dialect, text)
	d.writeIndexes(v)
}

// createAll makes what user needs. An object that is in made but not yet true is being made, further up.
func (d *dumper) createAll(needed []catalog.Dependency, user catalog.Object) {
	var objects []catalog.Object
	for _, dependency := range needed {
		if o := d.Schema.Get(dependency.Object); o != nil && dependency.Object != user.Head().ID {
			objects = append(objects, o)
		}
	}
	objects = slices.Compact(objects)
	slices.SortFunc(objects, func(a, b catalog.Object) int { return strings.Compare(d.Subject(a), d.Subject(b)) })
	for _, o := range objects {
		if _, begun := d.made[o.Head().ID]; !begun {
			d.create(o)
		}
	}
}

// needs lists what an object's CREATE statement names. That leaves out what is added to it later.
func needs(o catalog.Object) (needed []catalog.Dependency) {
	switch o := o.(type) {
	case *catalog.Type:
		return []catalog.Dependency{{Object: o.Base}}
	case *catalog.Sequence:
		return nil
	case *catalog.Routine:
		for _, p := range o.Params {
			needed = append(needed, p.Column.Default.Dependencies()...)
		}
		return needed
	case *catalog.Table:
		for _, c := range o.Columns {
			needed = append(needed, c.Generated.Dependencies()...)
		}
		return append(needed, o.Query.Dependencies()...)
	}
	return o.Dependencies()
}

// standsAlone reports whether an expression of o names nothing but o and types, which are made first.
func (d *dumper) standsAlone(source *catalog.Source, o catalog.Object) bool {
	return !slices.ContainsFunc(source.Pins, func(pin catalog.Pin) bool {
		_, inType := o.(*catalog.Type)
		return pin.Object != o.Head().ID && (inType || pin.Namespace != catalog.Types)
	})
}

func (d *dumper) createType(t *catalog.Type) {
	text := d.CreateType(t)
	base, _ := d.Schema.Get(t.Base).(*catalog.Type)
	switch {
	case t.Default != nil && t.Default.Dialect == t.Dialect && d.standsAlone(t.Default, t):
		text += " DEFAULT " + d.Source(t.Default)
	case t.Default != nil:
		d.later(t.Default, "ALTER "+d.Subject(t)+" SET DEFAULT "+d.Source(t.Default))
	case base != nil && base.Default != nil:
		d.late = append(d.late, "ALTER "+d.Subject(t)+" DROP DEFAULT")
	}
	d.define(t.Dialect, text)
}

// constrainDomain adds a domain's own checks. A valid one cannot be added once a column is an array of the domain.
func (d *dumper) constrainDomain(t *catalog.Type) {
	for _, check := range byName(t.Checks) {
		check = d.asRestored(check)
		statement := "ALTER " + d.Subject(t) + " ADD " + d.Check(check)
		switch {
		case check.Inherited:
		case d.mayBreak(valuesOf(t), check) && !d.isInArray(t.ID):
			d.later(&check.Condition, statement+ifViolated)
		case !check.NotValid && (d.standsAlone(&check.Condition, t) || d.isInArray(t.ID)):
			d.createAll(check.Condition.Dependencies(), t)
			d.define(check.Condition.Dialect, statement)
		default:
			d.later(&check.Condition, statement)
		}
	}
}

// valuesOf returns a table as the checks of a domain see it.
func valuesOf(domain *catalog.Type) *catalog.Table {
	return ddl.ValueTable(&catalog.Table{Header: domain.Header, Columns: []catalog.Column{{ID: 1, Type: domain.Type}}}, 1)
}

func (d *dumper) isInArray(domain catalog.ID) bool {
	for o := range d.Schema.Dependents(domain) {
		switch o := o.(type) {
		case *catalog.Type:
			if o.Base == domain && d.isInArray(o.ID) {
				return true
			}
		case *catalog.Table:
			if slices.ContainsFunc(o.Columns, func(c catalog.Column) bool {
				return c.Type.Kind == value.Array && c.Type.User != nil && catalog.ID(c.Type.User.ID) == domain
			}) {
				return true
			}
		}
	}
	return false
}

func byName(checks []*catalog.Check) []*catalog.Check {
	return slices.SortedFunc(slices.Values(checks), func(a, b *catalog.Check) int { return strings.Compare(a.Name, b.Name) })
}
