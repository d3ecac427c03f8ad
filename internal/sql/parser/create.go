package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (p *parser) create() ast.Statement {
	pos := p.skip()
	if p.acceptPhrase("or", "replace") {
		return p.createReplaceable(pos, true)
	}
	switch p.sym {
	case "table", "global", "local", "temp", "temporary", "transient", "unlogged":
		persistence := p.persistence()
		switch {
		case persistence == ast.Temporary && (p.sym == "view" || p.sym == "recursive"):
			return p.createView(&ast.CreateView{Pos: pos, Temporary: true})
		case persistence == ast.Temporary && (p.sym == "sequence" || p.sym == "dense"):
			return p.createSequence(pos, true)
		case persistence == ast.Transient && p.sym == "sequence":
			// pg_dump writes UNLOGGED for the sequence of an unlogged table. That only allows the
			// position to be lost, so an ordinary sequence, which keeps it, serves.
			return p.createSequence(pos, false)
		}
		return p.createTable(pos, persistence)
	case "index", "unique":
		return p.createIndex(pos)
	case "sequence", "dense":
		return p.createSequence(pos, false)
	case "domain":
		return p.createDomain(pos)
	case "type", "distinct":
		return p.createType(pos)
	case "schema":
		return p.createSchema(pos)
	case "catalog", "database":
		return p.createCatalog(pos)
	case "extension":
		return p.createExtension(pos)
	case "assertion":
		return p.createAssertion(pos)
	case "user", "role":
		return p.createRole(pos)
	case "event":
		if p.isStrict() && p.next.sym() == "trigger" {
			p.unsupported("an event trigger")
		}
		p.advance()
		return &ast.CreateEvent{Pos: pos, IfNotExists: p.ifNotExists(), Name: p.objectName(), Params: p.paramDefs((*parser).columnParam)}
	}
	return p.createReplaceable(pos, false)
}

// createReplaceable parses the objects that CREATE OR REPLACE accepts.
func (p *parser) createReplaceable(pos ast.Pos, orReplace bool) ast.Statement {
	switch p.sym {
	case "temp", "temporary":
		p.advance()
		return p.createView(&ast.CreateView{Pos: pos, OrReplace: orReplace, Temporary: true})
	case "view", "materialized", "recursive":
		return p.createView(&ast.CreateView{Pos: pos, OrReplace: orReplace, Materialized: p.accept("materialized")})
	case "procedure", "function":
		return p.createRoutine(pos, orReplace)
	case "trigger":
		return p.createTrigger(pos, orReplace)
	}
	if p.refuseObjectKind(); orReplace {
		p.expected("VIEW, PROCEDURE, FUNCTION or TRIGGER")
	}
	p.expected(aKindOfObject)
	return nil
}

func (p *parser) createView(s *ast.CreateView) ast.Statement {
	if p.sym == "recursive" {
		p.unsupportedFor("CREATE RECURSIVE VIEW", "WITH RECURSIVE in the query of the view")
	}
	p.expect("view")
	s.IfNotExists, s.Name = p.ifNotExists(), p.objectName()
	p.extensionIf(s.IfNotExists && !s.Materialized, "CREATE VIEW IF NOT EXISTS")
	return p.viewDefinition(s)
}

// viewDefinition parses what follows the name of a view.
func (p *parser) viewDefinition(s *ast.CreateView) *ast.CreateView {
	s.Columns = p.optionalIdentList()
	if s.Materialized {
		p.acceptPhrase("using", "heap")
	}
	for _, option := range p.storageOptions() {
		switch value := ast.Fold(option.Value); {
		case option.Name != "check_option":
			s.Options = append(s.Options, option)
		case value == "local":
			s.Check = ast.CheckLocal
		case value == "cascaded":
			s.Check = ast.CheckCascaded
		default:
			p.failAt(option.Pos, "check_option must be local or cascaded")
		}
	}
	p.expect("as")
	s.Query.Source, s.Query.Query = stored(p, (*parser).query)
	switch {
	case s.Materialized:
		s.NoData = p.withNoData()
	case p.accept("with"):
		if s.Check = ast.CheckCascaded; !p.accept("cascaded") && p.accept("local") {
			s.Check = ast.CheckLocal
		}
		p.expect("check", "option")
	}
	return s
}

// withNoData parses an optional WITH [NO] DATA.
func (p *parser) withNoData() bool {
	return !p.acceptPhrase("with", "data") && p.acceptPhrase("with", "no", "data")
}

func (p *parser) refresh() ast.Statement {
	pos := p.skip()
	if !p.acceptPhrase("materialized", "view") {
		p.unsupportedAt(pos, synchronization)
	}
	return &ast.RefreshView{Pos: pos, Concurrently: p.accept("concurrently"), Name: p.objectName(), NoData: p.withNoData()}
}

func (p *parser) createDomain(pos ast.Pos) ast.Statement {
	p.advance()
	s := &ast.CreateDomain{Pos: pos, Name: p.objectName()}
	p.accept("as")
	def := &ast.ColumnDef{Name: s.Name.Object(), Type: p.typeName()}
	p.columnClauses(def, &s.Checks)
	if def.Identity != nil || def.Generated != nil {
		p.failAt(def.Name.Pos, "a domain cannot be GENERATED")
	}
	for _, c := range s.Checks {
		p.checkDomainConstraint(c)
		c.Columns = nil
	}
	s.Type, s.NotNull, s.Default, s.Collation = def.Type, def.NotNull, def.Default, def.Collation
	return s
}

func (p *parser) checkDomainConstraint(c *ast.Constraint) {
	if c.Kind != ast.Check {
		p.failAt(c.Pos, "a domain can have only CHECK and NOT NULL constraints")
	}
	if c.Deferrable {
		p.unsupportedAt(c.Pos, "a deferrable constraint on a domain")
	}
}

func (p *parser) createType(pos ast.Pos) ast.Statement {
	distinct := p.accept("distinct")
	p.expect("type")
	s := &ast.CreateType{Pos: pos, Name: p.objectName()}
	if p.sym == "(" || p.atEnd() {
		p.unsupported("a base type")
	}
	p.expect("as")
	switch {
	case p.at("enum", "("):
		p.advance()
		seen := map[string]bool{}
		s.Labels = optionalParenList(p, func(p *parser) string {
			pos, label := p.pos(), p.stringValue()
			if seen[label] {
				panic(sqlerr.At(int(pos), sqlerr.DuplicateObject, "enum label %s is given twice", quote(label)))
			}
			seen[label] = true
			return label
		})
	case p.sym == "(":
		p.unsupported("a composite type")
	case p.at("range", "("):
		p.unsupported("a range type")
	default:
		p.extensionIf(!distinct, "CREATE TYPE AS another type")
		s.Base = p.typeName()
		p.accept("final")
		p.acceptPhrase("with", "comparisons")
	}
	return s
}

func (p *parser) createExtension(pos ast.Pos) ast.Statement {
	p.advance()
	ifNotExists := p.ifNotExists()
	s := &ast.CreateExtension{Pos: pos, IfNotExists: ifNotExists, Name: p.ident()}
	for p.accept("with"); ; {
		switch {
		case p.accept("schema"):
			s.Schema = p.ident()
		case ifNotExists && p.accept("version"):
			p.settingValue()
		case !p.accept("cascade"):
			return s
		}
	}
}

func (p *parser) createSchema(pos ast.Pos) ast.Statement {
	p.advance()
	s := &ast.CreateSchema{Pos: pos, IfNotExists: p.ifNotExists()}
	if p.sym != "authorization" {
		s.Name = p.nameFrom(p.ident(), 2)
	}
	if p.accept("authorization") {
		s.Owner = new(p.roleSpec())
		if s.Name == nil && s.Owner.Kind != ast.RoleNamed {
			p.unsupportedAt(s.Owner.Pos, "a schema named after the current user or role")
		}
		if s.Name == nil {
			s.Name = ast.Name{s.Owner.Name}
		}
	}
	if p.sym == "create" || p.sym == "grant" {
		p.unsupported("a statement inside CREATE SCHEMA")
	}
	return s
}

func (p *parser) createAssertion(pos ast.Pos) ast.Statement {
	p.advance()
	s := &ast.CreateAssertion{Pos: pos, Name: p.objectName()}
	p.expect("check")
	s.Check = p.storedExpr()
	var timing ast.Constraint
	p.constraintTiming(&timing)
	s.Deferrable, s.InitiallyDeferred = timing.Deferrable, timing.InitiallyDeferred
	if s.MayBeViolated = p.acceptPhrase("not", "valid"); s.MayBeViolated {
		p.expect("if", "violated")
	}
	return s
}
