package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Annotations say what the parts of a syntax tree turned out to mean.
type Annotations struct {
	// Bound has what each expression was bound to. A term of GROUP BY or ORDER BY that stands for a result column has no entry.
	Bound map[ast.Expr]plan.Expr
	// Converted has the type that a bound expression was given without a cast.
	Converted map[plan.Expr]value.Type
	Columns   map[*ast.ColumnRef]ColumnName
	// Items has, by the offset of an entry of a select list, the result columns that it gives.
	Items map[int][]ResultColumn
}

// ColumnName names a column. Table is empty if no name of a table reaches it.
type ColumnName struct{ Table, Column string }

// ResultColumn is an entry of a select list, or one of the columns that a star stands for.
type ResultColumn struct {
	Name   string
	Syntax ast.Expr // nil for a column of a star
	Column ColumnName
}

// AnnotateQuery binds the query of a view, or one of a routine, whose parameters are then in sight.
func AnnotateQuery(env *Env, holder catalog.Object, q *ast.Query) (*Annotations, error) {
	return annotate(env, func(b *binder) {
		if routine, ok := holder.(*catalog.Routine); ok {
			b.showParameters(routine)
		}
		b.query(q)
	})
}

func (b *binder) showParameters(routine *catalog.Routine) {
	var params []output
	for _, p := range routine.Params {
		params = append(params, output{name: p.Column.Name, slot: b.newSlot(p.Column.Name, p.Column.Type, true)})
	}
	b.block.show(derivedRelation(ast.Ident{}, params))
}

// AnnotateExpr binds an expression in which the columns of a table, the VALUE of a domain or the parameters of a routine are in sight. It is assigned to want.
func AnnotateExpr(env *Env, holder catalog.Object, e ast.Expr, want value.Type) (*Annotations, error) {
	return annotate(env, func(b *binder) {
		switch holder := holder.(type) {
		case *catalog.Table:
			b.ownTable(holder, nil)
		case *catalog.Type:
			b.block.show(derivedRelation(ast.Ident{}, []output{{name: "value", slot: b.newSlot("value", holder.Type.Base(), true)}}))
		case *catalog.Routine:
			b.showParameters(holder)
		}
		b.wanted(e, want, "")
	})
}

func annotate(env *Env, bind func(*binder)) (*Annotations, error) {
	a := &Annotations{map[ast.Expr]plan.Expr{}, map[plan.Expr]value.Type{}, map[*ast.ColumnRef]ColumnName{}, map[int][]ResultColumn{}}
	_, err := run(env, func(b *binder) {
		b.annotations = a
		bind(b)
	})
	return a, err
}

func (b *binder) annotateExpr(e ast.Expr, bound plan.Expr) {
	b.annotations.Bound[e] = bound
	if ref, ok := e.(*ast.ColumnRef); ok {
		if c, _ := b.lookUp(ref.Name); c != nil {
			b.annotations.Columns[ref] = b.nameOfColumn(c)
		}
	}
}

// annotateConversion keeps the first type that e is given.
func (b *binder) annotateConversion(e plan.Expr, t value.Type) {
	if b.annotations != nil && b.annotations.Converted[e].Kind == value.Null {
		b.annotations.Converted[e] = t
	}
}

func (b *binder) annotateItems(items []item) {
	if b.annotations == nil || b.origin.stored {
		return
	}
	for _, it := range items {
		delete(b.annotations.Items, it.at)
	}
	for _, it := range items {
		c := ResultColumn{Name: it.name, Syntax: it.syntax}
		if it.syntax == nil {
			c.Column = b.nameOfColumn(it.column)
		}
		b.annotations.Items[it.at] = append(b.annotations.Items[it.at], c)
	}
}

// nameOfColumn qualifies a column by its table, or by the one that it comes from if it is a join's.
func (b *binder) nameOfColumn(c *column) ColumnName {
	for at := c; at != nil; at = at.source {
		if at.rel.name.IsZero() {
			continue
		}
		if rel, _ := b.relationNamed(ast.Name{at.rel.name}); rel == at.rel {
			return ColumnName{rel.name.Name, at.name}
		}
	}
	return ColumnName{Column: c.name}
}
