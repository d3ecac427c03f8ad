package plan

import (
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// Filter yields the rows of Input for which Condition is true.
type Filter struct {
	Estimate
	Input     Node
	Condition Expr
}

// Project computes more slots, in order, for each row. The slots of Input stay visible.
type Project struct {
	Estimate
	Input   Node
	Outputs []Output
}

// Output is a computed slot.
type Output struct {
	Slot Slot
	Expr Expr
}

// Barrier yields Input. No condition from above is evaluated below it, so a view
// cannot leak the rows that it hides through an error or a function's side effect.
// Comparisons that cannot fail may still pass.
type Barrier struct {
	Estimate
	Input Node
}

// Join combines two inputs. For a row without a match, every slot of the other side is NULL.
type Join struct {
	Estimate
	Kind        JoinKind
	Left, Right Node
	// Condition must be true of a matching pair, besides the Keys. Nil is true.
	Condition Expr
	// Lateral says that Right reads slots of Left, so it is run again for each left row.
	Lateral bool
	// ExpandsSets says that Right is the set-returning functions of a select list. It is run again for each
	// left row even if it reads none of its slots, and the rows keep the order of Left.
	ExpandsSets bool

	// The rest is the optimizer's.

	Method JoinMethod
	Keys   []JoinKey // of a HashJoin or MergeJoin
}

// JoinKind says which rows a Join yields.
type JoinKind uint8

// The kinds of join. Semi and anti joins yield the slots of one side only.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	RightJoin
	FullJoin
	SemiJoin      // left rows with a match
	AntiJoin      // left rows without one
	RightSemiJoin // right rows with a match; hash only
	RightAntiJoin // right rows without one; hash only
)

// JoinMethod is a join algorithm.
type JoinMethod uint8

// The join methods. All but right and full joins keep the order of Left, unless a hash join spills.
const (
	ByCost    JoinMethod = iota // not chosen; runs as LoopJoin
	LoopJoin                    // goes through Right for each left row; an index join if Right's Scan reads left slots
	HashJoin                    // builds a table of Right and probes it with Left
	MergeJoin                   // both inputs ascend by Keys, NULLs last
)

// JoinKey is an equality between the two sides.
type JoinKey struct {
	Left, Right Expr
	MatchNull   bool
}

// Aggregate groups its input. Above it only its own slots may be read. With no
// Keys it yields one row, even for no input.
type Aggregate struct {
	Estimate
	Input Node
	Keys  []Output
	Calls []AggregateCall
	// Sets, if not nil, lists grouping sets as indexes into Keys. SetIndex then
	// receives the position in Sets of each row's set, from which GROUPING is computed.
	Sets     [][]int
	SetIndex Slot
	// Sorted says that equal keys arrive together, so groups stream in input order.
	Sorted bool
}

// AggregateCall is one aggregate of a group.
type AggregateCall struct {
	Slot     Slot
	Fn       *function.Aggregate
	Args     []Expr
	Distinct bool
	Filter   Expr
	OrderBy  []SortKey
}

// Window computes window functions that share a partitioning and an order. It sorts
// its input by both, unless Sorted, and yields the rows in that order.
type Window struct {
	Estimate
	Input       Node
	PartitionBy []Expr
	OrderBy     []SortKey
	Calls       []WindowCall
	Sorted      bool
}

// WindowCall is one window function: Fn, or else Aggregate over the frame.
type WindowCall struct {
	Slot      Slot
	Fn        *function.Window
	Aggregate *function.Aggregate
	Args      []Expr
	Distinct  bool
	Filter    Expr
	Frame     Frame
}

// Frame is the part of a partition that a window function sees.
type Frame struct {
	Unit       ast.FrameUnit
	Start, End FrameBound
	Exclude    ast.FrameExclusion
}

// FrameBound is one end of a Frame.
type FrameBound struct {
	Kind ast.BoundKind
	// Offset is the distance for Preceding and Following: a BIGINT for rows and groups.
	Offset Expr
	// Edge, in a range frame with an Offset, is the sort value at which the frame
	// ends, computed from the current row.
	Edge Expr
}

// Sort orders its input. It is stable.
type Sort struct {
	Estimate
	Input Node
	Keys  []SortKey
	// Top, set by the optimizer, is how many rows are wanted at most: a BIGINT, NULL for all.
	Top Expr
}

// SortKey is one term of an order.
type SortKey struct {
	Expr       Expr
	Descending bool
	NullsFirst bool
}

// Limit skips Offset rows and yields at most Count. Either may be nil, or NULL.
type Limit struct {
	Estimate
	Input         Node
	Count, Offset Expr      // BIGINT; with Percent, Count is a DOUBLE PRECISION
	Percent       bool      // Count is a share of the input, rounded up
	Ties          []SortKey // go on while rows equal the last one in these
}

// Unique yields the first row for each value of Keys, in input order: DISTINCT and DISTINCT ON.
type Unique struct {
	Estimate
	Input  Node
	Keys   []Expr
	On     bool // more than the Keys may be read above
	Sorted bool // equal keys arrive together
}

// RowNumber numbers from 1 the rows that pass Condition, which may read the number
// that the row would get: ROWNUM.
type RowNumber struct {
	Estimate
	Input     Node
	Slot      Slot
	Condition Expr
}

// SetOperation combines any number of branches from left to right.
type SetOperation struct {
	Estimate
	Op       ast.SetOp
	All      bool
	Branches []Branch
	Columns  []Slot
}

// Branch is an input whose Columns, already of the right types, are copied to those of its parent.
type Branch struct {
	Plan    Node
	Columns []Slot
}

// Hierarchy yields the rows of Input depth first, as START WITH and CONNECT BY order them.
type Hierarchy struct {
	Estimate
	Input     Node
	StartWith Expr     // nil makes every row a root
	Prior     []Output // evaluated on the parent row, for ConnectBy and what is above; NULL at a root
	ConnectBy Expr
	NoCycle   bool // stop at a loop instead of failing
	Siblings  []SortKey
	Level     Slot
	IsLeaf    Slot
}
