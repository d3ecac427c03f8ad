package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) isTest(x ast.Expr) ast.Expr {
	pos := p.pos()
	if word := p.choose("is", "isnull", "notnull"); word != "is" {
		return &ast.Is{Pos: pos, X: x, Not: word == "notnull"}
	}
	e := &ast.Is{Pos: pos, X: x, Not: p.accept("not")}
	switch p.choose("null", "true", "false", "unknown", "distinct") {
	case "true":
		e.Test = ast.IsTrue
	case "false":
		e.Test = ast.IsFalse
	case "unknown":
		e.Test = ast.IsUnknown
	case "distinct":
		p.expect("from")
		return &ast.IsDistinct{Pos: pos, Left: x, Not: e.Not, Right: p.exprAbove(precIs)}
	}
	return e
}

func (p *parser) predicate(x ast.Expr) ast.Expr {
	pos := p.pos()
	not := p.accept("not")
	switch p.choose("in", "between", "like", "ilike", "similar", "overlaps") {
	case "in":
		e := &ast.In{Pos: pos, X: x, Not: not}
		e.Query, e.List = p.queryOrList()
		return e
	case "between":
		e := &ast.Between{Pos: pos, X: x, Not: not, Symmetric: !p.accept("asymmetric") && p.accept("symmetric")}
		e.Low = p.exprAbove(precNot)
		p.expect("and")
		e.High = p.exprAbove(precPredicate)
		return e
	case "like":
		return p.like(&ast.Like{Pos: pos, X: x, Not: not})
	case "ilike":
		return p.like(&ast.Like{Pos: pos, X: x, Not: not, Kind: ast.LikeFold})
	case "similar":
		p.expect("to")
		return p.like(&ast.Like{Pos: pos, X: x, Not: not, Kind: ast.SimilarTo})
	}
	first, second := p.period(x), p.period(p.exprAbove(precPredicate))
	return builtinCall(pos, "overlaps", first[0], first[1], second[0], second[1])
}

// period returns the two ends of a side of OVERLAPS.
func (p *parser) period(e ast.Expr) []ast.Expr {
	row, ok := e.(*ast.Row)
	if !ok || len(row.Items) != 2 {
		p.failAt(ast.Pos(e.Offset()), "each side of OVERLAPS must be a pair of values")
	}
	return row.Items
}

func (p *parser) like(e *ast.Like) ast.Expr {
	if e.Kind != ast.SimilarTo && p.atQuantifier() {
		op := ast.LikeOp
		if e.Kind == ast.LikeFold {
			op = ast.LikeFoldOp
		}
		if e.Not {
			op = "!" + op
		}
		return p.quantified(e.Pos, e.X, op)
	}
	e.Pattern = p.exprAbove(precPredicate)
	if p.accept("escape") {
		e.Escape = p.exprAbove(precPredicate)
	} else if p.extensionIf(p.acceptPhrase("{", "escape"), "escape in braces") {
		e.Escape = p.primary()
		p.expect("}")
	}
	return e
}

func (p *parser) atQuantifier() bool { return p.sym == "any" || p.sym == "some" || p.sym == "all" }

func (p *parser) quantified(pos ast.Pos, x ast.Expr, op ast.Op) ast.Expr {
	e := &ast.Quantified{Pos: pos, X: x, Op: op, All: p.sym == "all"}
	p.advance()
	query, items := p.queryOrList()
	if e.Query = query; query == nil {
		if len(items) > 1 {
			p.failAt(ast.Pos(items[1].Offset()), "ANY and ALL take a query or one array; use IN for a list")
		}
		e.Array = items[0]
	}
	return e
}

// queryOrList parses parentheses that hold either a query or expressions.
// Further parentheses could open either, so they are read as an expression
// first; if that is a lone subquery, it is the start of a query after all.
func (p *parser) queryOrList() (*ast.Query, []ast.Expr) {
	p.expect("(")
	if p.atQuery() {
		return p.closeQuery(p.query()), nil
	}
	items := p.exprList()
	if sub, ok := items[0].(*ast.Subquery); ok && len(items) == 1 {
		return p.closeQuery(p.queryFrom(sub.Query)), nil
	}
	p.closeList()
	return nil, items
}

func (p *parser) closeQuery(q *ast.Query) *ast.Query {
	p.expect(")")
	return q
}
