package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Subquery compiles a subquery for the evaluator. One that is not correlated runs at most once per execution.
func (c *Compiler) Subquery(e *plan.Subquery) func() value.Value {
	var run func() value.Value
	fixed := isFixed(e.Plan)
	switch e.Kind {
	case plan.AnySubquery:
		return c.anySubquery(e, fixed)
	case plan.ExistsSubquery:
		rows := c.Node(e.Plan)
		run = func() value.Value {
			rows.Open()
			return value.NewBool(rows.Next())
		}
	case plan.ScalarSubquery:
		run = c.scalarSubquery(e)
	default:
		run = c.arraySubquery(e)
	}
	// The result may itself be an outer slot.
	if fixed && plan.SlotSetOf(e.Result).SubsetOf(plan.OutputSlots(e.Plan)) {
		return c.Once(run)
	}
	return run
}

func (c *Compiler) scalarSubquery(e *plan.Subquery) func() value.Value {
	cell := c.Read(e.Result)
	rows := c.Node(e.Plan)
	return func() value.Value {
		if rows.Open(); !rows.Next() {
			return null
		}
		result := *cell
		if rows.Next() {
			eval.Raise(sqlerr.New(sqlerr.CardinalityViolation, "more than one row returned by a subquery used as an expression"))
		}
		return result
	}
}

func (c *Compiler) arraySubquery(e *plan.Subquery) func() value.Value {
	cell := c.Read(e.Result)
	rows := c.Node(e.Plan)
	return func() value.Value {
		var elements []value.Value
		var bytes int64
		for rows.Open(); rows.Next(); {
			elements, bytes = append(elements, *cell), bytes+int64(cell.Size())
			c.program.limitMemory(bytes, "an ARRAY subquery")
		}
		return value.NewArray(elements)
	}
}

func (c *Compiler) anySubquery(e *plan.Subquery, fixed bool) func() value.Value {
	if fixed {
		if outer, inner, rest := splitEqualities(e.Test, plan.OutputSlots(e.Plan), plan.SlotSet{}); len(inner) > 0 && len(rest) == 0 {
			return c.hashedSubquery(e, outer, inner).contains
		}
	}
	test := c.Expr(e.Test)
	var rows Iterator
	if fixed {
		rows = c.materialized(e.Plan)
	} else {
		rows = c.Node(e.Plan)
	}
	return func() value.Value {
		result := value.NewBool(false)
		for rows.Open(); rows.Next(); {
			if v := test.Eval(); v.Bool() {
				return v
			} else if v.IsNull() {
				result = null
			}
		}
		return result
	}
}

// splitEqualities finds the terms of condition that a hash table can answer: each
// equates a key, which reads only the slots built, with a probe, which reads
// neither those nor the changing ones.
func splitEqualities(condition plan.Expr, built, changing plan.SlotSet) (probes, keys, rest []plan.Expr) {
	fits := func(probe, key plan.Expr) bool {
		read, kind := plan.ReadSlots(probe), key.Type().Kind.Runtime()
		return kind != value.Null && kind == probe.Type().Kind.Runtime() && !read.Intersects(built) && !read.Intersects(changing) &&
			plan.ReadSlots(key).SubsetOf(built) && !plan.IsVolatile(key) && !plan.HasSubquery(key)
	}
	for _, term := range plan.Conjuncts(condition) {
		switch equality, ok := term.(*plan.Compare); {
		case ok && equality.Op == plan.Equal && fits(equality.Left, equality.Right):
			probes, keys = append(probes, equality.Left), append(keys, equality.Right)
		case ok && equality.Op == plan.Equal && fits(equality.Right, equality.Left):
			probes, keys = append(probes, equality.Right), append(keys, equality.Left)
		default:
			rest = append(rest, term)
		}
	}
	return probes, keys, rest
}
