package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) fromList() []ast.TableExpr {
	outer := p.enter()
	tables := list(p, func(p *parser) ast.TableExpr {
		p.grow() // a comma is a join
		return p.tableExpr()
	})
	p.leave(outer)
	return tables
}

func (p *parser) tableExpr() ast.TableExpr { return p.joinedTables(false) }

// joinedTables parses a table and the joins that follow it. awaited reports that an
// enclosing join still lacks its ON or USING condition.
func (p *parser) joinedTables(awaited bool) ast.TableExpr {
	outer := p.enter()
	left := p.tablePrimary()
	for {
		switch {
		case p.atJoin():
			p.grow()
			left = p.join(left, awaited)
		case p.atPivot():
			p.grow()
			left = p.pivot(left)
		default:
			p.leave(outer)
			return left
		}
	}
}

func (p *parser) atJoin() bool {
	switch p.sym {
	case "join", "inner", "left", "right", "full", "cross", "natural":
		return true
	}
	return p.at("union", "join") || p.at("outer", "apply")
}

func (p *parser) join(left ast.TableExpr, awaited bool) ast.TableExpr {
	j := &ast.Join{Pos: p.pos(), Left: left}
	p.joinOperator(j)
	if j.Apply || j.Kind == ast.UnionJoin || j.Natural && j.Kind == ast.CrossJoin {
		p.extensionAt(j.Pos, "APPLY, UNION JOIN or NATURAL CROSS JOIN")
	}
	if j.Apply || j.Natural || j.Kind == ast.CrossJoin || j.Kind == ast.UnionJoin {
		j.Right = p.tablePrimary()
		// A condition here may belong to an enclosing join, as in a JOIN b CROSS JOIN c ON x.
		if j.Apply || j.Natural || awaited || p.sym != "on" && p.sym != "using" || p.at("on", "conflict") {
			return j
		}
		p.extension("condition on a CROSS JOIN")
	} else {
		// The right side takes any joins that come before the condition: a JOIN b JOIN c ON x ON y.
		j.Right = p.joinedTables(true)
	}
	if p.choose("on", "using") == "on" {
		j.On = p.expr()
	} else if j.Using = p.identList(); p.accept("as") {
		j.UsingAlias = p.ident()
	}
	return j
}

func (p *parser) joinOperator(j *ast.Join) {
	switch {
	case p.acceptPhrase("cross", "apply"):
		j.Kind, j.Apply = ast.CrossJoin, true
		return
	case p.acceptPhrase("outer", "apply"):
		j.Kind, j.Apply = ast.LeftJoin, true
		return
	}
	j.Natural = p.accept("natural")
	switch {
	case p.accept("left"):
		j.Kind = ast.LeftJoin
		p.accept("outer")
	case p.accept("right"):
		j.Kind = ast.RightJoin
		p.accept("outer")
	case p.accept("full"):
		j.Kind = ast.FullJoin
		p.accept("outer")
	case p.accept("union"):
		j.Kind = ast.UnionJoin
	case p.accept("cross"):
		j.Kind = ast.CrossJoin
	default:
		p.accept("inner")
	}
	p.expect("join")
}

func (p *parser) tablePrimary() ast.TableExpr {
	pos := p.pos()
	lateral := p.accept("lateral")
	switch {
	case p.sym == "(":
		return p.parenTable(pos, lateral)
	case p.extensionIf(p.acceptPhrase("{", "oj"), "escape in braces"):
		joined := p.tableExpr()
		p.expect("}")
		return joined
	case p.at("rows", "from"):
		p.unsupported("ROWS FROM")
	case p.sym == "current_schema" || p.sym == "current_catalog" || p.sym == "current_user":
		return &ast.TableFunc{Pos: pos, Call: p.wordExpr().(*ast.FuncCall), Alias: p.alias()}
	}
	if p.isStrict() && (p.at("xmltable", "(") || p.at("json_table", "(")) {
		p.unsupported(spell(p.sym))
	}
	name := p.tableName()
	if lateral || p.sym == "(" {
		return &ast.TableFunc{Pos: pos, Call: p.call(name), Ordinality: p.acceptPhrase("with", "ordinality"), Alias: p.functionAlias()}
	}
	table := &ast.TableRef{Pos: pos, Name: name, Alias: p.alias()}
	if p.sym == "tablesample" {
		p.unsupported("TABLESAMPLE")
	}
	return table
}

// parenTable parses a query or a join in parentheses. Like queryOrList, it reads
// further parentheses as a table first.
func (p *parser) parenTable(pos ast.Pos, lateral bool) ast.TableExpr {
	p.expect("(")
	if lateral || p.atQuery() {
		return &ast.DerivedTable{Pos: pos, Lateral: lateral, Query: p.closeQuery(p.query()), Alias: p.alias()}
	}
	inner := p.tableExpr()
	if derived, ok := inner.(*ast.DerivedTable); ok && derived.Alias.Name.IsZero() {
		derived.Pos, derived.Query, derived.Alias = pos, p.closeQuery(p.queryFrom(derived.Query)), p.alias()
		return derived
	}
	p.expect(")")
	if alias := p.alias(); !alias.Name.IsZero() {
		join, ok := inner.(*ast.Join)
		if !ok {
			p.failAt(alias.Name.Pos, "only a join or a query in parentheses can take an alias")
		}
		join.Alias = alias
	}
	return inner
}

func (p *parser) alias() ast.Alias {
	if !p.accept("as") && (!p.tok.isIdent() || p.atHierarchy() || p.atPivot()) {
		return ast.Alias{}
	}
	return ast.Alias{Name: p.ident(), Columns: p.optionalIdentList()}
}

// functionAlias refuses AS (a INT) and [AS] t (a INT).
func (p *parser) functionAlias() ast.Alias {
	open := 1 // how far ahead the parenthesis would be
	if p.sym == "as" && p.next.sym() != "(" {
		open = 2
	}
	if (p.sym == "as" || p.tok.isIdent() && !p.atPivot()) && p.ahead(open).sym() == "(" && p.ahead(open+1).isIdent() {
		if kind := p.ahead(open + 2).Kind; kind == Word || kind == QuotedName {
			p.unsupportedFor("a column definition list", "a list of names, and casts")
		}
	}
	return p.alias()
}

// atPivot tells PIVOT and UNPIVOT from an alias of that name with a list of columns.
func (p *parser) atPivot() bool {
	return p.at("pivot", "(") && p.ahead(3).sym() == "(" || p.at("unpivot", "(") && p.ahead(3).sym() == "for"
}

func (p *parser) pivot(source ast.TableExpr) ast.TableExpr {
	p.extension("PIVOT or UNPIVOT")
	pos := p.pos()
	if p.acceptPhrase("unpivot", "(") {
		u := &ast.Unpivot{Pos: pos, Source: source, Value: p.ident()}
		p.expect("for")
		u.Label = p.ident()
		p.expect("in")
		u.Columns = p.identList()
		p.expect(")")
		u.Alias = p.alias()
		return u
	}
	p.expect("pivot", "(")
	v := &ast.Pivot{Pos: pos, Source: source, Aggregate: p.call(p.objectName())}
	p.expect("for")
	v.Column = &ast.ColumnRef{Pos: p.pos(), Name: p.columnName()}
	p.expect("in")
	v.Values = parenList(p, (*parser).pivotValue)
	p.expect(")")
	v.Alias = p.alias()
	return v
}

func (p *parser) pivotValue() ast.PivotValue {
	pos := p.pos()
	var text string
	switch p.tok.Kind {
	case String:
		text = p.stringValue()
	case QuotedName:
		text = p.label().Name
	case Word:
		text = p.text[p.tok.Pos:p.tok.End] // a value, so its case matters
		p.ident()
	default:
		text = p.signedNumber()
	}
	v := ast.PivotValue{Value: p.literal(pos, ast.StringLiteral, text), Name: ast.NewIdent(pos, text)}
	if p.accept("as") || v.Name.IsZero() {
		v.Name = p.label()
	}
	return v
}
