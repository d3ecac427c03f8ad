package ast

// PrepareStatement is PREPARE name AS statement. The placeholders of Statement are its own.
type PrepareStatement struct {
	Pos
	Name      Ident
	Types     []*TypeName
	Statement Embedded // of a *Query, *Insert, *Update, *Delete or *Merge
}

// ExecuteStatement is EXECUTE of a prepared statement. That takes the place of the missing query
// of Explain or Into, if there is one of them.
type ExecuteStatement struct {
	Pos
	Name    Ident
	Args    []Expr
	Explain *Explain
	Into    *CreateTable
}

// Deallocate is DEALLOCATE.
type Deallocate struct {
	Pos
	Name Ident // zero for ALL
}

func (*PrepareStatement) statement() {}
func (*ExecuteStatement) statement() {}
func (*Deallocate) statement()       {}
