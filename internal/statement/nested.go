package statement

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Runner runs statements from inside another, on the same connection.
type Runner interface {
	// Prepare readies a statement for any connection of the database. It resolves no names.
	Prepare(*Nested) Prepared
	// Check plans a statement, if it is of a kind that has a plan, and does not run it.
	Check(ctx context.Context, p Prepared, args []value.Value) error
	// Open starts a statement. It does not keep args. A statement that fails is undone.
	Open(ctx context.Context, p Prepared, args []value.Value) (Rows, error)
}

// Nested is a statement in the body of a routine. Its arguments are the routine's variables, which
// have their types already, and then one for each numbered placeholder.
type Nested struct {
	Node ast.Statement
	// Text is what the positions in Node refer to.
	Text      string
	Variables int
	// Names adds the routine's names to those of the connection.
	Names func(*binder.Env)
	// Bind, unless nil, binds the statement in place of Node, which is then a query.
	Bind func(*binder.Env) (*plan.Statement, error)
	// Expression says that it only computes values for a step.
	Expression bool
	// Drained says that its rows are all read before anything else runs.
	Drained bool
}

// Prepared is a statement with the engine's plans for it.
type Prepared interface {
	// Nested returns what the statement, or the one that it is part of, was prepared from. It is nil at the top level.
	Nested() *Nested
}

// Rows is a statement that has started. Other statements may run between calls.
type Rows interface {
	Columns() []plan.Column
	// Table returns the table that the rows belong to, if their ids are an extra, last column.
	Table() *catalog.Table
	// Next returns the next row, which is valid until the next call.
	Next() (row []value.Value, ok bool, err error)
	// Outcome returns what the statement did, once it has ended. A write ends within Open, unless it is Drained.
	Outcome() Outcome
	// Close ends the statement, undoing it if there is a failure, and releases the Rows for reuse.
	Close(failure error) (Outcome, error)
}

// Outcome is what a statement did.
type Outcome struct {
	RowCount int64
	Outputs  []Output
}

// Output is the last value of an OUT or INOUT parameter.
type Output struct {
	Argument int // the variable or placeholder given for it, among the arguments of the CALL
	Value    value.Value
	Type     value.Type
}

// OutputSource is a RowSource that has OUT parameters once it is closed.
type OutputSource interface {
	RowSource
	Outputs() []Output
}
