package dump

import (
	"context"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render/deparse"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/value"
)

// findBrokenChecks notes the checks that some row would break on its way back in. A check that
// depends on the time zone or the clock held when each row was written, but need not hold in UTC and now.
func (d *dumper) findBrokenChecks(ctx context.Context) {
	qualified := deparse.Deparser{Schema: d.Schema}
	for _, t := range all[*catalog.Table](d) {
		for _, check := range t.Checks {
			d.testCheck(ctx, t, qualified.Name(t), check)
		}
		for _, c := range deparse.Columns(t) {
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
	bound, err := binder.BindViolations(&binder.Env{Catalog: d.Schema, User: catalog.Administrator}, t, &check.Condition)
	if err != nil || !plan.DependsOnSession(bound.Root) || plan.IsVolatileTree(bound.Root) {
		return
	}
	query := "SELECT 1 FROM " + from + " WHERE NOT (" + deparse.Deparser{Schema: d.Schema}.Source(&check.Condition) + ") LIMIT 1"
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
