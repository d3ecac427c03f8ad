package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (p *parser) namedWindow() ast.NamedWindow {
	name := p.ident()
	p.expect("as")
	return ast.NamedWindow{Name: name, Spec: p.windowSpec()}
}

func (p *parser) atFrame() bool { return p.sym == "rows" || p.sym == "range" || p.sym == "groups" }

func (p *parser) windowSpec() *ast.WindowSpec {
	w := &ast.WindowSpec{Pos: p.pos()}
	p.expect("(")
	if p.tok.isIdent() && p.sym != "partition" && !p.atFrame() {
		w.Base = p.ident()
	}
	if p.accept("partition") {
		p.expect("by")
		w.PartitionBy = p.exprList()
	}
	w.OrderBy = p.orderBy()
	if p.atFrame() {
		w.Frame = p.frame()
	}
	p.expect(")")
	return w
}

func (p *parser) frame() *ast.Frame {
	f := &ast.Frame{Pos: p.pos(), End: ast.FrameBound{Kind: ast.CurrentRow}}
	switch p.choose("range", "rows", "groups") {
	case "rows":
		f.Unit = ast.FrameRows
	case "groups":
		f.Unit = ast.FrameGroups
	}
	between := p.accept("between")
	if f.Start = p.frameBound(); between {
		p.expect("and")
		f.End = p.frameBound()
	}
	fault := ""
	switch {
	case f.Start.Kind == ast.UnboundedFollowing:
		fault = "frame start cannot be UNBOUNDED FOLLOWING"
	case f.End.Kind == ast.UnboundedPreceding:
		fault = "frame end cannot be UNBOUNDED PRECEDING"
	case f.End.Kind < f.Start.Kind:
		fault = "frame cannot end before it starts"
	}
	if fault != "" {
		panic(sqlerr.At(f.Offset(), sqlerr.WindowingError, "%s", fault))
	}
	if p.accept("exclude") {
		switch p.choose("current", "group", "ties", "no") {
		case "current":
			p.expect("row")
			f.Exclude = ast.ExcludeCurrentRow
		case "group":
			f.Exclude = ast.ExcludeGroup
		case "ties":
			f.Exclude = ast.ExcludeTies
		case "no":
			p.expect("others")
		}
	}
	return f
}

func (p *parser) frameBound() ast.FrameBound {
	switch {
	case p.acceptPhrase("unbounded", "preceding"):
		return ast.FrameBound{Kind: ast.UnboundedPreceding}
	case p.acceptPhrase("unbounded", "following"):
		return ast.FrameBound{Kind: ast.UnboundedFollowing}
	case p.acceptPhrase("current", "row"):
		return ast.FrameBound{Kind: ast.CurrentRow}
	}
	bound := ast.FrameBound{Kind: ast.Preceding, Offset: p.expr()}
	if p.choose("preceding", "following") == "following" {
		bound.Kind = ast.Following
	}
	return bound
}
