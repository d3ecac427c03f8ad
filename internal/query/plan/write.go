package plan

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// Write is INSERT, UPDATE, DELETE or MERGE. For each row of Input it carries out the
// first Action that applies, and yields a row if it wrote one. RETURNING is a Project above it.
type Write struct {
	Estimate
	Input Node
	Target
	Actions    []Action
	OnConflict *OnConflict
	Merge      bool // matching one row twice is an error; otherwise the second match is skipped

	// New receives the row as written, or as it was deleted, by column position.
	// It is NoSlot where nothing reads the column.
	New []Slot
	// ViewChecks are conditions on New from WITH CHECK OPTION, which must be true.
	ViewChecks []Check
	// HideValues keeps column values out of errors: the user may not read them.
	HideValues bool
	// KeysByRow checks the unique keys of each row before the next is read, so that an error can say where it was.
	KeysByRow bool
}

// Target is a table whose existing rows are locked as Input yields them.
//
// Once a row is locked, Old is filled again from its newest version. If that is not
// the version that Input saw, the row counts only if Recheck is still true. So the
// Scan below need not read a column just because the locking node does.
type Target struct {
	Table   *catalog.Table
	RowID   Slot   // NoSlot for INSERT; holds NULL where MERGE or an outer join found no row
	Old     []Slot // by column position: the slots that the binder gave the table's Scan
	Version Slot   // the Scan's RowVersion, which is filled again like Old
	// Side is the slots of the side of an outer join that is made NULL if the row has been deleted. If it is nil, the joined row then does not count.
	Side []Slot
	// Rejoins bring the rest of the joined row in line with a newer version, in order, before Recheck is tested.
	Rejoins []Rejoin
	Recheck Expr // the WHERE and join conditions, bound a second time; nil is true
}

// Rejoin is a part of a FROM clause that is evaluated again if a lock has changed a slot that it reads: a
// condition in or of an outer join, or the search of a lateral subquery for the row that it gave before.
type Rejoin struct {
	Holds Expr
	// If Holds is true, it has left values in the slots From, which are copied to the slots To.
	From, To []Slot
	// Otherwise the side of an outer join that has the slots Side is made NULL. If there is no such side, the row does not count.
	Side []Slot
}

// Action is one way to treat an input row.
type Action struct {
	Kind      ActionKind
	Matched   bool // applies to input rows that have a target row; otherwise to those without
	Condition Expr // nil is true
	// Set gives values already cast to their columns' types. An insert lists
	// defaults too; a column that it leaves out is NULL or generated.
	Set []Assignment
}

// ActionKind is what an Action does.
type ActionKind uint8

// The kinds of action.
const (
	InsertRow ActionKind = iota
	UpdateRow
	DeleteRow
	SkipRow
)

// Assignment gives a column its value.
type Assignment struct {
	Column int // position in the table's Columns
	Value  Expr
}

// OnConflict says what an insert does instead when its key is taken.
type OnConflict struct {
	Arbiters []*catalog.Index
	// Update is nil for DO NOTHING. Its expressions read the proposed row in
	// Excluded and the existing one in the Write's Old.
	Update   *Action
	Excluded []Slot // by column position
}

// LockRows is SELECT ... FOR UPDATE or FOR SHARE. It stands above the Sort and below
// the Limit and the Project of the select list.
type LockRows struct {
	Estimate
	Input    Node
	Targets  []Target
	Strength ast.LockStrength
	Wait     ast.LockWait
}
