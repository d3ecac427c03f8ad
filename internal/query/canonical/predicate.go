package canonical

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func (p *printer) predicate(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Logical:
		p.logical(e)
	case *ast.Is:
		p.enclosed(func() {
			p.inside(e.X, p.shapeOf(e.X) == atom)
			p.write(" IS ", reader.Either(e.Not, "NOT ", ""), [...]string{"NULL", "TRUE", "FALSE", "UNKNOWN"}[e.Test])
		})
	case *ast.IsDistinct:
		p.negated(e.Not, func() { p.binary(e.Left, "IS DISTINCT FROM", e.Right) })
	case *ast.Between:
		p.between(e)
	case *ast.Like:
		p.like(e)
	case *ast.In:
		p.in(e)
	case *ast.Quantified:
		p.quantified(e)
	case *ast.Exists:
		p.write("(EXISTS ")
		p.subquery(e.Query)
		p.write(")")
	default:
		p.foreign = true
	}
}

func (p *printer) logical(e *ast.Logical) {
	p.enclosed(func() {
		for i, term := range e.Args {
			p.writeIf(i > 0, " "+strings.ToUpper(string(e.Op))+" ")
			inner := p.shapeOf(term)
			p.inside(term, inner != quantified && inner <= p.shapeOf(e))
		}
	})
}

func (p *printer) between(e *ast.Between) {
	p.enclosed(func() {
		if !e.Symmetric {
			p.binary(e.X, reader.Either(e.Not, "<", ">="), e.Low)
			p.write(reader.Either(e.Not, " OR ", " AND "))
			p.binary(e.X, reader.Either(e.Not, ">", "<="), e.High)
			return
		}
		p.operand(e.X, atom)
		p.write(reader.Either(e.Not, " NOT", ""), " BETWEEN SYMMETRIC ")
		p.operand(e.Low, atom)
		p.write(" AND ")
		p.operand(e.High, atom)
	})
}

func (p *printer) like(e *ast.Like) {
	if e.Escape == nil && e.Kind != ast.SimilarTo {
		p.binary(e.X, reader.Either(e.Not, "!~~", "~~")+reader.Either(e.Kind == ast.LikeFold, "*", ""), e.Pattern)
		return
	}
	p.enclosed(func() {
		p.operand(e.X, atom)
		p.write(reader.Either(e.Not, " NOT", ""), [...]string{ast.LikePlain: " LIKE ", ast.LikeFold: " ILIKE ", ast.SimilarTo: " SIMILAR TO "}[e.Kind])
		if p.operand(e.Pattern, atom); e.Escape != nil {
			p.write(" ESCAPE ")
			p.operand(e.Escape, atom)
		}
	})
}

func (p *printer) in(e *ast.In) {
	_, ofRows := e.X.(*ast.Row)
	switch {
	case e.Query != nil:
		p.negated(e.Not, func() { p.testSubquery(e.X, "IN", e.Query) })
	case len(e.List) == 1:
		p.binary(e.X, reader.Either(e.Not, "<>", "="), e.List[0])
	case ofRows:
		p.enclosed(func() {
			p.expr(e.X)
			p.write(reader.Either(e.Not, " NOT", ""), " IN (")
			each(p, e.List, p.expr)
			p.write(")")
		})
	default:
		p.enclosed(func() {
			p.operand(e.X, atom)
			p.write(reader.Either(e.Not, " <> ALL (", " = ANY ("))
			p.listAsArray(e.List, p.typeOf(e.X))
			p.write(")")
		})
	}
}

// listAsArray writes the list of IN. One of varchar is then cast as a whole to the type that the operator takes.
func (p *printer) listAsArray(list []ast.Expr, of value.Type) {
	ofVarchar := isVarchar(of)
	p.writeIf(ofVarchar && !p.pretty, "(")
	p.write("ARRAY[")
	each(p, list, func(e ast.Expr) {
		if kind := p.typeOf(e).Kind; kind.IsInteger() && kind < of.Kind && of.Kind.IsInteger() && !of.IsDistinct() {
			p.castOf(e, of.Base())
		} else {
			p.alternative(e)
		}
	})
	p.write("]")
	p.writeIf(ofVarchar, reader.Either(p.pretty, "", ")")+"::text[]")
}

func (p *printer) quantified(e *ast.Quantified) {
	op := string(e.Op) + reader.Either(e.All, " ALL", " ANY")
	if e.Query != nil {
		p.testSubquery(e.X, reader.Either(op == "= ANY", "IN", op), e.Query)
		return
	}
	p.enclosed(func() {
		p.operand(e.X, atom)
		p.write(" ", op, " (")
		p.expr(e.Array)
		p.write(")")
	})
}

func (p *printer) testSubquery(x ast.Expr, op string, q *ast.Query) {
	p.write("(")
	if row, ok := x.(*ast.Row); ok && len(row.Items) > 1 {
		p.write("(")
		each(p, row.Items, p.expr)
		p.write(")")
	} else {
		p.operand(x, atom)
	}
	p.write(" ", op, " ")
	p.subquery(q)
	p.write(")")
}
