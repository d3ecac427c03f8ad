package binder

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// columnRef binds a name used as a value. A real column wins over a variable's
// qualifier, a pseudo-column and a sequence.
func (b *binder) columnRef(ref *ast.ColumnRef) plan.Expr {
	name, at := ref.Name, ref.Offset()
	c, home := b.lookUp(name)
	if b.env.Variable != nil && b.origin.isAdHoc() {
		if index, t, found := b.env.Variable(name); found && (c == nil || !b.env.ColumnsFirst) {
			if c != nil {
				err := sqlerr.New(sqlerr.AmbiguousColumn, "column reference %q is ambiguous", name)
				err.Detail = "it could be either a variable or a column"
				b.raise(at, sqlerr.Hinted(err, "rename the variable, or qualify the column with its table"))
			}
			b.lastName = name.Object().Name
			return b.variable(index, t)
		}
	}
	if c == nil {
		c, home = b.pseudoColumn(name)
	}
	if c != nil {
		return b.use(c, home, at)
	}
	if e := b.sequencePseudoColumn(name); e != nil {
		return e
	}
	if c, home = b.renamedOwnColumn(name); c == nil {
		b.unknownColumn(name)
	}
	return b.use(c, home, at)
}

// lookUp returns the column of that name in the nearest block that has one.
func (b *binder) lookUp(name ast.Name) (*column, *block) {
	if len(name) > 1 {
		rel, home := b.relationNamed(name.Qualifier())
		if rel == nil {
			return nil, nil
		}
		return b.columnOf(rel, name.Object(), nil), home
	}
	for k := b.block; k != nil; k = k.parent {
		if c := b.columnAmong(k.visible, name[0]); c != nil {
			return c, k
		}
	}
	if rel, home := b.relationNamed(name); rel != nil && rel.scalar {
		return &rel.columns[0], home
	}
	return nil, nil
}

func (b *binder) columnAmong(entries []entry, name ast.Ident) (match *column) {
	for _, e := range entries {
		if !e.qualifiedOnly {
			match = b.columnOf(e.relation, name, match)
		}
	}
	return match
}

// columnOf returns rel's column of that name, or else the earlier match. There must not be two.
func (b *binder) columnOf(rel *relation, name ast.Ident, match *column) *column {
	for i := range rel.columns {
		c := &rel.columns[i]
		if c.key != name.Key || name.Exact && c.name != name.Name {
			continue
		}
		if match != nil && match.rel == rel && rel.object != nil && (c.name == name.Name) != (match.name == name.Name) {
			// Another dialect has made columns that differ only in case. The one that is spelled just so wins.
			if c.name == name.Name {
				match = c
			}
			continue
		}
		if match != nil {
			err := sqlerr.New(sqlerr.AmbiguousColumn, "column reference %q is ambiguous", name.Name)
			if first := match.rel.name; match.rel != rel && !first.IsZero() && !rel.name.IsZero() {
				err.Hint = fmt.Sprintf("write %s.%s or %s.%[2]s", ast.QuoteIdent(first.Name), ast.QuoteIdent(c.name), ast.QuoteIdent(rel.name.Name))
			}
			b.raise(name.Offset(), err)
		}
		match = c
	}
	return match
}

// relationNamed returns the relation in sight that a qualifier names, and its block.
func (b *binder) relationNamed(name ast.Name) (*relation, *block) {
	last := name.Object()
	for k := b.block; k != nil; k = k.parent {
		var match *relation
		for _, e := range k.visible {
			if e.name.Key != last.Key || last.Exact && e.name.Name != last.Name || len(name) > 1 && !b.isInSchema(e.relation, name) {
				continue
			}
			if match != nil {
				b.fail(name.Offset(), sqlerr.AmbiguousAlias, "table reference %q is ambiguous", name)
			}
			match = e.relation
		}
		if match != nil {
			return match, k
		}
	}
	return nil, nil
}

// isInSchema reports whether a name with a schema stands for rel.
func (b *binder) isInSchema(rel *relation, name ast.Name) bool {
	if rel.aliased {
		return false
	}
	object := b.find(catalog.Relations, name).object
	if object == nil || rel.object == nil {
		return object == rel.object && b.systemTable(name) != nil
	}
	return object.Head().ID == rel.object.Head().ID
}

// renamedOwnColumn resolves table.column in the stored text of a table that has since changed its name.
func (b *binder) renamedOwnColumn(name ast.Name) (*column, *block) {
	k := b.block
	for k.parent != nil {
		k = k.parent
	}
	if !b.origin.stored || len(k.visible) == 0 || !k.visible[0].own {
		return nil, nil
	}
	return b.columnOf(k.visible[0].relation, name.Object(), nil), k
}

// use returns the value of a column of the block home, as the present clause sees it.
func (b *binder) use(c *column, home *block, at int) plan.Expr {
	e := b.read(c, at)
	b.clock++
	c.readAt, c.rel.readAt, home.readAt = b.clock, b.clock, b.clock
	if home != b.block {
		b.correlations++
	}
	b.lastName = c.name
	if home.clause.has(aggregates) {
		return b.afterGrouping(home, c, e, at)
	}
	return e
}

// read returns the value of a column, for those who may read it.
func (b *binder) read(c *column, at int) plan.Expr {
	b.requireOn(c.rel, catalog.Select, c.id, at)
	if c.used != nil {
		*c.used = true
	}
	slot := c.slot
	switch {
	case c.source != nil:
		return b.read(c.source, at)
	case c.compute != nil:
		return c.compute()
	case slot == plan.NoSlot:
		slot = b.storedSlot(c.rel, c.position)
	}
	if c.rel.nullExtended {
		if b.nullExtended == nil {
			b.nullExtended = map[plan.Slot]bool{}
		}
		b.nullExtended[slot] = true
	}
	return b.ref(slot)
}

// star returns the columns that * or table.* stands for, and their block.
func (b *binder) star(s *ast.Star) ([]*column, *block) {
	if s.Table == nil {
		if len(b.block.visible) == 0 {
			b.fail(s.Offset(), sqlerr.SyntaxError, "SELECT * with no tables specified is not valid")
		}
		return columnsIn(b.block.visible), b.block
	}
	rel, home := b.relationNamed(s.Table)
	if rel == nil {
		b.unknownRelation(s.Table)
	}
	return columnsIn([]entry{{relation: rel}}), home
}

func (b *binder) unknownColumn(name ast.Name) {
	wanted, at := name.Object(), name.Offset()
	b.refuseSystemColumn(wanted)
	var inSight []entry
	if len(name) > 1 {
		rel, _ := b.relationNamed(name.Qualifier())
		if rel == nil {
			b.unknownRelation(name.Qualifier())
		}
		err := noSuchColumn(wanted, []entry{{relation: rel}})
		b.reword(err, "column %s.%s does not exist", name.Qualifier().Object().Name, wanted.Name)
		b.raise(at, err)
	}
	if b.block.clause == defaultClause {
		b.raise(at, sqlerr.Hinted(sqlerr.New(sqlerr.FeatureNotSupported, "cannot use column reference %q in a DEFAULT expression", wanted.Name),
			"a string is written in single quotes"))
	}
	if rel, _ := b.relationNamed(name); rel != nil {
		b.raise(at, sqlerr.Hinted(sqlerr.Unsupported("using the whole row of %q as a value", wanted.Name), "name its columns, or use to_json(%s)", wanted.Name))
	}
	for k := b.block; k != nil; k = k.parent {
		inSight = append(inSight, k.visible...)
	}
	err := noSuchColumn(wanted, inSight)
	b.reword(err, "column %q does not exist", wanted.Name)
	for k := b.block; k != nil; k = k.parent {
		for _, e := range k.from {
			if !e.name.IsZero() && slices.ContainsFunc(e.columns, func(c column) bool { return wanted.Means(c.name) }) {
				b.raise(at, sqlerr.Hinted(err, "table %q has such a column, but it cannot be referenced from this part of the query", e.name.Name))
			}
		}
	}
	b.raise(at, err)
}

// reword gives an error PostgreSQL's message, if the dialect asks for that.
func (b *binder) reword(err *sqlerr.Error, format string, args ...any) {
	if b.follows(dialect.PostgresWording) {
		err.Message = fmt.Sprintf(format, args...)
	}
}

func noSuchColumn(name ast.Ident, among []entry) *sqlerr.Error {
	err := sqlerr.New(sqlerr.UndefinedColumn, "column %q does not exist", name.Name)
	err.ColumnName = name.Name
	if len(among) == 1 && !among[0].name.IsZero() {
		err.Table = among[0].name.Name
		err.Message += fmt.Sprintf(" in table %q", err.Table)
	}
	var readable []string
	for _, c := range columnsIn(among) {
		if c.rel.requiredRights != nil && !c.rel.requiredRights.Allows(c.rel.object, catalog.Select, c.id) {
			continue
		}
		if c.key == name.Key && name.Exact {
			return sqlerr.Hinted(err, "names match exactly in this dialect; write %s", ast.QuoteIdent(c.name))
		}
		readable = append(readable, c.name)
	}
	return sqlerr.Suggest(err, name.Name, slices.Values(readable))
}

func (b *binder) unknownRelation(name ast.Name) {
	wanted := name.Object()
	invalid := sqlerr.New(sqlerr.UndefinedTable, "invalid reference to FROM-clause entry for table %q", name)
	var names []string
	for k := b.block; k != nil; k = k.parent {
		for _, e := range k.from {
			switch {
			case wanted.Means(e.name.Name) && len(name) == 1:
				b.raise(name.Offset(), sqlerr.Hinted(invalid, "it cannot be referenced from this part of the query; a subquery in FROM needs LATERAL"))
			case e.aliased && e.object != nil && wanted.Means(e.object.Head().Name):
				b.raise(name.Offset(), sqlerr.Hinted(invalid, "use its alias %q", e.name.Name))
			}
			names = append(names, e.name.Name)
		}
	}
	err := sqlerr.New(sqlerr.UndefinedTable, "missing FROM-clause entry for table %q", name)
	b.raise(name.Offset(), sqlerr.Suggest(err, wanted.Name, slices.Values(names)))
}
