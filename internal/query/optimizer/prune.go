package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// pruneColumns removes the columns, projections, aggregates and window functions
// that nothing reads, unless they are volatile.
func (p *planner) pruneColumns() {
	var pr pruner
	for _, column := range p.stmt.Columns {
		pr.needed.Add(column.Slot)
	}
	pr.node(&p.stmt.Root)
}

// pruner visits every reader of a slot before its producer. The binder may share
// slices between nodes, so it replaces them instead of changing them.
type pruner struct{ needed plan.SlotSet }

func (pr *pruner) node(place *plan.Node) {
	switch n := (*place).(type) {
	case *plan.Project:
		if pr.project(n); len(n.Outputs) == 0 {
			*place = n.Input
			pr.node(place)
		} else {
			pr.node(&n.Input)
		}
		return
	case *plan.Aggregate:
		n.Calls = slices.DeleteFunc(slices.Clone(n.Calls), func(c plan.AggregateCall) bool {
			return pr.unused(c.Slot, c.Args, c.Filter)
		})
	case *plan.Window:
		n.Calls = slices.DeleteFunc(slices.Clone(n.Calls), func(c plan.WindowCall) bool {
			return pr.unused(c.Slot, c.Args, c.Filter)
		})
		if len(n.Calls) == 0 {
			*place = n.Input
			pr.node(place)
			return
		}
	case *plan.SetOperation:
		if n.Op == ast.Union && n.All {
			pr.unionAll(n)
		}
	}

	n := *place
	plan.EachCopied(n, pr.needed.Add)
	plan.EachExpr(n, func(e *plan.Expr) { pr.expr(*e) })
	switch n := n.(type) {
	case *plan.Scan:
		pr.scan(n)
	case *plan.Join:
		pr.node(&n.Right)
		pr.node(&n.Left)
	default:
		plan.EachInput(n, pr.node)
	}
}

func (pr *pruner) expr(e plan.Expr) {
	switch e := e.(type) {
	case *plan.Ref:
		pr.needed.Add(e.Slot)
	case *plan.Subquery:
		plan.EachOperand(e, pr.expr)
		pr.needed.Add(e.Result)
		pr.node(&e.Plan)
	default:
		plan.EachOperand(e, pr.expr)
	}
}

func (pr *pruner) unused(slot plan.Slot, args []plan.Expr, filter plan.Expr) bool {
	return !pr.needed.Has(slot) && !slices.ContainsFunc(args, plan.IsVolatile) && !plan.IsVolatile(filter)
}

func (pr *pruner) project(n *plan.Project) {
	all := true
	for _, output := range slices.Backward(n.Outputs) {
		if pr.needed.Has(output.Slot) || plan.IsVolatile(output.Expr) {
			pr.needed.Add(output.Slot)
			pr.expr(output.Expr)
		} else {
			all = false
		}
	}
	if !all {
		n.Outputs = slices.DeleteFunc(slices.Clone(n.Outputs), func(o plan.Output) bool { return !pr.needed.Has(o.Slot) })
	}
}

func (pr *pruner) unionAll(n *plan.SetOperation) {
	wanted := func(slots []plan.Slot) (kept []plan.Slot) {
		for i, slot := range slots {
			if pr.needed.Has(n.Columns[i]) {
				kept = append(kept, slot)
			}
		}
		return kept
	}
	for i := range n.Branches {
		n.Branches[i].Columns = wanted(n.Branches[i].Columns)
	}
	n.Columns = wanted(n.Columns)
}

func (pr *pruner) scan(n *plan.Scan) {
	shared := true
	for i, slot := range n.Columns {
		if slot != plan.NoSlot && !pr.needed.Has(slot) {
			if shared {
				n.Columns, shared = slices.Clone(n.Columns), false
			}
			n.Columns[i] = plan.NoSlot
		}
	}
	if !pr.needed.Has(n.RowID) {
		n.RowID = plan.NoSlot
	}
	if !pr.needed.Has(n.RowVersion) {
		n.RowVersion = plan.NoSlot
	}
}
