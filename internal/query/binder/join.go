package binder

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var joinKinds = [...]plan.JoinKind{
	ast.InnerJoin: plan.InnerJoin, ast.CrossJoin: plan.InnerJoin, ast.LeftJoin: plan.LeftJoin,
	ast.RightJoin: plan.RightJoin, ast.FullJoin: plan.FullJoin, ast.UnionJoin: plan.FullJoin,
}

func (b *binder) join(j *ast.Join, lateral bool) plan.Node {
	k, at := b.block, j.Offset()
	node := &plan.Join{Kind: joinKinds[j.Kind]}
	padsLeft := node.Kind == plan.RightJoin || node.Kind == plan.FullJoin
	padsRight := node.Kind == plan.LeftJoin || node.Kind == plan.FullJoin

	first := len(k.from)
	leftSide := b.joinSide(&node.Left, j.Left, lateral, padsLeft, padsRight)
	middle, start := len(k.from), b.clock
	rightSide := b.joinSide(&node.Right, j.Right, lateral || j.Apply, padsRight, padsLeft)
	left, right := k.from[first:middle], k.from[middle:]
	if node.Lateral = readSince(left, start) > 0; node.Lateral && padsLeft {
		b.fail(at, sqlerr.InvalidColumnReference, "the right side of a RIGHT or FULL join cannot read its left side")
	}

	subqueries := b.subqueries
	k.visible, k.clause = k.from[first:], clause{name: "JOIN conditions"}
	var merged *relation
	switch {
	case j.On != nil:
		node.Condition = b.condition(j.On, "JOIN/ON")
	case j.Natural:
		merged = b.joinUsing(node, left, right, commonNames(left, right, j.Pos))
	case j.Using != nil:
		merged = b.joinUsing(node, left, right, j.Using)
	}
	if j.Kind == ast.FullJoin {
		b.checkFullJoin(node.Condition, at)
	}
	if j.Kind == ast.UnionJoin {
		node.Condition = boolean(false)
	}
	if k.locking != nil {
		b.noteJoin(leftSide, rightSide, b.recheckCondition(node.Condition, []ast.Expr{j.On}, subqueries))
	}
	if padsLeft {
		nullExtend(left, &node.Left)
	}
	if padsRight {
		nullExtend(right, &node.Right)
	}
	b.nameJoin(j, first, merged)
	return node
}

// joinSide binds an input of a join into place. In a block that locks rows, it returns the input if that is nullable.
func (b *binder) joinSide(place *plan.Node, t ast.TableExpr, lateral, nullable, otherNullable bool) (side *nullableSide) {
	if !nullable {
		*place = b.tableExpr(t, lateral)
		return nil
	}
	saved, l := b.barRecursion("an outer join"), b.block.locking
	if l != nil {
		side = l.enterSide(place, t, otherNullable)
		defer func() { l.side = side.parent }()
	}
	*place = b.tableExpr(t, lateral)
	b.ctes = saved
	return side
}

// nameJoin settles which names reach the columns of a join, whose relations start at first.
func (b *binder) nameJoin(j *ast.Join, first int, merged *relation) {
	k := b.block
	if merged != nil {
		for i := first; i < len(k.from); i++ {
			k.from[i].qualifiedOnly = true
		}
		if !j.UsingAlias.IsZero() {
			keys := &relation{name: j.UsingAlias}
			for i := range j.Using {
				keys.adopt(&merged.columns[i])
			}
			b.add(keys)
			k.from[len(k.from)-1].qualifiedOnly = true
		}
		b.add(merged)
	}
	if j.Alias.Name.IsZero() {
		return
	}
	whole := &relation{parts: slices.Clone(k.from[first:])}
	for _, c := range columnsIn(whole.parts) {
		whole.adopt(c)
	}
	k.from = k.from[:first]
	b.add(b.rename(whole, j.Alias))
}

// adopt appends a column that stands for one of another relation.
func (rel *relation) adopt(c *column) {
	rel.columns = append(rel.columns, column{name: c.name, key: c.key, rel: rel, source: c})
}

func commonNames(left, right []entry, at ast.Pos) (names []ast.Ident) {
	onRight := map[string]bool{}
	for _, c := range columnsIn(right) {
		onRight[c.key] = true
	}
	for _, c := range columnsIn(left) {
		if onRight[c.key] && c.name != unnamed {
			names, onRight[c.key] = append(names, ast.Ident{Pos: at, Name: c.name, Key: c.key}), false
		}
	}
	return names
}

// joinUsing sets the condition of a join on columns of the same name, and returns its
// columns: one for each pair, and then the others.
func (b *binder) joinUsing(node *plan.Join, left, right []entry, names []ast.Ident) *relation {
	b.checkNoRepeats(names)
	merged, paired := &relation{}, map[*column]bool{}
	var equalities []plan.Expr
	for _, name := range names {
		at := name.Offset()
		l, r := b.usingColumn(left, name, "left"), b.usingColumn(right, name, "right")
		paired[l], paired[r] = true, true
		x, y := b.use(l, b.block, at), b.use(r, b.block, at)
		t, clash := b.commonType([]plan.Expr{x, y})
		if clash >= 0 {
			b.fail(at, sqlerr.DatatypeMismatch, "JOIN/USING types %s and %s cannot be matched", x.Type().Name(), y.Type().Name())
		}
		equalities = append(equalities, b.compare(plan.Equal, x, y, at))

		c, kept, keptType := column{name: l.name, key: l.key, rel: merged}, l, x.Type()
		if node.Kind == plan.RightJoin || node.Kind == plan.InnerJoin && !keptType.Equal(t) && y.Type().Equal(t) {
			kept, keptType = r, y.Type()
		}
		asCommon := func(c *column) plan.Expr { return b.coerce(b.read(c, at), t, at) }
		switch {
		case node.Kind == plan.FullJoin:
			c.compute = func() plan.Expr { return &plan.Coalesce{Args: []plan.Expr{asCommon(l), asCommon(r)}, T: t} }
		case keptType.Kind == t.Kind:
			c.source = kept
		default:
			c.compute = func() plan.Expr { return asCommon(kept) }
		}
		merged.columns = append(merged.columns, c)
	}
	others := slices.Concat(columnsIn(left), columnsIn(right))
	b.checkWidth(len(others)-len(names), noPosition)
	for _, c := range others {
		if b.step(); !paired[c] {
			merged.adopt(c)
		}
	}
	node.Condition = plan.Conjoin(equalities)
	return merged
}

func (b *binder) usingColumn(side []entry, name ast.Ident, which string) *column {
	c := b.columnAmong(side, name)
	if c == nil {
		err := noSuchColumn(name, side)
		err.Message = fmt.Sprintf("column %q specified in USING clause does not exist in %s table", name.Name, which)
		b.raise(name.Offset(), err)
	}
	return c
}
