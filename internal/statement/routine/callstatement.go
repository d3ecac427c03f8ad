package routine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

func (*boundCall) IsBinding() {}

func callIn(r statement.Request, node *ast.Call, schema *catalog.Snapshot) (*boundCall, error) {
	return statement.Bind(r, schema, func() (*boundCall, error) {
		call, err := bindCall(r.Env(schema), node)
		if err == nil && len(call.inputs) > 0 {
			call.values = r.Values(func(env *binder.Env) (*plan.Statement, error) { return binder.BindExprs(env, call.inputs, call.types) })
		}
		return call, err
	})
}

// CheckCall fails if a CALL names no procedure that the user may call with those arguments.
func CheckCall(r statement.Request, node *ast.Call, schema *catalog.Snapshot) error {
	_, err := callIn(r, node, schema)
	return err
}

// DescribeCall returns the parameters of a CALL that give the procedure a value, and the columns of its result.
func DescribeCall(r statement.Request, node *ast.Call, schema *catalog.Snapshot) ([]plan.Parameter, []plan.Column, error) {
	call, err := callIn(r, node, schema)
	if err != nil {
		return nil, nil, err
	}
	inputs, err := binder.BindExprs(r.Env(schema), call.inputs, call.types)
	if err != nil {
		return nil, nil, err
	}
	return inputs.Params, call.Columns, nil
}

// Call carries out CALL. The procedure runs as its rows are read.
func (m *Machine) Call(r statement.Request, node *ast.Call) error {
	schema, err := m.session.SchemaToWorkIn()
	if err != nil {
		return err
	}
	call, err := callIn(r, node, schema)
	if err != nil {
		return err
	}
	ctx, control := r.Context(), m.session.Control
	source := &callRows{ctx: ctx, control: control, start: r.Start(), count: control.Count()}
	if len(m.stack) == 0 {
		m.callerCount = source.count
		if source.receiver, _ = ctx.Value(outputsKey{}).(*Outputs); source.receiver != nil {
			err = source.receiver.check(call, r.Env(schema), node)
		}
	}
	var inputs []value.Value
	if err == nil && call.values != nil {
		inputs, err = r.Compute(call.values)
	}
	if err == nil {
		source.run, err = m.start(ctx, call, inputs)
	}
	if err == nil {
		r.SetSource(call.Columns, source, source.run.program.streams)
	}
	return err
}

// callRows is a running procedure.
type callRows struct {
	ctx      context.Context
	run      *Activation
	control  *transaction.Control
	start    *transaction.Mark // of the CALL
	receiver *Outputs          // nil unless the program that called wants OUT parameters
	count    int               // @@TRANCOUNT before the call
	failed   bool
	outputs  []statement.Output
}

func (r *callRows) Next() (bool, error) {
	// Rolling back to one of the caller's savepoints would undo the start of the CALL itself.
	defer r.control.HideSavepoints(r.control.HideSavepoints(*r.start))
	more, err := r.run.Next()
	r.failed = err != nil
	return more, err
}

func (r *callRows) Row(dst []value.Value) []value.Value { return r.run.Row(dst) }

func (r *callRows) Close() statement.Result {
	if r.failed || r.ctx.Err() != nil {
		r.control.Unnest(r.count) // a BEGIN TRAN is undone with the rest
	}
	if r.outputs = r.run.Close(); r.receiver != nil {
		r.receiver.Values = append(r.receiver.Values, r.outputs...)
	}
	return statement.Result{}
}

func (r *callRows) Outputs() []statement.Output { return r.outputs }
