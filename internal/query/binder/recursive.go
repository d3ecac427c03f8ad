package binder

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// recursiveQuery binds an entry of WITH RECURSIVE, which need not name itself.
func (b *binder) recursiveQuery(t *commonTable, q *ast.Query) result {
	chain, ok := q.Body.(*ast.SetOperation)
	if !ok {
		return b.query(q)
	}
	earlier, last := chain.Rest[:len(chain.Rest)-1], chain.Rest[len(chain.Rest)-1:]
	if last[0].Op != ast.Union || last[0].Corresponding {
		return b.query(q)
	}
	b.descend(q.Offset())
	r := b.with(q.With, func() result {
		t.state = cteInitialTerm
		initial := b.settleColumns(b.setOperation(chain.First, earlier))
		t.columns = make([]output, len(initial.columns))
		for i, c := range initial.columns {
			t.columns[i] = output{name: c.name, slot: b.newSlot(c.name, plain(b.typeOfSlot(c.slot)), true)}
		}
		b.nameColumns(t, t.columns)

		t.state, t.work = cteRecursiveTerm, &plan.WorkTable{Name: t.Name.Name}
		step := b.body(last[0].Body)
		t.state = cteNotInUnion
		if t.workReads == 0 {
			return b.reorder(b.combine([]result{initial, step}, last), q)
		}
		if reorders(q) {
			b.unsupported(q.Offset(), "ORDER BY, LIMIT, OFFSET or FOR UPDATE in a recursive query")
		}
		return b.recursion(t, initial, step, last[0])
	})
	b.depth--
	return r
}

func (b *binder) recursion(t *commonTable, initial, step result, union ast.SetOperand) result {
	at := union.Offset()
	b.checkSameWidth(len(initial.columns), len(step.columns), union)
	for i, c := range step.columns {
		want, got := b.typeOfSlot(t.columns[i].slot), b.typeOfSlot(c.slot)
		overall, ok := value.CommonType(want, got)
		if !ok {
			b.fail(at, sqlerr.DatatypeMismatch, "UNION types %s and %s cannot be matched in column %d", want.Name(), got.Name(), i+1)
		}
		// A wider integer is let in, with a check, since an argument makes any sum a BIGINT.
		if overall.Kind.Runtime() != want.Kind.Runtime() || (overall.Kind != want.Kind || overall.Length != want.Length) && b.follows(dialect.StrictTypes) {
			b.raise(at, sqlerr.Hinted(sqlerr.New(sqlerr.DatatypeMismatch,
				"recursive query %q column %d has type %s in non-recursive term but type %s overall", t.Name.Name, i+1, want.Name(), overall.Name()),
				"cast the output of the non-recursive term to the correct type"))
		}
		if !union.All {
			b.requireOrder(b.ref(t.columns[i].slot), at)
		}
	}
	return result{columns: t.columns, node: &plan.Recursive{
		Work: t.work, Distinct: !union.All, Columns: slotsOf(t.columns),
		Initial: b.branch(initial, t.columns, at), Step: b.branch(step, t.columns, at),
	}}
}

// readWorkTable binds the name of a common table expression within itself.
func (b *binder) readWorkTable(t *commonTable, barrier string, at int) result {
	name := t.Name.Name
	switch {
	case t.clause.binding != t:
		b.unsupported(at, "mutual recursion between WITH items")
	case t.state == cteNotInUnion:
		b.fail(at, sqlerr.InvalidRecursion, "recursive query %q does not have the form non-recursive-term UNION [ALL] recursive-term", name)
	case t.state == cteInitialTerm:
		barrier = "its non-recursive term"
	case t.workReads > 0 && barrier == "":
		b.fail(at, sqlerr.InvalidRecursion, "recursive reference to query %q must not appear more than once", name)
	}
	if barrier != "" {
		b.fail(at, sqlerr.InvalidRecursion, "recursive reference to query %q must not appear within %s", name, barrier)
	}
	t.workReads++
	b.block.readsWork = true
	columns := b.copyColumns(t.columns)
	return result{node: &plan.WorkScan{Work: t.work, Columns: slotsOf(columns)}, columns: columns}
}

// barRecursion makes the queries being defined unreachable within a construct. It returns the scope to restore.
func (b *binder) barRecursion(construct string) *withScope {
	saved := b.ctes
	if saved != nil {
		b.ctes = &withScope{parent: saved, barsRecursion: construct}
	}
	return saved
}
