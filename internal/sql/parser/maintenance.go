package parser

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

func (p *parser) explain() ast.Statement {
	s := &ast.Explain{Pos: p.skip()}
	switch {
	case p.acceptPhrase("plan", "for"):
		s.PlanFor = true
	case p.atColumnList():
		p.options(func(name string) { p.explainOption(s, name) })
	default:
		s.Analyze, s.Verbose = p.acceptAny("analyze", "analyse"), p.accept("verbose")
	}
	if p.sym == "execute" {
		execute := p.executeStatement()
		execute.Pos, execute.Explain = s.Pos, s
		return execute
	}
	s.Statement = p.dataStatement()
	return s
}

func (p *parser) explainOption(s *ast.Explain, name string) {
	pos := p.pos()
	switch name {
	case "analyze", "analyse":
		s.Analyze = p.optionValue()
	case "verbose":
		s.Verbose = p.optionValue()
	case "costs":
		s.NoCosts = !p.optionValue()
	case "timing":
		s.NoTiming = !p.optionValue()
	case "summary":
		s.NoSummary = !p.optionValue()
	case "format":
		if !p.accept("text") {
			p.unsupported("an EXPLAIN format other than TEXT")
		}
	default:
		if p.optionValue() {
			p.unsupportedAt(pos, "the EXPLAIN option "+quote(name))
		}
	}
}

// options parses (name value, ...), leaving each value to take.
func (p *parser) options(take func(name string)) {
	p.expect("(")
	for more := true; more; more = p.accept(",") {
		take(p.label().Key)
	}
	p.closeList()
}

// optionValue parses the boolean after the name of an option; none means true.
func (p *parser) optionValue() bool {
	if p.sym == "," || p.sym == ")" {
		return true
	}
	if p.tok.Kind == Integer {
		return p.integer(0, 1) == 1
	}
	word := p.choose("true", "on", "false", "off")
	return word == "true" || word == "on"
}

// maintenanceOptions parses the options of VACUUM or ANALYZE, in parentheses or bare.
func (p *parser) maintenanceOptions() (full, analyze bool) {
	take := func(pos ast.Pos, name string, on bool) {
		switch {
		case name == "full":
			full = on
		case name == "analyze" || name == "analyse":
			analyze = on
		case p.follows(dialect.StrictSyntax) &&
			slices.Contains([]string{"verbose", "skip_locked", "index_cleanup", "truncate", "process_toast", "disable_page_skipping"}, name):
		case on && name != "freeze": // rows carry no transaction numbers, so they are always frozen
			p.unsupportedAt(pos, "the option "+quote(name))
		}
	}
	if p.sym == "(" {
		p.options(func(name string) { take(p.pos(), name, p.optionValue()) })
	}
	for word := p.sym; word == "full" || word == "freeze" || word == "verbose" || word == "analyze" || word == "analyse"; word = p.sym {
		take(p.skip(), word, true)
	}
	return full, analyze
}

func (p *parser) maintenanceTables() []ast.Name {
	if p.atEnd() {
		return nil
	}
	return list(p, func(p *parser) ast.Name {
		name := p.objectName()
		p.optionalIdentList()
		return name
	})
}

func (p *parser) analyze() ast.Statement {
	pos := p.skip()
	if full, _ := p.maintenanceOptions(); full {
		p.failAt(pos, "FULL is an option of VACUUM, not of ANALYZE")
	}
	return &ast.Analyze{Pos: pos, Tables: p.maintenanceTables()}
}

func (p *parser) vacuum() ast.Statement {
	s := &ast.Vacuum{Pos: p.skip()}
	s.Full, s.Analyze = p.maintenanceOptions()
	s.Tables = p.maintenanceTables()
	return s
}

func (p *parser) admin() ast.Statement {
	pos := p.skip()
	if p.choose("command", "event") == "event" {
		return &ast.AdminEvent{Pos: pos, Text: p.stringValue()}
	}
	return &ast.AdminCommand{Pos: pos, Text: p.stringValue()}
}
