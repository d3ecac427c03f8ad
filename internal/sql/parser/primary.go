package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) primary() ast.Expr {
	pos := p.pos()
	switch p.tok.Kind {
	case Integer:
		return p.number(ast.IntegerLiteral)
	case Decimal:
		return p.number(ast.DecimalLiteral)
	case Hex:
		if p.isStrict() {
			p.unsupportedFor("a bit string", `a bytea such as '\x1f'`)
		}
		return p.number(ast.HexLiteral)
	case String:
		return p.stringLiteral()
	case Placeholder:
		return p.placeholder()
	case Variable:
		p.extension("variable such as " + p.tok.Text)
		name := ast.Fold(p.tok.Text[len("@@"):])
		return &ast.Variable{Pos: p.skip(), Name: name}
	case QuotedName:
		return p.nameExpr()
	case Word:
		return p.wordExpr()
	}
	switch p.sym {
	case "?":
		return p.placeholder()
	case "{":
		return p.escape()
	case "(":
		query, items := p.queryOrList()
		if p.sym == "." {
			return p.field(items)
		}
		if query != nil {
			return &ast.Subquery{Pos: pos, Query: query}
		}
		if len(items) > 1 {
			return &ast.Row{Pos: pos, Items: items}
		}
		return items[0]
	}
	p.expected("an expression")
	return nil
}

// field parses the dot and what follows it after an expression in parentheses.
func (p *parser) field(items []ast.Expr) ast.Expr {
	if len(items) != 1 {
		p.unsupported("a field of a subquery or of a row")
	}
	e := &ast.Field{Pos: p.skip(), X: items[0]}
	if !p.accept("*") {
		e.Name = p.label()
	}
	return e
}

// wordExpr parses an operand that starts with a word.
func (p *parser) wordExpr() ast.Expr {
	pos, word := p.pos(), p.sym
	switch word {
	case "null":
		return p.literal(p.skip(), ast.NullLiteral, word)
	case "true", "false":
		return p.literal(p.skip(), ast.BoolLiteral, word)
	case "default":
		return &ast.Default{Pos: p.skip()}
	case "case":
		return p.caseExpr()
	case "cast":
		p.expect("cast", "(")
		e := &ast.Cast{Pos: pos, X: p.expr()}
		if !p.extensionIf(p.accept("to"), "CAST ... TO") {
			p.expect("as")
		}
		e.Type = p.typeName()
		p.expect(")")
		return e
	case "array":
		return p.array()
	case "current_date", "current_time", "current_timestamp", "localtime", "localtimestamp",
		"current_user", "current_role", "session_user", "user", "current_catalog", "current_schema":
		p.extensionIf(p.next.sym() == "(" && word != "current_schema" && p.ahead(2).Kind != Integer, word+"()")
		return builtinCall(p.skip(), word, optionalParenList(p, (*parser).expr)...)
	case "next":
		if p.next.sym() == "value" && p.ahead(2).sym() == "for" {
			p.extension("NEXT VALUE FOR")
			p.expect("next", "value", "for")
			return &ast.ColumnRef{Pos: pos, Name: append(p.objectName(), ast.NewIdent(pos, "nextval"))}
		}
	}
	if word == "b" && p.next.Kind == String && p.next.Pos == p.tok.End && p.isStrict() {
		p.unsupported("a bit string")
	}
	if p.atTypedLiteral() {
		return p.typedLiteral()
	}
	called := p.next.sym() == "("
	if ast.IsReserved(word) && !(called && namesOnlyFunctions(word)) {
		p.expected("an expression")
	}
	if called {
		if e := p.specialCall(); e != nil {
			return e
		}
	}
	return p.nameExpr()
}

// nameExpr parses a column, table.* or a call.
func (p *parser) nameExpr() ast.Expr {
	ref, pos := p.newColumnRef(), p.pos()
	name := append(ref.Name, p.label())
	for p.accept(".") {
		if p.accept("*") {
			p.checkParts(name, maxObjectParts)
			return &ast.Star{Pos: pos, Table: name}
		}
		name = append(name, p.label())
		p.checkParts(name, maxColumnParts)
	}
	name = name[:len(name):len(name)]
	switch {
	case p.sym == "(":
		return p.call(name)
	case p.tok.Kind == String:
		return &ast.Cast{Pos: pos, Type: p.namedType(name), X: p.stringLiteral()}
	}
	ref.Pos, ref.Name = pos, name
	return ref
}

// newColumnRef makes a node and the room for its name in one allocation, which is enough for one or two parts.
func (p *parser) newColumnRef() *ast.ColumnRef {
	if p.next.sym() == "." {
		node := new(struct {
			ast.ColumnRef
			parts [2]ast.Ident
		})
		node.Name = node.parts[:0]
		return &node.ColumnRef
	}
	node := new(struct {
		ast.ColumnRef
		parts [1]ast.Ident
	})
	node.Name = node.parts[:0]
	return &node.ColumnRef
}

func (p *parser) caseExpr() ast.Expr {
	e := &ast.Case{Pos: p.skip()}
	if p.sym != "when" {
		e.Operand = p.expr()
	}
	for p.expect("when"); ; {
		cond := p.expr()
		p.expect("then")
		e.Whens = append(e.Whens, ast.When{Cond: cond, Result: p.expr()})
		switch p.choose("when", "else", "end") {
		case "else":
			e.Else = p.expr()
			p.expect("end")
			return e
		case "end":
			return e
		}
	}
}

func (p *parser) array() ast.Expr {
	e := &ast.Array{Pos: p.skip()}
	if p.choose("[", "(") == "(" {
		e.Query = p.closeQuery(p.query())
		return e
	}
	if p.sym != "]" {
		if p.sym == "[" {
			p.unsupported("an array of several dimensions")
		}
		e.Items = p.exprList()
	}
	p.expect("]")
	return e
}

// escape parses the ODBC escapes {fn f(x)}, {d '...'}, {t '...'} and {ts '...'}.
func (p *parser) escape() ast.Expr {
	p.extension("escape in braces")
	pos := p.skip()
	var e ast.Expr
	if kind := p.choose("fn", "d", "t", "ts"); kind == "fn" {
		e = p.expr()
	} else {
		name := map[string]string{"d": "date", "t": "time", "ts": "timestamp"}[kind]
		e = &ast.Cast{Pos: pos, Type: &ast.TypeName{Pos: pos, Name: name}, X: p.stringLiteral()}
	}
	p.expect("}")
	return e
}
