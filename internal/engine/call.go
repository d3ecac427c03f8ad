package engine

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/value"
)

// boundCall is a CALL as it is understood in one schema and scope.
type boundCall struct {
	*routine.Call
	key    planKey
	inputs *statement
}

func (s *Session) callFor(stmt *statement, node *ast.Call, schema *catalog.Snapshot, args []value.Value) (*boundCall, error) {
	key := s.planKey(schema)
	if bound := stmt.call.Load(); bound != nil && bound.key == key {
		return bound, nil
	}
	call, err := routine.BindCall(s.binderEnv(schema, stmt, args), node)
	if err != nil {
		return nil, err
	}
	bound := &boundCall{call, key, stmt.computing(call.BindInputs)}
	stmt.call.Store(bound)
	return bound, nil
}

// computing returns a query of one row, for values that this statement needs.
func (stmt *statement) computing(bind func(*binder.Env) (*plan.Statement, error)) *statement {
	return &statement{node: &ast.Query{}, script: stmt.script, bind: bind, expression: true}
}

// compute returns the row of such a query.
func (s *Session) compute(ctx context.Context, query *statement, args []value.Value) ([]value.Value, error) {
	x, err := s.startStatement(ctx, query, args)
	if err != nil {
		return nil, err
	}
	defer x.Close()
	if _, err := x.Next(); err != nil {
		return nil, err
	}
	return x.Row(make([]value.Value, 0, len(x.plan.Columns))), nil
}

func (s *Session) runCall(c *cursor, stmt *statement, node *ast.Call, args []value.Value) error {
	schema, err := s.schemaToWorkIn()
	if err != nil {
		return err
	}
	call, err := s.callFor(stmt, node, schema, args)
	if err != nil {
		return err
	}
	source := &callRows{cursor: c, count: s.control.Count()}
	if s.routines.Depth() == 0 {
		s.routines.callerCount = source.count
		source.receiver, _ = c.ctx.Value(outputsKey{}).(*Outputs)
		err = source.receiver.check(call.Call, stmt.script, node)
	}
	var inputs []value.Value
	if err == nil && call.HasInputs() {
		inputs, err = s.compute(c.ctx, call.inputs, args)
	}
	if err == nil {
		source.run, err = s.routines.Start(c.ctx, call.Call, inputs)
	}
	if err != nil {
		return err
	}
	if c.source, c.columns = source, call.Columns; !source.run.Streams() {
		c.buffer()
	}
	return nil
}

// callRows is a running procedure.
type callRows struct {
	run      *routine.Activation
	cursor   *cursor
	receiver *Outputs // nil unless the program that called wants OUT parameters
	count    int      // @@TRANCOUNT before the call
	failed   bool
}

func (r *callRows) Next() (bool, error) {
	// Rolling back to one of the caller's savepoints would undo the start of the CALL itself.
	control := r.cursor.session.control
	defer control.HideSavepoints(control.HideSavepoints(r.cursor.mark))
	more, err := r.run.Next()
	r.failed = err != nil
	return more, err
}

func (r *callRows) Row(dst []value.Value) []value.Value { return r.run.Row(dst) }

func (r *callRows) Close() Result {
	if r.failed || r.cursor.ctx.Err() != nil {
		r.cursor.session.control.Unnest(r.count) // a BEGIN TRAN is undone with the rest
	}
	if r.cursor.outputs = r.run.Close(); r.receiver != nil {
		r.receiver.Values = append(r.receiver.Values, r.cursor.outputs...)
	}
	return Result{}
}

// Outputs collects the OUT and INOUT parameters of a script's CALL statements.
type Outputs struct {
	// Wanted are the arguments that are to take them.
	Wanted []int
	// Values gains those of each CALL that ends. They count only if the script succeeds.
	Values []routine.Output
}

type outputsKey struct{}

// Collect returns the context to run the script with.
func (o *Outputs) Collect(ctx context.Context) context.Context {
	return context.WithValue(ctx, outputsKey{}, o)
}

// check fails if an argument that is waiting for a value is given for an IN parameter.
func (o *Outputs) check(call *routine.Call, script *Script, node *ast.Call) error {
	if o == nil {
		return nil
	}
	for _, arg := range node.Args {
		if param, ok := arg.Value.(*ast.Param); ok {
			if i := script.argumentIndex(param); slices.Contains(o.Wanted, i) && !call.Fills(i) {
				return sqlerr.At(param.Offset(), sqlerr.InvalidParameterValue, "sql.Out is given for an IN parameter of procedure %q", node.Name)
			}
		}
	}
	return nil
}

// PassesToCall reports whether an argument is given, as it stands, to a procedure.
func (s *Script) PassesToCall(argument int) bool {
	var passes func(node ast.Statement) bool
	passes = func(node ast.Statement) bool {
		switch node := node.(type) {
		case *ast.Call:
			return slices.ContainsFunc(node.Args, func(arg ast.Argument) bool {
				param, ok := arg.Value.(*ast.Param)
				return ok && s.argumentIndex(param) == argument
			})
		case *ast.Conditional:
			return passes(node.Then) || passes(node.Else)
		case *ast.Atomic:
			return slices.ContainsFunc(node.Statements, passes)
		}
		return false
	}
	for i := range s.statements {
		if passes(s.statements[i].node) {
			return true
		}
	}
	return false
}
