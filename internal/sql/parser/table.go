package parser

import (
	"cmp"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) persistence() ast.Persistence {
	switch {
	case p.accept("global"):
		if p.choose("temporary", "temp"); p.isStrict() {
			return ast.Temporary // PostgreSQL ignores GLOBAL
		}
		return ast.GlobalTemporary
	case p.accept("local"):
		p.choose("temporary", "temp")
		return ast.Temporary
	case p.acceptAny("temporary", "temp"):
		return ast.Temporary
	case p.accept("unlogged"), p.extensionIf(p.accept("transient"), "TRANSIENT"):
		return ast.Transient
	}
	return ast.Permanent
}

func (p *parser) createTable(pos ast.Pos, persistence ast.Persistence) ast.Statement {
	p.expect("table")
	s := &ast.CreateTable{Pos: pos, Persistence: persistence, IfNotExists: p.ifNotExists(), Name: p.objectName()}
	needsQuery := false
	switch {
	case p.extensionIf(p.sym == "like", "LIKE outside parentheses"):
		p.tableElement(s)
	case p.sym == "of":
		p.unsupported("a typed table")
	case p.sym != "(":
		needsQuery = true
	case p.next.isIdent() && (p.ahead(2).sym() == "," || p.ahead(2).sym() == ")"):
		s.AsColumns, needsQuery = p.identList(), true
	case !p.acceptPhrase("(", ")"):
		p.advance()
		for more := true; more; more = p.accept(",") {
			p.tableElement(s)
		}
		p.closeList()
	}
	p.tableOptions(s)
	if needsQuery {
		if !p.accept("as") {
			if s.AsColumns != nil {
				p.failAt(s.AsColumns[0].Pos, "column %s has no type", quote(s.AsColumns[0].Name))
			}
			p.expected(`"(", AS or LIKE`)
		}
		if p.sym == "execute" {
			execute := p.executeStatement()
			execute.Pos, execute.Into, s.NoData = pos, s, p.withNoData()
			return execute
		}
		s.As, s.NoData = p.query(), p.withNoData()
	}
	return s
}

func (p *parser) tableElement(s *ast.CreateTable) {
	switch {
	case p.accept("like"):
		s.Likes = append(s.Likes, ast.TableLike{Table: p.objectName(), Including: p.likeOptions(), At: len(s.Columns)})
	case p.atTableConstraint():
		s.Constraints = append(s.Constraints, p.tableConstraint())
	default:
		if s.Columns == nil {
			s.Columns = make([]*ast.ColumnDef, 0, 8)
		}
		s.Columns = append(s.Columns, p.columnDef(&s.Constraints))
	}
}

var likeOptions = map[string]ast.LikeOptions{
	"all": ast.IncludeAll, "defaults": ast.IncludeDefaults, "constraints": ast.IncludeConstraints,
	"indexes": ast.IncludeIndexes, "identity": ast.IncludeIdentity, "generated": ast.IncludeGenerated,
	"comments": ast.IncludeComments,
	// No table has any of these to copy.
	"storage": 0, "statistics": 0, "compression": 0,
}

func (p *parser) likeOptions() ast.LikeOptions {
	var options ast.LikeOptions
	for word := p.sym; p.acceptAny("including", "excluding"); word = p.sym {
		option, ok := likeOptions[p.sym]
		if !ok {
			p.expected("ALL, DEFAULTS, CONSTRAINTS, INDEXES, IDENTITY, GENERATED or COMMENTS")
		}
		p.advance()
		if options &^= option; word == "including" {
			options |= option
		}
	}
	return options
}

func (p *parser) tableOptions(s *ast.CreateTable) {
	for {
		switch {
		case s.Store == ast.StoreDefault && p.extensionIf(p.accept("store"), "STORE"):
			s.Store = p.store()
		case p.acceptPhrase("on", "commit"):
			s.OnCommit = p.onCommit()
		case p.acceptPhrase("without", "oids"), p.acceptPhrase("using", "heap"):
		case p.sym == "inherits":
			p.unsupported("table inheritance")
		case p.sym == "partition":
			p.unsupported("a partitioned table")
		case s.Options == nil && p.at("with", "("), p.sym == "tablespace":
			s.Options = append(s.Options, p.storageOptions()...)
		default:
			return
		}
	}
}

func (p *parser) store() ast.Store {
	if p.choose("disk", "memory") == "memory" {
		return ast.StoreMemory
	}
	return ast.StoreDisk
}

func (p *parser) onCommit() ast.OnCommit {
	action := p.choose("preserve", "delete", "drop")
	if action == "drop" {
		return ast.DropOnCommit
	}
	if p.expect("rows"); action == "delete" {
		return ast.DeleteRows
	}
	return ast.PreserveRows
}

// columnDef parses a column and appends its constraints to the table's.
func (p *parser) columnDef(constraints *[]*ast.Constraint) *ast.ColumnDef {
	if p.at("in", "dialect") {
		return inDialect(p, func(p *parser) *ast.ColumnDef {
			def := p.columnDef(constraints)
			def.Dialect = new(p.scanner.dialect)
			return def
		})
	}
	def := &ast.ColumnDef{Name: p.ident(), Type: p.typeName()}
	for p.sym == "storage" || p.sym == "compression" {
		def.Tuning = cmp.Or(def.Tuning, &ast.TuneColumn{Pos: p.pos(), Column: def.Name})
		p.columnStorage(def.Tuning)
	}
	p.columnClauses(def, constraints)
	return def
}

func (p *parser) columnClauses(def *ast.ColumnDef, constraints *[]*ast.Constraint) {
	nullable := false
	for p.tok.Kind == Word {
		pos := p.pos()
		name := p.constraintName()
		if (p.sym == "default" || p.sym == "generated") && (def.Default != nil || def.Generated != nil || def.Identity != nil) {
			p.failAt(p.pos(), "column %s has more than one DEFAULT or GENERATED clause", quote(def.Name.Name))
		}
		switch p.sym {
		case "not":
			p.expect("not", "null")
			def.NotNull = true
		case "null":
			p.advance()
			nullable = true
		case "default":
			p.advance()
			def.Default = p.storedExpr()
		case "generated":
			p.generated(def)
		case "collate":
			def.Collation = p.collation()
		case "primary", "unique", "check", "references":
			c := &ast.Constraint{Pos: pos, Name: name, Columns: []ast.Ident{def.Name}}
			p.constraintBody(c)
			*constraints = append(*constraints, c)
		default:
			if !name.IsZero() {
				p.expected("a constraint")
			}
			return
		}
		if nullable && (def.NotNull || def.Identity != nil) {
			p.failAt(pos, "conflicting NULL and NOT NULL declarations for column %s", quote(def.Name.Name))
		}
	}
}

func (p *parser) generated(def *ast.ColumnDef) {
	pos := p.skip()
	always := p.generatedWhen()
	if p.expect("as"); !always || p.sym != "(" {
		def.Identity = p.identity(pos, always)
		return
	}
	def.Generated = p.parenStoredExpr()
	if p.sym == "virtual" {
		p.unsupported("a VIRTUAL generated column")
	}
	p.accept("stored")
}

func (p *parser) createIndex(pos ast.Pos) ast.Statement {
	s := &ast.CreateIndex{Pos: pos, Unique: p.accept("unique")}
	p.expect("index")
	s.Concurrently = p.accept("concurrently")
	if s.IfNotExists = p.ifNotExists(); s.IfNotExists || p.sym != "on" {
		s.Name = p.ident()
	}
	p.expect("on")
	p.extensionIf(p.accept("table"), "ON TABLE")
	s.Table = p.tableName()
	if p.accept("using") {
		if method := p.label(); method.Key != "btree" {
			p.unsupportedAt(method.Pos, "the index method "+quote(method.Name))
		}
	}
	s.Keys = parenList(p, (*parser).indexKey)
	p.extensionIf(p.sym == "asc" || p.sym == "desc", "order for a whole index")
	if p.descending() {
		for i := range s.Keys {
			s.Keys[i].Desc = true
		}
	}
	if p.accept("include") {
		s.Include = p.identList()
	}
	s.NullsNotDistinct = p.nullsNotDistinct()
	s.Options = p.storageOptions()
	if p.accept("where") {
		s.Where = p.storedExpr()
	}
	return s
}

func (p *parser) indexKey() ast.IndexKey {
	var key ast.IndexKey
	source, e := stored(p, func(p *parser) ast.Expr { return p.exprAbove(precCollate) })
	if p.sym != "collate" && p.infixPrecedence() != precNone {
		p.failAt(p.pos(), "an expression in an index must be in parentheses")
	}
	if column, ok := e.(*ast.ColumnRef); ok && len(column.Name) == 1 {
		key.Column = column.Name[0]
	} else {
		_, isCall := e.(*ast.FuncCall)
		p.extensionIf(!isCall && !strings.HasSuffix(source.Text, ")"), "such key of an index without parentheses")
		key.Expr = &ast.StoredExpr{Source: source, Expr: e}
	}
	key.Collation = p.collation()
	if p.tok.isIdent() && p.sym != "nulls" {
		if class := withoutSystemSchema(p.objectName()); !isDefaultOperatorClass(class.String()) {
			p.unsupportedAt(class[0].Pos, "the operator class "+quote(class.String()))
		}
	}
	key.Desc, key.Nulls = p.descending(), p.nullsOrder()
	return key
}
