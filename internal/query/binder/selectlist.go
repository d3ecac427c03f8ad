package binder

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// unnamed is the name of a result column that has no better one.
const unnamed = "?column?"

// selectList is a select or RETURNING list. What sorting or DISTINCT needs is computed
// early; the rest is computed last, only for the rows that are delivered.
type selectList struct {
	items []item
	shown int // the items after these serve only to sort
	early []plan.Output
}

type item struct {
	name string
	at   int

	// An item is syntax, or a column that * stood for.
	syntax  ast.Expr
	aliased bool
	column  *column
	home    *block

	expr   plan.Expr
	origin plan.Origin
	slot   plan.Slot // where its value is, once that is settled
}

// expand lists the items with their stars expanded, and binds nothing yet.
func (b *binder) expand(written []ast.SelectItem) selectList {
	written = b.expandFields(written)
	items := b.arenas.items.Take(len(written))[:0]
	for _, w := range written {
		at := w.Expr.Offset()
		if star, ok := w.Expr.(*ast.Star); ok {
			columns, home := b.star(star)
			items = slices.Grow(items, len(columns))
			for _, c := range columns {
				items = append(items, item{name: c.name, at: at, column: c, home: home})
			}
		} else if w.Alias.IsZero() {
			items = append(items, item{name: columnName(w.Expr, ""), at: at, syntax: w.Expr})
		} else {
			items = append(items, item{name: w.Alias.Name, at: at, syntax: w.Expr, aliased: true})
		}
		b.checkWidth(len(items), at)
	}
	return selectList{items: items, shown: len(items)}
}

func (b *binder) bindItems(list *selectList) {
	for i := range list.items {
		if it := &list.items[i]; it.expr == nil {
			b.bindItem(it)
		}
	}
}

func (b *binder) bindItem(it *item) {
	correlations := b.correlations
	if it.syntax == nil {
		it.expr = b.use(it.column, it.home, it.at)
	} else if it.expr = b.expr(it.syntax); !it.aliased {
		it.name = columnName(it.syntax, b.lastName)
	}
	it.origin = b.originOf(it)
	// A slot of an outer block must be copied: a join above may have to make this column NULL.
	it.slot = plan.NoSlot
	if ref, ok := it.expr.(*plan.Ref); ok && b.correlations == correlations {
		it.slot = ref.Slot
	}
}

// originOf returns the stored column that an item is no more than, if there is one.
func (b *binder) originOf(it *item) plan.Origin {
	c := it.column
	if ref, ok := it.syntax.(*ast.ColumnRef); ok {
		c, _ = b.lookUp(ref.Name)
	}
	for c != nil && c.source != nil {
		c = c.source
	}
	switch {
	case c == nil || c.id == catalog.AnyColumn:
		return plan.Origin{}
	case c.rel.object == nil || c.id == 0:
		return c.origin
	}
	origin, defined := plan.Origin{Relation: c.rel.object.Head().ID}, catalog.ColumnsOf(c.rel.object)
	for i := range c.position + 1 {
		if !defined[i].Hidden {
			origin.Number++
		}
	}
	return origin
}

// computeEarly returns a reference to the value of an item, for a key.
func (b *binder) computeEarly(list *selectList, i int) plan.Expr {
	it := &list.items[i]
	if it.slot == plan.NoSlot {
		it.expr = b.settle(it.expr)
		computed := b.computed(it.name, it.expr)
		it.slot, list.early = computed.Slot, append(list.early, computed)
	}
	return b.requireOrder(b.ref(it.slot), it.at)
}

// deliver computes the items that have no slot yet.
func (b *binder) deliver(node plan.Node, list *selectList) result {
	items, count := list.items[:list.shown], 0
	b.annotateItems(items)
	for i := range items {
		if items[i].slot == plan.NoSlot {
			count++
		}
	}
	// Open columns point into late, so it must not move.
	columns, late := b.arenas.outputs.Take(len(items)), make([]plan.Output, 0, count)
	for i := range items {
		it := &items[i]
		columns[i] = output{name: it.name, slot: it.slot, origin: it.origin}
		if it.slot != plan.NoSlot {
			continue
		}
		late = append(late, b.computed(it.name, it.expr))
		last := &late[len(late)-1]
		if columns[i].slot = last.Slot; isUntyped(it.expr) {
			columns[i].open = &last.Expr
		}
	}
	return result{node: projected(node, late), columns: columns}
}

// columnName names the result column of an expression as PostgreSQL does. resolved
// is the name of the column or subquery in it that was bound last, if it has been bound.
func columnName(e ast.Expr, resolved string) string {
	name, _ := nameOf(e, resolved)
	return name
}

// nameOf is columnName, and also reports whether the name is firm: a cast or a CASE around
// the expression keeps a firm name, and replaces any other with its own.
func nameOf(e ast.Expr, resolved string) (name string, firm bool) {
	switch e := e.(type) {
	case *ast.ColumnRef:
		return cmp.Or(resolved, e.Name.Object().Name), true
	case *ast.Subquery:
		return cmp.Or(resolved, unnamed), true
	case *ast.FuncCall:
		return e.Name.Object().Name, true
	case *ast.Field:
		return e.Name.Name, true
	case *ast.Exists:
		return "exists", true
	case *ast.Array:
		return "array", true
	case *ast.Collate:
		return nameOf(e.X, resolved)
	case *ast.Subscript:
		return nameOf(e.X, "")
	case *ast.Cast:
		if name, firm := nameOf(e.X, resolved); firm {
			return name, true
		}
		return cmp.Or(shortTypeNames[e.Type.Name], e.Type.Name), false
	case *ast.Case:
		if name, firm := nameOf(e.Else, resolved); firm {
			return name, true
		}
		return "case", false
	}
	return unnamed, false
}

var shortTypeNames = map[string]string{
	"smallint": "int2", "int": "int4", "integer": "int4", "bigint": "int8", "decimal": "numeric", "dec": "numeric",
	"real": "float4", "float": "float8", "double precision": "float8", "boolean": "bool",
	`"char"`: "char", `"name"`: "name", "char": "bpchar", "character": "bpchar", "character varying": "varchar", "char varying": "varchar",
	"time without time zone": "time", "timestamp without time zone": "timestamp", "timestamp with time zone": "timestamptz",
}
