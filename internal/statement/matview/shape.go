// Package matview keeps materialized views equal to their queries.
//
// A view's rows are written by the statement that changes its tables, in the same
// transaction. Each has two fields that SQL cannot name: a key, under a unique index, by
// which maintenance finds it, and for a group the aggregate state from which it is computed.
//
//	query                               key                            upkeep
//	filters and joins                   the ids of the joined rows     by the changed rows
//	COUNT, SUM and AVG over those       the grouping values            by the changed rows
//	anything else                       a hash of the row, and a count by running the query again
//
// A write to a table that an outer join pads with NULLs also has the query run again.
//
// If a query reads one table once and is kept by the changed rows, writers need only the
// locks on the view's rows. Otherwise what one writer adds depends on the rows of others,
// so each takes the view's lock before its first row and keeps it until it commits.
package matview

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// strategy is how a view is kept. Stored keys depend on it, so for a given query it is part of the file format.
type strategy uint8

const (
	recomputed strategy = iota
	byRow
	byGroup
)

// shape is a bound query taken apart.
type shape struct {
	strategy  strategy
	aggregate *plan.Aggregate
	above     *plan.Node // the place of aggregate
}

func shapeOf(bound *plan.Statement) shape {
	if !isRepeatable(bound.Root) {
		return shape{}
	}
	s, below := shape{strategy: byRow}, bound.Root
	for place := &bound.Root; place != nil; {
		switch n := (*place).(type) {
		case *plan.Project:
			place = &n.Input
		case *plan.Sort:
			place = &n.Input
		case *plan.Barrier:
			place = &n.Input
		case *plan.Aggregate:
			s, below, place = shape{byGroup, n, place}, n.Input, nil
			if n.Sets != nil || slices.ContainsFunc(n.Calls, cannotSubtract) {
				return shape{}
			}
		default:
			place = nil
		}
	}
	if !onlyJoins(below) {
		return shape{}
	}
	return s
}

func cannotSubtract(call plan.AggregateCall) bool {
	name := call.Fn.Name
	return call.Distinct || name != "count" && (name != "sum" && name != "avg" || call.Fn.Result.Kind == value.Interval)
}

// onlyJoins reports whether each row of n is known by the rows of its scans that it comes from.
func onlyJoins(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Scan:
		return n.RowVersion == plan.NoSlot
	case *plan.Join:
		if n.Kind > plan.FullJoin || n.Lateral {
			return false
		}
	case *plan.Filter, *plan.Project, *plan.Barrier, *plan.Sort:
	default:
		return false
	}
	only := true
	plan.EachInput(n, func(input *plan.Node) { only = only && onlyJoins(*input) })
	return only
}

// paddedScans lists the scans for which an outer join may put NULLs. The query is linear in all others.
func paddedScans(root plan.Node) (scans []*plan.Scan) {
	plan.WalkNodes(root, func(n plan.Node) {
		join, ok := n.(*plan.Join)
		if ok && (join.Kind == plan.LeftJoin || join.Kind == plan.FullJoin) {
			scans = append(scans, continuous.Scans(join.Right)...)
		}
		if ok && (join.Kind == plan.RightJoin || join.Kind == plan.FullJoin) {
			scans = append(scans, continuous.Scans(join.Left)...)
		}
	})
	return scans
}

// isRepeatable reports whether every expression depends on its operands alone, given that the zone is fixed.
func isRepeatable(root plan.Node) bool {
	repeatable := true
	plan.WalkNodes(root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) { repeatable = repeatable && !plan.HasSubquery(*e) && !plan.Contains(*e, isUnsteady) })
	})
	return repeatable
}

// isUnsteady recognizes a call that reads the clock, the session or chance. A stable
// function of a TIMESTAMPTZ reads only the zone, but for age, which counts from today.
func isUnsteady(e plan.Expr) bool {
	call, ok := e.(*plan.Call)
	if !ok || call.Fn.Volatility == function.Immutable {
		return false
	}
	zoned := slices.ContainsFunc(call.Args, func(arg plan.Expr) bool { return arg.Type().Kind == value.TimestampTZ })
	return call.Fn.Volatility == function.Volatile || !zoned || call.Fn.Name == "age" && len(call.Args) == 1
}

// dropSorts removes orders, which a view's rows do not have, from a query without limits.
func dropSorts(place *plan.Node) {
	for sort, ok := (*place).(*plan.Sort); ok; sort, ok = (*place).(*plan.Sort) {
		*place = sort.Input
	}
	plan.EachInput(*place, dropSorts)
}

// inputs makes the query yield what its aggregate takes in: the grouping values, and then
// a value for each call, which is NULL if the call passes the row over.
func (s shape) inputs(bound *plan.Statement) {
	project := &plan.Project{Input: s.aggregate.Input}
	bound.Root, bound.Columns = project, nil
	add := func(e plan.Expr) {
		slot := bound.Slots.Add(plan.SlotInfo{Type: e.Type(), Nullable: true})
		project.Outputs = append(project.Outputs, plan.Output{Slot: slot, Expr: e})
		addColumn(bound, slot)
	}
	for _, key := range s.aggregate.Keys {
		add(key.Expr)
	}
	for _, call := range s.aggregate.Calls {
		var e plan.Expr = &plan.Const{Value: value.NewBool(true), T: value.TypeOf(value.Bool)}
		if len(call.Args) > 0 {
			e = call.Args[0]
		}
		if call.Filter != nil {
			e = &plan.Case{Whens: []plan.When{{Condition: call.Filter, Result: e}}, Else: &plan.Const{T: e.Type()}, T: e.Type()}
		}
		add(e)
	}
}

// outputs makes the query yield the view's row for one group, whose grouping values and aggregates are its arguments.
func (s shape) outputs(bound *plan.Statement) {
	group := &plan.Values{Rows: [][]plan.Expr{nil}}
	plan.EachFilled(s.aggregate, func(slot plan.Slot) {
		t := bound.Slots[slot].Type
		group.Rows[0] = append(group.Rows[0], &plan.Param{Index: len(bound.Params), T: t})
		group.Columns, bound.Params = append(group.Columns, slot), append(bound.Params, plan.Parameter{Type: t})
	})
	*s.above, bound.Tables = group, nil
	dropSorts(&bound.Root)
}

func addColumn(bound *plan.Statement, slot plan.Slot) {
	bound.Columns = append(bound.Columns, plan.Column{Slot: slot, Type: bound.Slots[slot].Type, Nullable: true})
}
