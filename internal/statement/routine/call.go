package routine

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// boundCall is a CALL whose arguments have been matched with a procedure's parameters. It holds for one schema and scope.
type boundCall struct {
	// Columns are those of RETURNS or, failing that, the OUT and INOUT parameters.
	Columns []plan.Column

	routine *catalog.Routine
	// The arguments that are computed, with the types and the places of their parameters.
	inputs []ast.Expr
	types  []value.Type
	params []int

	defaulted []int
	targets   []target
	// values computes the inputs. It is nil if there are none.
	values statement.Prepared
}

// target is the variable or placeholder that takes a parameter's last value.
type target struct{ param, argument int }

// bindCall finds the procedure, checks that the user may call it, and matches the arguments.
func bindCall(env *binder.Env, node *ast.Call) (*boundCall, error) {
	routine, err := findProcedure(env, node.Name)
	if err != nil {
		return nil, err
	}
	given, err := matchArguments(routine, node)
	if err != nil {
		return nil, err
	}
	call := &boundCall{routine: routine}
	for _, column := range routine.Returns {
		call.Columns = append(call.Columns, plan.Column{Name: column.Name, Type: column.Type, Nullable: true})
	}
	for i, param := range routine.Params {
		column, arg := &param.Column, given[i]
		_, useDefault := arg.(*ast.Default)
		switch {
		case !param.In:
		case arg != nil && !useDefault:
			call.inputs, call.types, call.params = append(call.inputs, arg), append(call.types, column.Type), append(call.params, i)
		case column.Default != nil:
			call.defaulted = append(call.defaulted, i)
		default:
			return nil, sqlerr.At(node.Offset(), sqlerr.UndefinedFunction, "procedure %q needs an argument for parameter %q", routine.Name, column.Name)
		}
		if !param.Out {
			continue
		}
		if len(routine.Returns) == 0 {
			call.Columns = append(call.Columns, plan.Column{Name: column.Name, Type: column.Type, Nullable: true})
		}
		if argument := argumentIn(env, arg); argument >= 0 {
			call.targets = append(call.targets, target{i, argument})
		} else if name := nameIn(arg); name != nil && !param.In {
			return nil, sqlerr.At(arg.Offset(), sqlerr.UndefinedColumn, "variable %q does not exist", name)
		}
	}
	return call, nil
}

func findProcedure(env *binder.Env, name ast.Name) (*catalog.Routine, error) {
	rights := env.Catalog.RightsOf(env.User)
	found, err := env.Catalog.Lookup(env.Path, rights, catalog.Routines, "procedure", name)
	if err != nil {
		if builtIn := findSystemProcedure(name); builtIn != nil {
			return builtIn, nil
		}
		return nil, err
	}
	routine := found.(*catalog.Routine)
	switch {
	case routine.Function:
		return nil, sqlerr.Hinted(sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "%q is a function", routine.Name), "to call a function, use SELECT")
	case !rights.Allows(routine, catalog.Execute, 0):
		denied := catalog.Denied(routine)
		denied.Detail = "the EXECUTE privilege is needed"
		return nil, denied
	}
	return routine, nil
}

// matchArguments returns the argument given for each parameter, or nil.
func matchArguments(routine *catalog.Routine, node *ast.Call) ([]ast.Expr, error) {
	params := routine.Params
	given, named := make([]ast.Expr, len(params)), false
	for place, arg := range node.Args {
		at := arg.Value.Offset()
		switch {
		case !arg.Name.IsZero():
			named = true
			place = slices.IndexFunc(params, func(p catalog.Parameter) bool { return ast.Fold(p.Column.Name) == arg.Name.Key })
		case named:
			return nil, sqlerr.At(at, sqlerr.SyntaxError, "an argument without a name cannot follow one with a name")
		case place >= len(params):
			return nil, sqlerr.At(at, sqlerr.UndefinedFunction, "procedure %q takes %d arguments, not %d", routine.Name, len(params), len(node.Args))
		}
		if place < 0 {
			err := sqlerr.At(arg.Name.Offset(), sqlerr.UndefinedFunction, "procedure %q has no parameter %q", routine.Name, arg.Name.Name)
			return nil, sqlerr.Suggest(err, arg.Name.Name, sqlerr.Names(params, func(p catalog.Parameter) string { return p.Column.Name }))
		}
		if given[place] != nil {
			return nil, sqlerr.At(at, sqlerr.SyntaxError, "parameter %q is given more than once", params[place].Column.Name)
		}
		given[place] = arg.Value
	}
	return given, nil
}

// argumentIn returns the place, among the statement's arguments, of the variable or placeholder that e consists of, or -1.
func argumentIn(env *binder.Env, e ast.Expr) int {
	if name := nameIn(e); name != nil && env.Variable != nil {
		if slot, _, found := env.Variable(name); found {
			return slot
		}
	}
	if param, ok := e.(*ast.Param); ok && env.Argument != nil {
		index, _ := env.Argument(param)
		return index
	}
	return -1
}

// fills reports whether one of the statement's arguments takes the value of an OUT or INOUT parameter.
func (c *boundCall) fills(argument int) bool {
	return slices.ContainsFunc(c.targets, func(t target) bool { return t.argument == argument })
}

// start readies a procedure, which runs as its rows are asked for. Close must follow.
func (m *Machine) start(ctx context.Context, call *boundCall, inputs []value.Value) (*Activation, error) {
	a, err := m.load(ctx, call.routine, catalog.NoID)
	if err != nil {
		return nil, err
	}
	a.call, a.unset = call, append(a.unset, call.defaulted...)
	for i, param := range call.params {
		a.values[a.program.firstParam+param] = inputs[i]
	}
	return a, nil
}

// Next runs the procedure up to its next row.
func (a *Activation) Next() (bool, error) {
	if a.state == atLastRow || a.state == ended {
		return false, nil
	}
	if err := a.resume(); err != nil || a.state == ended || len(a.call.Columns) == 0 {
		return false, err
	}
	err := a.checkLabels()
	return err == nil, err
}

// Row appends the values of the current row.
func (a *Activation) Row(dst []value.Value) []value.Value {
	p := a.program
	if p.results > 0 {
		return append(dst, a.values[p.firstResult:][:p.results]...)
	}
	for i, param := range a.call.routine.Params {
		if param.Out {
			dst = append(dst, a.values[p.firstParam+i])
		}
	}
	return dst
}

// Close stops the procedure where it stands, and returns its OUT and INOUT parameters.
func (a *Activation) Close() (outputs []statement.Output) {
	for _, t := range a.call.targets {
		slot := a.program.firstParam + t.param
		outputs = append(outputs, statement.Output{Argument: t.argument, Value: a.values[slot], Type: a.typeOf(slot)})
	}
	a.release()
	return outputs
}
