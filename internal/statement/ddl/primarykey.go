package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// dropUsersOfPrimaryKey drops the stored queries that group by the primary key which a table had
// before, and read its other columns on the strength of that, if the key is gone or has become
// deferrable. Nothing records such a use: it shows in that the query no longer binds.
func (p *dropper) dropUsersOfPrimaryKey(before *catalog.Snapshot, id catalog.ID) error {
	t := p.Schema().Table(id)
	was, key := before.Table(id).PrimaryKey(), t.PrimaryKey()
	if was == nil || key != nil && key.Timing == was.Timing && slices.Equal(key.Keys, was.Keys) {
		return nil
	}
	subject := partOf("constraint", was.Name, t)
	for _, o := range slices.Collect(p.Schema().Dependents(id)) {
		var checks []*catalog.Check
		switch o := p.Schema().Get(o.Head().ID).(type) {
		case nil:
			continue
		case *catalog.Table:
			checks = o.Checks
		}
		for _, check := range checks {
			if check.Subqueries && p.breaksGrouping(before, o, check) {
				if err := p.dropCheck(o.Head().ID, check, subject); err != nil {
					return err
				}
			}
		}
		if !p.breaksGrouping(before, o, nil) {
			continue
		}
		if err := p.requireCascade(subject, describe(o)); err != nil {
			return err
		}
		if err := p.object(o); err != nil {
			return err
		}
	}
	return nil
}

// breaksGrouping reports whether a check of an object, or with nil its own query, has a grouping error that it did not have before.
func (p *dropper) breaksGrouping(before *catalog.Snapshot, o catalog.Object, check *catalog.Check) bool {
	fails := func(schema *catalog.Snapshot) bool {
		var err error
		env := p.storedEnv()
		env.Catalog = schema
		if assertion, ok := o.(*catalog.Assertion); ok {
			_, err = binder.BindStoredExpr(env, &assertion.Condition, value.TypeOf(value.Bool))
		} else if check != nil {
			_, err = binder.BindViolations(env, schema.Table(o.Head().ID), &check.Condition)
		} else if query := catalog.QueryOf(o); query != nil {
			_, err = binder.BindStoredQuery(env, query)
		}
		return sqlerr.Is(err, sqlerr.GroupingError)
	}
	return fails(p.Schema()) && !fails(before)
}

// dropCheck drops a check of a table so that subject can be dropped.
func (p *dropper) dropCheck(table catalog.ID, check *catalog.Check, subject string) error {
	t := p.Schema().Table(table)
	if err := p.requireCascade(subject, partOf("constraint", check.Name, t)); err != nil {
		return err
	}
	return p.changeTable(t, func(d *draft) error {
		d.t.Checks = without(d.t.Checks, check)
		return d.StopWritersOf(check.Condition.Dependencies())
	})
}
