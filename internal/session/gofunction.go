package session

import (
	"errors"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/released"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// GoFunction is a scalar function that the host program supplies.
type GoFunction struct {
	Name          string
	Args          []value.Type
	Result        value.Type
	Deterministic bool
	// What Call returns is coerced to Result, as an argument would be.
	Call func(ctx *function.Context, args []value.Value) (value.Value, error)
}

// GoFunctions are the functions of one handle. Whatever is bound with them serves only
// that handle, so the pointer is part of the key of every such cache. A nil *GoFunctions is an empty set.
type GoFunctions struct {
	byName map[string]*function.Scalar
}

// NewGoFunctions checks a handle's functions.
func NewGoFunctions(list []GoFunction) (*GoFunctions, error) {
	if len(list) == 0 {
		return nil, nil
	}
	all := &GoFunctions{make(map[string]*function.Scalar, len(list))}
	for _, f := range list {
		key := ast.Fold(f.Name)
		switch {
		case key == "" || f.Call == nil:
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "function %q needs both a name and a Go function", f.Name)
		case all.byName[key] != nil:
			return nil, sqlerr.New(sqlerr.DuplicateFunction, "function %q is registered more than once", f.Name)
		case released.IsFunction(key):
			return nil, sqlerr.New(sqlerr.DuplicateFunction, "function %q is built in", f.Name)
		}
		scalar := &function.Scalar{Name: key, Args: f.Args, Result: f.Result, Volatility: function.Volatile, Eval: f.eval, Registered: true}
		if f.Deterministic {
			scalar.Volatility = function.Immutable
		}
		all.byName[key] = scalar
	}
	return all, nil
}

// Find returns the function with a folded name, or nil.
func (g *GoFunctions) Find(name string) *function.Scalar {
	if g == nil {
		return nil
	}
	return g.byName[name]
}

// eval calls the function. No failure of it is reported as an internal error, since that would end the transaction.
func (f GoFunction) eval(ctx *function.Context, args []value.Value) (result value.Value, err error) {
	defer func() {
		if panicked := recover(); panicked != nil {
			err = sqlerr.New(sqlerr.ExternalRoutineException, "function %q panicked: %v", f.Name, panicked)
		}
	}()
	if ctx.Context == nil {
		// The optimizer is trying to fold the call, where nothing could cancel it. A failure leaves it to run time.
		return value.Value{}, sqlerr.Unsupported("calling function %q outside a statement", f.Name)
	}
	switch result, err = f.Call(ctx, args); {
	case err == nil:
		return value.CoerceArgument(result, f.Result, ctx.Zone)
	case ctx.Context.Err() != nil && errors.Is(err, ctx.Context.Err()):
		return value.Value{}, sqlerr.Canceled(ctx.Context)
	}
	return value.Value{}, sqlerr.Wrap(err, sqlerr.ExternalRoutineException, "function %q failed", f.Name)
}
