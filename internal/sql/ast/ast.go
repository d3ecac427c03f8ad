// Package ast declares the syntax tree of SolidGo's SQL.
//
// A tree is immutable once parsed, since connections share it. Nothing in it is
// resolved: names, types and literals are as the text gave them. An absent
// optional part is nil, or the zero value of its type.
package ast

// MaxHeight bounds the height of every tree that the parser returns, so a pass
// may recurse over one freely.
const MaxHeight = 5000

// Pos is a byte offset in the parsed text.
type Pos int

// Offset returns p as the argument that sqlerr.At takes.
func (p Pos) Offset() int { return int(p) }

// Node is any part of a tree.
type Node interface{ Offset() int }

// Statement is a complete statement.
type Statement interface {
	Node
	statement()
}

// Source is an exact slice of the parsed text, starting at Pos. The catalog
// stores such text and parses it again when the database is opened.
type Source struct {
	Pos
	Text string
}

// StoredExpr is an expression with its text, which parser.ParseExpr accepts.
// It holds no placeholders.
type StoredExpr struct {
	Source
	Expr Expr
}

// StoredQuery is a query with its text, which parser.ParseQuery accepts.
// It holds no placeholders.
type StoredQuery struct {
	Source
	Query *Query
}
