package ast

// Copy is COPY ... FROM STDIN or COPY ... TO STDOUT.
type Copy struct {
	Pos
	Table   Name
	Columns []Ident
	Query   Statement // in place of Table: *Query, *Insert, *Update, *Delete or *Merge
	From    bool
	Options []CopyOption // those of the syntax without parentheses have the names that they have within them
	Where   Expr
}

// CopyOption is an option of Copy, with at most one kind of value.
type CopyOption struct {
	Name    Ident
	Value   *string // a word in lower case, a string or a number
	Columns []Ident
	All     bool // *
}

func (*Copy) statement() {}
