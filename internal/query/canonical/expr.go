package canonical

import (
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// shape is what an expression looks like from outside, which decides where the pretty style needs parentheses.
type shape uint8

const (
	atom shape = iota // a name, a constant or a call
	product
	sum
	operation // any other operator, or a test
	quantified
	negation
	conjunction
	disjunction
)

func (p *printer) shapeOf(e ast.Expr) shape {
	switch e := e.(type) {
	case *ast.Binary:
		switch e.Op {
		case ast.Mul, ast.Div, ast.Mod:
			return product
		case ast.Add, ast.Sub:
			return reader.Either(p.typeOf(e).Kind == value.Text, operation, sum)
		}
		return operation
	case *ast.Unary:
		return reader.Either(e.Op == ast.Not, negation, operation)
	case *ast.Logical:
		return reader.Either(e.Op == ast.And, conjunction, disjunction)
	case *ast.Between:
		return reader.Either(e.Symmetric, operation, reader.Either(e.Not, disjunction, conjunction))
	case *ast.In:
		return reader.Either(e.Query != nil && e.Not, negation, reader.Either(len(e.List) > 1, quantified, operation))
	case *ast.IsDistinct:
		return reader.Either(e.Not, negation, operation)
	case *ast.Quantified:
		return reader.Either(e.Query == nil, quantified, operation)
	case *ast.Is, *ast.Like, *ast.Collate:
		return operation
	case *ast.Cast:
		if p.typeOf(e.X).Equal(p.typeOf(e)) {
			return p.shapeOf(e.X)
		}
	}
	return atom
}

// enclosed writes an operation, which the exact style puts in parentheses.
func (p *printer) enclosed(write func()) {
	p.writeIf(!p.pretty, "(")
	write()
	p.writeIf(!p.pretty, ")")
}

// inside writes a part of a larger expression, with the parentheses that the pretty style needs unless it is plain.
func (p *printer) inside(e ast.Expr, plain bool) {
	p.writeIf(p.pretty && !plain, "(")
	p.expr(e)
	p.writeIf(p.pretty && !plain, ")")
}

// operand writes a side of an operator. Only shapes up to widest go without parentheses.
func (p *printer) operand(e ast.Expr, widest shape) {
	p.converted(e, inOperator, func(e ast.Expr) { p.inside(e, p.shapeOf(e) <= widest) })
}

func (p *printer) binary(left ast.Expr, op string, right ast.Expr) {
	onLeft, onRight := atom, atom
	switch op {
	case "*", "/", "%":
		onLeft = product
	case "+", "-":
		onLeft, onRight = sum, product
	}
	p.enclosed(func() {
		p.operand(left, onLeft)
		p.write(" ", op, " ")
		p.operand(right, onRight)
	})
}

func (p *printer) expr(e ast.Expr) {
	if drawn, ok := p.notes.Bound[e].(*plan.SequenceValue); ok {
		p.write(reader.Either(drawn.Current, "currval(", "nextval("), ast.QuoteString(p.objectName(drawn.Sequence)), "::regclass)")
		return
	}
	switch e := e.(type) {
	case *ast.Literal:
		p.literal(e, p.givenType(e).Base().Unsized())
	case *ast.ColumnRef:
		p.columnRef(e)
	case *ast.Binary:
		p.binary(e.Left, reader.Either(e.Op == ast.Add && p.typeOf(e).Kind == value.Text, "||", string(e.Op)), e.Right)
	case *ast.Unary:
		p.unary(e)
	case *ast.Cast:
		p.cast(e)
	case *ast.Case:
		p.choice(e)
	case *ast.FuncCall:
		p.call(e)
	case *ast.Collate:
		p.write("(")
		p.inside(e.X, p.shapeOf(e.X) == atom)
		p.write(" COLLATE ", render.QuotePostgres(e.Collation.Object().Name), ")")
	case *ast.Subscript:
		p.selected(e.X)
		p.write("[")
		p.expr(e.Index)
		p.write("]")
	case *ast.Field:
		p.write("(")
		p.expr(e.X)
		p.write(").", render.QuotePostgres(e.Name.Name))
		p.foreign = p.foreign || e.Name.IsZero()
	case *ast.Row:
		p.write("ROW(")
		each(p, e.Items, p.expr)
		p.write(")")
	case *ast.Star:
		p.write(render.QuotePostgres(e.Table.Object().Name), ".*")
	case *ast.Array:
		p.array(e)
	case *ast.Subquery:
		p.subquery(e.Query)
	default:
		p.predicate(e)
	}
}

func (p *printer) columnRef(e *ast.ColumnRef) {
	if name, known := p.notes.Columns[e]; known {
		p.column(name)
		return
	}
	for i, part := range e.Name[max(len(e.Name)-2, 0):] {
		p.writeIf(i > 0, ".")
		p.name(part)
	}
}

func (p *printer) column(name binder.ColumnName) {
	switch {
	case p.domain:
		p.write("VALUE")
	case p.depth > 0 && name.Table != "":
		p.write(render.QuotePostgres(name.Table), ".", render.QuotePostgres(name.Column))
	default:
		p.write(render.QuotePostgres(name.Column))
	}
}

// selected writes what a subscript applies to.
func (p *printer) selected(e ast.Expr) {
	_, isColumn := e.(*ast.ColumnRef)
	p.writeIf(!isColumn, "(")
	p.expr(e)
	p.writeIf(!isColumn, ")")
}

func (p *printer) unary(e *ast.Unary) {
	if e.Op == ast.Not {
		p.negated(true, func() { p.inside(e.X, p.shapeOf(e.X) <= operation) })
		return
	}
	p.foreign = p.foreign || e.Op == ast.Prior
	p.enclosed(func() {
		p.write(string(e.Op), " ")
		p.operand(e.X, atom)
	})
}

func (p *printer) negated(not bool, write func()) {
	if !not {
		write()
		return
	}
	p.enclosed(func() {
		p.write("NOT ")
		write()
	})
}

func (p *printer) alternative(e ast.Expr) { p.converted(e, inChoice, p.expr) }

func (p *printer) choice(e *ast.Case) {
	const step = 4
	if p.newLine(0, "CASE"); e.Operand != nil {
		p.write(" ")
		p.expr(e.Operand)
	}
	p.indent += step
	for _, when := range e.Whens {
		p.newLine(0, "WHEN ")
		p.converted(when.Cond, inOperator, p.expr)
		p.write(" THEN ")
		p.alternative(when.Result)
	}
	if p.newLine(0, "ELSE "); e.Else != nil {
		p.alternative(e.Else)
	} else {
		p.write("NULL::", p.typeName(p.typeOf(e)))
	}
	p.indent -= step
	p.newLine(0, "END")
}

func (p *printer) array(e *ast.Array) {
	if p.write("ARRAY"); e.Query != nil {
		p.subquery(e.Query)
		return
	}
	p.foreign = p.foreign || e.Items == nil
	p.write("[")
	each(p, e.Items, p.alternative)
	p.write("]")
}
