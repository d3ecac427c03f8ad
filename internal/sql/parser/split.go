package parser

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// Cut finds the first statement of text without parsing it, so it also finds a
// malformed one. It returns the statement, without its semicolon and the
// comments around it, and the offset after the semicolon. If there is no such
// semicolon, complete is false and end is len(text); the statement is then empty
// only if nothing but blanks, comments and semicolons was left.
func (g Grammar) Cut(text string) (statement ast.Source, end int, complete bool) {
	scanner := g.NewScanner(text)
	t := scanner.Next()
	for t.sym() == ";" {
		t = scanner.Next()
	}
	start, last := t.Pos, t.Pos
	if scanner.unwrap(t) {
		t = scanner.Next()
	}
	if ahead := scanner; t.sym() == "in" && ahead.Next().Text == "dialect" {
		scanner.dialect, _ = dialect.Parse(ahead.Next().Text)
	}
	conditional := t.sym() == "if"
	var blocks blockTracker
	for t.Kind != EOF {
		if t.sym() == ";" && blocks.depth == 0 && !scanner.wrapped && !(conditional && peekSym(scanner) == "else") {
			return ast.Source{Pos: ast.Pos(start), Text: text[start:last]}, t.End, true
		}
		blocks.see(t.sym(), &scanner)
		last = t.End
		t = scanner.Next()
	}
	return ast.Source{Pos: ast.Pos(start), Text: text[start:max(start, last)]}, len(text), false
}

// Split returns the statements of a script, as Cut finds them. The last need not end in a semicolon.
func Split(text string) []ast.Source {
	var statements []ast.Source
	for offset := 0; offset < len(text); {
		statement, end, _ := Cut(text[offset:])
		if statement.Text != "" {
			statement.Pos += ast.Pos(offset)
			statements = append(statements, statement)
		}
		offset += end
	}
	return statements
}

// Complete reports whether text leaves no statement, string or comment open.
func (g Grammar) Complete(text string) bool {
	for {
		statement, end, complete := g.Cut(text)
		if !complete {
			return statement.Text == ""
		}
		text = text[end:]
	}
}

func peekSym(scanner Scanner) string {
	t := scanner.Next()
	return t.sym()
}

// blockTracker follows the BEGIN ... END blocks whose semicolons end no statement.
type blockTracker struct {
	previous   string
	awaitsBody bool // after CREATE PROCEDURE and its like, the next BEGIN opens a block
	depth      int
	cases      int // open CASE expressions, whose END closes no block
}

func (b *blockTracker) see(sym string, rest *Scanner) {
	previous := b.previous
	b.previous = sym
	if previous == "." || previous == "as" && sym != "begin" {
		return // a name
	}
	switch sym {
	case "procedure", "function", "trigger", "publication":
		b.awaitsBody = b.awaitsBody || previous == "create" || previous == "replace"
	case "begin":
		if b.awaitsBody || peekSym(*rest) == "atomic" {
			b.awaitsBody, b.depth = false, b.depth+1
		}
	case "case":
		b.cases++
	case ";":
		b.cases = 0
	case "end":
		switch after := peekSym(*rest); {
		case b.cases > 0:
			b.cases--
		case b.depth > 0 && after != "if" && after != "loop" && after != "while" && after != "event" && after != "wait":
			b.depth--
		}
	}
}
