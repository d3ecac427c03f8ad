package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// block is one level of a statement: a SELECT, a write or a stand-alone expression.
type block struct {
	parent        *block
	from          []entry // what its FROM clause has brought in so far
	visible       []entry // the part of that which the present clause may name
	clause        clause
	readAt        int // the clock when one of its columns was last named
	tables, joins int // entered so far in FROM

	grouping
	windows      []*plan.Window
	namedWindows []ast.NamedWindow
	setCalls     []setCall
	keySetCalls  []setCall // those in GROUP BY
	rowNumber    *column
	hierarchy    *hierarchy
	locking      *locking
	// ordering says that ORDER BY or DISTINCT ON is being bound. There even a volatile call stands
	// for an identical call in the select list.
	ordering  bool
	readsWork bool // FROM names the recursive query that it is part of
}

// clause is the part of a block that is being bound.
type clause struct {
	name   string // for errors
	allows clauseFlags
}

// clauseFlags say which constructs a clause allows.
type clauseFlags uint8

const (
	aggregates clauseFlags = 1 << iota // which also means that it is evaluated after grouping
	windowFunctions
	setFunctions
	rowNumbers
	noSubqueries
)

func (c clause) has(a clauseFlags) bool { return c.allows&a != 0 }

// entry is a relation in a FROM clause.
type entry struct {
	*relation
	qualifiedOnly bool // a join has taken over its columns, so only relation.column reaches them
}

// relation is a table, view, subquery or join under the name that a block knows it by.
type relation struct {
	name         ast.Ident // zero if it has none
	columns      []column
	readAt       int
	scalar       bool // a function of one column, for which its name also stands
	nullExtended bool // an outer join may make all its columns NULL
	// side is the input of the nearest such outer join that holds the relation. marker is a slot,
	// made on demand, that is not NULL in the real rows of that input, and groupMarker in the groups that have one.
	side                *plan.Node
	marker, groupMarker plan.Slot
	parts               []entry // the relations beneath that its columns read

	object         catalog.Object  // the table or view
	requiredRights *catalog.Rights // checked at each use of object; nil if they allow everything
	systemOID      oid.OID         // of a table of PostgreSQL's catalog
	aliased        bool
	own            bool // the text being bound belongs to this table

	table *catalog.Table
	slots []plan.Slot // by position in table; given out when first read
	scan  *plan.Scan  // nil for a row that a write supplies
}

// column is a column of a relation. Its value is that of source, or of compute,
// or is in the relation's stored row, or else in slot.
type column struct {
	name, key string // both empty if it has been dropped or added since stored text was defined
	rel       *relation
	source    *column
	compute   func() plan.Expr
	slot      plan.Slot
	id        catalog.ColumnID
	position  int   // in the relation's table or view
	used      *bool // set when text being defined reads it
	readAt    int
	origin    plan.Origin // of a subquery's column
}

// enter starts a block inside the present one. The caller ends it with leave.
func (b *binder) enter() *block {
	k := b.arenas.blocks.New()
	k.parent, k.from, b.block = b.block, b.arenas.entries.Take(2)[:0], k
	return k
}

func (b *binder) leave() { b.block = b.block.parent }

// show adds a relation to the block and puts all that it has in sight.
func (k *block) show(rel *relation) {
	k.from = append(k.from, entry{relation: rel})
	k.visible = k.from
}

// add appends a relation to the FROM clause being bound.
func (b *binder) add(rel *relation) {
	k := b.block
	b.checkNameIsFree(k.from, rel)
	k.from = append(k.from, entry{relation: rel})
}

func (b *binder) checkNameIsFree(taken []entry, rel *relation) {
	if rel.name.IsZero() {
		return
	}
	for _, other := range taken {
		if !rel.name.Means(other.name.Name) {
			continue
		}
		// Tables of one name in different schemas can be told apart by their schemas.
		if rel.aliased || other.aliased || rel.object == nil || other.object == nil || rel.object == other.object {
			b.fail(rel.name.Offset(), sqlerr.DuplicateAlias, "table name %q specified more than once", rel.name.Name)
		}
	}
}

// storedRelation returns the relation of a table or view, with no slots yet.
func (b *binder) storedRelation(f resolvedName, name ast.Ident) *relation {
	rel := b.arenas.relations.New()
	rel.name, rel.object = name, f.object
	rel.table, _ = f.object.(*catalog.Table)
	if !b.origin.rights.Owns(f.object) {
		rel.requiredRights = &b.origin.rights
	}
	defined := catalog.ColumnsOf(f.object)
	b.steps += len(defined)
	b.chargeRebinding(name.Offset(), len(defined)/4)
	if f.pinned == nil {
		rel.columns = b.arenas.columns.Take(len(defined))[:0]
		for i := range defined {
			if c := &defined[i]; !c.Hidden {
				rel.columns = append(rel.columns, column{name: c.Name, key: ast.Fold(c.Name), rel: rel, id: c.ID, position: i})
			}
		}
		return rel
	}
	rel.columns = b.arenas.columns.Take(len(f.pinned))
	for i := range f.pinned {
		pinned, position := &f.pinned[i], i
		if i >= len(defined) || defined[i].ID != pinned.ID {
			position = slices.IndexFunc(defined, func(c catalog.Column) bool { return c.ID == pinned.ID })
		}
		if position < 0 {
			continue
		}
		rel.columns[i] = column{name: pinned.Name, key: ast.Fold(pinned.Name), rel: rel, id: pinned.ID, position: position}
		if b.origin.addsPins() {
			rel.columns[i].used = &pinned.Used
		}
	}
	// Columns that were added since have no name here. Only the whole row reaches them.
	for i := range defined {
		c := &defined[i]
		if isPinned := i < len(f.pinned) && f.pinned[i].ID == c.ID; !isPinned && !c.Hidden &&
			!slices.ContainsFunc(f.pinned, func(p catalog.PinnedColumn) bool { return p.ID == c.ID }) {
			rel.columns = append(rel.columns, column{rel: rel, id: c.ID, position: i})
		}
	}
	return rel
}

// derivedRelation returns a relation whose columns are already in slots.
func derivedRelation(name ast.Ident, outputs []output) *relation {
	rel := &relation{name: name, columns: make([]column, len(outputs))}
	for i, o := range outputs {
		rel.columns[i] = column{name: o.name, key: ast.Fold(o.name), rel: rel, slot: o.slot, origin: o.origin}
	}
	return rel
}

// rename applies an alias to a relation, and returns it.
func (b *binder) rename(rel *relation, alias ast.Alias) *relation {
	if !alias.Name.IsZero() {
		rel.name, rel.aliased = alias.Name, true
		if rel.scan != nil {
			rel.scan.Alias = alias.Name.Name
		}
	}
	if len(alias.Columns) > len(rel.columns) {
		b.fail(alias.Columns[len(rel.columns)].Offset(), sqlerr.InvalidColumnReference,
			"table %q has %d columns available but %d columns specified", rel.name.Name, len(rel.columns), len(alias.Columns))
	}
	for i, name := range alias.Columns {
		if c := &rel.columns[i]; c.key != "" {
			c.name, c.key = name.Name, name.Key
		}
	}
	return rel
}

// scan makes rel read its table.
func (b *binder) scan(rel *relation) *plan.Scan {
	rel.slots = make([]plan.Slot, len(rel.table.Columns))
	rel.scan = &plan.Scan{Table: rel.table, Columns: rel.slots}
	b.noteTable(rel.table)
	return rel.scan
}

func (b *binder) noteTable(t *catalog.Table) {
	if !slices.Contains(b.statement.Tables, t) {
		b.statement.Tables = append(b.statement.Tables, t)
	}
}

func (b *binder) storedSlot(rel *relation, position int) plan.Slot {
	if rel.slots[position] == plan.NoSlot {
		c := &rel.table.Columns[position]
		rel.slots[position] = b.newSlot(c.Name, c.Type, !c.NotNull || rel.scan == nil && rel.nullExtended)
	}
	return rel.slots[position]
}

func (b *binder) rowID(rel *relation) plan.Slot {
	if rel.scan.RowID == plan.NoSlot {
		rel.scan.RowID = b.newSlot("rowid", bigintType, false)
	}
	return rel.scan.RowID
}

// nullExtend records that an outer join may make the columns of these relations NULL, which come from one side of it.
func nullExtend(entries []entry, side *plan.Node) {
	for _, e := range entries {
		if !e.nullExtended {
			e.nullExtended, e.side = true, side
			nullExtend(e.parts, side)
		}
	}
}

// readSince counts the relations that have been named since the clock stood at start.
func readSince(entries []entry, start int) (count int) {
	for _, e := range entries {
		if e.readAt > start {
			count++
		}
	}
	return count
}

// columnsIn lists the columns that * stands for.
func columnsIn(entries []entry) []*column {
	count := 0
	for _, e := range entries {
		if !e.qualifiedOnly {
			count += len(e.columns)
		}
	}
	all := make([]*column, 0, count)
	for _, e := range entries {
		for i := range e.columns {
			if !e.qualifiedOnly && e.columns[i].key != "" {
				all = append(all, &e.columns[i])
			}
		}
	}
	return all
}
