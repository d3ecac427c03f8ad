package routine

import (
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
)

// Outputs collects the OUT and INOUT parameters of a script's CALL statements.
type Outputs struct {
	// Wanted are the arguments that are to take them.
	Wanted []int
	// Values gains those of each CALL that ends. They count only if the script succeeds.
	Values []statement.Output
}

type outputsKey struct{}

// Collect returns the context to run the script with.
func (o *Outputs) Collect(ctx context.Context) context.Context {
	return context.WithValue(ctx, outputsKey{}, o)
}

// check fails if an argument that is waiting for a value is given for an IN parameter.
func (o *Outputs) check(call *boundCall, env *binder.Env, node *ast.Call) error {
	for _, arg := range node.Args {
		if param, ok := arg.Value.(*ast.Param); ok {
			if i, _ := env.Argument(param); slices.Contains(o.Wanted, i) && !call.fills(i) {
				return sqlerr.At(param.Offset(), sqlerr.InvalidParameterValue, "sql.Out is given for an IN parameter of procedure %q", node.Name)
			}
		}
	}
	return nil
}
