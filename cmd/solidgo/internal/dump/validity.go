package dump

import (
	"context"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/value"
)

// findBrokenChecks notes the checks that some row would break on its way back in. A check that
// depends on the time zone or the clock held when each row was written, but need not hold in UTC and now.
func (d *dumper) findBrokenChecks(ctx context.Context) {
	qualified := ddltext.Deparser{Schema: d.Schema}
	for _, t := range all[*catalog.Table](d) {
		for _, check := range t.Checks {
			d.testCheck(ctx, t, qualified.Name(t), check)
		}
		for _, c := range ddltext.Columns(t) {
			if c.Type.User == nil || isView(t) {
				continue
			}
			values, over := ast.QuoteIdent(c.Name), ddl.ValueTable(t, c.ID)
			if c.Type.Kind == value.Array {
				values, over.Column(c.ID).Type = "unnest("+values+")", c.Type.Element().Base()
			}
			from := "(SELECT " + values + "::" + qualified.Type(over.Column(c.ID).Type) + " AS value FROM " + qualified.Name(t) + ") v"
			for domain, _ := d.Schema.Get(catalog.ID(c.Type.User.ID)).(*catalog.Type); domain != nil; domain, _ = d.Schema.Get(domain.Base).(*catalog.Type) {
				for _, check := range domain.Checks {
					d.testCheck(ctx, over, from, check)
				}
			}
		}
	}
}

// testCheck runs a check of t over the rows of a FROM clause, if its result may have changed and it has no effects.
func (d *dumper) testCheck(ctx context.Context, t *catalog.Table, from string, check *catalog.Check) {
	if check.NotValid || check.Inherited || check.Condition.CallsRoutine() || d.broken[check] {
		return
	}
	bound, err := binder.BindViolations(d.storedEnv(), t, &check.Condition)
	if err != nil || !plan.DependsOnSession(bound.Root) || plan.IsVolatileTree(bound.Root) {
		return
	}
	query := "SELECT 1 FROM " + from + " WHERE NOT (" + ddltext.Deparser{Schema: d.Schema}.Source(&check.Condition) + ") LIMIT 1"
	violated := false
	err = client.Each(ctx, d.conn, query, func([]value.Value) error {
		violated = true
		return nil
	})
	// A row for which the check fails with an error would not come back either.
	d.broken[check] = violated || err != nil
}

// asRestored returns a check as the script adds it: NOT VALID if a row would break it.
func (d *dumper) asRestored(check *catalog.Check) *catalog.Check {
	if d.broken[check] {
		check = new(*check)
		check.NotValid = true
	}
	return check
}

// mayBreak reports whether rows that keep a check now may break it when the script runs: it calls a
// stored function, depends on the session or the clock, or has a result that has been corrected since.
func (d *dumper) mayBreak(t *catalog.Table, check *catalog.Check) bool {
	if check.NotValid {
		return false
	}
	if check.Condition.CallsRoutine() || continuous.IsOutdated(d.Schema, &check.Condition) {
		return true
	}
	return dependsOnSession(binder.BindViolations(d.storedEnv(), t, &check.Condition))
}

// mayBeFalse is mayBreak for an assertion.
func (d *dumper) mayBeFalse(a *catalog.Assertion) bool {
	return a.NotValid || continuous.IsOutdated(d.Schema, &a.Condition) ||
		dependsOnSession(binder.BindStoredExpr(d.storedEnv(), &a.Condition, value.TypeOf(value.Bool)))
}

// ifViolated is the clause that lets the script go on when rows break a constraint.
const ifViolated = " NOT VALID IF VIOLATED"

func (d *dumper) storedEnv() *binder.Env {
	return &binder.Env{Catalog: d.Schema, User: catalog.Administrator}
}

// dependsOnSession takes the results of binding. SQL that does not bind here calls a function registered from Go.
func dependsOnSession(bound *plan.Statement, err error) bool {
	return err == nil && plan.DependsOnSession(bound.Root)
}

// isZoned reports whether the values of a generated or hidden column depend on the time zone in which each row was written.
func (d *dumper) isZoned(t *catalog.Table, c *catalog.Column) bool {
	return c.Generated != nil && dependsOnSession(binder.BindStoredOverTable(d.storedEnv(), t, c.Generated, c.Type))
}

// asLoaded returns a table as it is while its rows come back. A generated column that depends on the zone is still a plain one, so it keeps its values.
func (d *dumper) asLoaded(t *catalog.Table) *catalog.Table {
	loaded := t.Copy().(*catalog.Table)
	for _, c := range ddltext.Columns(loaded) {
		if d.isZoned(t, c) {
			c.Generated = nil
		}
	}
	return loaded
}

// writeExpressions makes the columns generated that asLoaded left plain.
func (d *dumper) writeExpressions(t *catalog.Table) {
	for _, c := range ddltext.Columns(t) {
		if d.isZoned(t, c) {
			d.define(c.Generated.Dialect, "ALTER ", d.Subject(t), " ALTER COLUMN ", ast.QuoteIdent(c.Name), " SET EXPRESSION AS (", d.Source(c.Generated), ") NOT VALID")
		}
	}
}
