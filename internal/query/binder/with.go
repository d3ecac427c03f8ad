package binder

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxInlinedCTEs bounds the depth that a chain of common table expressions can add to a plan.
const maxInlinedCTEs = 100

// withScope is the common table expressions that a name may mean, within those of its parent.
type withScope struct {
	parent   *withScope
	tables   []*commonTable
	defining ast.Ident // the next one, whose body is being bound
	// barsRecursion names a construct through which a query must not reach itself.
	barsRecursion string
}

// commonTable is one entry of a WITH clause.
type commonTable struct {
	*ast.CTE
	at        nameScope
	clause    *withClause
	state     cteState
	table     *plan.CTE
	columns   []output
	inlinable bool // it neither writes nor calls a volatile function
	// readers stand where it is named. Each passes a CTEScan through, until it is inlined.
	readers []*plan.Project

	work      *plan.WorkTable
	workReads int
}

type cteState uint8

const (
	cteUnbound     cteState = iota
	cteNotInUnion           // being bound, and not of a form that can recur
	cteInitialTerm          // being bound
	cteRecursiveTerm
	cteBound
)

type withClause struct {
	recursive bool
	binding   *commonTable
	bound     []*commonTable // each after those that it reads
}

// with binds a WITH clause, which may be nil, and then the body that it serves.
func (b *binder) with(w *ast.With, body func() result) result {
	if w == nil {
		return body()
	}
	if len(w.CTEs) > maxCTEs {
		b.fail(w.Offset(), sqlerr.StatementTooComplex, "a WITH clause can have at most %d queries", maxCTEs)
	}
	outer, clause := b.ctes, &withClause{recursive: w.Recursive}
	scope := &withScope{parent: outer, tables: make([]*commonTable, len(w.CTEs))}
	for i, cte := range w.CTEs {
		before := &withScope{parent: outer, tables: scope.tables[:i], defining: cte.Name}
		if before.own(cte.Name) != nil {
			b.fail(cte.Name.Offset(), sqlerr.DuplicateAlias, "WITH query name %q specified more than once", cte.Name.Name)
		}
		if _, reads := cte.Body.(*ast.Query); !reads && (b.block != &b.outermost || outer != nil || b.depth > 1) {
			b.fail(cte.Name.Offset(), sqlerr.FeatureNotSupported, "WITH clause containing a data-modifying statement must be at the top level")
		}
		scope.tables[i] = &commonTable{CTE: cte, clause: clause, at: nameScope{b.block, before, b.origin}}
		if w.Recursive {
			scope.tables[i].at.ctes = scope
		}
	}
	for _, t := range scope.tables {
		if t.state == cteUnbound {
			b.bindCommonTable(t)
		}
	}
	b.ctes = scope
	r := body()
	b.ctes = outer

	var kept []*plan.CTE
	for _, t := range clause.bound {
		switch {
		case len(t.readers) == 1 && t.inlinable && t.Materialize != ast.Materialized && len(w.CTEs) <= maxInlinedCTEs:
			b.inline(t, t.readers[0])
		case t.readers != nil || t.table.Writes:
			kept = append(kept, t.table)
		}
	}
	if kept != nil {
		r.node = &plan.With{Tables: kept, Input: r.node}
	}
	return r
}

func (s *withScope) own(name ast.Ident) *commonTable {
	for _, t := range s.tables {
		if name.Means(t.Name.Name) {
			return t
		}
	}
	return nil
}

// find returns the table of that name, and a construct on the way to it that bars recursion.
func (s *withScope) find(name ast.Ident) (t *commonTable, barrier string) {
	for ; s != nil; s = s.parent {
		if t := s.own(name); t != nil {
			return t, barrier
		}
		barrier = cmp.Or(barrier, s.barsRecursion)
	}
	return nil, ""
}

func (b *binder) bindCommonTable(t *commonTable) {
	saved, enclosing, volatiles, locked := b.nameScope, t.clause.binding, b.volatiles, b.lockingBlocks
	b.nameScope, t.clause.binding = t.at, t
	r := b.commonTableBody(t)
	b.nameScope, t.clause.binding = saved, enclosing

	_, reads := t.Body.(*ast.Query)
	t.state, t.columns = cteBound, r.columns
	t.inlinable = reads && b.volatiles == volatiles && b.lockingBlocks == locked && t.workReads == 0
	t.table = &plan.CTE{Name: t.Name.Name, Plan: r.node, Columns: slotsOf(r.columns), Writes: !reads}
	t.clause.bound = append(t.clause.bound, t)
}

func (b *binder) commonTableBody(t *commonTable) (r result) {
	t.state = cteNotInUnion
	if q, ok := t.Body.(*ast.Query); ok && t.clause.recursive {
		r = b.recursiveQuery(t, withoutParentheses(q))
	} else {
		r = b.queryOrWrite(t.Body)
	}
	b.nameColumns(t, r.columns)
	return r
}

func (b *binder) nameColumns(t *commonTable, columns []output) {
	if len(t.Columns) > len(columns) {
		b.fail(t.Name.Offset(), sqlerr.InvalidColumnReference,
			"WITH query %q has %d columns available but %d columns specified", t.Name.Name, len(columns), len(t.Columns))
	}
	for i, name := range t.Columns {
		columns[i].name = name.Name
	}
}

// readCommonTable binds a name in FROM that means t.
func (b *binder) readCommonTable(t *commonTable, barrier string, at int) result {
	if t.state == cteUnbound {
		b.bindCommonTable(t)
	}
	if t.state != cteBound {
		return b.readWorkTable(t, barrier, at)
	}
	if t.table.Writes && t.columns == nil {
		b.fail(at, sqlerr.FeatureNotSupported, "WITH query %q does not have a RETURNING clause", t.Name.Name)
	}
	if t.Materialize == ast.NotMaterialized && t.inlinable && t.readers != nil {
		var r result
		b.rebind(t.at, func() { r = b.query(t.Body.(*ast.Query)) })
		b.nameColumns(t, r.columns)
		return r
	}
	columns := b.copyColumns(t.columns)
	reader := &plan.Project{Input: &plan.CTEScan{CTE: t.table, Columns: slotsOf(columns)}}
	t.readers = append(t.readers, reader)
	return result{node: reader, columns: columns}
}

// copyColumns returns columns like the given ones, in new slots.
func (b *binder) copyColumns(like []output) []output {
	columns := make([]output, len(like))
	for i, c := range like {
		columns[i] = output{name: c.name, slot: b.newSlot(c.name, b.typeOfSlot(c.slot), b.slotNullable(c.slot))}
	}
	return columns
}

// inline puts the plan of t in the place of its only reader.
func (b *binder) inline(t *commonTable, reader *plan.Project) {
	for i, slot := range reader.Input.(*plan.CTEScan).Columns {
		reader.Outputs = append(reader.Outputs, plan.Output{Slot: slot, Expr: b.ref(t.table.Columns[i])})
	}
	reader.Input = t.table.Plan
}
