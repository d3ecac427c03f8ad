package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

var (
	defaultClause   = clause{name: "DEFAULT expressions", allows: noSubqueries}
	generatedClause = clause{name: "generated columns and indexes", allows: noSubqueries}
	checkClause     = clause{name: "check constraints"}
)

// BindRules binds what every write to t obeys. It asks no privilege of the user.
func BindRules(env *Env, t *catalog.Table) (*plan.Rules, error) {
	width := len(t.Columns)
	rules := &plan.Rules{Row: make([]plan.Slot, width), Defaults: make([]plan.Expr, width), Domains: make([]plan.Expr, width)}
	statement, err := run(env, func(b *binder) {
		for i := range t.Columns {
			// NOT NULL is checked after the rules have run, so no slot may promise it.
			rules.Row[i] = b.newSlot(t.Columns[i].Name, t.Columns[i].Type, true)
		}
		rules.Generated = b.generatedColumns(t, rules.Row)
		for i := range t.Columns {
			rules.Defaults[i] = b.defaultOf(t.Owner, &t.Columns[i], noPosition)
			if d := b.domainOf(t.Columns[i].Type); d != nil && (d.NotNull || len(d.Checks) > 0) {
				rules.Domains[i] = b.enforceDomain(b.ref(rules.Row[i]), noPosition)
			}
		}
		for _, check := range t.Checks {
			if !check.Subqueries {
				e := b.overRow(t, rules.Row, &check.Condition, booleanType, noPosition)
				rules.Checks = append(rules.Checks, plan.Check{Name: check.Name, Condition: e})
			}
		}
	})
	if err != nil {
		return nil, err
	}
	rules.Slots = statement.Slots
	return rules, nil
}

// generatedColumns binds the generated columns of t, each after those that it reads.
func (b *binder) generatedColumns(t *catalog.Table, row []plan.Slot) (ordered []plan.Assignment) {
	started, finished := make([]bool, len(row)), make([]bool, len(row))
	var visit func(position int)
	visit = func(position int) {
		c := &t.Columns[position]
		if c.Generated == nil || finished[position] {
			return
		}
		if started[position] {
			b.fail(noPosition, sqlerr.InvalidObjectDefinition, "generated column %q depends on itself", c.Name)
		}
		started[position] = true
		e := b.overRow(t, row, c.Generated, c.Type, noPosition)
		for other, slot := range row {
			if t.Columns[other].Generated != nil && plan.Contains(e, func(e plan.Expr) bool {
				ref, ok := e.(*plan.Ref)
				return ok && ref.Slot == slot
			}) {
				visit(other)
			}
		}
		ordered, finished[position] = append(ordered, plan.Assignment{Column: position, Value: e}), true
	}
	for position := range row {
		visit(position)
	}
	return ordered
}

// overRow binds a stored expression of t for the row in the given slots.
func (b *binder) overRow(t *catalog.Table, row []plan.Slot, source *catalog.Source, want value.Type, at int) (e plan.Expr) {
	b.rebind(b.ruleScope(source, t.Owner, at), func() {
		b.ownTable(t, row)
		e = b.wanted(b.parseExpr(source), want, "")
	})
	return e
}

// defaultOf returns the value that a column takes when none is given. It is nil
// for NULL and for a generated column. It holds no subquery, so it may be shared.
func (b *binder) defaultOf(owner catalog.ID, c *catalog.Column, at int) (e plan.Expr) {
	source, domain := c.Default, b.domainOf(c.Type)
	if source == nil && domain != nil {
		source, owner = domain.Default, b.env.Catalog.AuthorIn(domain, domain.Default)
	}
	sequence, isIdentity := b.env.Catalog.Get(c.Identity).(*catalog.Sequence)
	switch {
	case c.Generated != nil:
	case isIdentity:
		b.noteVolatility(function.Volatile)
		e = &plan.SequenceValue{Sequence: sequence, Identity: true}
		if c.Serial && sequence.Dialect.Has(dialect.InvokerRights) && b.env.Dialect.Has(dialect.InvokerRights) {
			e = b.requireWhenRun(e, b.env.User, sequence, catalog.Usage, catalog.Update)
		}
		e = b.assign(e, c.Type, c.Name, at)
	case source != nil:
		b.rebind(b.ruleScope(source, owner, at), func() { e = b.wanted(b.parseExpr(source), c.Type, c.Name) })
	case domain != nil:
		e = b.assign(&plan.Const{}, c.Type, c.Name, at)
	}
	return e
}
