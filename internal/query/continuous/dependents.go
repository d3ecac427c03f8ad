// Package continuous runs the stored queries that must keep up with the tables they read:
// those of materialized views, assertions and checks with subqueries. It says which of
// them read a table, and runs one over the tables or over just the rows that changed.
package continuous

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Dependent is a continuous query: an assertion, a materialized view, or a table with one of its checks.
type Dependent struct {
	Object catalog.Object
	Check  *catalog.Check
}

// Source returns the dependent's SQL.
func (r Dependent) Source() *catalog.Source {
	if r.Check != nil {
		return &r.Check.Condition
	}
	if a, ok := r.Object.(*catalog.Assertion); ok {
		return &a.Condition
	}
	return r.Object.(*catalog.Table).Query
}

// View returns the materialized view that the dependent is, or nil.
func (r Dependent) View() *catalog.Table {
	if t, ok := r.Object.(*catalog.Table); ok && r.Check == nil {
		return t
	}
	return nil
}

// DependentsOf lists what reads a table or view, directly or through plain views. A
// deferrable check counts as reading its own table.
func DependentsOf(schema *catalog.Snapshot, id catalog.ID) (dependents []Dependent) {
	add := func(r Dependent) {
		if !slices.Contains(dependents, r) {
			dependents = append(dependents, r)
		}
	}
	var queued map[catalog.ID]bool
	for queue, i := []catalog.ID{id}, 0; i < len(queue); i++ {
		names := func(source *catalog.Source) bool {
			return source != nil && slices.ContainsFunc(source.Pins, func(pin catalog.Pin) bool { return pin.Object == queue[i] })
		}
		for o := range schema.Dependents(queue[i]) {
			switch o := o.(type) {
			case *catalog.View:
				if queued == nil {
					queued = map[catalog.ID]bool{id: true}
				}
				if !queued[o.ID] {
					queue, queued[o.ID] = append(queue, o.ID), true
				}
			case *catalog.Assertion:
				add(Dependent{Object: o})
			case *catalog.Table:
				if o.IsMaintained() && names(o.Query) {
					add(Dependent{Object: o})
				}
				for _, check := range o.Checks {
					if (check.Subqueries || check.Timing != catalog.NotDeferrable) && names(&check.Condition) {
						add(Dependent{o, check})
					}
				}
			}
		}
	}
	return dependents
}

// TablesOf lists the tables and materialized views that SQL reads, directly or through plain views.
func TablesOf(schema *catalog.Snapshot, source *catalog.Source) (tables []*catalog.Table) {
	seen := make(map[catalog.ID]bool)
	for queue, i := []*catalog.Source{source}, 0; i < len(queue); i++ {
		for _, pin := range queue[i].Pins {
			if seen[pin.Object] {
				continue
			}
			seen[pin.Object] = true
			switch o := schema.Get(pin.Object).(type) {
			case *catalog.Table:
				tables = append(tables, o)
			case *catalog.View:
				queue = append(queue, &o.Query)
			}
		}
	}
	return tables
}

// Scans lists the scans of a bound query, those of its subqueries too.
func Scans(root plan.Node) (scans []*plan.Scan) {
	plan.WalkNodes(root, func(n plan.Node) {
		if scan, ok := n.(*plan.Scan); ok {
			scans = append(scans, scan)
		}
	})
	return scans
}

// Notices reports whether a scan may yield something else once a table is written: columns
// are the positions that an update sets, and nil for inserts and deletes.
func Notices(scan *plan.Scan, t catalog.ID, columns []int) bool {
	return scan.Table.ID == t && (columns == nil || scan.RowVersion != plan.NoSlot ||
		slices.ContainsFunc(columns, func(position int) bool { return position < len(scan.Columns) && scan.Columns[position] != plan.NoSlot }))
}

// generators are the volatile functions that only make up a value. Any other would act in the session of whoever writes.
var generators = []string{
	"random", "rand", "clock_timestamp", "gen_random_bytes", "get_unique_string",
	"gen_random_uuid", "uuidv4", "uuid_generate_v4", "uuidv7", "uuid_generate_v7",
}

// MayAct reports whether calling a function may do more than give a value.
func MayAct(fn *function.Scalar) bool {
	return fn.Volatility == function.Volatile && !slices.Contains(generators, fn.Name)
}

// Admit fails if a bound query reads something that can change without a write that every connection sees. what names its object.
func Admit(bound *plan.Statement, what string) (err error) {
	refuse := func(thing string) {
		err = sqlerr.Unsupported("%s that %s", what, thing)
	}
	plan.WalkNodes(bound.Root, func(n plan.Node) {
		switch n := n.(type) {
		case *plan.Scan:
			if n.Table.Persistence != catalog.Durable {
				refuse("reads a temporary or transient table")
			}
		case *plan.SystemScan:
			refuse("reads a system table")
		case *plan.LockRows:
			refuse("locks rows")
		}
		plan.EachExpr(n, func(e *plan.Expr) {
			plan.Walk(*e, func(e plan.Expr) bool {
				switch e := e.(type) {
				case *plan.Call:
					if MayAct(e.Fn) {
						refuse("calls " + e.Fn.Name + "()")
					}
				case *plan.RoutineCall:
					refuse("calls a stored function")
				case *plan.SequenceValue:
					refuse("uses a sequence")
				}
				return true
			})
		})
	})
	return err
}
