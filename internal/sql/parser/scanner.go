package parser

import (
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// TokenKind is the kind of a Token.
type TokenKind uint8

// The kinds of token.
const (
	EOF          TokenKind = iota
	Word                   // a keyword or an unquoted name
	QuotedName             // "a", [a] or `a`
	String                 // in any of its spellings
	Hex                    // X'00' or 0x00
	Integer                // digits
	Decimal                // a number with a point or an exponent
	Placeholder            // $1, :a or @a; a question mark is a Symbol, as it is also an operator
	Variable               // @@a
	Symbol                 // an operator or punctuation
	Invalid                // Text says why
	Unterminated           // a string, name or comment that runs to the end of the input; Text says which
)

// Token is one lexical element.
type Token struct {
	Kind     TokenKind
	Pos, End int    // byte offsets
	Text     string // a word in lower case, the content of a string or quoted name, or else the source
}

// Scanner splits SQL into tokens, skipping blanks and comments. It allocates
// only for names with capitals and for strings with escapes. A copy of a
// Scanner goes on independently.
type Scanner struct {
	text    string
	pos     int
	last    Token
	dialect dialect.Dialect
	// brackets counts the open [ of arrays. Inside them no [ quotes a name, as ]] would be ambiguous.
	brackets int
	// wrapped is set inside a statement in double quotes, whose closing quote is then a Symbol.
	wrapped bool
	// inHint is set inside a hint, where two dashes only continue it on a new line.
	inHint bool
}

// Next returns the next token, and EOF for ever after the last.
func (s *Scanner) Next() Token {
	s.last = s.scan()
	return s.last
}

// seek moves to pos, as if the text began there.
func (s *Scanner) seek(pos int) { s.pos, s.last, s.brackets = pos, Token{}, 0 }

// unwrap goes inside the statement in double quotes that t begins, if it begins one.
func (s *Scanner) unwrap(t Token) bool {
	if t.Kind == EOF || t.Kind == Symbol || s.text[t.Pos] != '"' {
		return false
	}
	s.seek(t.Pos + 1)
	s.wrapped = true
	return true
}

// at returns the byte at i, or 0 past the end.
func (s *Scanner) at(i int) byte {
	if i < len(s.text) {
		return s.text[i]
	}
	return 0
}

func (s *Scanner) emit(kind TokenKind, end int, text string) Token {
	t := Token{Kind: kind, Pos: s.pos, End: end, Text: text}
	s.pos = end
	return t
}

// take emits the source up to end.
func (s *Scanner) take(kind TokenKind, end int) Token { return s.emit(kind, end, s.text[s.pos:end]) }

func (s *Scanner) unterminated(what string) Token {
	return s.emit(Unterminated, len(s.text), "unterminated "+what)
}

func (s *Scanner) scan() Token {
	if !s.skipBlanks() {
		return s.unterminated("comment")
	}
	if s.pos == len(s.text) {
		return s.take(EOF, s.pos)
	}
	c, next := s.text[s.pos], s.at(s.pos+1)
	switch {
	case isLetter(c):
		if next == '\'' || next == '&' {
			if t, ok := s.prefixedString(); ok {
				return t
			}
		}
		return s.word()
	case isDigit(c), c == '.' && isDigit(next):
		return s.number()
	}
	switch c {
	case '(', ')', ',', ';', '.', '+', '*', '/', '%', '^', '?', '{', '}':
		return s.take(Symbol, s.pos+1)
	case ']':
		s.brackets = max(0, s.brackets-1)
		return s.take(Symbol, s.pos+1)
	case '\'':
		return s.plainString(s.pos)
	case '"':
		if s.wrapped && (next <= ' ' || next == ';' || next == '-' && s.at(s.pos+2) == '-') {
			s.wrapped = false
			return s.take(Symbol, s.pos+1)
		}
		return s.quotedName(s.pos, '"')
	case '`':
		if !s.dialect.Has(dialect.StrictSyntax) {
			return s.quotedName(s.pos, '`')
		}
	case '[':
		if s.dialect.Has(dialect.StrictSyntax) || s.atArrayBracket() {
			s.brackets++
			return s.take(Symbol, s.pos+1)
		}
		return s.quotedName(s.pos, ']')
	case '$':
		if isDigit(next) {
			return s.take(Placeholder, s.digitsEnd(s.pos+1))
		}
		return s.dollarString()
	case ':', '@':
		if isLetter(next) {
			return s.take(Placeholder, s.wordEnd(s.pos+1))
		}
		if c == '@' && next == '@' && isLetter(s.at(s.pos+2)) {
			return s.take(Variable, s.wordEnd(s.pos+2))
		}
	}
	return s.operator()
}

// skipBlanks passes white space and comments. It reports false at a comment that never ends.
func (s *Scanner) skipBlanks() bool {
	for s.pos < len(s.text) {
		switch c := s.text[s.pos]; {
		case isBlank(c):
			s.pos++
		case c == '-' && s.at(s.pos+1) == '-':
			if s.pos += 2; !s.inHint {
				s.pos = s.lineEnd(s.pos)
			}
		case c == '/' && s.at(s.pos+1) == '*':
			end, ok := s.commentEnd(s.pos)
			if !ok {
				return false
			}
			s.pos = end
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRuneInString(s.text[s.pos:])
			if !unicode.IsSpace(r) {
				return true
			}
			s.pos += size
		default:
			return true
		}
	}
	return true
}

func (s *Scanner) lineEnd(i int) int {
	for i < len(s.text) && s.text[i] != '\n' && s.text[i] != '\r' {
		i++
	}
	return i
}

// commentEnd finds the end of the block comment at i. Such comments nest.
func (s *Scanner) commentEnd(i int) (end int, ok bool) {
	for depth := 0; i+1 < len(s.text); {
		switch s.text[i : i+2] {
		case "/*":
			depth, i = depth+1, i+2
		case "*/":
			if depth, i = depth-1, i+2; depth == 0 {
				return i, true
			}
		default:
			i++
		}
	}
	return 0, false
}

func (s *Scanner) wordEnd(i int) int {
	for i < len(s.text) {
		c := s.text[i]
		if c >= utf8.RuneSelf {
			r, size := utf8.DecodeRuneInString(s.text[i:])
			if unicode.IsSpace(r) {
				break
			}
			i += size
		} else if isLetter(c) || isDigit(c) || c == '$' {
			i++
		} else {
			break
		}
	}
	return i
}

func (s *Scanner) word() Token {
	end := s.wordEnd(s.pos)
	return s.emit(Word, end, lowerWord(s.text[s.pos:end], s.dialect))
}

func (s *Scanner) digitsEnd(i int) int {
	for isDigit(s.at(i)) {
		i++
	}
	return i
}

// atArrayBracket tells the [ of ARRAY[1], a[1] and int[] from the one that quotes a name.
func (s *Scanner) atArrayBracket() bool {
	last := s.last
	if s.brackets > 0 || s.at(s.pos+1) == ']' || last.Kind == Word && last.Text == "array" {
		return true
	}
	if last.End != s.pos {
		return false
	}
	switch last.Kind {
	case Word:
		return !ast.IsReserved(last.Text)
	case Symbol:
		return last.Text == ")" || last.Text == "]" || last.Text == "?"
	}
	return last.Kind == QuotedName || last.Kind == Placeholder
}

func (s *Scanner) operator() Token {
	for end := min(s.pos+4, len(s.text)); end > s.pos; end-- {
		switch s.text[s.pos:end] {
		case "<@":
			// In a<@b and a<@@b the sign belongs to the name.
			if c := s.at(end); !isLetter(c) && c != '@' || s.dialect.Has(dialect.StrictSyntax) {
				return s.take(Symbol, end)
			}
		case "!=":
			return s.emit(Symbol, end, "<>")
		case "=", "<", ">", "-", "&", "|", "#", "~", ":", "<=", ">=", "<>", "::", ":=", "=>", "||", "<<", ">>", "&&",
			"->", "->>", "#>", "#>>", "#-", "@>", "~*", "!~", "!~*", "~~", "~~*", "!~~", "!~~*":
			return s.take(Symbol, end)
		}
	}
	return s.emit(Invalid, s.pos+1, "unexpected character "+quote(s.text[s.pos:s.pos+1]))
}

func isBlank(c byte) bool    { return c == ' ' || '\t' <= c && c <= '\r' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isHexDigit(c byte) bool { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }
func isLetter(c byte) bool   { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c >= utf8.RuneSelf }
