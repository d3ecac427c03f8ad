package binder

import (
	"reflect"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// grouping is the state of a block's GROUP BY and aggregates.
type grouping struct {
	keys         []plan.Output
	declaredKeys int     // the later keys are columns that depend on these
	computedKeys bool    // some key is more than a column
	sets         [][]int // each in ascending order
	setIndex     plan.Slot
	calls        []plan.AggregateCall
	// ungrouped is the first column read after grouping that no key accounts for.
	// It is an error only if the block turns out to group.
	ungrouped *columnUse
}

type columnUse struct {
	column *column
	at     int
}

func (b *binder) groupBy(s *ast.Select, list *selectList) {
	if s.GroupBy == nil {
		return
	}
	k := b.block
	k.clause = clause{name: "GROUP BY", allows: setFunctions | rowNumbers}
	sets := [][]int{nil}
	for _, element := range s.GroupBy {
		sets = b.combineSets(sets, b.groupingSets(element, list), element.Offset())
	}
	var kept [][]int
	for _, set := range sets {
		b.step()
		slices.Sort(set)
		set = slices.Compact(set)
		if !s.GroupDistinct || !slices.ContainsFunc(kept, func(other []int) bool { return slices.Equal(set, other) }) {
			kept = append(kept, set)
		}
	}
	if k.declaredKeys = len(k.keys); len(kept) == 1 {
		return
	}
	k.sets, k.setIndex = kept, b.newSlot("grouping set", bigintType, false)
	for i, key := range k.keys {
		if !k.inEverySet(i) {
			b.statement.Slots[key.Slot].Nullable = true
		}
	}
}

func (g *grouping) inEverySet(key int) bool {
	return !slices.ContainsFunc(g.sets, func(set []int) bool {
		_, found := slices.BinarySearch(set, key)
		return !found
	})
}

// combineSets returns the union of each of the first sets with each of the second.
func (b *binder) combineSets(first, second [][]int, at int) (all [][]int) {
	b.checkSetCount(len(first)*len(second), at)
	for _, x := range first {
		for _, y := range second {
			set := slices.Concat(x, y)
			slices.Sort(set)
			all = append(all, slices.Compact(set))
		}
	}
	return all
}

func (b *binder) checkSetCount(count, at int) {
	if count > maxGroupingSets {
		b.fail(at, sqlerr.StatementTooComplex, "too many grouping sets (at most %d)", maxGroupingSets)
	}
}

// groupingSets returns the sets that an element of GROUP BY stands for, as indexes of keys.
func (b *binder) groupingSets(element ast.GroupItem, list *selectList) [][]int {
	sets, at := [][]int{nil}, element.Offset()
	switch element.Kind {
	case ast.GroupExprs:
		for _, e := range element.Exprs {
			sets[0] = append(sets[0], b.groupKey(e, list))
		}
	case ast.Rollup:
		b.checkSetCount(len(element.Items)+1, at)
		for _, part := range element.Items {
			sets = append(sets, slices.Concat(sets[len(sets)-1], b.groupingSets(part, list)[0]))
		}
		slices.Reverse(sets)
	case ast.Cube:
		for _, part := range element.Items {
			sets = b.combineSets(sets, append(b.groupingSets(part, list), nil), at)
		}
	case ast.GroupingSets:
		sets = nil
		for _, part := range element.Items {
			sets = append(sets, b.groupingSets(part, list)...)
			b.checkSetCount(len(sets), at)
		}
	}
	return sets
}

// groupKey returns the index of the key for a term of GROUP BY. A name means a
// column of the input before it means a column of the result.
func (b *binder) groupKey(e ast.Expr, list *selectList) int {
	position := b.itemAt(list, e, "GROUP BY")
	if ref, ok := e.(*ast.ColumnRef); ok && len(ref.Name) == 1 && b.columnAmong(b.block.visible, ref.Name[0]) == nil {
		position = b.itemNamed(list, e, "GROUP BY", func(x, y *item) bool {
			return x.syntax != nil && y.syntax != nil && sameSyntax(reflect.ValueOf(x.syntax), reflect.ValueOf(y.syntax))
		})
	}
	if position < 0 {
		bound := b.typed(e)
		return b.addKey(columnName(e, b.lastName), bound, e.Offset())
	}
	it := &list.items[position]
	if it.expr == nil {
		b.bindItem(it)
	}
	index := b.addKey(it.name, b.settle(it.expr), it.at)
	it.slot = b.block.keys[index].Slot
	it.expr = b.ref(it.slot)
	return index
}

func (b *binder) addKey(name string, e plan.Expr, at int) int {
	k := b.block
	if i := b.keyIndex(k, e); i >= 0 {
		return i
	}
	b.checkWidth(len(k.keys)+1, at)
	if _, isColumn := e.(*plan.Ref); !isColumn {
		k.computedKeys = true
	}
	k.keys = append(k.keys, b.computed(name, b.requireOrder(e, at)))
	return len(k.keys) - 1
}

// keyIndex returns the index of the key of block k that e is, or -1.
func (b *binder) keyIndex(k *block, e plan.Expr) int {
	m := b.matcherIn(k)
	e = m.Unkeyed(e)
	ref, isColumn := e.(*plan.Ref)
	for i, key := range k.keys {
		if other, ok := key.Expr.(*plan.Ref); ok || isColumn {
			if ok && isColumn && other.Slot == ref.Slot {
				return i
			}
		} else if m.Same(key.Expr, e) {
			return i
		}
	}
	return -1
}

// afterGrouping returns what stands for the column c, whose value in the input is e, once block k has grouped.
func (b *binder) afterGrouping(k *block, c *column, e plan.Expr, at int) plan.Expr {
	if k.keys != nil {
		if i := b.keyIndex(k, e); i >= 0 {
			return b.ref(k.keys[i].Slot)
		}
		if _, isColumn := e.(*plan.Ref); !isColumn {
			// The shared column of a join is computed from those of its sides, which may be keys.
			return plan.Rewrite(e, func(part plan.Expr) plan.Expr {
				if _, isColumn := part.(*plan.Ref); isColumn {
					return b.afterGrouping(k, &column{name: c.name, rel: &relation{}}, part, at)
				}
				return part
			})
		}
		if b.groupsByPrimaryKeyOf(k, c) {
			for i := range k.sets {
				k.sets[i] = append(k.sets[i], len(k.keys))
			}
			k.keys = append(k.keys, b.computed(c.name, e))
			return b.ref(k.keys[len(k.keys)-1].Slot)
		}
	}
	if k.ungrouped == nil {
		k.ungrouped = &columnUse{c, at}
	}
	return e
}

// groupsByPrimaryKeyOf reports whether every group holds one row of c's table, and so one value of c.
func (b *binder) groupsByPrimaryKeyOf(k *block, c *column) bool {
	for c.source != nil {
		c = c.source
	}
	t := c.rel.table
	if t == nil || t.PrimaryKey() == nil || t.PrimaryKey().Timing != catalog.NotDeferrable {
		return false
	}
	for _, part := range t.PrimaryKey().Keys {
		i := b.keyIndex(k, &plan.Ref{Slot: c.rel.slots[t.Position(part.Column)]})
		if i < 0 || !k.inEverySet(i) {
			return false
		}
	}
	return true
}

// aggregate returns the node that groups the present block.
func (b *binder) aggregate(input plan.Node, at int) plan.Node {
	k := b.block
	if use := k.ungrouped; use != nil {
		c := use.column
		for c.rel.name.IsZero() && c.source != nil {
			c = c.source
		}
		name := c.name
		if !c.rel.name.IsZero() {
			name = c.rel.name.Name + "." + name
		}
		b.fail(use.at, sqlerr.GroupingError, "column %q must appear in the GROUP BY clause or be used in an aggregate function", name)
	}
	if k.readsWork && k.calls != nil {
		b.fail(at, sqlerr.InvalidRecursion, "aggregate functions are not allowed in a recursive query's recursive term")
	}
	return &plan.Aggregate{Input: input, Keys: k.keys, Calls: k.calls, Sets: k.sets, SetIndex: k.setIndex}
}

// groupingCall binds GROUPING(a, b, ...), which has a bit set for each argument that the row's set leaves out.
func (b *binder) groupingCall(call *ast.FuncCall) plan.Expr {
	at := call.Offset()
	if len(call.Args) > 31 {
		b.fail(at, sqlerr.TooManyArguments, "GROUPING must have fewer than 32 arguments")
	}
	var args []plan.Expr
	k := b.bindAggregated(at, "grouping operations", func() { args = b.exprs(call.Args) })
	masks := make([]int, max(len(k.sets), 1))
	for i, arg := range args {
		key := b.keyIndex(k, arg)
		if key < 0 || key >= k.declaredKeys {
			b.fail(call.Args[i].Offset(), sqlerr.GroupingError, "arguments to GROUPING must be grouping expressions of the associated query level")
		}
		for s, set := range k.sets {
			if masks[s] <<= 1; !slices.Contains(set, key) {
				masks[s]++
			}
		}
	}
	if k.sets == nil {
		return integer(0)
	}
	choice := &plan.Case{Else: integer(masks[0]), T: integerType}
	for s := 1; s < len(masks); s++ {
		isSet := &plan.Compare{Op: plan.Equal, Left: b.ref(k.setIndex), Right: integer(s)}
		choice.Whens = append(choice.Whens, plan.When{Condition: isSet, Result: integer(masks[s])})
	}
	return choice
}
