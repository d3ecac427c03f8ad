package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// locking is the state of a block's FOR UPDATE and FOR SHARE clauses.
type locking struct {
	clauses    []ast.LockClause
	lockable   []string // the keys of the relations that they could apply to
	tables     []lockedTable
	conditions []recheckCondition // of the inner joins that lie on no nullable side
	rejoins    []rejoin           // in the order in which they are evaluated
	side       *nullableSide      // the innermost that is being bound
}

type lockedTable struct {
	*target
	lock *ast.LockClause
	side *nullableSide // the innermost that holds it
}

// clauseFor returns the strongest of the locks that apply to a relation, or nil. l may be nil.
func (l *locking) clauseFor(name ast.Ident) (lock *ast.LockClause) {
	if l == nil {
		return nil
	}
	l.lockable = append(l.lockable, name.Word())
	for _, c := range l.clauses {
		if c.Of != nil && !slices.ContainsFunc(c.Of, func(of ast.Name) bool { return of.Object().Means(name.Name) }) {
			continue
		}
		if lock == nil {
			lock = &ast.LockClause{Pos: c.Pos}
		}
		if lock.Strength = max(lock.Strength, c.Strength); lock.Wait != ast.NoWait && c.Wait != ast.Wait {
			lock.Wait = c.Wait
		}
	}
	return lock
}

// withLock returns q with one more lock clause, unless that is nil.
func withLock(q *ast.Query, lock *ast.LockClause) *ast.Query {
	if lock == nil {
		return q
	}
	locked := *q
	locked.Locks = append(slices.Clip(q.Locks), *lock)
	return &locked
}

// lockedTable reads a table or view whose rows are to be locked. Those of an
// updatable view are locked last, like a table's; any other view locks all that it yields.
func (b *binder) lockedTable(f resolvedName, ref *ast.TableRef, lock *ast.LockClause) plan.Node {
	at := ref.Offset()
	b.require(&b.origin.rights, f.object, catalog.AnyColumn, at, catalog.Update)
	if view, ok := f.object.(*catalog.View); ok && !b.isUpdatable(view, at) {
		return b.readStored(f, ref, lock)
	}
	t := b.openTarget(f, ref, "lock rows in", true)
	b.requireThrough(t, catalog.Update, catalog.AnyColumn, at)
	l := b.block.locking
	locked := lockedTable{t, lock, l.side}
	if l.tables = append(l.tables, locked); l.side != nil && t.views != nil {
		b.noteNullableView(locked)
	}
	b.add(t.top)
	return b.rowsOf(t)
}

// lockRows locks the rows of node. A lock may bring a newer version of a row, so
// the items that were computed for sorting are computed again.
func (b *binder) lockRows(node plan.Node, where whereTerms, list *selectList) plan.Node {
	k, l := b.block, b.block.locking
	b.checkLockedNames()
	for _, t := range l.tables {
		b.rowID(t.base) // a side that is made NULL includes it
	}
	for _, t := range l.tables {
		var recheck []plan.Expr
		if t.side == nil {
			recheck = b.viewConditions(t.target)
		} else {
			b.refuseStrictly(t.lock.Offset(), "a row lock on the nullable side of an outer join")
		}
		for _, c := range l.conditions {
			recheck = b.appendRecheck(recheck, c)
		}
		strength, wait := t.lock.Strength, t.lock.Wait
		locker, ok := node.(*plan.LockRows)
		if !ok || t == l.tables[0] || locker.Strength != strength || locker.Wait != wait {
			locker = &plan.LockRows{Input: node, Strength: strength, Wait: wait}
		}
		target := b.planTarget(t.target, b.appendRecheck(recheck, where.filter))
		target.Side = failsTo(t.side, t, nil).Side
		for _, bind := range l.rejoins {
			target.Rejoins = append(target.Rejoins, bind(t)...)
		}
		locker.Targets = append(locker.Targets, target)
		node, b.statement.Locks = locker, true
	}
	b.lockingBlocks++
	k.clause = selectClause
	for i := range list.shown {
		it := &list.items[i]
		if slices.ContainsFunc(list.early, func(o plan.Output) bool { return o.Slot == it.slot }) && !plan.IsVolatile(it.expr) {
			b.rebind(b.nameScope, func() { b.bindItem(it) })
		}
	}
	return node
}

func (b *binder) checkLockedNames() {
	l := b.block.locking
	for _, c := range l.clauses {
		for _, name := range c.Of {
			if slices.Contains(l.lockable, name.Object().Word()) {
				continue
			}
			if rel, home := b.relationNamed(name); rel != nil && home == b.block {
				b.fail(name.Offset(), sqlerr.FeatureNotSupported, "rows of %q cannot be locked: it is not a table, view or subquery", name)
			}
			b.fail(name.Offset(), sqlerr.UndefinedTable, "table %q in the locking clause is not in the FROM clause", name)
		}
	}
}
