package integrity

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// rowsPerContextCheck bounds how long a scan outlives a cancellation.
const rowsPerContextCheck = 1024

// keys tests NOT NULL and the foreign keys on the stored rows, with no plan in between.
func (c checker) keys(o catalog.Object) {
	t, ok := o.(*catalog.Table)
	if !ok || !hasSharedRows(t) {
		return
	}
	columns := make([]value.RowColumn, len(t.Columns))
	for i, column := range t.Columns {
		columns[i] = value.RowColumn{Slot: column.Field, Kind: column.Type.Kind, Missing: column.Missing, Dest: i}
	}
	var references []func(row []value.Value)
	for _, key := range t.ForeignKeys {
		if !key.NotValid {
			references = append(references, c.reference(t, key))
		}
	}
	required := make([]bool, len(t.Columns))
	for i := range required {
		domain := c.domainOf(t, &t.Columns[i])
		required[i] = t.Columns[i].NotNull || domain != nil && domain.NotNull
	}
	decoder, row := value.NewRowDecoder(columns), make([]value.Value, len(columns))
	var rows table.HeapCursor
	rows.Open(c.env.Snapshot, c.store.Table(table.ID(t.Storage)), table.RowRange{}, table.Access{})
	for n := 0; rows.Next(); n++ {
		if n%rowsPerContextCheck == 0 && c.env.Context.Err() != nil {
			eval.Raise(sqlerr.Canceled(c.env.Context))
		}
		decoder.Borrow(rows.Row(), row)
		for i := range t.Columns {
			if required[i] && row[i].IsNull() {
				fault("column %q of table %q is NOT NULL, but holds a null", t.Columns[i].Name, t.Name)
			}
		}
		for _, test := range references {
			test(row)
		}
	}
	eval.Check(rows.Err())
}

// reference returns the test of one foreign key on a row.
func (c checker) reference(child *catalog.Table, key *catalog.ForeignKey) func(row []value.Value) {
	parent := c.env.Catalog.Table(key.Parent)
	index := parent.IndexOn(key.ParentColumns, true)
	if index == nil {
		fault("foreign key %q of table %q references no unique key", key.Name, child.Name)
	}
	positions, matchers := make([]int, len(index.Keys)), make([]func(value.Value) (value.Value, bool), len(index.Keys))
	for i, k := range index.Keys {
		id := key.Columns[slices.Index(key.ParentColumns, k.Column)]
		positions[i], matchers[i] = child.Position(id), ddl.Matcher(child.Column(id).Type, parent.Column(k.Column).Type)
	}
	stored := c.store.Index(table.IndexID(index.ID))
	var probe []byte
	var parents table.IndexCursor
	return func(row []value.Value) {
		nulls, found := 0, true
		probe = probe[:0]
		for i, k := range index.Keys {
			if row[positions[i]].IsNull() {
				nulls++
				continue
			}
			v, exact := matchers[i](row[positions[i]])
			found, probe = found && exact, value.AppendKey(probe, v, value.OrderOf(k.Descending, k.NullsFirst))
		}
		if nulls > 0 {
			found = !key.MatchFull || nulls == len(positions)
		} else if found {
			parents.Seek(c.env.Snapshot, stored, probe, table.Access{})
			found = parents.Next()
			eval.Check(parents.Err())
		}
		if !found {
			fault("a row of table %q violates foreign key constraint %q", child.Name, key.Name)
		}
	}
}

// conditions tests the checks of a table and its domains, or an assertion.
func (c checker) conditions(o catalog.Object) {
	switch o := o.(type) {
	case *catalog.Table:
		if !hasSharedRows(o) {
			return
		}
		c.checks(*o, o.Checks)
		for i := range o.Columns {
			if domain := c.domainOf(o, &o.Columns[i]); domain != nil {
				c.checks(*ddl.ValueTable(o, o.Columns[i].ID), domain.Checks)
			}
		}
	case *catalog.Assertion:
		if o.NotValid || continuous.IsOutdated(c.env.Catalog, &o.Condition) {
			return
		}
		truth := c.firstRow(func(env *binder.Env) (*plan.Statement, error) {
			return binder.BindStoredExpr(env, &o.Condition, value.TypeOf(value.Bool))
		})
		if truth != nil && !truth[0].IsNull() && !truth[0].Bool() {
			fault("the data violates assertion %q", o.Name)
		}
	}
}

func (c checker) checks(t catalog.Table, checks []*catalog.Check) {
	t.Checks = nil // or the optimizer would know the answer
	for _, check := range checks {
		violations := func(env *binder.Env) (*plan.Statement, error) {
			return binder.BindViolations(env, &t, &check.Condition)
		}
		if !check.NotValid && !check.Condition.CallsRoutine() && !continuous.IsOutdated(c.env.Catalog, &check.Condition) && c.firstRow(violations) != nil {
			fault("a row of table %q violates check constraint %q", t.Name, check.Name)
		}
	}
}

// domainOf returns the type whose constraints a column's values keep, or nil. An outer join may give a view any NULL.
func (c checker) domainOf(t *catalog.Table, column *catalog.Column) *catalog.Type {
	if column.Type.User == nil || column.Type.Kind == value.Array || column.Hidden || t.Query != nil {
		return nil
	}
	domain, _ := c.env.Catalog.Get(catalog.ID(column.Type.User.ID)).(*catalog.Type)
	return domain
}

// firstRow returns nil if the query has no rows. It also does so, without running the query, if that
// depends on the time zone, the clock or the session: a condition that held when a row was
// written need not hold here and now.
func (c checker) firstRow(bind func(*binder.Env) (*plan.Statement, error)) []value.Value {
	query := continuous.Query{Bind: func(env *binder.Env) *plan.Statement {
		bound, err := bind(env)
		eval.Check(err)
		if plan.DependsOnSession(bound.Root) {
			bound.Root = &plan.Values{}
		}
		return bound
	}}
	return query.First(c.env, c.env.Snapshot, nil)
}
