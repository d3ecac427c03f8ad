package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/procedure"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (*routineHost) WaitEvent(context.Context, []ast.Name) (procedure.Posted, error) {
	return procedure.Posted{}, sqlerr.Unsupported("WAIT EVENT")
}

func (*routineHost) WriteTrace(context.Context, catalog.Object, string) error {
	return sqlerr.Unsupported("WRITETRACE")
}

func (*routineHost) Tracer(context.Context, catalog.Object) func(line string) { return nil }
