package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

const aKindOfObject = "a kind of object, such as TABLE, INDEX or VIEW"

var objectKinds = map[string]ast.ObjectKind{
	"table": ast.ObjectTable, "view": ast.ObjectView, "index": ast.ObjectIndex, "sequence": ast.ObjectSequence,
	"domain": ast.ObjectDomain, "type": ast.ObjectType, "schema": ast.ObjectSchema, "catalog": ast.ObjectCatalog,
	"database": ast.ObjectCatalog, "assertion": ast.ObjectAssertion, "procedure": ast.ObjectProcedure,
	"function": ast.ObjectFunction, "trigger": ast.ObjectTrigger, "event": ast.ObjectEvent,
	"user": ast.ObjectUser, "role": ast.ObjectRole,
}

func (p *parser) objectKind() ast.ObjectKind {
	if p.acceptPhrase("materialized", "view") {
		return ast.ObjectMaterializedView
	}
	kind, ok := objectKinds[p.sym]
	if !ok {
		p.refuseObjectKind()
		p.expected(aKindOfObject)
	}
	p.advance()
	return kind
}

// refuseObjectKind fails at a kind of object that other systems have.
func (p *parser) refuseObjectKind() {
	switch p.sym {
	case "publication", "subscription", "sync", "master", "replica":
		p.unsupported(synchronization)
	case "extension", "rule", "policy", "aggregate", "operator", "cast", "collation", "language", "tablespace",
		"server", "statistics", "conversion", "routine", "group", "owned", "system":
		p.unsupported("the object kind " + spell(p.sym))
	case "foreign", "constraint", "default", "text", "large":
		if p.next.Kind == Word {
			p.unsupported("the object kind " + spell(p.sym) + " " + spell(p.next.Text))
		}
	}
}

// nameOf parses the name of an object of a kind.
func (p *parser) nameOf(kind ast.ObjectKind) ast.Name {
	switch kind {
	case ast.ObjectCatalog, ast.ObjectUser, ast.ObjectRole, ast.ObjectExtension:
		return ast.Name{p.ident()}
	case ast.ObjectSchema:
		return p.nameFrom(p.ident(), 2)
	}
	name := p.objectName()
	if kind == ast.ObjectProcedure || kind == ast.ObjectFunction || kind == ast.ObjectUnspecified {
		optionalParenList(p, (*parser).signatureType)
	}
	return name
}

// signatureType parses [mode] [name] type in the signature of a routine.
func (p *parser) signatureType() *ast.TypeName {
	p.paramMode()
	t := p.typeName()
	if p.sym != "," && p.sym != ")" {
		return p.typeName() // the first was the parameter's name
	}
	return t
}

func (p *parser) drop() ast.Statement {
	s := &ast.Drop{Pos: p.skip(), Kind: ast.ObjectExtension}
	s.Database = p.sym == "database"
	if !p.accept("extension") {
		s.Kind = p.objectKind()
	}
	if s.Kind == ast.ObjectIndex {
		s.Concurrently = p.accept("concurrently")
	}
	s.IfExists = p.ifExists()
	s.Names = list(p, func(p *parser) ast.Name { return p.nameOf(s.Kind) })
	if (s.Kind == ast.ObjectTrigger || s.Kind == ast.ObjectIndex) && p.accept("on") {
		p.extensionIf(s.Kind == ast.ObjectIndex, "DROP INDEX ... ON")
		s.Table = p.objectName()
	}
	s.Force = s.Database && p.dropForce()
	if s.Cascade = p.cascade(); s.Cascade && s.Kind == ast.ObjectTable {
		p.extensionIf(p.accept("constraints"), "CASCADE CONSTRAINTS")
	}
	return s
}

func (p *parser) comment() ast.Statement {
	s := &ast.Comment{Pos: p.skip()}
	p.expect("on")
	switch {
	case p.accept("column"):
		s.Kind, s.Name = ast.ObjectColumn, p.qualifiedColumn()
	case p.accept("extension"):
		s.Kind, s.Name = ast.ObjectExtension, ast.Name{p.ident()}
	case p.accept("constraint"):
		s.Kind, s.Name = ast.ObjectConstraint, ast.Name{p.ident()}
		if p.expect("on"); p.sym == "domain" && p.next.isIdent() {
			p.unsupported("a comment on the constraint of a domain")
		}
		s.Table = p.objectName()
	default:
		s.Kind = p.objectKind()
		if s.Name = p.nameOf(s.Kind); s.Kind == ast.ObjectTrigger && p.accept("on") {
			s.Table = p.objectName()
		}
	}
	p.expect("is")
	if p.sym == "null" || p.extensionIf(p.atPlaceholder(), "parameter in COMMENT") {
		s.Text = p.primary()
	} else {
		s.Text = p.stringLiteral()
	}
	return s
}
