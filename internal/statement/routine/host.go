// Package routine runs the bodies of stored procedures, functions and triggers.
//
// A body is compiled once, to a flat list of steps over numbered variables. A run of
// it is an Activation, which is little more than those variables and the number of the
// next step, so RETURN ROW hands a row to the caller without a goroutine.
//
// Names in a body are resolved when its steps first run, and again after the schema
// changes. An expression that depends on nothing but variables becomes a closure over
// them. Everything else goes to the Host as a statement whose arguments are the variables.
package routine

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Host is the connection that routines run on.
type Host interface {
	observer

	// World returns what names mean at present.
	World() (World, error)
	// Env is World for the binder.
	Env() (*binder.Env, error)
	// Zone returns the connection's time zone.
	Zone() *time.Location
	// SwapScope makes later statements run in a scope, and returns the one before. The zero Scope is the connection's own.
	SwapScope(Scope) Scope

	// Prepare readies a statement for any connection of the database. It resolves no names.
	Prepare(*Statement) Prepared
	// Check plans a statement, if it is of a kind that has a plan, and does not run it.
	Check(ctx context.Context, p Prepared, args []value.Value) error
	// Open starts a statement. It does not keep args. A statement that fails is undone.
	Open(ctx context.Context, p Prepared, args []value.Value) (Rows, error)
	// Sequence carries out EXEC SEQUENCE. n is the value for ast.SequenceSet.
	Sequence(ctx context.Context, name ast.Name, action ast.SequenceAction, n int64) (int64, error)
}

// observer is the part of a Host that has to do with events and traces. The other
// statements about events are ordinary ones, and reach the Host through Open.
type observer interface {
	// WaitEvent returns when one of the events has been posted, or ctx has ended.
	WaitEvent(ctx context.Context, events []ast.Name) (Posted, error)
	// WriteTrace carries out WRITETRACE for a routine or trigger.
	WriteTrace(ctx context.Context, writer catalog.Object, text string) error
	// Tracer returns what takes a line for each step and assignment of a routine or trigger about to start, or nil.
	Tracer(ctx context.Context, traced catalog.Object) func(line string)
}

// Posted is the event that ended a wait.
type Posted struct {
	Which  int // among the events waited for
	Params []catalog.Column
	Values []value.Value // one for each of Params
}

// Scope is whose privileges a statement has, and where it looks for names.
type Scope struct {
	User catalog.ID
	Path catalog.Path
}

// World is the state of a connection that gives a routine its meaning.
type World struct {
	Schema    *catalog.Snapshot
	User      catalog.ID
	Functions *GoFunctions
}

// Statement is a statement in a body. Its arguments are the routine's variables, which
// have their types already, and then one for each numbered placeholder.
type Statement struct {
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

// Prepared is a Statement with the Host's plans for it.
type Prepared interface {
	Statement() *Statement
}

// Rows is a statement that has started. Other statements may run between calls.
type Rows interface {
	Columns() []plan.Column
	// Table returns the table that the rows belong to, if their ids are an extra, last column.
	Table() *catalog.Table
	// Next returns the next row, which is valid until the next call.
	Next() (row []value.Value, ok bool, err error)
	// Outcome is complete once the statement has ended, which one that writes does in Open unless it is Drained.
	Outcome() Outcome
	// Close ends the statement, undoing it if there is a failure, and gives up the Rows.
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
