package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/released"
)

// builtinCall returns the call that a piece of syntax stands for. No function of a user's can take its place.
func builtinCall(pos ast.Pos, name string, args ...ast.Expr) *ast.FuncCall {
	return &ast.FuncCall{Pos: pos, Name: ast.Name{{Pos: pos, Name: name, Key: name}}, Args: args, System: !released.IsFunction(name)}
}

// call parses the arguments of a function and the clauses after them.
func (p *parser) call(name ast.Name) *ast.FuncCall {
	p.checkParts(name, maxObjectParts)
	if len(name) == 2 && name[0].Key == "information_schema" && strings.HasPrefix(name[1].Key, "_pg_") {
		name[0] = ast.NewIdent(name[0].Pos, "pg_catalog") // all built-in functions lie in one schema
	}
	e := &ast.FuncCall{Pos: name[0].Pos, Name: withoutSystemSchema(name)}
	e.System = len(e.Name) < len(name)
	p.expect("(")
	if e.Star = p.accept("*"); !e.Star && p.sym != ")" {
		e.Distinct = !p.accept("all") && p.accept("distinct")
		p.arguments(e)
		e.OrderBy = p.orderBy()
	}
	p.closeList()
	if p.acceptPhrase("within", "group", "(", "order", "by") {
		e.WithinGroup = list(p, (*parser).orderItem)
		p.closeList()
	}
	if p.acceptPhrase("filter", "(", "where") {
		e.Filter = p.expr()
		p.expect(")")
	}
	if p.at("over", "(") {
		p.advance()
		e.Over = p.windowSpec()
	} else if p.sym == "over" && p.next.isIdent() {
		e.Over = &ast.WindowSpec{Pos: p.skip(), Base: p.ident(), Bare: true}
	}
	return e
}

func (p *parser) arguments(e *ast.FuncCall) {
	for more := true; more; more = p.accept(",") {
		if p.sym == "variadic" {
			p.unsupported("VARIADIC")
		}
		if arrow := p.next.sym(); arrow == "=>" || arrow == ":=" {
			if e.ArgNames == nil {
				e.ArgNames = make([]ast.Ident, len(e.Args))
			}
			e.ArgNames = append(e.ArgNames, p.label())
			p.advance()
		} else if e.ArgNames != nil {
			p.failAt(p.pos(), "a positional argument cannot follow a named one")
		}
		e.Args = append(e.Args, p.expr())
	}
}

// specialCall parses a word and parentheses that have a syntax of their own, or returns nil.
func (p *parser) specialCall() ast.Expr {
	var inside func(*parser, ast.Pos, string) ast.Expr
	switch p.sym {
	case "exists":
		inside = (*parser).exists
	case "row":
		return &ast.Row{Pos: p.skip(), Items: optionalParenList(p, (*parser).expr)}
	case "extract":
		inside = (*parser).extract
	case "position":
		inside = (*parser).position
	case "substring":
		inside = (*parser).substring
	case "overlay":
		inside = (*parser).overlay
	case "trim":
		inside = (*parser).trim
	case "xmlelement", "xmlforest", "xmlparse", "xmlpi", "xmlroot", "xmlserialize", "xmlexists", "json_query", "json_value",
		"json_exists", "json_array", "json_arrayagg", "json_objectagg", "normalize", "treat":
		if p.isStrict() {
			p.unsupported("the function " + p.sym)
		}
		return nil
	case "timestampadd", "timestampdiff":
		inside = (*parser).timestampArithmetic
	case "convert":
		inside = (*parser).convert
	default:
		return nil
	}
	name := p.sym
	pos := p.skip()
	p.advance()
	e := inside(p, pos, name)
	p.expect(")")
	return e
}

func (p *parser) exists(pos ast.Pos, _ string) ast.Expr {
	return &ast.Exists{Pos: pos, Query: p.query()}
}

// unit parses the name of a field of time, bare or as a string, into a string.
func (p *parser) unit() ast.Expr {
	if p.tok.Kind == String {
		return p.stringLiteral()
	}
	unit := p.label()
	return p.literal(unit.Pos, ast.StringLiteral, unit.Key)
}

// moreArguments appends to e any arguments that follow after commas.
func (p *parser) moreArguments(e *ast.FuncCall) ast.Expr {
	if p.accept(",") {
		e.Args = append(e.Args, p.exprList()...)
	}
	return e
}

func (p *parser) extract(pos ast.Pos, name string) ast.Expr {
	field := p.unit()
	p.expect("from")
	return builtinCall(pos, name, field, p.expr())
}

func (p *parser) timestampArithmetic(pos ast.Pos, name string) ast.Expr {
	return p.moreArguments(builtinCall(pos, name, p.unit()))
}

func (p *parser) position(pos ast.Pos, name string) ast.Expr {
	sought := p.exprAbove(precPredicate)
	p.expect("in")
	return builtinCall(pos, name, p.expr(), sought)
}

func (p *parser) substring(pos ast.Pos, name string) ast.Expr {
	e := builtinCall(pos, name, p.expr())
	if pattern := p.optionalExpr("similar"); pattern != nil {
		p.expect("escape")
		e.Args = append(e.Args, pattern, p.expr())
		return e
	}
	start, length := p.optionalExpr("from"), p.optionalExpr("for")
	if start == nil && length == nil {
		return p.moreArguments(e)
	}
	if start == nil {
		if start = p.optionalExpr("from"); start == nil {
			start = p.literal(pos, ast.IntegerLiteral, "1")
		}
	}
	if e.Args = append(e.Args, start); length != nil {
		e.Args = append(e.Args, length)
	}
	return e
}

func (p *parser) overlay(pos ast.Pos, name string) ast.Expr {
	e := builtinCall(pos, name, p.expr())
	if !p.accept("placing") {
		return p.moreArguments(e)
	}
	e.Args = append(e.Args, p.expr())
	p.expect("from")
	if e.Args = append(e.Args, p.expr()); p.accept("for") {
		e.Args = append(e.Args, p.expr())
	}
	return e
}

func (p *parser) trim(pos ast.Pos, _ string) ast.Expr {
	name := "btrim"
	switch {
	case p.accept("leading"):
		name = "ltrim"
	case p.accept("trailing"):
		name = "rtrim"
	default:
		p.accept("both")
	}
	if p.accept("from") {
		return builtinCall(pos, name, p.exprList()...)
	}
	first := p.expr()
	if p.accept("from") {
		return builtinCall(pos, name, p.expr(), first)
	}
	return p.moreArguments(builtinCall(pos, name, first))
}

var odbcTypes = map[string]string{
	"sql_bit": "boolean", "sql_tinyint": "tinyint", "sql_smallint": "smallint", "sql_integer": "integer",
	"sql_bigint": "bigint", "sql_real": "real", "sql_float": "float", "sql_double": "double precision",
	"sql_decimal": "decimal", "sql_numeric": "numeric", "sql_guid": "uuid",
	"sql_char": "bpchar", "sql_varchar": "varchar", "sql_longvarchar": "long varchar",
	"sql_wchar": "bpchar", "sql_wvarchar": "wvarchar", "sql_wlongvarchar": "long wvarchar",
	"sql_binary": "varbinary", "sql_varbinary": "varbinary", "sql_longvarbinary": "long varbinary",
	"sql_date": "date", "sql_time": "time", "sql_timestamp": "timestamp",
	"sql_type_date": "date", "sql_type_time": "time", "sql_type_timestamp": "timestamp",
}

// convert parses ODBC's CONVERT(x, SQL_INTEGER) as a cast; any other CONVERT is a plain call.
func (p *parser) convert(pos ast.Pos, name string) ast.Expr {
	x := p.expr()
	typeName, known := odbcTypes[p.next.sym()]
	if p.sym != "," || !known || p.isStrict() {
		return p.moreArguments(&ast.FuncCall{Pos: pos, Name: ast.Name{ast.NewIdent(pos, name)}, Args: []ast.Expr{x}})
	}
	p.advance()
	return &ast.Cast{Pos: pos, X: x, Type: &ast.TypeName{Pos: p.skip(), Name: typeName}}
}
