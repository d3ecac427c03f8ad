package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) atTableConstraint() bool {
	switch p.sym {
	case "constraint", "primary", "unique", "check", "foreign":
		return true
	}
	return p.at("exclude", "using") || p.at("exclude", "(")
}

// constraintName parses an optional CONSTRAINT name.
func (p *parser) constraintName() ast.Ident {
	if !p.accept("constraint") {
		return ast.Ident{}
	}
	return p.ident()
}

func (p *parser) tableConstraint() *ast.Constraint {
	c := &ast.Constraint{Pos: p.pos(), Name: p.constraintName()}
	switch {
	case p.sym == "exclude":
		p.unsupported("an exclusion constraint")
	case p.accept("foreign"):
		p.expect("key")
		if c.Columns = p.identList(); p.sym != "references" {
			p.expected("REFERENCES")
		}
	case p.sym != "primary" && p.sym != "unique" && p.sym != "check":
		p.expected("PRIMARY KEY, UNIQUE, FOREIGN KEY or CHECK")
	}
	p.constraintBody(c)
	if c.NotValid = p.acceptPhrase("not", "valid"); c.NotValid && c.Kind != ast.Check && c.Kind != ast.ForeignKey {
		p.unsupportedAt(c.Pos, "NOT VALID on a key")
	}
	if c.NotValid && c.Kind == ast.Check && p.acceptPhrase("if", "violated") {
		c.NotValid, c.MayBeViolated = false, true
	}
	return c
}

// constraintBody parses a constraint from its keyword on. A key takes a list of columns unless c has them.
func (p *parser) constraintBody(c *ast.Constraint) {
	switch p.choose("primary", "unique", "check", "references") {
	case "primary":
		p.expect("key")
		c.Kind = ast.PrimaryKey
		p.keyColumns(c)
	case "unique":
		c.Kind, c.NullsNotDistinct = ast.Unique, p.nullsNotDistinct()
		p.keyColumns(c)
	case "check":
		c.Kind, c.Check = ast.Check, p.parenStoredExpr()
		p.acceptPhrase("no", "inherit")
	case "references":
		c.Kind, c.References = ast.ForeignKey, p.references()
	}
	if p.constraintTiming(c); c.Kind == ast.Check && c.Deferrable && p.isStrict() {
		p.unsupportedAt(c.Pos, "a deferrable CHECK")
	}
}

func (p *parser) keyColumns(c *ast.Constraint) {
	if p.at("using", "index") {
		p.unsupported("a constraint USING INDEX")
	}
	if c.Columns == nil {
		c.Columns = p.identList()
	}
	if p.sym == "include" {
		p.unsupported("INCLUDE in a constraint")
	}
	if c.Options = p.storageOptions(); p.acceptPhrase("using", "index", "tablespace") {
		p.defaultTablespace()
	}
}

func (p *parser) nullsNotDistinct() bool {
	return !p.acceptPhrase("nulls", "distinct") && p.acceptPhrase("nulls", "not", "distinct")
}

func (p *parser) references() *ast.References {
	r := &ast.References{Table: p.objectName(), Columns: p.optionalIdentList()}
	if p.accept("match") {
		if p.sym == "partial" {
			p.unsupported("MATCH PARTIAL")
		}
		r.MatchFull = p.choose("simple", "full") == "full"
	}
	for hasDelete, hasUpdate := false, false; ; {
		switch {
		case !hasDelete && p.acceptPhrase("on", "delete"):
			r.OnDelete, hasDelete = p.refAction(), true
		case !hasUpdate && p.acceptPhrase("on", "update"):
			r.OnUpdate, hasUpdate = p.refAction(), true
		default:
			return r
		}
	}
}

func (p *parser) refAction() ast.RefAction {
	switch p.choose("cascade", "restrict", "no", "set") {
	case "cascade":
		return ast.Cascade
	case "restrict":
		return ast.Restrict
	case "no":
		p.expect("action")
		return ast.NoAction
	}
	action := ast.SetNull
	if p.choose("null", "default") == "default" {
		action = ast.SetDefault
	}
	if p.sym == "(" {
		p.unsupported("a list of columns in a referential action")
	}
	return action
}

// constraintTiming parses [NOT] DEFERRABLE and INITIALLY, in either order.
func (p *parser) constraintTiming(c *ast.Constraint) {
	pos, refused := p.pos(), false
	for {
		switch {
		case p.accept("deferrable"):
			c.Deferrable = true
		case p.acceptPhrase("not", "deferrable"):
			refused = true
		case p.accept("initially"):
			c.InitiallyDeferred = p.choose("deferred", "immediate") == "deferred"
		default:
			if c.Deferrable = c.Deferrable || c.InitiallyDeferred; c.Deferrable && refused {
				p.failAt(pos, "a constraint cannot be both NOT DEFERRABLE and deferrable")
			}
			return
		}
	}
}
