package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// sequencePseudoColumn binds s.NEXTVAL or s.CURRVAL, or returns nil.
func (b *binder) sequencePseudoColumn(name ast.Name) plan.Expr {
	key := name.Object().Key
	if len(name) == 1 || key != "nextval" && key != "currval" || b.refusesOwn(dialect.StrictSyntax) {
		return nil
	}
	b.lastName = key
	return b.sequenceValue(name.Qualifier(), key == "currval")
}

// sequenceCall binds nextval or currval of a literal name. It returns nil for a name that is computed.
func (b *binder) sequenceCall(arg ast.Expr, current bool) plan.Expr {
	for {
		cast, ok := arg.(*ast.Cast)
		if !ok || cast.Type.Name != "regclass" && cast.Type.Name != "text" {
			break
		}
		arg = cast.X
	}
	literal, ok := arg.(*ast.Literal)
	if !ok || literal.Kind != ast.StringLiteral {
		return nil
	}
	name, err := parser.For(b.dialect()).ParseName(literal.Text)
	if err != nil {
		b.fail(literal.Offset(), sqlerr.InvalidName, "%q is not a valid name for a sequence", literal.Text)
	}
	for i := range name {
		name[i].Pos = literal.Pos
	}
	return b.sequenceValue(name, current)
}

func (b *binder) sequenceValue(name ast.Name, current bool) plan.Expr {
	object := b.find(catalog.Relations, name).object
	if object == nil {
		b.raise(name.Offset(), b.notFound(catalog.Relations, "sequence", name))
	}
	sequence, ok := object.(*catalog.Sequence)
	if !ok {
		b.fail(name.Offset(), sqlerr.WrongObjectType, "%q is not a sequence", name)
	}
	alternative := catalog.Update
	if current {
		alternative = catalog.Select
	}
	b.require(&b.origin.rights, sequence, 0, name.Offset(), catalog.Usage, alternative)
	b.noteVolatility(function.Volatile)
	return b.requireDefinerPrivilege(&plan.SequenceValue{Sequence: sequence, Current: current}, sequence, catalog.Usage, alternative)
}
