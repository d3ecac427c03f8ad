package ast

// Overriding is the OVERRIDING clause of an insert.
type Overriding uint8

// The OVERRIDING clauses.
const (
	OverridingNone Overriding = iota
	OverridingSystemValue
	OverridingUserValue
)

// Insert is an INSERT statement.
type Insert struct {
	Pos
	With       *With
	Top        *Top
	Table      *TableRef
	Columns    []Ident
	Overriding Overriding
	Source     *Query // nil for DEFAULT VALUES; a VALUES list is a Query whose Body is *Values
	OnConflict *OnConflict
	Returning  []SelectItem
}

// OnConflict is ON CONFLICT [target] DO NOTHING, or DO UPDATE if Set is not empty.
type OnConflict struct {
	Pos
	Target      []Expr // columns or index expressions
	TargetWhere Expr
	Constraint  Ident // ON CONSTRAINT
	Set         []Assignment
	Where       Expr
}

// Assignment is column = value in a SET list. (a, b) = (1, 2) becomes two
// assignments, so there are several Columns only if Value is a *Subquery.
type Assignment struct {
	Columns []Ident
	Table   Name // the qualifier in t.a = 1, which must name the target
	Value   Expr
}

// Top is TOP (Count) [PERCENT], which bounds the rows that an INSERT, UPDATE or DELETE writes.
type Top struct {
	Count   Expr
	Percent bool
}

// Update is an UPDATE statement.
type Update struct {
	Pos
	With      *With
	Hints     []Hint
	Top       *Top
	Table     *TableRef
	Set       []Assignment
	From      []TableExpr
	Where     Expr
	CurrentOf Ident // the cursor of WHERE CURRENT OF
	Returning []SelectItem
}

// Delete is a DELETE statement.
type Delete struct {
	Pos
	With      *With
	Hints     []Hint
	Top       *Top
	Table     *TableRef
	Using     []TableExpr
	Where     Expr
	CurrentOf Ident // the cursor of WHERE CURRENT OF
	Returning []SelectItem
}

// Merge is a MERGE statement.
type Merge struct {
	Pos
	With      *With
	Table     *TableRef
	Source    TableExpr
	On        Expr
	Whens     []MergeWhen
	Returning []SelectItem
}

// MergeMatch tells which rows a MergeWhen is for.
type MergeMatch uint8

// The WHEN conditions of MERGE.
const (
	Matched            MergeMatch = iota
	NotMatched                    // [BY TARGET]: a source row with no target row
	NotMatchedBySource            // a target row with no source row
)

// MergeAction is what a MergeWhen does.
type MergeAction uint8

// The actions of MERGE.
const (
	MergeNothing MergeAction = iota
	MergeInsert
	MergeUpdate
	MergeDelete
)

// MergeWhen is one WHEN clause of a Merge. The parser has checked that Action fits Match.
type MergeWhen struct {
	Pos
	Match      MergeMatch
	Cond       Expr
	Action     MergeAction
	Set        []Assignment // for MergeUpdate
	Columns    []Ident      // for MergeInsert, as are the next two
	Overriding Overriding
	Values     []Expr // nil for DEFAULT VALUES
}

// Truncate is TRUNCATE [TABLE].
type Truncate struct {
	Pos
	Tables          []Name
	RestartIdentity bool
	Cascade         bool
}

func (*Insert) statement()   {}
func (*Update) statement()   {}
func (*Delete) statement()   {}
func (*Merge) statement()    {}
func (*Truncate) statement() {}
