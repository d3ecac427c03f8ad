package dump

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/value"
)

var (
	persistences = map[catalog.Persistence]string{catalog.Transient: "TRANSIENT ", catalog.GlobalTemporary: "GLOBAL TEMPORARY "}
	modes        = map[catalog.Concurrency]string{catalog.Optimistic: "OPTIMISTIC", catalog.Pessimistic: "PESSIMISTIC"}
	serialTypes  = map[value.Kind]string{value.SmallInt: "smallserial", value.Int: "serial", value.BigInt: "bigserial"}
)

func (d *dumper) createTable(t *catalog.Table) {
	var elements []string
	for _, c := range ddltext.Columns(d.asLoaded(t)) {
		text := d.column(t, c)
		if in := d.dialectOf(c); in != t.Dialect {
			text = "IN DIALECT " + in.String() + " " + text
		}
		elements = append(elements, "\n    "+text)
	}
	for _, check := range byName(t.Checks) {
		if check = d.asRestored(check); d.mayBreak(t, check) {
			d.later(&check.Condition, "ALTER "+d.Subject(t)+" ADD "+d.Check(check)+ifViolated)
		} else if check.NotValid || check.Subqueries || check.Condition.Dialect != t.Dialect || !d.standsAlone(&check.Condition, t) {
			d.later(&check.Condition, "ALTER "+d.Subject(t)+" ADD "+d.Check(check))
		} else {
			elements = append(elements, "\n    "+d.Check(check))
		}
	}
	text := "CREATE " + persistences[t.Persistence] + d.Subject(t) + " (" + strings.Join(elements, ",") + "\n)"
	if t.InMemory {
		text += " STORE MEMORY"
	}
	if t.DeleteOnCommit {
		text += " ON COMMIT DELETE ROWS"
	}
	d.define(t.Dialect, text)
	for _, c := range ddltext.Columns(t) {
		if c.Dialect != d.dialectOf(c) {
			d.define(c.Dialect, "ALTER ", d.Subject(t), " ALTER COLUMN ", ast.QuoteIdent(c.Name), " TYPE ", d.Type(c.Type))
		}
	}
	if mode := modes[t.Concurrency]; mode != "" {
		d.write("ALTER ", d.Subject(t), " SET ", mode)
	}
	d.adjustIdentities(t)
}

// dialectOf returns the dialect in which to define a column: that of its sequence or expression, if it has one.
func (d *dumper) dialectOf(c *catalog.Column) dialect.Dialect {
	switch {
	case c.Identity != catalog.NoID:
		return d.Schema.Get(c.Identity).Head().Dialect
	case c.Generated != nil:
		return c.Generated.Dialect
	}
	return c.Dialect
}

func isSerial(c *catalog.Column) bool { return c.Serial && serialTypes[c.Type.Kind] != "" }

func (d *dumper) column(t *catalog.Table, c *catalog.Column) string {
	name := ast.QuoteIdent(c.Name)
	if isSerial(c) {
		return name + " " + serialTypes[c.Type.Kind]
	}
	text := name + " " + d.Type(c.Type)
	if c.NotNull {
		text += " NOT NULL"
	}
	switch {
	case c.Identity != catalog.NoID:
		text += " " + d.Generation(c) + " (SEQUENCE NAME " + d.Name(d.Schema.Get(c.Identity)) + ")"
	case c.Generated != nil:
		text += " " + d.Generation(c)
	case c.Default != nil && c.Default.Dialect == c.Dialect && d.standsAlone(c.Default, t):
		text += " DEFAULT " + d.Source(c.Default)
	case c.Default != nil:
		d.later(c.Default, "ALTER "+d.Subject(t)+" ALTER COLUMN "+name+" SET DEFAULT "+d.Source(c.Default))
	}
	return text
}

// adjustIdentities gives the sequences that came with a table their names and options.
func (d *dumper) adjustIdentities(t *catalog.Table) {
	columns := slices.DeleteFunc(ddltext.Columns(t), func(c *catalog.Column) bool { return c.Identity == catalog.NoID })
	given := []string{t.Name}
	var renames []rename
	for _, c := range columns {
		taken := func(name string) bool {
			id := ast.IdentIn(d.dialectOf(c), 0, name)
			holder := d.Schema.Named(t.Parent, catalog.Relations, id)
			return holder != nil && d.made[holder.Head().ID] || slices.ContainsFunc(given, id.Means)
		}
		wanted := d.Schema.NameOf(c.Identity)
		name := wanted
		if isSerial(c) {
			name = ddl.SerialSequenceName(t.Name, c.Name, taken)
		}
		if given = append(given, name); name != wanted {
			renames = append(renames, rename{name, wanted})
		}
	}
	d.renameAll(renames, d.relationRenamer(t.Parent))
	for _, c := range columns {
		q := d.Schema.Get(c.Identity).(*catalog.Sequence)
		d.made[q.ID] = true
		if options := ddltext.SequenceOptions(q, c.Type.Kind); options != "" {
			d.write("ALTER ", d.Subject(q), options, " RESTART")
		}
		if !c.NotNull {
			d.write("ALTER ", d.Subject(t), " ALTER COLUMN ", ast.QuoteIdent(c.Name), " DROP NOT NULL")
		}
	}
}

func (d *dumper) isIdentity(q *catalog.Sequence) bool {
	t := d.Schema.Table(q.OwnedBy.Object)
	return t != nil && t.Column(q.OwnedBy.Column).Identity == q.ID
}

// declaredIndexes leaves out those that the engine makes by itself.
func declaredIndexes(t *catalog.Table) []*catalog.Index {
	return slices.DeleteFunc(slices.Clone(t.Indexes), func(index *catalog.Index) bool {
		return index.Origin == catalog.ForeignKeySupport || ddltext.IsInternal(t, index)
	})
}

func (d *dumper) writeIndexes(t *catalog.Table) {
	for _, index := range declaredIndexes(t) {
		if reason := d.impossible[index]; reason != "" {
			d.leaveOut(t, index, reason)
		} else if ddltext.IsKey(index) {
			d.define(index.Dialect, "ALTER ", d.Subject(t), " ADD ", d.Index(t, index))
		} else {
			d.define(index.Dialect, d.Index(t, index))
		}
	}
	for _, action := range ddltext.Tuning(t) {
		d.write("ALTER TABLE ", d.Name(t), " ", action)
	}
}
