package binder

import (
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// pivotSource binds the input of PIVOT or UNPIVOT in a block of its own, which the caller leaves.
func (b *binder) pivotSource(source ast.TableExpr, lateral bool) (plan.Node, *block) {
	if lateral {
		b.block.visible = b.block.from
	}
	k := b.enter()
	node := b.tableExpr(source, false)
	k.visible = k.from
	return node, k
}

// pivot groups by every column that the PIVOT clause does not name, with an aggregate for each listed value.
func (b *binder) pivot(p *ast.Pivot, lateral bool) plan.Node {
	input, k := b.pivotSource(p.Source, lateral)
	call, name := p.Aggregate, p.Aggregate.Name.Object().Key
	if class, _ := b.classify(call); call.Over != nil || class != function.AggregateClass {
		b.fail(call.Offset(), sqlerr.WrongObjectType, "PIVOT needs an aggregate function, which %s is not", call.Name)
	}
	b.checkWidth(len(p.Values), p.Offset())
	k.clause = aggregateArguments
	node, start := &plan.Aggregate{Input: input}, b.clock
	var columns, cells []output
	var names []ast.Ident
	for _, v := range p.Values {
		var bound plan.AggregateCall
		b.rebind(b.nameScope, func() { bound = b.aggregateOf(name, call) })
		terms := []plan.Expr{b.compare(plan.Equal, b.expr(p.Column), b.literal(v.Value), v.Value.Offset())}
		if bound.Filter != nil {
			terms = append(terms, bound.Filter)
		}
		bound.Slot, bound.Filter = b.newSlot(v.Name.Name, bound.Fn.Result, name != "count"), plan.Conjoin(terms)
		node.Calls, names = append(node.Calls, bound), append(names, v.Name)
		cells = append(cells, output{name: v.Name.Name, slot: bound.Slot})
	}
	b.checkNoRepeats(names)
	for _, c := range columnsIn(k.from) {
		if c.readAt <= start {
			key := b.computed(c.name, b.requireOrder(b.use(c, k, p.Offset()), p.Offset()))
			node.Keys, columns = append(node.Keys, key), append(columns, output{name: c.name, slot: key.Slot})
		}
	}
	b.leave()
	b.add(b.rename(derivedRelation(ast.Ident{}, append(columns, cells...)), p.Alias))
	return node
}

// unpivot turns the listed columns of each row into rows, leaving out NULLs.
func (b *binder) unpivot(u *ast.Unpivot, lateral bool) plan.Node {
	input, k := b.pivotSource(u.Source, lateral)
	b.checkNoRepeats(u.Columns)
	k.clause = clause{name: "UNPIVOT"}
	start, cells := b.clock, make([]plan.Expr, len(u.Columns))
	rows := &plan.Values{Rows: grid(len(cells), 2)}
	for i, name := range u.Columns {
		c := b.columnAmong(k.from, name)
		if c == nil {
			b.raise(name.Offset(), noSuchColumn(name, k.from))
		}
		cells[i], rows.Rows[i][1] = b.use(c, k, name.Offset()), text(c.name)
	}
	t := b.unify(cells, "UNPIVOT", u.Offset())
	for i, cell := range cells {
		rows.Rows[i][0] = cell
	}
	added := []output{
		{name: u.Value.Name, slot: b.newSlot(u.Value.Name, t, true)},
		{name: u.Label.Name, slot: b.newSlot(u.Label.Name, textType, false)},
	}
	rows.Columns = slotsOf(added)
	b.leave()

	rel := &relation{parts: k.from}
	for _, c := range columnsIn(k.from) {
		if c.readAt <= start {
			rel.adopt(c)
		}
	}
	for _, o := range added {
		rel.columns = append(rel.columns, column{name: o.name, key: ast.Fold(o.name), rel: rel, slot: o.slot})
	}
	b.add(b.rename(rel, u.Alias))
	return filtered(&plan.Join{Left: input, Right: rows, Lateral: true}, &plan.IsNull{Operand: b.ref(added[0].slot), Negated: true})
}
