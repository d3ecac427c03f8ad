package ast

// Expr is a value expression. Parentheses leave no node. An operator node's
// position is that of its operator.
type Expr interface {
	Node
	expr()
}

// LiteralKind tells how to read the text of a Literal.
type LiteralKind uint8

// The kinds of literal.
const (
	NullLiteral    LiteralKind = iota
	BoolLiteral                // "true" or "false"
	IntegerLiteral             // digits, perhaps after a minus sign, of any length
	DecimalLiteral             // a number with a point or an exponent, perhaps after a minus sign
	StringLiteral              // the content, with quotes and escapes resolved
	HexLiteral                 // X'..' or 0x..: an even number of hex digits
)

// Literal is a constant. A typed one, such as DATE '2020-01-01' or
// INTERVAL '3' DAY, is a Cast of a string literal.
type Literal struct {
	Pos
	Kind LiteralKind
	Text string
}

// Param is a placeholder: ? or $n with Number set, :name or @name with Name set.
type Param struct {
	Pos
	Number int    // from 1; question marks are counted through the whole text
	Name   string // as written, without its prefix
}

// Variable is a system variable such as @@TRANCOUNT.
type Variable struct {
	Pos
	Name string // folded, without the @@
}

// ColumnRef is a name used as a value: a column, a procedure's variable, a
// pseudo-column such as ROWNUM or LEVEL, or sequence.NEXTVAL. It has up to four parts.
type ColumnRef struct {
	Pos
	Name Name
}

// Star is * or table.*. The first appears only in a select or RETURNING list,
// the second wherever a value may.
type Star struct {
	Pos
	Table Name
}

// Default is the word DEFAULT, valid only as a whole value in INSERT, UPDATE and MERGE.
// The parser accepts it as any operand.
type Default struct{ Pos }

// Op is an operator in PostgreSQL's spelling; != becomes <>.
type Op string

// The operators that code names. Any other is just its symbol, which package function looks up.
const (
	Add Op = "+"
	Sub Op = "-"
	Mul Op = "*"
	Div Op = "/"
	Mod Op = "%"

	Eq Op = "="
	Ne Op = "<>"
	Lt Op = "<"
	Le Op = "<="
	Gt Op = ">"
	Ge Op = ">="

	Match  Op = "~" // as a prefix, bitwise not
	BitAnd Op = "&"

	// LIKE and ILIKE appear as operators only in Quantified.
	LikeOp        Op = "~~"
	LikeFoldOp    Op = "~~*"
	NotLikeOp     Op = "!~~"
	NotLikeFoldOp Op = "!~~*"

	HasKey     Op = "?"
	HasAnyKey  Op = "?|"
	HasAllKeys Op = "?&"

	Not   Op = "not"
	Prior Op = "prior" // only within CONNECT BY
	And   Op = "and"
	Or    Op = "or"
)

// IsComparison reports whether op is one of = <> < <= > >=.
func (op Op) IsComparison() bool {
	return op == Eq || op == Ne || op == Lt || op == Le || op == Gt || op == Ge
}

// Unary is a prefix operator: Add, Sub, Match, Not or Prior. A minus sign
// before a number is part of the Literal instead.
type Unary struct {
	Pos
	Op Op
	X  Expr
}

// Binary is an infix operator other than AND and OR.
type Binary struct {
	Pos
	Op          Op
	Left, Right Expr
}

// Logical is a chain of two or more operands joined by And or by Or.
type Logical struct {
	Pos
	Op   Op
	Args []Expr
}

// IsTest is what follows IS [NOT].
type IsTest uint8

// The tests of Is.
const (
	IsNull IsTest = iota
	IsTrue
	IsFalse
	IsUnknown
)

// Is is X IS [NOT] NULL, TRUE, FALSE or UNKNOWN.
type Is struct {
	Pos
	X    Expr
	Not  bool
	Test IsTest
}

// IsDistinct is Left IS [NOT] DISTINCT FROM Right.
type IsDistinct struct {
	Pos
	Left, Right Expr
	Not         bool
}

// Between is X [NOT] BETWEEN [SYMMETRIC] Low AND High.
type Between struct {
	Pos
	X, Low, High   Expr
	Not, Symmetric bool
}

// LikeKind is the pattern language of a Like.
type LikeKind uint8

// The pattern languages.
const (
	LikePlain LikeKind = iota // LIKE, ~~
	LikeFold                  // ILIKE, ~~*
	SimilarTo
)

// Like is X [NOT] LIKE Pattern [ESCAPE Escape], or one of its relatives.
type Like struct {
	Pos
	X, Pattern, Escape Expr
	Kind               LikeKind
	Not                bool
}

// In is X [NOT] IN followed by either a list, never empty, or a query.
type In struct {
	Pos
	X     Expr
	Not   bool
	List  []Expr
	Query *Query
}

// Quantified is X Op ANY, SOME or ALL over either a query or an array.
type Quantified struct {
	Pos
	X     Expr
	Op    Op
	All   bool
	Query *Query
	Array Expr
}

// Exists is EXISTS (Query).
type Exists struct {
	Pos
	Query *Query
}

// Subquery is a query used as a value or a row.
type Subquery struct {
	Pos
	Query *Query
}

// Case is CASE [Operand] WHEN ... [ELSE Else] END.
type Case struct {
	Pos
	Operand Expr
	Whens   []When
	Else    Expr
}

// When is one arm of a Case.
type When struct{ Cond, Result Expr }

// Cast is CAST(X AS Type), X::Type or Type 'text'.
type Cast struct {
	Pos
	X    Expr
	Type *TypeName
}

// Collate is X COLLATE Collation.
type Collate struct {
	Pos
	X         Expr
	Collation Name
}

// Row is (a, b) or ROW(a).
type Row struct {
	Pos
	Items []Expr
}

// Array is ARRAY[Items] or ARRAY(Query).
type Array struct {
	Pos
	Items []Expr
	Query *Query
}

// Subscript is X[Index].
type Subscript struct {
	Pos
	X, Index Expr
}

// Field is (X).Name, or (X).* if Name is zero.
type Field struct {
	Pos
	X    Expr
	Name Ident
}

func (*Field) expr()      {}
func (*Literal) expr()    {}
func (*Param) expr()      {}
func (*Variable) expr()   {}
func (*ColumnRef) expr()  {}
func (*Star) expr()       {}
func (*Default) expr()    {}
func (*Unary) expr()      {}
func (*Binary) expr()     {}
func (*Logical) expr()    {}
func (*Is) expr()         {}
func (*IsDistinct) expr() {}
func (*Between) expr()    {}
func (*Like) expr()       {}
func (*In) expr()         {}
func (*Quantified) expr() {}
func (*Exists) expr()     {}
func (*Subquery) expr()   {}
func (*Case) expr()       {}
func (*Cast) expr()       {}
func (*Collate) expr()    {}
func (*Row) expr()        {}
func (*Array) expr()      {}
func (*Subscript) expr()  {}
func (*FuncCall) expr()   {}
