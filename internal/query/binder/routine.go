package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// routineCall binds a call of a function made by CREATE FUNCTION.
func (b *binder) routineCall(routine *catalog.Routine, call *ast.FuncCall, given []plan.Expr) plan.Expr {
	at := call.Offset()
	if !routine.Function || len(routine.Returns) != 1 {
		b.raise(at, sqlerr.Hinted(sqlerr.New(sqlerr.WrongObjectType, "%q is a procedure", routine.Name), "to call a procedure, use CALL"))
	}
	b.require(&b.origin.rights, routine, 0, at, catalog.Execute)
	params := routine.Params
	if len(given) > len(params) {
		b.fail(at, sqlerr.UndefinedFunction, "function %q takes %d arguments, not %d", routine.Name, len(params), len(given))
	}
	args := make([]plan.Expr, len(params))
	for i, arg := range given {
		position, argAt := i, call.Args[i].Offset()
		if call.ArgNames != nil && !call.ArgNames[i].IsZero() {
			name := call.ArgNames[i]
			position = slices.IndexFunc(params, func(p catalog.Parameter) bool { return name.Means(p.Column.Name) })
			if position < 0 {
				b.fail(name.Offset(), sqlerr.UndefinedFunction, "function %q has no parameter %q", routine.Name, name.Name)
			}
		}
		param := &params[position].Column
		if args[position] != nil {
			b.fail(argAt, sqlerr.SyntaxError, "parameter %q is given more than once", param.Name)
		}
		converted, ok := b.convert(arg, routine.ArgumentType(position), value.Assignment, argAt)
		if !ok {
			b.fail(argAt, sqlerr.UndefinedFunction, "parameter %q of function %q is of type %s, not %s",
				param.Name, routine.Name, param.Type.Name(), arg.Type().Name())
		}
		args[position] = converted
	}
	for i := range params {
		if args[i] != nil {
			continue
		}
		param := params[i].Column
		param.Type = routine.ArgumentType(i)
		if param.Default == nil {
			b.fail(at, sqlerr.UndefinedFunction, "function %q needs an argument for parameter %q", routine.Name, param.Name)
		}
		args[i] = b.defaultOf(routine.Owner, &param, at)
	}
	b.noteVolatility(function.Volatile)
	return b.requireDefinerPrivilege(&plan.RoutineCall{Routine: routine, Args: args, T: routine.Returns[0].Type, Author: b.author()}, routine, catalog.Execute)
}
