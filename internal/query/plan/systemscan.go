package plan

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// SystemScan yields the rows of a system table, which are computed when it is read.
type SystemScan struct {
	Estimate
	Table   *catalog.SystemTable
	Columns []Slot
	Author  catalog.ID // who owns the view that reads it, if one does
	// Keys are the positions of the columns whose rows for one value can be computed without the others.
	Keys []int
	// Sequence, if set, is what Table describes: a sequence that is read as a table.
	Sequence *catalog.Sequence
}

// Equality is a condition that equates a column of a SystemScan with a value that does not depend on the scan's row.
type Equality struct {
	Column      int
	Value       Expr
	IgnoresCase bool // the column is inside lower or upper
}

// Equalities picks those out of a list of conditions.
func (n *SystemScan) Equalities(conditions []Expr) (all []Equality) {
	note := func(column, other Expr) {
		call, ignoresCase := column.(*Call)
		if ignoresCase && len(call.Args) == 1 && (call.Fn.Name == "lower" || call.Fn.Name == "upper") {
			column = call.Args[0]
		}
		ref, ok := column.(*Ref)
		if !ok || ref.T.Kind != value.Text && !ref.T.Kind.IsInteger() || IsVolatile(other) || ReadSlots(other).Intersects(OutputSlots(n)) {
			return
		}
		if i := slices.Index(n.Columns, ref.Slot); i >= 0 {
			all = append(all, Equality{i, other, ignoresCase})
		}
	}
	for _, condition := range conditions {
		if equal, ok := condition.(*Compare); ok && equal.Op == Equal {
			note(equal.Left, equal.Right)
			note(equal.Right, equal.Left)
		}
	}
	return all
}
