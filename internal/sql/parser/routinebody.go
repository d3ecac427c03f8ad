package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// bodyState is what the parser knows while inside the body of a routine or a trigger.
type bodyState struct {
	function bool
	// inputs are the parameters that $1, $2, ... stand for. They are nil in a body that has no such names.
	inputs     []ast.Ident
	loops      int
	inPrepared bool // numbered placeholders are allowed

	// intoDepth is the depth of the plain statement being read, whose outermost
	// SELECT or RETURNING may fill into. It is 0 elsewhere.
	intoDepth int
	into      []ast.Ident
}

// routineBody parses the body of a routine, which has params, or of a trigger.
func (p *parser) routineBody(function bool, params []ast.ParamDef) ast.Body {
	// The placeholders of a body are not arguments of the statement that creates it.
	outerBody, outerPlaceholders := p.body, p.placeholders
	p.body, p.placeholders = &bodyState{function: function}, placeholders{}
	start := p.pos()
	standard := p.sym != "begin" || p.next.sym() == "atomic"
	for _, param := range params {
		if standard && param.Mode != ast.ParamOut {
			p.body.inputs = append(p.body.inputs, param.Name)
		}
	}
	var steps []ast.Step
	if p.tok.Kind == String {
		steps = p.quotedSteps()
	} else if function && p.sym == "return" {
		steps = []ast.Step{p.returnStep()}
	} else {
		p.expect("begin")
		p.accept("atomic")
		steps = p.steps()
		p.expect("end")
	}
	p.body, p.placeholders = outerBody, outerPlaceholders
	return ast.Body{Source: p.source(start), Steps: steps, SQL: standard && arePlainSQL(steps)}
}

// quotedSteps parses the statements in a string. Their positions count from the string's opening
// quote, and so are exact unless it has escapes.
func (p *parser) quotedSteps() []ast.Step {
	start, end := p.tok.Pos, p.tok.End
	content := p.stringValue()
	start += max(strings.Index(p.text[start:end], content), 0)
	inner := *p
	inner.text = p.text[:start] + content
	inner.scanner.text, inner.scanner.wrapped = inner.text, false
	inner.scanner.seek(start)
	inner.literals = slab[ast.Literal]{}
	inner.refill()
	steps := inner.steps()
	if inner.tok.Kind != EOF || !arePlainSQL(steps) {
		p.failAt(ast.Pos(start), "a body in a string can hold only plain SQL statements")
	}
	return steps
}

// arePlainSQL reports whether steps are only statements without INTO, the last of which may be a RETURN.
func arePlainSQL(steps []ast.Step) bool {
	for i, step := range steps {
		switch step := step.(type) {
		case *ast.RunSQL:
			if step.Exec || step.Into != nil {
				return false
			}
		case *ast.Return:
			if step.Value == nil || step.Kind != ast.ReturnPlain || i < len(steps)-1 {
				return false
			}
		default:
			return false
		}
	}
	return true
}

func (p *parser) atEndOfSteps() bool {
	switch p.sym {
	case "end", "else":
		return true
	case "elseif", "elsif", "endif":
		return p.next.sym() != ":="
	}
	return p.tok.Kind == EOF
}

// steps parses statements up to the word that ends their block. The semicolon
// may be left out after the last, and after one that ends a block of its own.
func (p *parser) steps() []ast.Step {
	defer p.leave(p.enter())
	var steps []ast.Step
	for !p.atEndOfSteps() {
		if p.accept(";") {
			continue
		}
		step := p.step()
		steps = append(steps, step)
		switch step.(type) {
		case *ast.If, *ast.While, *ast.WaitEvent:
		default:
			if !p.atEndOfSteps() {
				p.expect(";")
			}
		}
	}
	return steps
}

func (p *parser) step() ast.Step {
	pos := p.pos()
	if after := p.next.sym(); after == ":=" || after == "." && p.tok.isIdent() && p.ahead(3).sym() == ":=" {
		return p.assign(pos)
	}
	switch p.sym {
	case "declare":
		return p.declare()
	case "set":
		if after := p.ahead(2).sym(); after == "=" || after == ":=" || after == "." {
			p.advance()
			return p.assign(pos)
		}
	case "if":
		return p.ifStep()
	case "while", "loop":
		return p.while()
	case "leave":
		if p.body.loops == 0 {
			p.failAt(pos, "LEAVE is outside any loop")
		}
		return &ast.Leave{Pos: p.skip()}
	case "return":
		return p.returnStep()
	case "wait":
		return p.waitEvent()
	case "exec":
		if p.acceptPhrase("exec", "sql") {
			return p.execSQL(pos)
		}
		if p.acceptPhrase("exec", "sequence") {
			return p.execSequence(pos)
		}
	case "values", "explain", "vacuum":
	default:
		if p.tok.isIdent() && p.next.sym() == "(" {
			return &ast.Perform{Pos: pos, Call: p.call(p.objectName())}
		}
	}
	return p.runSQL(pos, false)
}

func (p *parser) runSQL(pos ast.Pos, exec bool) ast.Step {
	body := p.body
	// The outermost SELECT lies two levels down: statement and dataStatement each enter one.
	body.intoDepth, body.into = p.depth+2, nil
	if first := p.sym; first != "select" && first != "with" && first != "insert" && first != "update" && first != "delete" && first != "merge" {
		body.intoDepth = 0
	}
	step := &ast.RunSQL{Pos: pos, Exec: exec, Statement: p.embedded()}
	step.Into, body.intoDepth = body.into, 0
	return step
}

// into parses an optional INTO after a select or RETURNING list.
func (p *parser) into() {
	if p.sym != "into" {
		return
	}
	if p.body == nil {
		p.failAt(p.pos(), "RETURNING ... INTO belongs in a procedure")
	}
	if p.depth != p.body.intoDepth || p.body.into != nil {
		p.failAt(p.pos(), "INTO is allowed only once, in the outermost part of a plain statement")
	}
	p.advance()
	p.body.into = p.variables()
}

func (p *parser) atNamedPlaceholder() bool { return p.tok.Kind == Placeholder && p.tok.Text[0] != '$' }

// variable parses the name of a variable, which may be marked with : or @.
func (p *parser) variable() ast.Ident {
	if !p.atNamedPlaceholder() {
		return p.ident()
	}
	name := lowerWord(p.tok.Text[1:], p.scanner.dialect)
	return ast.NewIdent(p.skip(), name)
}

// variables parses a list of variables, with or without parentheses.
func (p *parser) variables() []ast.Ident {
	if p.sym == "(" {
		return parenList(p, (*parser).variable)
	}
	return list(p, (*parser).variable)
}

func (p *parser) declare() ast.Step {
	s := &ast.Declare{Pos: p.skip(), Names: list(p, (*parser).variable)}
	if p.sym == "cursor" {
		p.unsupportedFor("DECLARE CURSOR", "EXEC SQL PREPARE")
	}
	if s.Type = p.typeName(); p.acceptAny("default", ":=", "=") {
		s.Default = p.expr()
	}
	return s
}

func (p *parser) assign(pos ast.Pos) ast.Step {
	s := &ast.Assign{Pos: pos, Target: p.nameFrom(p.variable(), 2)}
	p.choose("=", ":=")
	s.Value = p.expr()
	return s
}

func (p *parser) ifStep() ast.Step {
	s := &ast.If{Pos: p.skip()}
	for more := true; more; more = p.acceptAny("elseif", "elsif") {
		cond := p.expr()
		p.expect("then")
		s.Branches = append(s.Branches, ast.Branch{Cond: cond, Steps: p.steps()})
	}
	if p.accept("else") {
		s.Else = p.steps()
	}
	if !p.accept("endif") {
		p.expect("end", "if")
	}
	return s
}

func (p *parser) while() ast.Step {
	s := &ast.While{Pos: p.pos(), Cond: p.optionalExpr("while")}
	closer := "loop"
	if p.choose("loop", "do") == "do" {
		closer = "while"
	}
	p.body.loops++
	s.Steps = p.steps()
	p.body.loops--
	p.expect("end", closer)
	return s
}

func (p *parser) returnStep() ast.Step {
	s := &ast.Return{Pos: p.skip()}
	switch {
	case p.acceptPhrase("sqlerror", "of"):
		s.Kind, s.Cursor = ast.ReturnErrorOf, p.ident()
	case p.accept("sqlerror"):
		s.Kind, s.Value = ast.ReturnError, p.expr()
	case p.body.function:
		s.Value = p.expr()
	case p.accept("row"):
		s.Kind = ast.ReturnRow
	case p.acceptPhrase("no", "row"), p.accept("norow"):
		s.Kind = ast.ReturnNoRow
	case p.sym != ";" && !p.atEndOfSteps():
		p.expected(`ROW, NO ROW, SQLERROR or ";"`)
	}
	return s
}

func (p *parser) waitEvent() ast.Step {
	s := &ast.WaitEvent{Pos: p.skip()}
	p.expect("event")
	for len(s.Cases) == 0 || p.sym == "when" {
		p.expect("when")
		c := ast.EventCase{Event: p.objectName(), Into: optionalParenList(p, (*parser).variable)}
		p.expect("begin")
		c.Steps = p.steps()
		p.expect("end", "event")
		p.accept(";")
		s.Cases = append(s.Cases, c)
	}
	p.expect("end", "wait")
	return s
}
