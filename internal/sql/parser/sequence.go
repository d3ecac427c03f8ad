package parser

import (
	"math"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) createSequence(pos ast.Pos, temporary bool) ast.Statement {
	s := &ast.CreateSequence{Pos: pos, Temporary: temporary, Dense: p.accept("dense")}
	p.expect("sequence")
	s.IfNotExists, s.Name = p.ifNotExists(), p.objectName()
	s.Options, _ = p.sequenceOptions()
	return s
}

// sequenceOptions parses any number of options and reports whether there was one.
func (p *parser) sequenceOptions() (options ast.SequenceOptions, found bool) {
	for p.sequenceOption(&options) {
		found = true
	}
	return options, found
}

// sequenceOption parses one option into o, if there is one.
func (p *parser) sequenceOption(o *ast.SequenceOptions) bool {
	pos := p.pos()
	once := func(given bool) {
		if given {
			p.failAt(pos, "conflicting or redundant options")
		}
	}
	number := func(field **int64, noise string) {
		once(*field != nil)
		if noise != "" {
			p.accept(noise)
		}
		*field = new(p.integer(math.MinInt64, math.MaxInt64))
	}
	switch {
	case p.accept("as"):
		once(o.Type != nil)
		o.Type = p.typeName()
	case p.accept("increment"):
		number(&o.Increment, "by")
	case p.accept("start"):
		number(&o.Start, "with")
	case p.accept("cache"):
		number(&o.Cache, "")
	case p.accept("minvalue"):
		once(o.NoMin)
		number(&o.Min, "")
	case p.accept("maxvalue"):
		once(o.NoMax)
		number(&o.Max, "")
	case p.acceptPhrase("no", "minvalue"):
		once(o.NoMin || o.Min != nil)
		o.NoMin = true
	case p.acceptPhrase("no", "maxvalue"):
		once(o.NoMax || o.Max != nil)
		o.NoMax = true
	case p.sym == "cycle", p.at("no", "cycle"):
		once(o.Cycle != nil)
		o.Cycle = new(!p.accept("no"))
		p.advance()
	case p.accept("restart"):
		once(o.Restart)
		if o.Restart = true; p.sym == "with" || p.sym == "-" || p.sym == "+" || p.tok.Kind == Integer {
			number(&o.RestartWith, "with")
		}
	case p.acceptPhrase("owned", "by"):
		once(o.OwnedByNone || o.OwnedBy != nil)
		if o.OwnedByNone = p.next.sym() != "." && p.accept("none"); !o.OwnedByNone {
			o.OwnedBy = p.qualifiedColumn()
		}
	case p.acceptPhrase("sequence", "name"):
		once(o.SequenceName != nil)
		o.SequenceName = p.objectName()
	default:
		return false
	}
	return true
}

// qualifiedColumn parses table.column.
func (p *parser) qualifiedColumn() ast.Name {
	name := p.columnName()
	if len(name) == 1 {
		p.failAt(name[0].Pos, "the column %s must be qualified by its table", quote(name.String()))
	}
	return name
}

// generatedWhen parses ALWAYS or BY DEFAULT.
func (p *parser) generatedWhen() (always bool) {
	if always = p.choose("always", "by") == "always"; !always {
		p.expect("default")
	}
	return always
}

// identity parses IDENTITY [(options)].
func (p *parser) identity(pos ast.Pos, always bool) *ast.Identity {
	p.expect("identity")
	identity := &ast.Identity{Pos: pos, Always: always}
	if p.accept("(") {
		for p.sequenceOption(&identity.Options) {
			p.accept(",")
		}
		p.expect(")")
	}
	return identity
}
