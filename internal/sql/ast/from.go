package ast

// TableExpr is an entry of a FROM clause.
type TableExpr interface {
	Node
	tableExpr()
}

// Alias is [AS] name [(columns)]. Name is zero if there is none.
type Alias struct {
	Name    Ident
	Columns []Ident
}

// TableRef names a table, a view or a CTE.
type TableRef struct {
	Pos
	Name  Name
	Alias Alias
}

// DerivedTable is a query in FROM.
type DerivedTable struct {
	Pos
	Lateral bool
	Query   *Query
	Alias   Alias
}

// TableFunc is a function in FROM. Its arguments may always read the tables to its left.
type TableFunc struct {
	Pos
	Call       *FuncCall
	Ordinality bool
	Alias      Alias
}

// JoinKind is the kind of a Join.
type JoinKind uint8

// The kinds of join.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	RightJoin
	FullJoin
	CrossJoin
	UnionJoin
)

// Join joins two tables. With no On, Using or Natural, every pair of rows matches.
// CROSS APPLY is a CrossJoin and OUTER APPLY a LeftJoin, with Apply set.
type Join struct {
	Pos
	Kind        JoinKind
	Left, Right TableExpr
	Apply       bool // Right may read the columns of Left, as if marked LATERAL
	Natural     bool
	On          Expr
	Using       []Ident
	UsingAlias  Ident // USING (...) AS name
	Alias       Alias // (a JOIN b ...) AS name
}

// Pivot is Source PIVOT (Aggregate FOR Column IN (Values)) Alias.
type Pivot struct {
	Pos
	Source    TableExpr
	Aggregate *FuncCall
	Column    *ColumnRef
	Values    []PivotValue
	Alias     Alias
}

// PivotValue is a value of the pivot column and the result column that it gives.
// A name such as [2020] becomes a string literal with that spelling.
type PivotValue struct {
	Value *Literal
	Name  Ident
}

// Unpivot is Source UNPIVOT (Value FOR Label IN (Columns)) Alias.
type Unpivot struct {
	Pos
	Source  TableExpr
	Value   Ident
	Label   Ident
	Columns []Ident
	Alias   Alias
}

func (*TableRef) tableExpr()     {}
func (*DerivedTable) tableExpr() {}
func (*TableFunc) tableExpr()    {}
func (*Join) tableExpr()         {}
func (*Pivot) tableExpr()        {}
func (*Unpivot) tableExpr()      {}
