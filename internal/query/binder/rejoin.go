package binder

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// A row lock may bring a newer version of a row than the one that was joined. The block is then held to
// that version. The rows of the other tables stay as they are, but no pair survives that a condition rejects:
// an inner join loses the row, and an outer join makes its nullable side NULL.

// nullableSide is an input of a join that may make it NULL.
type nullableSide struct {
	node   *plan.Node
	parent *nullableSide // that holds the join; nil if none does
	full   bool          // the join may make the other input NULL instead
	single bool          // it is one entry of FROM, and no join
	slots  []plan.Slot   // its outputs, once they are asked for
}

// holds reports whether inner, which may be nil, is s or lies in it.
func (s *nullableSide) holds(inner *nullableSide) bool {
	for inner != nil && inner != s {
		inner = inner.parent
	}
	return inner != nil
}

// A rejoin binds one plan.Rejoin, or none, for a table whose row has changed.
type rejoin func(changed lockedTable) []plan.Rejoin

// enterSide starts a nullable input of a join, which the caller ends by setting l.side to the result's parent.
func (l *locking) enterSide(node *plan.Node, t ast.TableExpr, full bool) *nullableSide {
	_, isJoin := t.(*ast.Join)
	l.side = &nullableSide{node: node, parent: l.side, full: full, single: !isJoin}
	return l.side
}

// failsTo returns a Rejoin whose failure makes side NULL. The row does not count if there is no side, or might be left with none.
func failsTo(side *nullableSide, changed lockedTable, holds plan.Expr) plan.Rejoin {
	r := plan.Rejoin{Holds: holds}
	if side != nil && !(side.full && side.holds(changed.side)) {
		if side.slots == nil {
			side.slots = slices.AppendSeq([]plan.Slot{}, plan.OutputSlots(*side.node).All())
		}
		r.Side = side.slots
	}
	return r
}

// noteJoin records the condition of a join, whose nullable inputs are left and right, for the locks of the block.
func (b *binder) noteJoin(left, right *nullableSide, condition recheckCondition) {
	l := b.block.locking
	around := l.side
	switch {
	case condition.expr == nil:
	case left == nil && right == nil && around == nil:
		l.conditions = append(l.conditions, condition)
	default:
		l.rejoins = append(l.rejoins, func(changed lockedTable) []plan.Rejoin {
			side := cmp.Or(right, left, around)
			if left != nil && right != nil && right.holds(changed.side) {
				side = left
			}
			return []plan.Rejoin{failsTo(side, changed, plan.Conjoin(b.appendRecheck(nil, condition)))}
		})
	}
}

// noteNullableView records the conditions of the views through which a table on a nullable side is locked.
func (b *binder) noteNullableView(t lockedTable) {
	l := b.block.locking
	l.rejoins = append(l.rejoins, func(changed lockedTable) []plan.Rejoin {
		if changed != t {
			return nil
		}
		return []plan.Rejoin{failsTo(t.side, changed, plan.Conjoin(b.viewConditions(t.target)))}
	})
}

// noteLateral records the last entry of FROM, whose plan is node, if that is a subquery or a function which
// has read the entries before it since the clock stood at start.
func (b *binder) noteLateral(t ast.TableExpr, lateral bool, node plan.Node, start int) {
	switch t.(type) {
	case *ast.DerivedTable, *ast.TableFunc:
	default:
		return
	}
	k := b.block
	l, scope, earlier, rel := k.locking, b.nameScope, slices.Clone(k.from[:len(k.from)-1]), k.from[len(k.from)-1]
	if readSince(earlier, start) == 0 {
		return
	}
	side := l.side
	l.rejoins = append(l.rejoins, func(changed lockedTable) []plan.Rejoin {
		scope.block = &block{parent: k.parent, from: slices.Clone(earlier), locking: &locking{clauses: l.clauses}}
		var again plan.Node
		b.rebind(scope, func() { again = b.tableExpr(t, lateral) })
		found := &plan.Subquery{Kind: plan.ExistsSubquery, Plan: again, T: booleanType}
		r := failsTo(side, changed, found)
		for i, c := range scope.block.from[len(earlier)].columns {
			r.From, r.To = append(r.From, c.slot), append(r.To, rel.columns[i].slot)
		}
		if !yieldsOneRowAtMost(node) || side != nil && !side.single {
			found.Plan = filtered(again, b.isSameRow(node, again, r))
		}
		return []plan.Rejoin{r}
	})
}

// isSameRow returns the condition that again, a second binding of node, has the row that node gave. A row
// is known by the stored rows that it is made from, if it is made only from those, and otherwise by its values.
func (b *binder) isSameRow(node, again plan.Node, r plan.Rejoin) plan.Expr {
	old, fresh := r.To, r.From
	if ids, known := b.appendRowIDs(nil, node); known {
		old = ids
		fresh, _ = b.appendRowIDs(nil, again)
	}
	var terms []plan.Expr
	for i, slot := range old {
		if b.typeOfSlot(slot).Comparable() {
			terms = append(terms, &plan.Compare{Op: plan.NotDistinct, Left: b.ref(fresh[i]), Right: b.ref(slot)})
		}
	}
	return plan.Conjoin(terms)
}

// appendRowIDs appends a slot for the row id of each scan under n, and reports whether those tell the rows of n apart.
func (b *binder) appendRowIDs(ids []plan.Slot, n plan.Node) (_ []plan.Slot, known bool) {
	switch n := n.(type) {
	case *plan.Scan:
		return append(ids, b.rowID(&relation{scan: n})), true
	case *plan.Project, *plan.Filter, *plan.Barrier, *plan.Sort, *plan.Limit, *plan.Window, *plan.LockRows, *plan.Join:
		known = true
		plan.EachInput(n, func(input *plan.Node) {
			if known {
				ids, known = b.appendRowIDs(ids, *input)
			}
		})
	}
	return ids, known
}

func yieldsOneRowAtMost(n plan.Node) (one bool) {
	switch n := n.(type) {
	case *plan.Values:
		return len(n.Rows) <= 1
	case *plan.Aggregate:
		return len(n.Keys) == 0 && len(n.Sets) <= 1
	case *plan.Limit:
		count := n.Count
		if cast, ok := count.(*plan.Cast); ok {
			count = cast.Operand
		}
		constant, ok := count.(*plan.Const)
		return ok && !n.Percent && n.Ties == nil && value.Identical(constant.Value, value.NewInt(1)) || yieldsOneRowAtMost(n.Input)
	case *plan.With:
		return yieldsOneRowAtMost(n.Input)
	case *plan.Project, *plan.Filter, *plan.Barrier, *plan.Sort, *plan.Window, *plan.Unique, *plan.LockRows:
		plan.EachInput(n, func(input *plan.Node) { one = yieldsOneRowAtMost(*input) })
	}
	return one
}
