package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// precedence is how tightly an operator binds, as in PostgreSQL.
type precedence uint8

const (
	precNone precedence = iota
	precOr
	precAnd
	precNot
	precIs
	precCompare
	precPredicate // BETWEEN, IN, LIKE
	precOther
	precAdd
	precMul
	precPow
	precAtZone
	precCollate
	precSign
	precPostfix // :: and [ ]
)

func (p *parser) expr() ast.Expr { return p.exprAbove(precNone) }

func (p *parser) exprList() []ast.Expr { return list(p, (*parser).expr) }

// optionalExpr parses an expression if the keyword comes first.
func (p *parser) optionalExpr(keyword string) ast.Expr {
	if !p.accept(keyword) {
		return nil
	}
	return p.expr()
}

// exprAbove parses an expression whose operators all bind tighter than floor.
func (p *parser) exprAbove(floor precedence) ast.Expr {
	outer := p.enter()
	left := p.prefix()
	for prec := p.infixPrecedence(); prec > floor; prec = p.infixPrecedence() {
		p.grow()
		left = p.infix(left, prec)
	}
	p.leave(outer)
	return left
}

// infixPrecedence returns the precedence of the current token as an operator after an operand.
func (p *parser) infixPrecedence() precedence {
	switch p.sym {
	case "", ",", ")":
		return precNone
	case "or":
		return precOr
	case "and":
		return precAnd
	case "is", "isnull", "notnull":
		return precIs
	case "=", "<>", "<", "<=", ">", ">=":
		return precCompare
	case "between", "in", "like", "ilike", "overlaps":
		return precPredicate
	case "similar":
		if p.next.sym() == "to" { // without TO it belongs to SUBSTRING
			return precPredicate
		}
	case "not":
		switch p.next.sym() {
		case "between", "in", "like", "ilike", "similar":
			return precPredicate
		}
	case "||", "&", "|", "#", "<<", ">>", "&&", "->", "->>", "#>", "#>>", "#-", "@>", "<@", "?",
		"~", "~*", "!~", "!~*", "~~", "~~*", "!~~", "!~~*":
		return precOther
	case "operator":
		if p.next.sym() == "(" {
			return precOther
		}
	case "+", "-":
		return precAdd
	case "*", "/", "%":
		return precMul
	case "^":
		return precPow
	case "at":
		if p.next.sym() == "time" {
			return precAtZone
		}
	case "collate":
		return precCollate
	case "::", "[":
		return precPostfix
	}
	return precNone
}

func (p *parser) prefix() ast.Expr {
	switch p.sym {
	case "not":
		return &ast.Unary{Pos: p.skip(), Op: ast.Not, X: p.exprAbove(precNot)}
	case "~":
		return &ast.Unary{Pos: p.skip(), Op: ast.Match, X: p.exprAbove(precOther)}
	case "+":
		return &ast.Unary{Pos: p.skip(), Op: ast.Add, X: p.exprAbove(precSign)}
	case "-":
		return negate(p.skip(), p.exprAbove(precSign))
	case "prior":
		if p.inConnectBy && (p.next.isIdent() || p.next.sym() == "(") {
			return &ast.Unary{Pos: p.skip(), Op: ast.Prior, X: p.exprAbove(precSign)}
		}
	}
	return p.primary()
}

// negate folds the sign into a number, so that the smallest integer of each type can be written.
func negate(pos ast.Pos, x ast.Expr) ast.Expr {
	number, ok := x.(*ast.Literal)
	if !ok || number.Kind != ast.IntegerLiteral && number.Kind != ast.DecimalLiteral {
		return &ast.Unary{Pos: pos, Op: ast.Sub, X: x}
	}
	digits, negative := strings.CutPrefix(number.Text, "-")
	if !negative {
		digits = "-" + digits
	}
	number.Pos, number.Text = pos, digits
	return number
}

func (p *parser) infix(left ast.Expr, prec precedence) ast.Expr {
	switch prec {
	case precOr, precAnd:
		return p.logical(left, prec)
	case precIs:
		return p.isTest(left)
	case precPredicate:
		return p.predicate(left)
	case precAtZone:
		pos := p.skip()
		p.expect("time", "zone")
		return builtinCall(pos, "timezone", p.exprAbove(prec), left)
	case precCollate:
		return &ast.Collate{Pos: p.pos(), X: left, Collation: p.collation()}
	case precPostfix:
		return p.postfix(left)
	}
	pos := p.pos()
	op := p.operator()
	if p.atQuantifier() {
		return p.quantified(pos, left, op)
	}
	right := p.exprAbove(prec)
	if prec == precCompare && p.infixPrecedence() == precCompare {
		p.failAt(p.pos(), "comparisons cannot be chained; join them with AND")
	}
	switch op {
	case ast.LikeOp, ast.NotLikeOp:
		return &ast.Like{Pos: pos, X: left, Pattern: right, Not: op == ast.NotLikeOp}
	case ast.LikeFoldOp, ast.NotLikeFoldOp:
		return &ast.Like{Pos: pos, X: left, Pattern: right, Kind: ast.LikeFold, Not: op == ast.NotLikeFoldOp}
	}
	return &ast.Binary{Pos: pos, Op: op, Left: left, Right: right}
}

// operator takes a symbolic infix operator, perhaps written OPERATOR(pg_catalog.+).
func (p *parser) operator() ast.Op {
	wrapped := p.acceptPhrase("operator", "(")
	if wrapped {
		p.acceptPhrase("pg_catalog", ".")
		if prec := p.infixPrecedence(); p.tok.Kind != Symbol || prec == precNone || prec == precPostfix {
			p.expected("an operator")
		}
	}
	op := ast.Op(p.sym)
	p.advance()
	if op == ast.HasKey && p.tok.Pos == p.prevEnd {
		if p.accept("|") {
			op = ast.HasAnyKey
		} else if p.accept("&") {
			op = ast.HasAllKeys
		}
	}
	if wrapped {
		p.expect(")")
	}
	return op
}

func (p *parser) logical(left ast.Expr, prec precedence) ast.Expr {
	op := ast.Op(p.sym)
	chain, ok := left.(*ast.Logical)
	if !ok || chain.Op != op {
		chain = &ast.Logical{Pos: p.pos(), Op: op, Args: append(make([]ast.Expr, 0, 2), left)}
	}
	for p.accept(string(op)) {
		chain.Args = append(chain.Args, p.exprAbove(prec))
	}
	return chain
}

func (p *parser) postfix(left ast.Expr) ast.Expr {
	if p.sym == "::" {
		return &ast.Cast{Pos: p.skip(), X: left, Type: p.typeName()}
	}
	e := &ast.Subscript{Pos: p.skip(), X: left, Index: p.expr()}
	if p.sym == ":" || p.tok.Kind == Placeholder && p.tok.Text[0] == ':' {
		p.unsupported("a slice of an array")
	}
	p.expect("]")
	return e
}

// collation parses an optional COLLATE clause.
func (p *parser) collation() ast.Name {
	if !p.accept("collate") {
		return nil
	}
	return withoutSystemSchema(p.nameFrom(p.label(), maxObjectParts))
}
