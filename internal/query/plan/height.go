package plan

// IsHigherThan reports whether some path down from n has more than limit nodes and
// expressions. A path goes on through subqueries and into the CTEs that it reads, as
// the stack of an execution does. The search itself recurses no deeper than limit.
func IsHigherThan(n Node, limit int) bool {
	g := heightMeter{limit: limit, ctes: map[*CTE]int{}}
	return g.node(n, 1) > limit
}

// heightMeter measures the height of a plan. Its methods take the depth of their argument, and
// return the greatest depth below it.
type heightMeter struct {
	limit int
	ctes  map[*CTE]int // the heights of those measured
}

func (g *heightMeter) node(n Node, depth int) int {
	if depth > g.limit {
		return depth
	}
	deepest := depth
	switch n := n.(type) {
	case *CTEScan:
		return g.cte(n.CTE, depth)
	case *With:
		for _, cte := range n.Tables {
			deepest = max(deepest, g.cte(cte, depth))
		}
		return max(deepest, g.node(n.Input, depth+1))
	}
	EachExpr(n, func(e *Expr) { deepest = max(deepest, g.expr(*e, depth+1)) })
	EachInput(n, func(input *Node) { deepest = max(deepest, g.node(*input, depth+1)) })
	return deepest
}

func (g *heightMeter) cte(cte *CTE, depth int) int {
	height, known := g.ctes[cte]
	if !known {
		height = g.node(cte.Plan, depth+1) - depth
		g.ctes[cte] = height
	}
	return depth + height
}

func (g *heightMeter) expr(e Expr, depth int) int {
	if depth > g.limit {
		return depth
	}
	deepest := depth
	if s, ok := e.(*Subquery); ok {
		deepest = g.node(s.Plan, depth+1)
	}
	EachOperand(e, func(operand Expr) { deepest = max(deepest, g.expr(operand, depth+1)) })
	return deepest
}
