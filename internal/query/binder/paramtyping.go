package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

// paramTyping lets a placeholder that stands in several places take, where its context asks for no
// type, the type of its first use. "First" is in PostgreSQL's order, which has a select list before
// WHERE, and so is known only after a whole pass. That pass goes by the first use that it has bound;
// the statement is then bound again with the types settled.
type paramTyping struct {
	uses     []*untypedParam // in PostgreSQL's order
	borrowed bool            // this pass offered some use the type of another

	settled    map[int]value.Type // by index; nil in the first pass
	multiTyped map[int]bool       // the placeholders that are used at several types
	conflict   bool               // multiTyped grew in this pass

	open []*ast.Param // see leaveOpen
}

// moveAhead puts the uses from a position on ahead of those from an earlier position.
func (t *paramTyping) moveAhead(from, ahead int) {
	slices.Reverse(t.uses[ahead:from])
	slices.Reverse(t.uses[from:])
	slices.Reverse(t.uses[ahead:])
}

// prepareNextPass reports whether the statement must be bound again, after a pass that may have failed.
func (t *paramTyping) prepareNextPass(failed bool) bool {
	again := t.conflict && !failed
	switch {
	case failed && t.borrowed: // a statement that makes sense only with each use typed by itself keeps that meaning
		t.settled, t.multiTyped, again = map[int]value.Type{}, nil, true
	case failed || t.settled != nil:
	case t.conflict || t.borrowed:
		t.settled, t.multiTyped, again = t.firstTypes(), nil, true
	}
	t.borrowed, t.conflict = false, false
	return again
}

// firstTypes returns the type of the first use of each placeholder. It passes over
// a use that takes any type or any array, from which PostgreSQL infers none.
func (t *paramTyping) firstTypes() map[int]value.Type {
	types := make(map[int]value.Type)
	for _, p := range t.uses {
		if _, known := types[p.index]; known || p.takesAny {
			continue
		}
		if types[p.index] = p.usedAs; p.borrowed {
			types[p.index] = value.Type{}
		}
	}
	return types
}

// borrowedType returns the type that another use of a placeholder lends to p, or zero. Text is no
// loan, being the default, and an argument that has a type by itself is not narrowed to an integer.
func (b *binder) borrowedType(p *untypedParam, own value.Type) value.Type {
	t := b.parameterAt(p.index).Type
	if b.params.settled != nil {
		t = b.params.settled[p.index]
	}
	if b.env.Dialect.Has(dialect.StaticParameters) || t.Kind == value.Null || t.Kind == value.Text || t.Kind == own.Kind || t.Kind.IsInteger() && own.Kind != value.Null {
		return value.Type{}
	}
	p.borrowed, b.params.borrowed = true, true
	return t
}
