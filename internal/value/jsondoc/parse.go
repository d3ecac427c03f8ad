package jsondoc

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxDepth is the most arrays and objects that may enclose one another.
const maxDepth = 1000

// maxNodes bounds a tree, which takes up to fifty times the memory of its text.
const maxNodes = 1 << 23

// Validate returns 22P02 unless text is one JSON value, or 54001 past maxDepth.
// The caller has checked that text is UTF-8.
func Validate(text string) error {
	p := parser{text: text}
	return p.document(&Node{})
}

// Parse returns the tree of text, with members in their order and duplicates kept.
func Parse(text string) (Node, error) {
	p := parser{text: text, build: true}
	var root Node
	err := p.document(&root)
	return root, err
}

type parser struct {
	text  string
	at    int
	build bool // fill in children and strings
	nodes int
}

func tooDeep() error {
	return sqlerr.New(sqlerr.StatementTooComplex, "JSON is nested deeper than the limit of %d levels", maxDepth)
}

func (p *parser) expected(what string) error {
	e := sqlerr.New(sqlerr.InvalidText, "invalid input syntax for type json")
	e.Detail = "expected " + what + " at byte " + strconv.Itoa(p.at+1)
	return e
}

// peek returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	if p.at < len(p.text) {
		return p.text[p.at]
	}
	return 0
}

func (p *parser) accept(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.at++
	return true
}

func (p *parser) skipSpace() { p.at = skipSpace(p.text, p.at) }

func (p *parser) document(root *Node) error {
	if err := p.value(root, 0); err != nil {
		return err
	}
	if p.at < len(p.text) {
		return p.expected("the end of the text")
	}
	return nil
}

// value reads a value and the white space around it.
func (p *parser) value(n *Node, depth int) (err error) {
	p.skipSpace()
	start := p.at
	switch n.Kind = kindAt(p.peek()); n.Kind {
	case Array:
		err = p.children(n, ']', depth)
	case Object:
		err = p.children(n, '}', depth)
	case String:
		n.Text, err = p.quoted()
	case Number:
		err = p.number()
		n.Text = p.text[start:p.at]
	case Bool:
		if n.Text = "false"; p.peek() == 't' {
			n.Text = "true"
		}
		err = p.word(n.Text)
	case Null:
		err = p.word("null")
	}
	n.Raw = p.text[start:p.at]
	p.skipSpace()
	return err
}

func (p *parser) word(word string) error {
	if !strings.HasPrefix(p.text[p.at:], word) {
		return p.expected("a value")
	}
	p.at += len(word)
	return nil
}

func (p *parser) children(n *Node, closer byte, depth int) error {
	if depth == maxDepth {
		return tooDeep()
	}
	p.at++
	if p.skipSpace(); p.accept(closer) {
		return nil
	}
	for {
		if closer == '}' {
			p.skipSpace()
			key, err := p.quoted()
			if err != nil {
				return err
			}
			if p.skipSpace(); !p.accept(':') {
				return p.expected(`":"`)
			}
			if p.build {
				n.Keys = append(n.Keys, key)
			}
		}
		child := n // scratch space when nothing is built
		if p.build {
			if p.nodes++; p.nodes > maxNodes {
				return sqlerr.New(sqlerr.ProgramLimitExceeded, "JSON document has more than the limit of %d values", maxNodes)
			}
			if len(n.Items) == cap(n.Items) {
				n.Items = append(make([]Node, 0, max(2*len(n.Items), 1)), n.Items...)
			}
			n.Items = append(n.Items, Node{})
			child = &n.Items[len(n.Items)-1]
		}
		if err := p.value(child, depth+1); err != nil {
			return err
		}
		if p.accept(closer) {
			return nil
		}
		if !p.accept(',') {
			return p.expected(`"," or "` + string(closer) + `"`)
		}
	}
}

func (p *parser) digits() bool {
	start := p.at
	for p.peek()-'0' <= 9 {
		p.at++
	}
	return p.at > start
}

func (p *parser) number() error {
	p.accept('-')
	if !p.accept('0') && !p.digits() {
		return p.expected("a value")
	}
	if p.accept('.') && !p.digits() {
		return p.expected("a digit")
	}
	if p.accept('e') || p.accept('E') {
		if !p.accept('+') {
			p.accept('-')
		}
		if !p.digits() {
			return p.expected("a digit")
		}
	}
	return nil
}

// quoted reads a string, and returns its content if the parser builds.
func (p *parser) quoted() (string, error) {
	start := p.at
	if !p.accept('"') {
		return "", p.expected("a string")
	}
	for !p.accept('"') {
		switch c := p.peek(); {
		case c < ' ':
			return "", p.expected("a closing quote or an escaped control character")
		case c == '\\':
			r, size := unescape(p.text[p.at:])
			if size == 0 || p.build && utf16.IsSurrogate(r) {
				return "", p.expected("a valid escape sequence")
			}
			p.at += size
		default:
			p.at++
		}
	}
	if !p.build {
		return "", nil
	}
	return Unquote(p.text[start:p.at]), nil
}

// unescape decodes the escape sequence that starts s. Its size is 0 if it is malformed.
func unescape(s string) (r rune, size int) {
	if len(s) >= 2 {
		if at := strings.IndexByte(escapeLetters, s[1]); at >= 0 {
			return rune(escapedBytes[at]), 2
		}
	}
	if r = codeUnit(s); r < 0 {
		return 0, 0
	}
	if utf16.IsSurrogate(r) {
		if pair := utf16.DecodeRune(r, codeUnit(s[6:])); pair != utf8.RuneError {
			return pair, 12
		}
	}
	return r, 6
}

// codeUnit returns the number in a leading \uXXXX, or -1.
func codeUnit(s string) rune {
	if len(s) >= 6 && s[:2] == `\u` {
		if n, err := strconv.ParseUint(s[2:6], 16, 16); err == nil {
			return rune(n)
		}
	}
	return -1
}
