package optimizer

import (
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	// unknownLimit is assumed of a LIMIT or OFFSET that is a parameter.
	unknownLimit = 20
	// maxLeadingKeys bounds the parts of an order that are looked for in indexes.
	maxLeadingKeys = 3
)

func (p *planner) bestSort(n *plan.Sort, req request) candidate {
	order := ordering{keys: n.Keys}
	if slices.ContainsFunc(n.Keys, func(k plan.SortKey) bool { return !isCopyable(k.Expr) }) {
		order.keys, req.limit = nil, 0
	}
	input := p.best(n.Input, request{conds: req.conds, order: order, limit: req.limit})
	if !input.ordered || len(order.keys) == 0 {
		input = sorted(input, n.Keys, req.limit)
	}
	input.ordered = req.order.servedBy(n.Keys)
	return input
}

func sorted(input candidate, keys []plan.SortKey, top float64) candidate {
	return newCandidate(&plan.Sort{Input: input.node, Keys: keys}, input.blocked(input.rows, sortCost(input.rows, top)))
}

// servedBy reports whether rows sorted by keys are in the order o.
func (o ordering) servedBy(keys []plan.SortKey) bool {
	return len(o.keys) > 0 && len(o.keys) <= len(keys) && slices.EqualFunc(o.keys, keys[:len(o.keys)], func(a, b plan.SortKey) bool {
		return plan.SameExpr(a.Expr, b.Expr) && (o.grouping || a.Descending == b.Descending && a.NullsFirst == b.NullsFirst)
	})
}

func ascending(exprs []plan.Expr) []plan.SortKey {
	keys := make([]plan.SortKey, len(exprs))
	for i, e := range exprs {
		keys[i].Expr = e
	}
	return keys
}

func (p *planner) bestLimit(n *plan.Limit) candidate {
	count, skipped := expectedCount(n.Count), expectedCount(n.Offset)
	var req request
	if count > 0 && !n.Percent {
		req.limit = count + skipped
	}
	input := p.best(n.Input, req)
	if n.Count != nil && !n.Percent && n.Ties == nil && isCopyable(n.Count) && isCopyable(n.Offset) {
		keepTop(input.node, n)
		if sort, ok := n.Input.(*plan.Sort); ok {
			input = p.partlySorted(sort, input, req.limit)
		}
	}
	c := *n
	c.Input = input.node
	f := costEstimate{rows: input.rows - skipped, startup: input.startup, cost: input.costOfFirst(req.limit)}
	if req.limit > 0 {
		f.rows = min(f.rows, count)
	}
	return newCandidate(&c, f)
}

// partlySorted returns whole, the plan for n under a limit, or a cheaper one. If an
// index orders the rows by the first keys, only the first rows in that order, and
// those that tie with them, need to be sorted.
func (p *planner) partlySorted(n *plan.Sort, whole candidate, limit float64) candidate {
	sort, ok := whole.node.(*plan.Sort)
	if !ok || sort.Top == nil || len(n.Keys) < 2 || whole.rows <= limit*earlyStopCaution || !p.canExplore() || plan.IsVolatileTree(n) {
		return whole
	}
	best := whole
	var leading []plan.Expr
	for _, key := range n.Keys[:min(len(n.Keys)-1, maxLeadingKeys)] {
		if leading = append(leading, key.Expr); !isCopyable(key.Expr) {
			break
		}
		keys := n.Keys[:len(leading)]
		rows := limit + whole.rows/p.groups(leading, nil, whole.rows)
		input := p.best(n.Input, request{order: ordering{keys: keys, required: true}, limit: rows})
		if !input.ordered {
			break
		}
		first := newCandidate(&plan.Limit{Input: input.node, Count: sort.Top, Ties: keys},
			costEstimate{rows: min(rows, input.rows), cost: input.costOfFirst(rows * earlyStopCaution)})
		if c := sorted(first, n.Keys, limit); c.cost < best.cost {
			c.node.(*plan.Sort).Top, best = sort.Top, c
		}
	}
	return best
}

// expectedCount returns the likely value of a count of rows, and 0 if there is none.
func expectedCount(e plan.Expr) float64 {
	needValues(e)
	v, known := constantOf(e)
	switch {
	case e == nil:
		return 0
	case !known:
		return unknownLimit
	case v.Kind() != value.BigInt:
		return 0
	}
	return float64(max(v.Int(), 0))
}

// keepTop tells the Sort that feeds limit, if any, how few rows it need keep.
func keepTop(n plan.Node, limit *plan.Limit) {
	switch n := n.(type) {
	case *plan.Project:
		keepTop(n.Input, limit)
	case *plan.Sort:
		offset := limit.Offset
		if offset == nil {
			if v, known := constantOf(limit.Count); !known || v.Int() >= 0 {
				n.Top = limit.Count
			}
			return
		}
		n.Top = evaluated(&plan.Call{Fn: countPlusOffset, Args: []plan.Expr{limit.Count, offset}, T: bigint})
	}
}

// countPlusOffset is NULL, for all rows, where the sum overflows or the Limit will refuse its arguments.
var countPlusOffset = &function.Scalar{
	Name: "rows_needed", Args: []value.Type{bigint, bigint}, Result: bigint,
	Eval: func(_ *function.Context, args []value.Value) (value.Value, error) {
		count, offset := args[0].Int(), args[1].Int()
		if args[0].IsNull() || count < 0 || offset < 0 || count > math.MaxInt64-offset {
			return value.Value{}, nil
		}
		return value.NewInt(count + offset), nil
	},
}

func (p *planner) bestWindow(n *plan.Window, req request) candidate {
	pushed, kept := onKeys(n, n.PartitionBy, req.conds)
	keys := append(ascending(n.PartitionBy), n.OrderBy...)
	below := request{conds: pushed}
	if !slices.ContainsFunc(keys, func(k plan.SortKey) bool { return !isCopyable(k.Expr) }) {
		below.order.keys = keys
	}
	input := p.best(n.Input, below)
	c := *n
	c.Input, c.Sorted = input.node, input.ordered && len(below.order.keys) > 0
	cost := input.rows * groupRowCost * float64(len(n.Calls))
	if !c.Sorted {
		cost += sortCost(input.rows, 0)
	}
	f := input.blocked(input.rows, cost)
	f.ordered = len(n.PartitionBy) == 0 && req.order.servedBy(keys)
	return p.filter(newCandidate(&c, f), kept)
}
