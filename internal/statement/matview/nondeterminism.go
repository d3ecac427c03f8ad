package matview

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// nondeterminism says where a bound query may have several right answers, because they depend on an
// order of rows that it leaves open. When it cannot tell, it says that there may be several.
type nondeterminism struct {
	exactSums bool // the aggregate state adds the floats, with no rounding on the way
	// respelled says that an expression could tell which of several equal values, such as 1.0 and 1.00, stands for them all.
	respelled bool
}

func findNondeterminism(root plan.Node, s strategy) nondeterminism {
	var picked, tells bool
	plan.WalkNodes(root, func(n plan.Node) {
		picked = picked || picksAmongEquals(n)
		plan.EachExpr(n, func(e *plan.Expr) { tells = tells || plan.Contains(*e, tellsEqualsApart) })
	})
	return nondeterminism{exactSums: s == byGroup, respelled: picked && tells}
}

// affectsCount reports whether right answers may differ in their number of rows.
func (d nondeterminism) affectsCount(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Project:
		return d.affectsCount(n.Input)
	case *plan.Barrier:
		return d.affectsCount(n.Input)
	case *plan.Sort:
		return d.affectsCount(n.Input)
	case *plan.Window:
		return d.affectsCount(n.Input)
	case *plan.Limit:
		if n.Ties == nil && !hasSubquery(n) {
			return d.affectsCount(n.Input)
		}
	case *plan.Aggregate:
		return hasSubquery(n) && d.affectsRows(n) || d.affectsRows(n.Input)
	case *plan.Unique:
		return hasSubquery(n) && d.affectsRows(n) || d.affectsRows(n.Input)
	}
	return d.affectsRows(n)
}

func hasSubquery(n plan.Node) (found bool) {
	plan.EachSubquery(n, func(*plan.Subquery) { found = true })
	return found
}

// affectsRows reports whether right answers may differ in any way but the spelling of equal values.
func (d nondeterminism) affectsRows(root plan.Node) bool {
	found := d.respelled
	plan.WalkNodes(root, func(n plan.Node) {
		found = found || d.dependsOnOrder(n)
		plan.EachSubquery(n, func(s *plan.Subquery) { found = found || s.Kind == plan.ArraySubquery && !isInOneOrder(s.Plan) })
	})
	return found
}

func (d nondeterminism) dependsOnOrder(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Limit:
		return (n.Ties == nil || n.Offset != nil) && !isInOneOrder(n.Input)
	case *plan.RowNumber:
		return !isInOneOrder(n.Input)
	case *plan.Unique:
		return n.On && !isInOneOrder(n.Input)
	case *plan.Aggregate:
		return slices.ContainsFunc(n.Calls, func(call plan.AggregateCall) bool {
			order := sortExprs(call.OrderBy)
			settled := call.Fn.OrderedSet || order != nil && (isSubset(call.Args, order) || identifies(n.Input, slotsOf(order, outputExprs(n.Keys))))
			return !settled && d.foldsInOrder(call.Fn)
		})
	case *plan.Window:
		total := identifies(n.Input, slotsOf(n.PartitionBy, sortExprs(n.OrderBy)))
		return slices.ContainsFunc(n.Calls, func(call plan.WindowCall) bool {
			if call.Aggregate == nil {
				return !total && !slices.Contains(rankings, call.Fn.Name)
			}
			whole := call.Frame.Start.Kind == ast.UnboundedPreceding && call.Frame.End.Kind == ast.UnboundedFollowing
			return !total && (d.foldsInOrder(call.Aggregate) || call.Frame.Unit == ast.FrameRows && !whole)
		})
	}
	return false
}

// rankings are the window functions that give one result to all the rows that tie.
var rankings = []string{"rank", "dense_rank", "percent_rank", "cume_dist"}

func (d nondeterminism) foldsInOrder(fn *function.Aggregate) bool {
	rounds := fn.Result.Kind.Runtime() == value.Double && fn.Name != "min" && fn.Name != "max"
	return fn.Collects || fn.Name == "any_value" || rounds && !d.exactSums
}

// picksAmongEquals reports whether n keeps one of several values that are equal but may be spelled differently.
func picksAmongEquals(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Aggregate:
		return slices.ContainsFunc(outputExprs(n.Keys), hasSpellings) || slices.ContainsFunc(n.Calls, func(call plan.AggregateCall) bool {
			return (call.Distinct || call.OrderBy != nil || picks(call.Fn)) && slices.ContainsFunc(call.Args, hasSpellings)
		})
	case *plan.Window:
		return slices.ContainsFunc(n.Calls, func(call plan.WindowCall) bool {
			return call.Aggregate != nil && (call.Distinct || picks(call.Aggregate)) && slices.ContainsFunc(call.Args, hasSpellings)
		})
	case *plan.Unique:
		return slices.ContainsFunc(n.Keys, hasSpellings)
	case *plan.SetOperation:
		return !n.All || n.Op != ast.Union
	case *plan.Recursive:
		return n.Distinct
	}
	return false
}

func picks(fn *function.Aggregate) bool { return fn.Name == "min" || fn.Name == "max" }

func hasSpellings(e plan.Expr) bool { return !value.KeyDecodable(e.Type()) }

// tellsEqualsApart takes every cast and call to do so, as one to text does, or a division by its scale.
func tellsEqualsApart(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.Cast:
		return hasSpellings(e.Operand)
	case *plan.Call:
		return slices.ContainsFunc(e.Args, hasSpellings)
	}
	return false
}

// isInOneOrder reports whether n can yield its rows in only one order.
func isInOneOrder(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Project:
		return isInOneOrder(n.Input)
	case *plan.Unique:
		if isInOneOrder(n.Input) {
			return true
		}
	case *plan.Sort:
		return identifies(n.Input, slotsOf(sortExprs(n.Keys)))
	}
	return identifies(n, plan.SlotSet{})
}

// identifies reports whether no two rows of n agree in the given slots, to which it may add.
func identifies(n plan.Node, slots plan.SlotSet) bool {
	switch n := n.(type) {
	case *plan.Scan:
		return slots.Has(n.RowID) || slices.ContainsFunc(n.Table.Indexes, func(index *catalog.Index) bool {
			return index.Unique && index.Predicate == 0 && !slices.ContainsFunc(index.Keys, func(key catalog.IndexKey) bool {
				return !n.Table.Column(key.Column).NotNull || !slots.Has(n.Columns[n.Table.Position(key.Column)])
			})
		})
	case *plan.Project:
		for _, output := range slices.Backward(n.Outputs) {
			if ref, ok := output.Expr.(*plan.Ref); ok && slots.Has(output.Slot) {
				slots.Add(ref.Slot)
			}
		}
		return identifies(n.Input, slots)
	case *plan.Aggregate:
		return n.Sets == nil && !slices.ContainsFunc(n.Keys, func(key plan.Output) bool { return !slots.Has(key.Slot) })
	case *plan.Join:
		return n.Kind <= plan.LeftJoin && identifies(n.Left, slots.Clone()) && identifies(n.Right, slots)
	case *plan.Unique:
		return !slices.ContainsFunc(n.Keys, func(key plan.Expr) bool {
			ref, ok := key.(*plan.Ref)
			return !ok || !slots.Has(ref.Slot)
		}) || identifies(n.Input, slots)
	case *plan.Filter, *plan.Barrier, *plan.Sort, *plan.Limit, *plan.Window:
		var input plan.Node
		plan.EachInput(n, func(place *plan.Node) { input = *place })
		return identifies(input, slots)
	}
	return false
}

// slotsOf returns the slots that stand alone in lists of expressions.
func slotsOf(lists ...[]plan.Expr) (slots plan.SlotSet) {
	for _, e := range slices.Concat(lists...) {
		if ref, ok := e.(*plan.Ref); ok {
			slots.Add(ref.Slot)
		}
	}
	return slots
}

// isSubset reports whether each of exprs is a constant or one of others.
func isSubset(exprs, others []plan.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e plan.Expr) bool {
		_, constant := e.(*plan.Const)
		return !constant && (hasSpellings(e) || !slices.ContainsFunc(others, func(other plan.Expr) bool { return plan.SameExpr(e, other) }))
	})
}

func sortExprs(keys []plan.SortKey) (exprs []plan.Expr) {
	for _, key := range keys {
		exprs = append(exprs, key.Expr)
	}
	return exprs
}

func outputExprs(outputs []plan.Output) (exprs []plan.Expr) {
	for _, output := range outputs {
		exprs = append(exprs, output.Expr)
	}
	return exprs
}
