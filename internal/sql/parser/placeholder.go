package parser

import (
	"strconv"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const maxParams = 1 << 22

// placeholders are those of one argument list: a whole text, or a statement prepared in a routine.
type placeholders struct {
	seen    []*ast.Param
	highest int
	style   byte // '?' or '$' once one is seen; mixing them would give one argument two meanings
}

func (ps *placeholders) names() []string {
	var names []string
	var known map[string]bool
	for _, param := range ps.seen {
		if key := ast.Fold(param.Name); key != "" && !known[key] {
			if known == nil {
				known = map[string]bool{}
			}
			known[key], names = true, append(names, param.Name)
		}
	}
	return names
}

func (p *parser) atPlaceholder() bool { return p.tok.Kind == Placeholder || p.sym == "?" }

func (p *parser) placeholder() *ast.Param {
	ps, text := &p.placeholders, p.tok.Text
	if text[0] != '$' && p.body == nil && p.follows(dialect.NumberedParameters) {
		p.refuseMissingSyntax()
		panic(sqlerr.Hinted(p.unexpected("an expression"), "in this dialect the placeholders are $1, $2 and so on"))
	}
	param := &ast.Param{Pos: p.skip()}
	if p.sym == "." {
		p.unsupported("a field of a composite value")
	}
	ps.seen = append(ps.seen, param)
	style := text[0]
	if style == ':' || style == '@' {
		param.Name = text[1:]
		return param
	}
	if p.body != nil && !p.body.inPrepared {
		if n, _ := strconv.Atoi(text[1:]); 0 < n && n <= len(p.body.inputs) {
			param.Name = p.body.inputs[n-1].Name
			return param
		}
		panic(sqlerr.Hinted(sqlerr.At(param.Offset(), sqlerr.UndefinedParameter, "there is no parameter %s here", text),
			"name a variable, or use EXEC SQL with USING"))
	}
	if ps.style != 0 && ps.style != style {
		p.failAt(param.Pos, "the placeholders ? and $n cannot be mixed")
	}
	ps.style, param.Number = style, ps.highest+1
	if style == '$' {
		// On overflow Atoi returns the largest int, which the limit refuses.
		param.Number, _ = strconv.Atoi(text[1:])
	}
	switch {
	case param.Number == 0:
		panic(sqlerr.At(param.Offset(), sqlerr.UndefinedParameter, "there is no parameter $0"))
	case param.Number > maxParams:
		panic(sqlerr.At(param.Offset(), sqlerr.ProgramLimitExceeded, "too many parameters: the limit is %d", maxParams))
	}
	ps.highest = max(ps.highest, param.Number)
	return param
}

// stored parses text that the catalog will keep, and that therefore cannot hold a placeholder.
func stored[T any](p *parser, rule func(*parser) T) (ast.Source, T) {
	start, before := p.pos(), len(p.placeholders.seen)
	restoring := p.restoring
	p.restoring = false // the text must read the same when it is used
	node := rule(p)
	p.restoring = restoring
	if seen := p.placeholders.seen; len(seen) > before {
		panic(sqlerr.At(seen[before].Offset(), sqlerr.UndefinedParameter, "a definition cannot hold a parameter"))
	}
	return p.source(start), node
}

func (p *parser) storedExpr() *ast.StoredExpr {
	source, e := stored(p, (*parser).expr)
	return &ast.StoredExpr{Source: source, Expr: e}
}

// parenStoredExpr parses an expression in parentheses, which its text leaves out.
func (p *parser) parenStoredExpr() *ast.StoredExpr {
	p.expect("(")
	e := p.storedExpr()
	p.expect(")")
	return e
}
