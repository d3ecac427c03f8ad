package explain

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

var (
	joinMethods = [...]string{plan.ByCost: "Loop", plan.LoopJoin: "Loop", plan.HashJoin: "Hash", plan.MergeJoin: "Merge"}
	joinKinds   = [...]string{
		plan.InnerJoin: "", plan.LeftJoin: " Left", plan.RightJoin: " Right", plan.FullJoin: " Full",
		plan.SemiJoin: " Semi", plan.AntiJoin: " Anti", plan.RightSemiJoin: " Right Semi", plan.RightAntiJoin: " Right Anti",
	}
	setOperators = [...]string{ast.Union: "Union", ast.Intersect: "Intersect", ast.Except: "Except"}
	actionKinds  = [...]string{plan.InsertRow: "Insert", plan.UpdateRow: "Update", plan.DeleteRow: "Delete", plan.SkipRow: "Merge"}
)

// describe returns the line for n, without its inputs.
func (p *printer) describe(n plan.Node) string {
	switch n := n.(type) {
	case *plan.Scan:
		return p.describeScan(n) + p.clause(" where ", n.Filter)
	case *plan.Values:
		if len(n.Rows) == 0 {
			return "No Rows"
		}
		return "Values"
	case *plan.FunctionScan:
		return "Function Scan " + n.Fn.Name + "(" + p.list(n.Args) + ")"
	case *plan.SystemScan:
		return "System Scan " + n.Table.Name
	case *plan.CTEScan:
		return "CTE Scan " + n.CTE.Name
	case *plan.WorkScan:
		return "Work Scan " + n.Work.Name
	case *plan.With:
		return "With " + joined(n.Tables, ", ", func(cte *plan.CTE) string { return cte.Name })
	case *plan.Recursive:
		return "Recursive " + n.Work.Name
	case *plan.Filter:
		return "Filter " + p.expr(n.Condition)
	case *plan.Project:
		return "Compute " + joined(n.Outputs, ", ", func(o plan.Output) string { return p.expr(o.Expr) })
	case *plan.Barrier:
		return "Barrier"
	case *plan.Join:
		return p.describeJoin(n)
	case *plan.Aggregate:
		return p.describeAggregate(n)
	case *plan.Window:
		return p.describeWindow(n)
	case *plan.Sort:
		return "Sort by " + p.order(n.Keys) + p.clause(" top ", n.Top)
	case *plan.Limit:
		return "Limit" + p.clause(" ", n.Count) + when(n.Percent, " percent") + when(n.Ties != nil, " with ties") + p.clause(" offset ", n.Offset)
	case *plan.Unique:
		return when(n.Sorted, "Sorted ") + "Distinct " + p.list(n.Keys)
	case *plan.RowNumber:
		return "Row Number" + p.clause(" where ", n.Condition)
	case *plan.SetOperation:
		return setOperators[n.Op] + when(n.All, " All")
	case *plan.Hierarchy:
		return "Hierarchy" + p.clause(" start with ", n.StartWith) + p.clause(" connect by ", n.ConnectBy)
	case *plan.Write:
		return writeName(n) + " " + n.Table.Name
	case *plan.LockRows:
		return "Lock Rows " + joined(n.Targets, ", ", func(t plan.Target) string { return t.Table.Name })
	}
	return fmt.Sprintf("%T", n)
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func (p *printer) clause(lead string, e plan.Expr) string {
	if e == nil {
		return ""
	}
	return lead + p.expr(e)
}

func writeName(n *plan.Write) string {
	if n.Merge || len(n.Actions) != 1 {
		return "Merge"
	}
	return actionKinds[n.Actions[0].Kind]
}

func (p *printer) describeScan(n *plan.Scan) string {
	table := n.Table.Name + when(aliasOf(n) != n.Table.Name, " "+n.Alias)
	switch {
	case len(n.Paths) == 0:
		return "Full Scan " + table
	case n.Paths[0].Index == nil:
		return "Row Lookup " + table + " (" + p.keyConditions(n, &n.Paths[0])[0] + ")"
	}
	paths := joined(n.Paths, " or ", func(path plan.IndexPath) string {
		conditions := strings.Join(p.keyConditions(n, &path), " AND ")
		return path.Index.Name + when(path.Reverse, " backward") + when(conditions != "", " ("+conditions+")")
	})
	return "Index " + when(n.Paths[0].Covering, "Only ") + "Scan " + table + " using " + paths
}

func (p *printer) describeJoin(n *plan.Join) string {
	conditions := joined(n.Keys, " AND ", func(key plan.JoinKey) string {
		op := plan.Equal
		if key.MatchNull {
			op = plan.NotDistinct
		}
		return p.expr(&plan.Compare{Op: op, Left: key.Left, Right: key.Right})
	})
	switch {
	case n.Condition == nil:
	case conditions == "":
		conditions = p.expr(n.Condition)
	default:
		conditions += " AND " + joined(plan.Conjuncts(n.Condition), " AND ", p.term)
	}
	return joinMethods[n.Method] + joinKinds[n.Kind] + " Join" + when(conditions != "", " on "+conditions)
}

func (p *printer) describeAggregate(n *plan.Aggregate) string {
	text := "Aggregate" + when(len(n.Calls) > 0, " ") + joined(n.Calls, ", ", p.aggregate)
	if len(n.Keys) == 0 {
		return text
	}
	text += " by " + joined(n.Keys, ", ", func(key plan.Output) string { return p.expr(key.Expr) })
	if n.Sorted {
		return "Sorted " + text
	}
	return "Hash " + text + when(n.Sets != nil, fmt.Sprintf(" in %d sets", len(n.Sets)))
}

func (p *printer) describeWindow(n *plan.Window) string {
	calls := joined(n.Calls, ", ", func(call plan.WindowCall) string {
		if call.Fn != nil {
			return call.Fn.Name + "(" + p.list(call.Args) + ")"
		}
		return p.aggregate(plan.AggregateCall{Fn: call.Aggregate, Args: call.Args, Distinct: call.Distinct})
	})
	return when(n.Sorted, "Sorted ") + "Window " + calls +
		when(len(n.PartitionBy) > 0, " partition by "+p.list(n.PartitionBy)) + when(len(n.OrderBy) > 0, " order by "+p.order(n.OrderBy))
}
