package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) tableAction() ast.AlterAction {
	pos := p.pos()
	if p.accept("add") {
		if p.atTableConstraint() {
			return &ast.AddConstraint{Pos: pos, Constraint: p.tableConstraint()}
		}
		p.accept("column")
		a := &ast.AddColumn{Pos: pos, IfNotExists: p.ifNotExists()}
		a.Column = p.columnDef(&a.Constraints)
		return a
	}
	if action := p.commonAction(); action != nil {
		return action
	}
	if action := p.constraintAction(); action != nil {
		return action
	}
	if action := p.tuningAction(); action != nil {
		return action
	}
	p.extensionIf(p.sym == "modify" || p.at("drop", "primary"), "MODIFY or DROP PRIMARY KEY")
	switch p.sym {
	case "inherit", "no", "attach", "detach", "force", "of":
		p.unsupported("ALTER TABLE " + spell(p.sym))
	}
	switch word := p.choose("add", "drop", "alter", "rename", "modify", "set", "enable", "disable"); word {
	case "drop":
		if p.acceptPhrase("primary", "key") {
			return &ast.DropConstraint{Pos: pos, Cascade: p.cascade()}
		}
		p.accept("column")
		return &ast.DropColumn{Pos: pos, IfExists: p.ifExists(), Column: p.ident(), Cascade: p.cascade()}
	case "alter":
		if p.accept("constraint") {
			c := ast.Constraint{Name: p.ident()}
			p.constraintTiming(&c)
			return &ast.AlterConstraint{Pos: pos, Name: c.Name, Deferrable: c.Deferrable, InitiallyDeferred: c.InitiallyDeferred}
		}
		p.accept("column")
		return p.columnAction(p.ident())
	case "rename":
		return p.renameColumn(pos)
	case "modify":
		if p.accept("schema") {
			return &ast.SetSchema{Pos: pos, Schema: p.ident(), Modify: true}
		}
		p.accept("column")
		return p.setColumnType(pos, p.ident())
	case "set":
		return p.tableSetting(pos)
	default:
		return p.enableTrigger(pos, word == "enable")
	}
}

func (p *parser) enableTrigger(pos ast.Pos, enable bool) ast.AlterAction {
	if p.sym == "row" {
		p.unsupported("row-level security")
	}
	p.expect("trigger")
	a := &ast.EnableTrigger{Pos: pos, Enable: enable, All: p.sym == "all"}
	if !p.acceptAny("all", "user") {
		a.Trigger = p.ident()
	}
	return a
}

// tableSetting parses what follows ALTER TABLE name SET.
func (p *parser) tableSetting(pos ast.Pos) ast.AlterAction {
	switch p.sym {
	case "history", "synchistory", "nosynchistory":
		p.unsupported(synchronization)
	case "logged", "unlogged":
		p.unsupported("ALTER TABLE SET " + spell(p.sym))
	}
	switch word := p.choose("optimistic", "pessimistic", "store", "table", "schema"); word {
	case "store":
		return &ast.SetStore{Pos: pos, Store: p.store()}
	case "table":
		p.expect("name")
		return &ast.Rename{Pos: pos, To: p.ident()}
	default:
		return &ast.SetLocking{Pos: pos, Pessimistic: word == "pessimistic"}
	}
}

// columnAction parses what follows ALTER COLUMN name.
func (p *parser) columnAction(column ast.Ident) ast.AlterAction {
	pos := p.pos()
	if action := p.defaultOrNullAction(column); action != nil {
		return action
	}
	if action := p.columnTuningAction(column); action != nil {
		return action
	}
	switch {
	case p.accept("type"), p.acceptPhrase("set", "data", "type"):
		return p.setColumnType(pos, column)
	case p.acceptPhrase("add", "generated"):
		always := p.generatedWhen()
		p.expect("as")
		return &ast.AddIdentity{Pos: pos, Column: column, Identity: p.identity(pos, always)}
	case p.acceptPhrase("drop", "identity"):
		return &ast.DropIdentity{Pos: pos, Column: column, IfExists: p.ifExists()}
	case p.acceptPhrase("drop", "expression"):
		return &ast.DropExpression{Pos: pos, Column: column, IfExists: p.ifExists()}
	case p.acceptPhrase("set", "expression"):
		p.expect("as")
		a := &ast.SetExpression{Pos: pos, Column: column, Expr: p.storedExpr()}
		if !p.acceptPhrase("not", "valid") {
			p.unsupportedAt(pos, "SET EXPRESSION without NOT VALID")
		}
		return a
	case p.sym != "set" && p.sym != "restart":
		p.expected("TYPE, SET, DROP, ADD or RESTART")
	}
	a := &ast.AlterIdentity{Pos: pos, Column: column}
	for p.sym == "restart" || p.accept("set") {
		if p.accept("generated") {
			a.Always = new(p.generatedWhen())
		} else if !p.sequenceOption(&a.Options) {
			p.expected("DEFAULT, NOT NULL, DATA TYPE, GENERATED or an option of a sequence")
		}
	}
	return a
}

func (p *parser) setColumnType(pos ast.Pos, column ast.Ident) ast.AlterAction {
	a := &ast.SetColumnType{Pos: pos, Column: column, Type: p.typeName(), Collation: p.collation()}
	if p.accept("using") {
		a.Using = p.storedExpr()
	}
	return a
}
