package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) alter() ast.Statement {
	s := &ast.Alter{Pos: p.skip(), Kind: p.objectKind()}
	switch s.Kind {
	case ast.ObjectUser, ast.ObjectRole:
		return p.alterRole(s.Pos)
	case ast.ObjectTable:
		s.IfExists, s.Name = p.ifExists(), p.tableName()
		s.Actions = list(p, (*parser).tableAction)
		for _, action := range s.Actions {
			switch action.(type) {
			case *ast.Rename, *ast.RenameColumn, *ast.RenameConstraint, *ast.SetSchema:
				p.extensionIf(len(s.Actions) > 1, "RENAME or SET SCHEMA beside other changes")
			}
		}
		return s
	case ast.ObjectIndex:
		if p.acceptPhrase("all", "on") {
			s.Kind, s.Name = ast.ObjectTable, p.objectName()
			s.Actions = []ast.AlterAction{&ast.RebuildIndex{Pos: p.pos()}}
			p.choose("rebuild", "reorganize")
			return s
		}
	}
	s.IfExists, s.Name = p.ifExists(), p.nameOf(s.Kind)
	if s.Kind == ast.ObjectCatalog && p.accept("set") {
		return p.alterDatabase(s.Pos, s.Name[0])
	}
	if (s.Kind == ast.ObjectTrigger || s.Kind == ast.ObjectIndex) && p.accept("on") {
		s.Table = p.objectName()
	}
	action := p.commonAction()
	if action == nil {
		action = p.actionFor(s.Kind)
	}
	if action == nil && (s.Kind == ast.ObjectIndex || s.Kind == ast.ObjectView || s.Kind == ast.ObjectMaterializedView) {
		action = p.tuningAction()
	}
	if action == nil && p.isStrict() && p.tok.Kind == Word {
		p.unsupported("ALTER " + strings.ToUpper(s.Kind.String()) + " ... " + spell(p.sym))
	}
	if action == nil {
		p.expected("a change that applies to this " + s.Kind.String())
	}
	s.Actions = []ast.AlterAction{action}
	return s
}

// reindex parses REINDEX {INDEX | TABLE} [CONCURRENTLY] name.
func (p *parser) reindex() ast.Statement {
	s := &ast.Alter{Pos: p.skip(), Kind: ast.ObjectIndex}
	if p.sym == "(" || p.sym == "schema" || p.sym == "database" || p.sym == "system" {
		p.unsupported("REINDEX of other than one index or table")
	}
	if p.choose("index", "table") == "table" {
		s.Kind = ast.ObjectTable
	}
	p.accept("concurrently")
	s.Name, s.Actions = p.objectName(), []ast.AlterAction{&ast.RebuildIndex{Pos: s.Pos}}
	return s
}

// commonAction parses a change that suits any object, or returns nil.
func (p *parser) commonAction() ast.AlterAction {
	pos := p.pos()
	switch {
	case p.acceptPhrase("rename", "to"):
		return &ast.Rename{Pos: pos, To: p.ident()}
	case p.acceptPhrase("set", "schema"):
		return &ast.SetSchema{Pos: pos, Schema: p.ident()}
	case p.acceptPhrase("owner", "to"):
		return &ast.SetOwner{Pos: pos, Owner: p.roleSpec()}
	}
	return nil
}

// actionFor parses a change that is particular to a kind other than a table, or returns nil.
func (p *parser) actionFor(kind ast.ObjectKind) ast.AlterAction {
	pos := p.pos()
	switch kind {
	case ast.ObjectView, ast.ObjectMaterializedView:
		if p.accept("rename") {
			return p.renameColumn(pos)
		}
		if kind == ast.ObjectView && (p.sym == "as" || p.sym == "(") {
			return &ast.ReplaceView{Pos: pos, Definition: p.viewDefinition(&ast.CreateView{Pos: pos})}
		}
	case ast.ObjectIndex:
		if p.acceptAny("rebuild", "reorganize") {
			return &ast.RebuildIndex{Pos: pos}
		}
	case ast.ObjectSequence:
		if options, found := p.sequenceOptions(); found {
			return &ast.AlterSequence{Pos: pos, Options: options}
		}
	case ast.ObjectType:
		return p.enumAction()
	case ast.ObjectDomain:
		if action := p.defaultOrNullAction(ast.Ident{}); action != nil {
			return action
		}
		action := p.constraintAction()
		if add, ok := action.(*ast.AddConstraint); ok {
			p.checkDomainConstraint(add.Constraint)
		}
		return action
	case ast.ObjectTrigger:
		p.accept("set")
		word := p.choose("enabled", "disabled", "enable", "disable")
		return &ast.EnableTrigger{Pos: pos, Enable: word == "enabled" || word == "enable"}
	}
	return nil
}

func (p *parser) enumAction() ast.AlterAction {
	pos := p.pos()
	switch {
	case p.acceptPhrase("add", "value"):
		a := &ast.AddEnumValue{Pos: pos, IfNotExists: p.ifNotExists(), Value: p.stringValue()}
		if a.Before = p.accept("before"); a.Before || p.accept("after") {
			a.Neighbor = new(p.stringValue())
		}
		return a
	case p.acceptPhrase("rename", "value"):
		a := &ast.RenameEnumValue{Pos: pos, Value: p.stringValue()}
		p.expect("to")
		a.To = p.stringValue()
		return a
	}
	return nil
}

func (p *parser) alterDatabase(pos ast.Pos, name ast.Ident) ast.Statement {
	s := &ast.AlterDatabase{Pos: pos}
	if name.Key != "current" {
		s.Name = name
	}
	if !p.accept("read_committed_snapshot") {
		p.unsupportedAt(p.pos(), "ALTER DATABASE SET "+quote(p.label().Name))
	}
	p.acceptAny("=", "to")
	s.ReadCommittedSnapshot = p.choose("on", "off") == "on"
	s.RollbackImmediate = p.acceptPhrase("with", "rollback", "immediate")
	return s
}

// constraintAction parses a change to the constraints of a table or a domain, or returns nil.
func (p *parser) constraintAction() ast.AlterAction {
	pos := p.pos()
	switch {
	case p.accept("add"):
		return &ast.AddConstraint{Pos: pos, Constraint: p.tableConstraint()}
	case p.acceptPhrase("drop", "constraint"):
		return &ast.DropConstraint{Pos: pos, IfExists: p.ifExists(), Name: p.ident(), Cascade: p.cascade()}
	case p.acceptPhrase("validate", "constraint"):
		return &ast.ValidateConstraint{Pos: pos, Name: p.ident()}
	case p.acceptPhrase("rename", "constraint"):
		a := &ast.RenameConstraint{Pos: pos, Name: p.ident()}
		p.expect("to")
		a.To = p.ident()
		return a
	}
	return nil
}

func (p *parser) renameColumn(pos ast.Pos) ast.AlterAction {
	p.accept("column")
	a := &ast.RenameColumn{Pos: pos, Column: p.ident()}
	p.extensionIf(!p.accept("to"), "RENAME without TO")
	a.To = p.ident()
	return a
}

// defaultOrNullAction parses a change to the default or NOT NULL of a column or a domain, or returns nil.
func (p *parser) defaultOrNullAction(column ast.Ident) ast.AlterAction {
	pos := p.pos()
	switch {
	case p.acceptPhrase("set", "default"):
		return &ast.SetColumnDefault{Pos: pos, Column: column, Default: p.storedExpr()}
	case p.acceptPhrase("drop", "default"):
		return &ast.SetColumnDefault{Pos: pos, Column: column}
	case p.acceptPhrase("set", "not", "null"), p.acceptPhrase("add", "not", "null"):
		return &ast.SetNotNull{Pos: pos, Column: column, NotNull: true}
	case p.acceptPhrase("drop", "not", "null"):
		return &ast.SetNotNull{Pos: pos, Column: column}
	}
	return nil
}
