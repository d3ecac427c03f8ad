// Package plan defines the typed form of a statement: a tree of nodes that the
// binder builds, the optimizer rewrites and the executor runs.
//
// Rows are not passed between nodes. A running statement has one frame, an array
// of values indexed by Slot; a node yields a row by filling its output slots, and
// an expression reads whichever slots it names. Every slot has one producer. So a
// join concatenates nothing, and a correlated subquery just names a slot that an
// enclosing node fills.
//
// Whatever the binder builds can be run as it is: the optimizer only fills in
// physical choices and rewrites to equivalent trees. An optimized Statement is
// immutable and shared between connections.
package plan

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// A Slot is a position in a statement's frame. Slots count from 1.
type Slot int32

// NoSlot stands where a value is not wanted.
const NoSlot Slot = 0

// SlotInfo describes what a slot holds.
type SlotInfo struct {
	Name     string // for EXPLAIN
	Type     value.Type
	Nullable bool // at its producer; an outer join above may still make it NULL
}

// Slots describes a frame, indexed by Slot.
type Slots []SlotInfo

// Add makes a new slot.
func (s *Slots) Add(info SlotInfo) Slot {
	if len(*s) == 0 {
		*s = make(Slots, 1, 8)
	}
	*s = append(*s, info)
	return Slot(len(*s) - 1)
}

// Statement is a bound query or write.
type Statement struct {
	Root    Node
	Slots   Slots
	Columns []Column // the result; none for a write without RETURNING
	Params  []Parameter
	Hints   Hints
	// Literals are the parameters of a statement that has no Params, and is planned for all texts of its shape.
	Literals []*Literal
	// Assumptions are what the optimizer made of them.
	Assumptions []Assumption

	// Writes and Locks say that the tree holds a Write or a LockRows node.
	Writes, Locks bool
	// Tables lists every stored table that the statement reads or writes.
	Tables []*catalog.Table
	// RowsOf, for a cursor that WHERE CURRENT OF may name, is the table whose row ids are its last column.
	RowsOf *catalog.Table
}

// Column is one column of a result.
type Column struct {
	Name     string
	Slot     Slot
	Type     value.Type
	Nullable bool
	Origin   Origin
}

// Origin is the column of a table or view that a column of a result shows. It is zero for one that is computed.
type Origin struct {
	Relation catalog.ID
	Number   int // among the columns that SQL can name, from 1
}

// Parameter describes one argument. The caller coerces the argument to Type before running.
type Parameter struct {
	Type value.Type
	// ByArgument says that Type was chosen from the kind of the argument given when
	// binding, so the plan serves only arguments of that same kind, Argument.
	ByArgument bool
	Argument   value.Kind
	// LookedUpAs is the reg type that a client is told of. Type is then text, which may hold a name or an OID.
	LookedUpAs value.Type
}

// Hints are the statement-wide optimizer hints. Those about one table are in its Scan.
type Hints struct {
	FixedJoinOrder      bool
	JoinMethod          JoinMethod // ByCost when not hinted
	InternalSort        bool
	ExternalSort        bool
	NoSortBeforeGroupBy bool
	SortBeforeGroupBy   bool
}

// Rules are the bound expressions that every write to a table obeys, whether it
// comes from a statement or a cascade. They have a frame of their own.
type Rules struct {
	Slots     Slots
	Row       []Slot       // the new row, by position in the table's Columns
	Defaults  []Expr       // by position; nil where the default is NULL
	Domains   []Expr       // by position: fails unless the column meets its domain's constraints; nil where it has none
	Generated []Assignment // generated and hidden index columns, in the order to compute them
	Checks    []Check      // CHECK constraints that read only the row
}

// Check is a condition that a written row must not make false.
type Check struct {
	Name      string // of the constraint, domain or view
	Condition Expr
}
