package ast

// Walk calls visit for e and, wherever visit returns true, for the expressions
// below in the order of the text. It does not enter queries.
func Walk(e Expr, visit func(Expr) bool) {
	if e != nil && visit(e) {
		Children(e, func(child Expr) { Walk(child, visit) })
	}
}

// Children calls visit for each expression directly below e, outside any query.
func Children(e Expr, visit func(Expr)) {
	each := func(list ...Expr) {
		for _, child := range list {
			if child != nil {
				visit(child)
			}
		}
	}
	keys := func(items []OrderItem) {
		for _, item := range items {
			visit(item.Expr)
		}
	}
	switch e := e.(type) {
	case *Unary:
		each(e.X)
	case *Binary:
		each(e.Left, e.Right)
	case *Logical:
		each(e.Args...)
	case *Is:
		each(e.X)
	case *IsDistinct:
		each(e.Left, e.Right)
	case *Between:
		each(e.X, e.Low, e.High)
	case *Like:
		each(e.X, e.Pattern, e.Escape)
	case *In:
		each(e.X)
		each(e.List...)
	case *Quantified:
		each(e.X, e.Array)
	case *Case:
		each(e.Operand)
		for _, when := range e.Whens {
			each(when.Cond, when.Result)
		}
		each(e.Else)
	case *Cast:
		each(e.X)
	case *Field:
		each(e.X)
	case *Collate:
		each(e.X)
	case *Row:
		each(e.Items...)
	case *Array:
		each(e.Items...)
	case *Subscript:
		each(e.X, e.Index)
	case *FuncCall:
		each(e.Args...)
		keys(e.OrderBy)
		keys(e.WithinGroup)
		each(e.Filter)
		if w := e.Over; w != nil {
			each(w.PartitionBy...)
			keys(w.OrderBy)
			if w.Frame != nil {
				each(w.Frame.Start.Offset, w.Frame.End.Offset)
			}
		}
	}
}
