package binder

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// array binds ARRAY[...] or ARRAY(query). element is the type that a cast around it asks for, or zero.
func (b *binder) array(e *ast.Array, element value.Type) plan.Expr {
	if e.Query != nil {
		r := b.oneColumn(e.Query)
		return b.subqueryOf(plan.ArraySubquery, e.Query, r, b.arrayType(b.typeOfSlot(r.columns[0].slot), e.Offset()))
	}
	items := b.exprs(e.Items)
	switch {
	case element.Kind != value.Null:
		for i, item := range items {
			items[i] = b.castTo(item, element, e.Items[i].Offset())
		}
	case len(items) == 0:
		b.raise(e.Offset(), sqlerr.Hinted(sqlerr.New(sqlerr.IndeterminateDatatype, "cannot determine type of empty array"),
			"cast it, as in ARRAY[]::integer[]"))
	default:
		element = b.unify(items, "ARRAY", e.Offset())
	}
	return &plan.MakeArray{Elements: items, T: b.arrayType(element, e.Offset())}
}

func (b *binder) arrayType(element value.Type, at int) value.Type {
	if element.Kind == value.Array {
		b.unsupported(at, "an array of arrays")
	}
	return value.ArrayOf(element)
}
