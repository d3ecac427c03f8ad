package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	maxObjectParts = 3 // catalog.schema.object
	maxColumnParts = 4
)

// ident parses a name that is quoted or not reserved.
func (p *parser) ident() ast.Ident {
	if p.tok.Kind == Word && ast.IsReserved(p.sym) {
		p.refuseMissingSyntax()
		panic(sqlerr.Hinted(p.unexpected("a name"), `%s is reserved; as a name it must be written "%s"`, spell(p.sym), p.sym))
	}
	return p.label()
}

// label parses a name where even a reserved word is one: after AS or a dot.
func (p *parser) label() ast.Ident {
	if p.tok.Kind != Word && p.tok.Kind != QuotedName {
		p.expected("a name")
	}
	id := ast.IdentIn(p.scanner.dialect, p.pos(), p.tok.Text)
	if p.restoring { // another dialect may have given the object a longer name
		id.Name, id.Key = p.tok.Text, ast.Fold(p.tok.Text)
	} else if len(id.Name) < len(p.tok.Text) {
		p.cutNames = append(p.cutNames, p.tok.Text)
	}
	p.advance()
	return id
}

// identList parses names in parentheses.
func (p *parser) identList() []ast.Ident { return parenList(p, (*parser).ident) }

func (p *parser) optionalIdentList() []ast.Ident {
	if p.sym != "(" {
		return nil
	}
	return p.identList()
}

// objectName parses [[catalog.]schema.]name.
func (p *parser) objectName() ast.Name { return p.nameFrom(p.ident(), maxObjectParts) }

// columnName parses a column's name with its qualifiers.
func (p *parser) columnName() ast.Name { return p.nameFrom(p.ident(), maxColumnParts) }

func (p *parser) nameFrom(first ast.Ident, maxParts int) ast.Name {
	name := ast.Name{first}
	for p.accept(".") {
		name = append(name, p.label())
		p.checkParts(name, maxParts)
	}
	return name
}

func (p *parser) checkParts(name ast.Name, maxParts int) {
	if len(name) > maxParts {
		p.failAt(name[0].Pos, "the name %s has too many parts", quote(name.String()))
	}
}

// tableName parses the name of a table. No table inherits, so ONLY changes nothing.
func (p *parser) tableName() ast.Name {
	p.accept("only")
	return p.objectName()
}

// withoutSystemSchema drops the pg_catalog that tools put before built-in names.
func withoutSystemSchema(name ast.Name) ast.Name {
	if len(name) == 2 && name[0].Word() == "pg_catalog" {
		return name[1:]
	}
	return name
}

func (p *parser) ifExists() bool    { return p.acceptPhrase("if", "exists") }
func (p *parser) ifNotExists() bool { return p.acceptPhrase("if", "not", "exists") }

// cascade parses an optional CASCADE or RESTRICT.
func (p *parser) cascade() bool { return !p.accept("restrict") && p.accept("cascade") }
