// Package assertion keeps the constraints that no single row can settle: assertions,
// and checks that have subqueries or may be deferred.
//
// A statement that writes what one of them reads ends by testing it on the latest
// committed rows and its own. That gives the error early, but proves nothing while others
// write. So the commit locks the constraint and, if anything has been committed since,
// tests it again. The lock lasts until the commit is visible: of two transactions that
// break a constraint only together, the later sees the earlier. No statement waits.
package assertion

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// identity tells a constraint from others through changes of the schema, renaming among them.
type identity struct {
	object    catalog.ID // the assertion, or the table of the check
	condition string     // its text, and what the names in it mean
	twin      int        // counts the table's earlier checks of that condition and timing
	timing    catalog.Timing
	notValid  bool
}

func identityOf(r continuous.Dependent) identity {
	if r.Check != nil {
		id := identity{object: r.Object.Head().ID, condition: meaningOf(r.Check), timing: r.Check.Timing, notValid: r.Check.NotValid}
		id.twin = slices.Index(id.twinsIn(r.Object.(*catalog.Table)), r.Check)
		return id
	}
	a := r.Object.(*catalog.Assertion)
	return identity{object: a.ID, timing: a.Timing}
}

func meaningOf(check *catalog.Check) string { return fmt.Sprintf("%#v", check.Condition) }

func (id identity) twinsIn(t *catalog.Table) []*catalog.Check {
	return slices.DeleteFunc(slices.Clone(t.Checks), func(check *catalog.Check) bool {
		return check.Timing != id.timing || meaningOf(check) != id.condition
	})
}

// constraint is an assertion or a check, compiled for one schema.
type constraint struct {
	continuous.Dependent
	table *catalog.Table // nil for an assertion
	scans []*plan.Scan
	own   *plan.Scan // among scans, that of a check's own rows

	whole continuous.Query
	feed  continuous.Feed
	fed   map[int]*continuous.Query // by the feed's magnitude
}

// find returns nil if the constraint has been dropped.
func find(schema *catalog.Snapshot, id identity) *constraint {
	switch o := schema.Get(id.object).(type) {
	case *catalog.Assertion:
		return &constraint{Dependent: continuous.Dependent{Object: o}}
	case *catalog.Table:
		twins := id.twinsIn(o)
		if len(twins) == 0 {
			return nil
		}
		// Neither dropping an earlier twin nor validating a check makes it another.
		if check := twins[min(id.twin, len(twins)-1)]; id.notValid || !check.NotValid {
			return &constraint{Dependent: continuous.Dependent{Object: o, Check: check}, table: o}
		}
	}
	return nil
}

func (c *constraint) prepare(env *binder.Env) {
	c.whole.Bind, c.fed = c.bind, make(map[int]*continuous.Query)
	bound := c.bind(env)
	c.scans, c.own = continuous.Scans(bound.Root), ownScan(bound)
}

// bind gives the truth of an assertion, or the rows that break a check.
func (c *constraint) bind(env *binder.Env) (bound *plan.Statement) {
	var err error
	if c.table == nil {
		bound, err = binder.BindStoredExpr(env, c.Source(), value.TypeOf(value.Bool))
	} else {
		bound, err = binder.BindViolations(env, c.table, c.Source())
	}
	eval.Check(err)
	return bound
}

func ownScan(bound *plan.Statement) *plan.Scan {
	if filter, ok := bound.Root.(*plan.Filter); ok {
		scan, _ := filter.Input.(*plan.Scan)
		return scan
	}
	return nil
}

func (c *constraint) isDeferred(deferred *write.Deferred) bool {
	if c.table == nil {
		return deferred.Defers(c.Object, "", c.Object.(*catalog.Assertion).Timing)
	}
	return deferred.Defers(c.table, c.Check.Name, c.Check.Timing)
}

func (c *constraint) testWhole(env *exec.Env, latest *table.Snapshot, user catalog.ID) {
	c.test(&c.whole, env, latest, user)
}

// test runs the constraint's query, or a fed form of it, and raises what its first row shows.
func (c *constraint) test(query *continuous.Query, env *exec.Env, latest *table.Snapshot, user catalog.ID) {
	var row []value.Value
	err := sqlerr.Protect(func() error {
		row = query.First(env, latest, nil)
		return nil
	})
	if sqlerr.IsOfClass(err, sqlerr.DataException) {
		err = continuous.WithoutValues(err, env.Catalog.RightsOf(user), c.scans, fmt.Sprintf("cannot test constraint %q", c.name()))
	}
	switch eval.Check(err); {
	case row == nil:
	case c.table != nil:
		eval.Raise(c.rowViolation(env, user, row))
	case !row[0].IsNull() && !row[0].Bool():
		err := sqlerr.New(sqlerr.CheckViolation, "the data violates check constraint %q", c.name())
		err.Constraint, err.Detail = c.name(), "the assertion's condition is false"
		eval.Raise(err)
	}
}

func (c *constraint) name() string {
	if c.Check != nil {
		return c.Check.Name
	}
	return c.Object.Head().Name
}

// testRows tests a check on those of its table's rows that still exist.
func (c *constraint) testRows(env *exec.Env, latest *table.Snapshot, user catalog.ID, ids []table.RowID) {
	defer func() { c.feed.Rows = nil }()
	stored, _, err := env.Host.Table(c.table)
	eval.Check(err)
	var cursor table.RowCursor
	for _, id := range ids {
		row, found, err := cursor.Fetch(latest, stored, id, table.Access{})
		if eval.Check(err); found {
			c.feed.Rows = append(c.feed.Rows, continuous.FedRow{ID: id, Data: slices.Clone(row.Data)})
		}
	}
	query := c.fed[c.feed.Magnitude()]
	if query == nil {
		query = &continuous.Query{Bind: func(env *binder.Env) *plan.Statement {
			bound := c.bind(env)
			c.feed.Replace(bound, ownScan(bound))
			return bound
		}}
		c.fed[c.feed.Magnitude()] = query
	}
	c.test(query, env, latest, user)
}

func (c *constraint) rowViolation(env *exec.Env, user catalog.ID, visible []value.Value) error {
	t := c.table
	row := make([]value.Value, len(t.Columns))
	for position := range row {
		if !t.Columns[position].Hidden {
			row[position], visible = visible[0], visible[1:]
		}
	}
	err := sqlerr.New(sqlerr.CheckViolation, "a row of relation %q violates check constraint %q", t.Name, c.Check.Name)
	err.Constraint, err.Table, err.Detail = c.Check.Name, t.Name, write.FailingRow(env, user, t, row)
	return err
}
