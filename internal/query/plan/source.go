package plan

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
)

// Node is an operator that yields rows into the frame. It may be run many times in
// one execution, each time for the outer slots as they then stand.
type Node interface{ Estimated() *Estimate }

// Estimate is the optimizer's forecast for one run of a node. Every node embeds one.
type Estimate struct{ Rows, Cost float64 }

// Estimated returns e, for reading or filling in.
func (e *Estimate) Estimated() *Estimate { return e }

// Scan reads a stored table.
type Scan struct {
	Estimate
	Table      *catalog.Table
	Alias      string
	Columns    []Slot // by position in Table.Columns; NoSlot for one that is not read
	RowID      Slot
	RowVersion Slot
	ForWrite   bool // the rows go to a Write or LockRows above, which matters to a pessimistic table
	Hint       ScanHint

	// The rest is the optimizer's.

	// Filter holds of every row yielded. It need not repeat what Paths ensure.
	Filter Expr
	// Paths are the ways into the table: none for the whole heap, several for the
	// union of their rows, each row once.
	Paths []IndexPath
	// Ordered says that what is above relies on the order of the one path.
	Ordered bool
}

// ScanHint is the access that the user demands.
type ScanHint struct {
	FullScan bool
	Index    *catalog.Index
	Reverse  bool
}

// IndexPath reads part of an index, in the index's order or its reverse. Its
// expressions are evaluated each time the Scan starts and may read outer slots,
// which is how an index join is spelled. Their values share the run-time
// representation of their key columns.
type IndexPath struct {
	Index *catalog.Index
	// Prefix fixes the leading key columns.
	Prefix []KeyMatch
	// Low and High bound the key columns that follow, by value whatever their
	// direction. Either one excludes NULL in the first such column; a bound that
	// evaluates to NULL selects nothing.
	Low, High *Bound
	Reverse   bool
	Covering  bool // every column read can be decoded from the key
}

// KeyMatch lists the values of one key column to visit. The executor sorts them,
// drops repeats and, unless MatchNull, drops NULLs.
type KeyMatch struct {
	Values    []Expr
	Array     Expr // instead of Values: the elements of an array
	MatchNull bool
}

// Bound is one end of a range. Several values make a row comparison over key columns of one direction.
type Bound struct {
	Values    []Expr
	Inclusive bool
}

// Values yields rows of expressions. One empty row stands for a missing FROM, no rows for an empty result.
type Values struct {
	Estimate
	Rows    [][]Expr
	Columns []Slot
}

// FunctionScan yields the rows of a set-returning function.
type FunctionScan struct {
	Estimate
	Fn         *function.Table
	Args       []Expr
	Columns    []Slot
	Ordinality Slot
}

// With runs Input, whose CTEScans read the Tables. Each is computed at most once per
// run of the With, as far as it is read; one that writes is always run to its end.
type With struct {
	Estimate
	Tables []*CTE
	Input  Node
}

// CTE is a common table expression that is not inlined.
type CTE struct {
	Name    string
	Plan    Node
	Columns []Slot // of Plan
	Writes  bool
}

// CTEScan reads a CTE of an enclosing With.
type CTEScan struct {
	Estimate
	CTE     *CTE
	Columns []Slot
}

// Recursive yields the rows of Initial, then runs Step over the rows last yielded until it gives none.
type Recursive struct {
	Estimate
	Work          *WorkTable
	Initial, Step Branch
	Distinct      bool
	Columns       []Slot
}

// WorkTable ties a Recursive to the WorkScan in its Step.
type WorkTable struct{ Name string }

// WorkScan reads the rows of the last round of an enclosing Recursive.
type WorkScan struct {
	Estimate
	Work    *WorkTable
	Columns []Slot
}
