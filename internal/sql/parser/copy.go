package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) copyStatement() ast.Statement {
	s := &ast.Copy{Pos: p.skip()}
	if p.accept("(") {
		pos := p.pos()
		if s.Query = p.dataStatement(); asTableDefinition(s.Query) != s.Query {
			p.unsupportedAt(pos, "COPY (SELECT INTO)")
		}
		p.expect(")", "to")
	} else {
		if p.sym == "binary" {
			s.Options = append(s.Options, p.copyFormat())
		}
		s.Table, s.Columns = p.objectName(), p.optionalIdentList()
		s.From = p.choose("from", "to") == "from"
	}
	if p.sym == "program" || p.tok.Kind == String {
		p.unsupportedFor("COPY with a file or a program of the server", `STDIN or STDOUT, as psql's \copy does for a file of the client`)
	}
	p.choose("stdin", "stdout")
	if pos := p.pos(); p.acceptPhrase("using", "delimiters") || p.accept("delimiters") {
		s.Options = append(s.Options, ast.CopyOption{Name: ast.NewIdent(pos, "delimiter"), Value: new(p.stringValue())})
	}
	if p.accept("with"); p.sym == "(" {
		s.Options = append(s.Options, parenList(p, (*parser).copyOption)...)
	} else {
		for option, found := p.bareCopyOption(); found; option, found = p.bareCopyOption() {
			s.Options = append(s.Options, option)
		}
	}
	if pos := p.pos(); p.accept("where") {
		if !s.From {
			p.failAt(pos, "WHERE clause not allowed with COPY TO")
		}
		s.Where = p.expr()
	}
	return s
}

func (p *parser) copyOption() ast.CopyOption {
	o := ast.CopyOption{Name: p.label()}
	switch {
	case p.sym == "," || p.sym == ")":
	case p.accept("*"):
		o.All = true
	case p.sym == "(":
		o.Columns = parenList(p, func(p *parser) ast.Ident {
			if p.tok.Kind == String {
				return ast.IdentIn(p.scanner.dialect, p.pos(), p.stringValue())
			}
			return p.label()
		})
	case p.tok.Kind == String:
		o.Value = new(p.stringValue())
	case p.tok.Kind == Word || p.tok.Kind == QuotedName:
		o.Value = new(p.label().Name)
	default:
		o.Value = new(p.signedNumber())
	}
	return o
}

// copyFormat parses the word BINARY or CSV.
func (p *parser) copyFormat() ast.CopyOption {
	word := p.sym
	return ast.CopyOption{Name: ast.NewIdent(p.skip(), "format"), Value: &word}
}

// bareCopyOption parses an option of the syntax without parentheses, if one is next.
func (p *parser) bareCopyOption() (o ast.CopyOption, found bool) {
	switch p.sym {
	case "binary", "csv":
		o = p.copyFormat()
	case "freeze", "header":
		o.Name = p.label()
	case "delimiter", "null", "quote", "escape", "encoding":
		o.Name = p.label()
		p.accept("as")
		o.Value = new(p.stringValue())
	case "force":
		pos, what := p.skip(), "not_null"
		if !p.acceptPhrase("not", "null") {
			what = p.choose("quote", "null")
		}
		if o.Name, o.All = ast.NewIdent(pos, "force_"+what), p.accept("*"); !o.All {
			o.Columns = list(p, (*parser).ident)
		}
	default:
		return o, false
	}
	return o, true
}
