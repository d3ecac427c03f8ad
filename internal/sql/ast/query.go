package ast

// Query is a complete query: a body with the clauses that apply to its result.
// TOP, both forms of LIMIT and FETCH FIRST all become Limit and Skip. A SELECT
// TOP that is an operand of a set operation is wrapped in a Query of its own.
type Query struct {
	Pos
	With     *With
	Body     QueryBody
	OrderBy  []OrderItem
	Limit    Expr // nil also for LIMIT ALL
	Skip     Expr // OFFSET
	Percent  bool // Limit is a percentage of the rows
	WithTies bool
	Locks    []LockClause
}

// QueryBody is a *Select, *Values, *SetOperation, or a *Query in parentheses.
// TABLE t is read as SELECT * FROM t.
type QueryBody interface {
	Node
	queryBody()
}

// With is a WITH clause.
type With struct {
	Pos
	Recursive bool
	CTEs      []*CTE
}

// Materialization is the [NOT] MATERIALIZED option of a CTE.
type Materialization uint8

// The materializations of a CTE.
const (
	MaterializeDefault Materialization = iota
	Materialized
	NotMaterialized
)

// CTE is one named query of a WITH clause.
type CTE struct {
	Name        Ident
	Columns     []Ident
	Materialize Materialization
	Body        Statement // *Query, *Insert, *Update or *Delete
}

// Select is one SELECT block.
type Select struct {
	Pos
	Hints         []Hint
	Distinct      bool // also set with DistinctOn
	DistinctOn    []Expr
	Items         []SelectItem
	Into          *CreateTable // only where INTO is misplaced: the parser makes a whole statement with it a CreateTable
	From          []TableExpr
	Where         Expr
	Hierarchy     *Hierarchy
	GroupBy       []GroupItem
	GroupDistinct bool // GROUP BY DISTINCT
	Having        Expr
	Windows       []NamedWindow
}

// SelectItem is an entry of a select or RETURNING list. Expr may be a *Star.
type SelectItem struct {
	Expr  Expr
	Alias Ident
}

// NamedWindow is an entry of a WINDOW clause.
type NamedWindow struct {
	Name Ident
	Spec *WindowSpec
}

// Hierarchy is [START WITH ...] CONNECT BY [NOCYCLE] ... [ORDER SIBLINGS BY ...].
type Hierarchy struct {
	Pos
	StartWith     Expr
	ConnectBy     Expr
	NoCycle       bool
	OrderSiblings []OrderItem
}

// GroupKind is the kind of a GroupItem.
type GroupKind uint8

// The kinds of grouping element.
const (
	GroupExprs GroupKind = iota // one expression, a list in parentheses, or ()
	Rollup
	Cube
	GroupingSets
)

// GroupItem is an element of GROUP BY. GROUP BY a, b WITH ROLLUP is read as ROLLUP (a, b).
type GroupItem struct {
	Pos
	Kind  GroupKind
	Exprs []Expr      // for GroupExprs
	Items []GroupItem // for the others; under Rollup and Cube they are all GroupExprs
}

// NullsOrder is the NULLS FIRST or NULLS LAST of a sort key.
type NullsOrder uint8

// The places of NULL in a sort.
const (
	NullsDefault NullsOrder = iota
	NullsFirst
	NullsLast
)

// OrderItem is a sort key.
type OrderItem struct {
	Expr  Expr
	Desc  bool
	Nulls NullsOrder
}

// Values is a VALUES list. Its rows are of equal length.
type Values struct {
	Pos
	Rows [][]Expr
}

// SetOp is a set operator.
type SetOp uint8

// The set operators.
const (
	Union SetOp = iota
	Intersect
	Except
)

func (op SetOp) String() string { return [...]string{"UNION", "INTERSECT", "EXCEPT"}[op] }

// SetOperation is a chain of set operators, applied from left to right.
// INTERSECT binds tighter, so a chain holds either only INTERSECT or none.
type SetOperation struct {
	Pos
	First QueryBody
	Rest  []SetOperand // never empty
}

// SetOperand is an operator of a SetOperation with its right side.
type SetOperand struct {
	Pos
	Op            SetOp
	All           bool
	Corresponding bool
	By            []Ident // CORRESPONDING BY
	Body          QueryBody
}

// LockStrength is the row lock that a query asks for, from weakest to strongest.
type LockStrength uint8

// The strengths of row lock.
const (
	ForKeyShare LockStrength = iota
	ForShare
	ForNoKeyUpdate
	ForUpdate
)

// LockWait tells what to do about a row that is locked already.
type LockWait uint8

// The responses to a locked row.
const (
	Wait LockWait = iota
	NoWait
	SkipLocked
)

// LockClause is FOR UPDATE or one of its relatives.
type LockClause struct {
	Pos
	Strength LockStrength
	Of       []Name
	Wait     LockWait
}

// HintKind is the kind of a Hint.
type HintKind uint8

// The optimizer hints.
const (
	HintMergeJoin HintKind = iota
	HintLoopJoin
	HintJoinOrderFixed
	HintInternalSort
	HintExternalSort
	HintIndex
	HintPrimaryKey
	HintFullScan
	HintSortBeforeGroupBy
	HintNoSortBeforeGroupBy
)

func (k HintKind) String() string {
	return [...]string{"MERGE JOIN", "LOOP JOIN", "JOIN ORDER FIXED", "INTERNAL SORT", "EXTERNAL SORT",
		"INDEX", "PRIMARY KEY", "FULL SCAN", "SORT BEFORE GROUP BY", "NO SORT BEFORE GROUP BY"}[k]
}

// Hint is an optimizer hint from a --(* ... *)-- comment.
type Hint struct {
	Pos
	Kind    HintKind
	Table   Name  // for HintIndex, HintPrimaryKey and HintFullScan
	Index   Ident // for HintIndex
	Reverse bool
}

func (*Query) statement() {}

func (*Query) queryBody()        {}
func (*Select) queryBody()       {}
func (*Values) queryBody()       {}
func (*SetOperation) queryBody() {}
