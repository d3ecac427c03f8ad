// Package statement is what the engine offers to the packages below this folder, each of which carries
// out one family of statements. A family is given a Request, and never sees the engine's own types.
package statement

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Request is one statement being carried out. It is valid until the call that was given it returns.
type Request interface {
	Context() context.Context
	Session() *session.State
	// Arguments returns the values of the placeholders, and of the variables of a routine around the statement.
	Arguments() []value.Value
	// Env returns the binder's environment, which says what names and placeholders mean in the statement.
	Env(schema *catalog.Snapshot) *binder.Env

	// Binding returns what SetBinding last kept for this statement under the same schema and scope, or nil.
	Binding(schema *catalog.Snapshot) Binding
	SetBinding(schema *catalog.Snapshot, b Binding)

	// Inner prepares a statement that is written inside this one, and shares its arguments.
	Inner(node ast.Statement) Prepared
	// Values prepares a query of one row, for values that this statement needs. Compute returns that row.
	Values(bind func(*binder.Env) (*plan.Statement, error)) Prepared
	Compute(values Prepared) ([]value.Value, error)
	// Open starts a query or a write as part of this statement, with its arguments. It runs only as its rows are
	// read, never twice, and for as long as ctx lasts. It may stay open until the transaction ends.
	Open(ctx context.Context, bind func(*binder.Env) (*plan.Statement, error)) (Rows, error)

	// SetRowsAffected records how many rows the statement changed. It is for a statement without a RowSource.
	SetRowsAffected(int64)
	// SetRows gives the statement a result that is already complete.
	SetRows(columns []plan.Column, rows [][]value.Value)
	// SetSource gives it a result that is made as it is read. The statement ends when the source does.
	// Unless streams is set, all the rows are made before SetSource returns.
	SetSource(columns []plan.Column, source RowSource, streams bool)
	// Start returns the place in the transaction at which the statement began. It stays valid until the statement ends.
	Start() *transaction.Mark
}

// Binding is what a family has worked out from a statement's names. Connections share it, so it never changes.
type Binding interface{ IsBinding() }

// Bind returns the statement's Binding in a schema, calling bind only if none is kept.
func Bind[B Binding](r Request, schema *catalog.Snapshot, bind func() (B, error)) (B, error) {
	if kept, ok := r.Binding(schema).(B); ok {
		return kept, nil
	}
	b, err := bind()
	if err == nil {
		r.SetBinding(schema, b)
	}
	return b, err
}

// RowSource makes the rows of a running statement.
type RowSource interface {
	Next() (bool, error)
	// Row appends the values of the current row.
	Row(dst []value.Value) []value.Value
	Close() Result
}

// Result is what a statement did.
type Result struct {
	RowsAffected int64
	LastInsertID int64
	HasInsertID  bool
}

// TextColumns describes a result of text.
func TextColumns(names ...string) []plan.Column {
	columns := make([]plan.Column, len(names))
	for i, name := range names {
		columns[i] = plan.Column{Name: name, Type: value.TypeOf(value.Text)}
	}
	return columns
}
