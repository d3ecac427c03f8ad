package parser

import (
	"math"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (p *parser) createRoutine(pos ast.Pos, orReplace bool) ast.Statement {
	s := &ast.CreateRoutine{OrReplace: orReplace, Function: p.choose("procedure", "function") == "function"}
	s.Invoker = p.follows(dialect.InvokerRights)
	s.Name, s.Params = p.objectName(), p.paramDefs((*parser).routineParam)
	if s.Function {
		if p.sym != "returns" && slices.ContainsFunc(s.Params, func(def ast.ParamDef) bool { return def.Mode != ast.ParamIn }) {
			p.unsupportedFor("an OUT parameter of a function", "a procedure")
		}
		if p.expect("returns"); p.sym == "setof" || p.sym == "table" || p.sym == "trigger" {
			p.unsupported("a function that RETURNS " + spell(p.sym))
		}
		s.Returns = p.typeName()
	} else if p.at("returns", "(") {
		p.advance()
		s.Columns = p.paramDefs((*parser).columnParam)
	}
	for p.routineOption(s) {
	}
	if p.accept("as") && p.tok.Kind == String {
		p.quotedBody(s)
	} else {
		s.Body = p.routineBody(s.Function, s.Params)
	}
	s.Source = p.source(pos)
	return s
}

// quotedBody parses a body in a string and the options after it. It reads those first, so that
// another language is refused as such, and not for its syntax.
func (p *parser) quotedBody(s *ast.CreateRoutine) {
	atBody := *p
	p.advance()
	for p.routineOption(s) {
	}
	atBody.literals = slab[ast.Literal]{}
	s.Body = atBody.routineBody(s.Function, s.Params)
}

// routineOption parses one characteristic of a routine, if there is one.
func (p *parser) routineOption(s *ast.CreateRoutine) bool {
	switch {
	case p.acceptPhrase("no", "sql"):
		s.Access = ast.NoSQL
	case p.acceptPhrase("contains", "sql"):
		s.Access = ast.ContainsSQL
	case p.acceptPhrase("reads", "sql", "data"):
		s.Access = ast.ReadsSQLData
	case p.acceptPhrase("modifies", "sql", "data"):
		s.Access = ast.ModifiesSQLData
	case p.acceptPhrase("sql", "security"), p.accept("security"):
		s.Invoker = p.choose("invoker", "definer") == "invoker"
	case p.acceptAny("immutable", "deterministic"):
		s.Volatility = ast.Immutable
	case p.accept("stable"):
		s.Volatility = ast.Stable
	case p.accept("volatile"), p.acceptPhrase("not", "deterministic"):
		s.Volatility = ast.Volatile
	case p.accept("strict"), p.acceptPhrase("returns", "null", "on", "null", "input"):
		s.Strict = true
	case p.acceptPhrase("called", "on", "null", "input"):
		s.Strict = false
	// The next three only advise PostgreSQL's planner.
	case p.accept("parallel"):
		s.Tuning.Parallel = p.choose("safe", "restricted", "unsafe")
	case p.accept("cost"):
		pos := p.pos()
		if s.Tuning.Cost, _ = strconv.ParseFloat(p.signedNumber(), 64); s.Tuning.Cost <= 0 || s.Tuning.Cost > math.MaxFloat32 {
			panic(sqlerr.At(pos.Offset(), sqlerr.InvalidParameterValue, "COST must be a positive number"))
		}
	case p.sym == "leakproof", p.at("not", "leakproof"):
		s.Tuning.Leakproof = !p.accept("not")
		p.advance()
	case p.sym == "rows", p.sym == "set":
		p.unsupported("the routine option " + spell(p.sym))
	case p.accept("language"):
		if pos, language := p.pos(), p.settingValue(); ast.Fold(language) != "sql" {
			p.unsupportedAt(pos, "the language "+quote(language))
		}
	default:
		return false
	}
	return true
}

// paramDefs parses an optional list of parameters, whose names must differ.
func (p *parser) paramDefs(param func(*parser) ast.ParamDef) []ast.ParamDef {
	defs := optionalParenList(p, param)
	seen := make(map[string]bool, len(defs))
	for i, def := range defs {
		if def.Name.IsZero() {
			defs[i].Name = ast.NewIdent(def.Type.Pos, "$"+strconv.Itoa(i+1))
			continue
		}
		if seen[def.Name.Key] {
			panic(sqlerr.At(def.Name.Offset(), sqlerr.InvalidFunctionDefinition, "the name %s is used more than once", quote(def.Name.Name)))
		}
		seen[def.Name.Key] = true
	}
	return defs
}

func (p *parser) columnParam() ast.ParamDef {
	return ast.ParamDef{Name: p.variable(), Type: p.typeName()}
}

func (p *parser) routineParam() ast.ParamDef {
	def := ast.ParamDef{Mode: p.paramMode()}
	if !p.atUnnamedParam() {
		def.Name = p.variable()
		if def.Mode == ast.ParamIn && p.next.isIdent() {
			def.Mode = p.paramMode()
		}
	}
	if def.Type = p.typeName(); p.acceptAny("=", "default", ":=") {
		def.Default = p.storedExpr()
	}
	return def
}

// atUnnamedParam reports whether a parameter starts with its type.
func (p *parser) atUnnamedParam() bool {
	switch after := p.next.sym(); after {
	case ",", ")", "(", "[", ".", "=", "default", "with":
		return true
	case "without":
		return p.sym == "time" || p.sym == "timestamp"
	case "precision", "varying":
		return continuesType(p.sym, after)
	}
	return false
}

func (p *parser) paramMode() ast.ParamMode {
	switch {
	case p.accept("inout"), p.acceptPhrase("in", "out"):
		return ast.ParamInOut
	case p.accept("out"):
		return ast.ParamOut
	}
	p.accept("in")
	return ast.ParamIn
}

func (p *parser) createTrigger(pos ast.Pos, orReplace bool) ast.Statement {
	p.advance()
	s := &ast.CreateTrigger{OrReplace: orReplace, Name: p.objectName()}
	if p.accept("on") {
		s.Table = p.objectName()
	}
	if p.sym == "instead" {
		p.unsupported("an INSTEAD OF trigger")
	}
	s.Before = p.choose("before", "after") == "before"
	for more := true; more; more = p.accept("or") {
		p.triggerEvent(s)
	}
	if s.Table == nil {
		p.expect("on")
		s.Table = p.objectName()
	}
	if p.accept("referencing") {
		for more := true; more; more = p.accept(",") || p.sym == "referencing" || p.sym == "old" || p.sym == "new" {
			p.accept("referencing")
			s.References = append(s.References, p.triggerReference())
		}
	}
	if p.acceptPhrase("for", "each") {
		if p.sym == "statement" {
			p.unsupported("a trigger FOR EACH STATEMENT")
		}
		p.expect("row")
	}
	if p.accept("when") {
		s.When = p.parenStoredExpr().Expr
	}
	if p.sym == "execute" {
		p.unsupportedFor("a trigger that executes a function", "a body of BEGIN ... END")
	}
	if p.tok.Kind == String {
		p.expected("BEGIN")
	}
	s.Body = p.routineBody(false, nil)
	s.Source = p.source(pos)
	return s
}

func (p *parser) triggerEvent(s *ast.CreateTrigger) {
	if p.sym == "truncate" {
		p.unsupported("a trigger on TRUNCATE")
	}
	switch p.choose("insert", "update", "delete") {
	case "insert":
		s.Events |= ast.OnInsert
	case "delete":
		s.Events |= ast.OnDelete
	case "update":
		if s.Events |= ast.OnUpdate; p.accept("of") {
			s.UpdateOf = list(p, (*parser).ident)
		}
	}
}

// triggerReference parses {OLD | NEW} column [AS] name, or {OLD | NEW} [ROW] AS name.
func (p *parser) triggerReference() ast.TriggerReference {
	r := ast.TriggerReference{New: p.choose("old", "new") == "new"}
	if p.sym == "table" {
		p.unsupported("a transition table")
	}
	if !p.accept("row") && p.sym != "as" {
		r.Column = p.ident()
	}
	p.accept("as")
	r.Name = p.ident()
	return r
}
