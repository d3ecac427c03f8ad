package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// selectBlock parses what follows SELECT, up to any set operator or ORDER BY.
func (p *parser) selectBlock(pos ast.Pos) operand {
	s := &ast.Select{Pos: pos, Hints: p.hints()}
	outerConnectBy := p.inConnectBy
	p.inConnectBy = false
	if s.Distinct = !p.accept("all") && p.accept("distinct"); s.Distinct && p.accept("on") {
		s.DistinctOn = parenList(p, (*parser).expr)
	}
	top := p.top(s)
	// The list may be empty, as in EXISTS (SELECT FROM t).
	if s.Distinct || p.sym != "from" && p.sym != "where" && !p.atEmptySelectList() {
		s.Items = p.selectList()
	}
	if p.sym == "into" && (p.body == nil || p.body.inPrepared) {
		s.Into = p.intoTable()
	}
	p.into()
	if p.accept("from") {
		s.From = p.fromList()
	}
	s.Where = p.optionalExpr("where")
	p.hierarchy(s)
	if p.accept("group") {
		p.groupBy(s)
	}
	s.Having = p.optionalExpr("having")
	p.hierarchy(s)
	if p.accept("window") {
		s.Windows = list(p, (*parser).namedWindow)
	}
	if p.at("order", "siblings") {
		if s.Hierarchy == nil {
			p.failAt(p.pos(), "ORDER SIBLINGS BY needs a CONNECT BY clause")
		}
		p.expect("order", "siblings", "by")
		s.Hierarchy.OrderSiblings = list(p, (*parser).orderItem)
	}
	p.inConnectBy = outerConnectBy
	if top != nil {
		return operand{body: top, top: true}
	}
	return operand{body: s}
}

// intoTable parses INTO [TEMPORARY | UNLOGGED] [TABLE] name.
func (p *parser) intoTable() *ast.CreateTable {
	table := &ast.CreateTable{Pos: p.skip()}
	if p.next.isIdent() || p.next.sym() == "table" {
		table.Persistence = p.persistence()
	}
	p.accept("table")
	table.Name = p.objectName()
	return table
}

// asTableDefinition returns CREATE TABLE AS for a query whose first SELECT has INTO, and any other statement as it is.
func asTableDefinition(statement ast.Statement) ast.Statement {
	query, ok := statement.(*ast.Query)
	if !ok {
		return statement
	}
	for body := query.Body; ; {
		switch first := body.(type) {
		case *ast.Query:
			body = first.Body
		case *ast.SetOperation:
			body = first.First
		case *ast.Select:
			table := first.Into
			if table == nil {
				return statement
			}
			first.Into, table.As = nil, query
			return table
		default:
			return statement
		}
	}
}

// atEmptySelectList reports whether a select list ends before it starts, other than at FROM or WHERE.
func (p *parser) atEmptySelectList() bool {
	return p.follows(dialect.StrictSyntax) &&
		(p.tok.Kind == EOF || p.sym == ";" || p.sym == ")" || p.sym == "union" || p.sym == "intersect" || p.sym == "except")
}

// top parses TOP n [PERCENT] [WITH TIES] into a query around s, or returns nil.
func (p *parser) top(s *ast.Select) *ast.Query {
	if p.sym != "top" {
		return nil
	}
	if kind, sym := p.next.Kind, p.next.sym(); kind != Integer && kind != Decimal && kind != Placeholder && sym != "(" && sym != "?" {
		return nil
	}
	if p.isStrict() && p.next.sym() == "(" {
		return nil // a call
	}
	p.extension("TOP")
	p.advance()
	return &ast.Query{Pos: s.Pos, Body: s, Limit: p.primary(), Percent: p.accept("percent"), WithTies: p.acceptPhrase("with", "ties")}
}

func (p *parser) selectList() []ast.SelectItem { return list(p, (*parser).selectItem) }

func (p *parser) selectItem() ast.SelectItem {
	if p.sym == "*" {
		return ast.SelectItem{Expr: &ast.Star{Pos: p.skip()}}
	}
	item := ast.SelectItem{Expr: p.expr()}
	if p.accept("as") || p.atBareLabel() {
		item.Alias = p.label()
	}
	return item
}

// atBareLabel reports whether the current token names a result column without AS.
func (p *parser) atBareLabel() bool {
	if p.tok.isIdent() {
		p.extensionIf(needsAS(p.sym), "such name for a column without AS")
		return !p.atHierarchy()
	}
	if p.tok.Kind != Word || followsSelectItem(p.sym) {
		return false
	}
	after := p.next.sym()
	return p.next.Kind == EOF || after == "," || after == ")" || after == ";" || followsSelectItem(after)
}

func (p *parser) atHierarchy() bool { return p.at("start", "with") || p.at("connect", "by") }

// hierarchy parses START WITH and CONNECT BY, in either order.
func (p *parser) hierarchy(s *ast.Select) {
	if s.Hierarchy != nil || !p.atHierarchy() {
		return
	}
	p.extension("CONNECT BY")
	h := &ast.Hierarchy{Pos: p.pos()}
	if p.acceptPhrase("start", "with") {
		h.StartWith = p.expr()
	}
	p.expect("connect", "by")
	h.NoCycle = p.accept("nocycle")
	p.inConnectBy = true
	h.ConnectBy = p.expr()
	p.inConnectBy = false
	if h.StartWith == nil && p.acceptPhrase("start", "with") {
		h.StartWith = p.expr()
	}
	s.Hierarchy = h
}

func (p *parser) groupBy(s *ast.Select) {
	p.expect("by")
	s.GroupDistinct = !p.accept("all") && p.accept("distinct")
	s.GroupBy = list(p, (*parser).groupItem)
	all := ast.GroupItem{Pos: p.pos(), Items: s.GroupBy}
	switch {
	case p.acceptPhrase("with", "rollup"):
		all.Kind = ast.Rollup
	case p.acceptPhrase("with", "cube"):
		all.Kind = ast.Cube
	default:
		return
	}
	p.extensionAt(all.Pos, "WITH ROLLUP or WITH CUBE")
	for _, item := range all.Items {
		if item.Kind != ast.GroupExprs {
			p.failAt(item.Pos, "WITH ROLLUP and WITH CUBE take only expressions")
		}
	}
	s.GroupBy = []ast.GroupItem{all}
}

func (p *parser) groupItem() ast.GroupItem {
	item := ast.GroupItem{Pos: p.pos()}
	switch {
	case p.acceptPhrase("(", ")"):
	case p.at("rollup", "("):
		p.advance()
		item.Kind, item.Items = ast.Rollup, parenList(p, (*parser).groupExprs)
	case p.at("cube", "("):
		p.advance()
		item.Kind, item.Items = ast.Cube, parenList(p, (*parser).groupExprs)
	case p.acceptPhrase("grouping", "sets"):
		outer := p.enter()
		item.Kind, item.Items = ast.GroupingSets, parenList(p, (*parser).groupItem)
		p.leave(outer)
	default:
		return p.groupExprs()
	}
	return item
}

// groupExprs parses an expression, or several in parentheses.
func (p *parser) groupExprs() ast.GroupItem {
	pos, inParens := p.pos(), p.sym == "("
	e := p.expr()
	if row, ok := e.(*ast.Row); ok && inParens {
		return ast.GroupItem{Pos: pos, Exprs: row.Items}
	}
	return ast.GroupItem{Pos: pos, Exprs: []ast.Expr{e}}
}
