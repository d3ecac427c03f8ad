package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// dataStatement parses a query or a write, either of which may start with WITH.
func (p *parser) dataStatement() ast.Statement {
	defer p.leave(p.enter())
	pos, with := p.pos(), p.with()
	switch p.sym {
	case "insert":
		return p.insert(pos, with)
	case "update":
		return p.update(pos, with)
	case "delete":
		return p.delete(pos, with)
	case "merge":
		return p.merge(pos, with)
	case "select", "values", "table", "(":
	default:
		p.expected("SELECT, INSERT, UPDATE, DELETE or MERGE")
	}
	return p.queryAfter(pos, with)
}

// target parses the table that UPDATE, DELETE or MERGE changes.
func (p *parser) target() *ast.TableRef {
	table := &ast.TableRef{Pos: p.pos(), Name: p.tableName()}
	if p.accept("as") || p.tok.isIdent() && p.sym != "set" {
		table.Alias.Name = p.ident()
	}
	return table
}

func (p *parser) returning() []ast.SelectItem {
	if !p.accept("returning") {
		return nil
	}
	items := p.selectList()
	p.into()
	return items
}

func (p *parser) insert(pos ast.Pos, with *ast.With) ast.Statement {
	p.expect("insert")
	top := p.writeTop()
	p.expect("into")
	s := &ast.Insert{Pos: pos, With: with, Top: top, Table: &ast.TableRef{Pos: p.pos(), Name: p.objectName()}}
	if p.accept("as") {
		s.Table.Alias.Name = p.ident()
	}
	if !p.extensionIf(p.acceptPhrase("(", ")"), "empty list of columns") && p.atColumnList() {
		s.Columns = parenList(p, (*parser).insertedColumn)
	}
	s.Overriding = p.overriding()
	switch {
	case s.Columns == nil && p.acceptPhrase("default", "values"):
	case p.at("values", "(") && p.atEmptyRow():
		p.extension("empty row in VALUES")
		s.Source = p.emptyRows()
	default:
		s.Source = p.query()
	}
	if p.sym == "on" {
		s.OnConflict = p.onConflict()
	}
	s.Returning = p.returning()
	return s
}

// atEmptyRow reports whether VALUES ( is followed by the closing parenthesis. It looks at the
// next character first, to spare every other INSERT the scanning of a token twice.
func (p *parser) atEmptyRow() bool {
	c := p.scanner.at(p.next.End)
	return (c == ')' || isBlank(c)) && p.ahead(2).sym() == ")"
}

// emptyRows parses VALUES (), (), ..., which are rows of defaults.
func (p *parser) emptyRows() *ast.Query {
	values := &ast.Values{Pos: p.skip()}
	values.Rows = list(p, func(p *parser) []ast.Expr {
		p.expect("(", ")")
		return nil
	})
	return &ast.Query{Pos: values.Pos, Body: values}
}

func (p *parser) insertedColumn() ast.Ident {
	name := p.ident()
	if p.isStrict() && (p.sym == "[" || p.sym == ".") {
		p.unsupportedFor("assigning to part of a column", "a value for the whole column")
	}
	return name
}

// atColumnList tells the columns of an INSERT from a query in parentheses.
func (p *parser) atColumnList() bool {
	if p.sym != "(" {
		return false
	}
	switch p.next.sym() {
	case "(", "select", "with", "table":
		return false
	case "values":
		return p.ahead(2).sym() != "("
	}
	return true
}

func (p *parser) overriding() ast.Overriding {
	switch {
	case p.acceptPhrase("overriding", "system", "value"):
		return ast.OverridingSystemValue
	case p.acceptPhrase("overriding", "user", "value"):
		return ast.OverridingUserValue
	}
	return ast.OverridingNone
}

func (p *parser) onConflict() *ast.OnConflict {
	c := &ast.OnConflict{Pos: p.skip()}
	p.expect("conflict")
	if p.acceptPhrase("on", "constraint") {
		c.Constraint = p.ident()
	} else if p.sym == "(" {
		c.Target, c.TargetWhere = parenList(p, (*parser).expr), p.optionalExpr("where")
	}
	p.expect("do")
	if p.choose("nothing", "update") == "update" {
		c.Set, c.Where = p.assignments(), p.optionalExpr("where")
	}
	return c
}

func (p *parser) assignments() []ast.Assignment {
	p.expect("set")
	var set []ast.Assignment
	for more := true; more; more = p.accept(",") {
		if p.sym == "(" {
			set = p.rowAssignment(set)
			continue
		}
		name := p.columnName()
		if p.sym == "[" {
			p.unsupportedFor("assigning to part of an array or a JSON value", "an assignment to the whole column")
		}
		p.expect("=")
		one := ast.Assignment{Columns: name[len(name)-1:], Value: p.expr()}
		if len(name) > 1 && p.isStrict() {
			err := sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "column %q does not exist", name[0].Name)
			panic(sqlerr.Hinted(err, "the columns in SET cannot be qualified with their table"))
		} else if len(name) > 1 {
			one.Table = name.Qualifier()
		}
		set = append(set, one)
	}
	return set
}

// rowAssignment parses (a, b) = ... and appends it to set.
func (p *parser) rowAssignment(set []ast.Assignment) []ast.Assignment {
	columns := p.identList()
	p.expect("=")
	pos, value := p.pos(), p.expr()
	values := []ast.Expr{value}
	switch value := value.(type) {
	case *ast.Subquery:
		return append(set, ast.Assignment{Columns: columns, Value: value})
	case *ast.Row:
		values = value.Items
	}
	if len(values) != len(columns) {
		p.failAt(pos, "number of columns does not match number of values")
	}
	for i, value := range values {
		set = append(set, ast.Assignment{Columns: columns[i : i+1 : i+1], Value: value})
	}
	return set
}

// writeFilter parses WHERE with either a condition or CURRENT OF.
func (p *parser) writeFilter() (where ast.Expr, cursor ast.Ident) {
	if !p.accept("where") {
		return nil, cursor
	}
	if p.acceptPhrase("current", "of") {
		return nil, p.ident()
	}
	return p.expr(), cursor
}

// writeTop parses an optional TOP (n) [PERCENT]. Without the parenthesis, TOP is the name of a table.
func (p *parser) writeTop() *ast.Top {
	if !p.extensionIf(p.at("top", "("), "TOP") {
		return nil
	}
	p.advance()
	top := &ast.Top{Count: p.primary()}
	top.Percent = p.next.sym() != "set" && p.accept("percent")
	return top
}

func (p *parser) update(pos ast.Pos, with *ast.With) ast.Statement {
	p.advance()
	s := &ast.Update{Pos: pos, With: with, Hints: p.hints(), Top: p.writeTop(), Table: p.target(), Set: p.assignments()}
	if p.accept("from") {
		s.From = p.fromList()
	}
	s.Where, s.CurrentOf = p.writeFilter()
	s.Returning = p.returning()
	return s
}

func (p *parser) delete(pos ast.Pos, with *ast.With) ast.Statement {
	p.advance()
	s := &ast.Delete{Pos: pos, With: with, Hints: p.hints(), Top: p.writeTop()}
	p.expect("from")
	if s.Table = p.target(); p.accept("using") {
		s.Using = p.fromList()
	}
	s.Where, s.CurrentOf = p.writeFilter()
	s.Returning = p.returning()
	return s
}

func (p *parser) merge(pos ast.Pos, with *ast.With) ast.Statement {
	p.advance()
	if p.at("top", "(") {
		p.unsupportedFor("MERGE TOP", "TOP or LIMIT in the query after USING")
	}
	p.extensionIf(!p.accept("into"), "MERGE without INTO")
	s := &ast.Merge{Pos: pos, With: with, Table: p.target()}
	p.expect("using")
	s.Source = p.joinedTables(true)
	p.expect("on")
	s.On = p.expr()
	var settled [ast.NotMatchedBySource + 1]bool
	for len(s.Whens) == 0 || p.sym == "when" {
		when := p.mergeWhen()
		if settled[when.Match] {
			p.failAt(when.Pos, "unreachable WHEN clause after an unconditional one")
		}
		settled[when.Match] = when.Cond == nil
		s.Whens = append(s.Whens, when)
	}
	s.Returning = p.returning()
	return s
}

func (p *parser) mergeWhen() ast.MergeWhen {
	when := ast.MergeWhen{Pos: p.pos()}
	p.expect("when")
	if p.choose("matched", "not") == "not" {
		p.expect("matched")
		when.Match = ast.NotMatched
		if p.accept("by") && p.choose("target", "source") == "source" {
			when.Match = ast.NotMatchedBySource
		}
	}
	when.Cond = p.optionalExpr("and")
	p.expect("then")
	var action string
	if when.Match == ast.NotMatched {
		action = p.choose("insert", "do")
	} else {
		action = p.choose("update", "delete", "do")
	}
	switch action {
	case "do":
		p.expect("nothing")
	case "delete":
		when.Action = ast.MergeDelete
	case "update":
		when.Action, when.Set = ast.MergeUpdate, p.assignments()
	case "insert":
		when.Action, when.Columns, when.Overriding = ast.MergeInsert, p.optionalIdentList(), p.overriding()
		if when.Columns != nil || !p.acceptPhrase("default", "values") {
			p.expect("values")
			when.Values = parenList(p, (*parser).expr)
		}
	}
	return when
}

func (p *parser) truncate() ast.Statement {
	s := &ast.Truncate{Pos: p.skip()}
	p.accept("table")
	s.Tables = list(p, (*parser).tableName)
	s.RestartIdentity = !p.acceptPhrase("continue", "identity") && p.acceptPhrase("restart", "identity")
	s.Cascade = p.cascade()
	return s
}
