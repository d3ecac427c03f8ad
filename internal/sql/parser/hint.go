package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

const hintOpen, hintClose = "--(*", "*)--"

// hints parses the pseudo-comments between the keyword just taken and the
// current token. To the scanner their lines are ordinary comments.
func (p *parser) hints() []ast.Hint {
	if p.isStrict() {
		return nil
	}
	var hints []ast.Hint
	for from := p.prevEnd; ; {
		start := strings.Index(p.text[from:p.tok.Pos], hintOpen)
		if start < 0 {
			return hints
		}
		start += from + len(hintOpen)
		content, _, closed := strings.Cut(p.text[start:p.tok.Pos], hintClose)
		from = start + len(content)

		inner := &parser{text: p.text[:from], scanner: Scanner{text: p.text[:from], pos: start, inHint: true}}
		if inner.refill(); !inner.hintHeader() {
			continue
		}
		if !closed {
			p.failAt(ast.Pos(start-len(hintOpen)), "the hint does not end with %s", hintClose)
		}
		for inner.accept(","); inner.tok.Kind != EOF; inner.accept(",") {
			hints = append(hints, inner.hint())
		}
	}
}

// hintHeader reports whether a pseudo-comment is addressed to this engine; any other is a comment.
func (p *parser) hintHeader() bool {
	for _, sym := range [...]string{"vendor", "(", "solid", ")", "product", "(", "engine", ")", "option", "(", "hint", ")"} {
		if p.accept(","); !p.accept(sym) {
			return false
		}
	}
	return true
}

func (p *parser) hint() ast.Hint {
	h := ast.Hint{Pos: p.pos()}
	switch {
	case p.acceptPhrase("merge", "join"):
		h.Kind = ast.HintMergeJoin
	case p.acceptPhrase("loop", "join"):
		h.Kind = ast.HintLoopJoin
	case p.acceptPhrase("join", "order", "fixed"):
		h.Kind = ast.HintJoinOrderFixed
	case p.acceptPhrase("internal", "sort"):
		h.Kind = ast.HintInternalSort
	case p.acceptPhrase("external", "sort"):
		h.Kind = ast.HintExternalSort
	case p.acceptPhrase("sort", "before", "group", "by"):
		h.Kind = ast.HintSortBeforeGroupBy
	case p.acceptPhrase("no", "sort", "before", "group", "by"):
		h.Kind = ast.HintNoSortBeforeGroupBy
	case p.acceptPhrase("full", "scan"):
		h.Kind, h.Table = ast.HintFullScan, p.objectName()
	case p.acceptPhrase("primary", "key"):
		h.Kind, h.Reverse, h.Table = ast.HintPrimaryKey, p.reverse(), p.objectName()
	case p.accept("index"):
		h.Kind, h.Reverse = ast.HintIndex, p.reverse()
		name := p.columnName()
		if len(name) < 2 {
			p.failAt(name[0].Pos, "an INDEX hint names its index as table.index")
		}
		h.Table, h.Index = name.Qualifier(), name.Object()
	default:
		p.expected("a hint")
	}
	return h
}

func (p *parser) reverse() bool { return p.next.isIdent() && p.accept("reverse") }
