package plan

// EachInput calls visit with the place of each input of n, for reading or replacing.
// The plans of a With's tables are inputs; those of subqueries are not.
func EachInput(n Node, visit func(*Node)) {
	switch n := n.(type) {
	case *Filter:
		visit(&n.Input)
	case *Project:
		visit(&n.Input)
	case *Barrier:
		visit(&n.Input)
	case *Join:
		visit(&n.Left)
		visit(&n.Right)
	case *Aggregate:
		visit(&n.Input)
	case *Window:
		visit(&n.Input)
	case *Sort:
		visit(&n.Input)
	case *Limit:
		visit(&n.Input)
	case *Unique:
		visit(&n.Input)
	case *RowNumber:
		visit(&n.Input)
	case *SetOperation:
		for i := range n.Branches {
			visit(&n.Branches[i].Plan)
		}
	case *Hierarchy:
		visit(&n.Input)
	case *With:
		for _, cte := range n.Tables {
			visit(&cte.Plan)
		}
		visit(&n.Input)
	case *Recursive:
		visit(&n.Initial.Plan)
		visit(&n.Step.Plan)
	case *Write:
		visit(&n.Input)
	case *LockRows:
		visit(&n.Input)
	}
}

// EachExpr calls visit with the place of each expression of n itself that is not
// nil, for reading or replacing. It stores nothing in n.
func EachExpr(n Node, visit func(*Expr)) {
	v := exprVisitor(visit)
	switch n := n.(type) {
	case *Scan:
		v.one(&n.Filter)
		for i := range n.Paths {
			v.path(&n.Paths[i])
		}
	case *Values:
		for _, row := range n.Rows {
			v.list(row)
		}
	case *FunctionScan:
		v.list(n.Args)
	case *Filter:
		v.one(&n.Condition)
	case *Project:
		v.outputs(n.Outputs)
	case *Join:
		for i := range n.Keys {
			v.one(&n.Keys[i].Left)
			v.one(&n.Keys[i].Right)
		}
		v.one(&n.Condition)
	case *Aggregate:
		v.outputs(n.Keys)
		for i := range n.Calls {
			call := &n.Calls[i]
			v.list(call.Args)
			v.one(&call.Filter)
			v.order(call.OrderBy)
		}
	case *Window:
		v.list(n.PartitionBy)
		v.order(n.OrderBy)
		for i := range n.Calls {
			v.windowCall(&n.Calls[i])
		}
	case *Sort:
		v.order(n.Keys)
		v.one(&n.Top)
	case *Limit:
		v.one(&n.Count)
		v.one(&n.Offset)
		v.order(n.Ties)
	case *Unique:
		v.list(n.Keys)
	case *RowNumber:
		v.one(&n.Condition)
	case *Hierarchy:
		v.one(&n.StartWith)
		v.outputs(n.Prior)
		v.one(&n.ConnectBy)
		v.order(n.Siblings)
	case *Write:
		v.write(n)
	case *LockRows:
		for i := range n.Targets {
			for j := range n.Targets[i].Rejoins {
				v.one(&n.Targets[i].Rejoins[j].Holds)
			}
			v.one(&n.Targets[i].Recheck)
		}
	}
}

type exprVisitor func(*Expr)

func (v exprVisitor) one(e *Expr) {
	if *e != nil {
		v(e)
	}
}

func (v exprVisitor) list(exprs []Expr) {
	for i := range exprs {
		v.one(&exprs[i])
	}
}

func (v exprVisitor) outputs(outputs []Output) {
	for i := range outputs {
		v.one(&outputs[i].Expr)
	}
}

func (v exprVisitor) order(keys []SortKey) {
	for i := range keys {
		v.one(&keys[i].Expr)
	}
}

func (v exprVisitor) path(path *IndexPath) {
	for i := range path.Prefix {
		v.list(path.Prefix[i].Values)
		v.one(&path.Prefix[i].Array)
	}
	if path.Low != nil {
		v.list(path.Low.Values)
	}
	if path.High != nil {
		v.list(path.High.Values)
	}
}

func (v exprVisitor) windowCall(call *WindowCall) {
	v.list(call.Args)
	v.one(&call.Filter)
	v.one(&call.Frame.Start.Offset)
	v.one(&call.Frame.Start.Edge)
	v.one(&call.Frame.End.Offset)
	v.one(&call.Frame.End.Edge)
}

func (v exprVisitor) write(n *Write) {
	v.one(&n.Recheck)
	for i := range n.Actions {
		v.action(&n.Actions[i])
	}
	if n.OnConflict != nil && n.OnConflict.Update != nil {
		v.action(n.OnConflict.Update)
	}
	for i := range n.ViewChecks {
		v.one(&n.ViewChecks[i].Condition)
	}
}

func (v exprVisitor) action(action *Action) {
	v.one(&action.Condition)
	for i := range action.Set {
		v.one(&action.Set[i].Value)
	}
}

// EachSubquery calls visit for each subquery in the expressions of n itself.
func EachSubquery(n Node, visit func(*Subquery)) {
	EachExpr(n, func(e *Expr) {
		Walk(*e, func(e Expr) bool {
			if subquery, ok := e.(*Subquery); ok {
				visit(subquery)
			}
			return true
		})
	})
}

// WalkNodes calls visit for n and then for every node below it, those of subqueries included.
func WalkNodes(n Node, visit func(Node)) {
	visit(n)
	EachSubquery(n, func(s *Subquery) { WalkNodes(s.Plan, visit) })
	EachInput(n, func(input *Node) { WalkNodes(*input, visit) })
}
