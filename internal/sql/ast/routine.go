package ast

import "github.com/solidgo/solidgo/internal/sql/dialect"

// ParamMode is the direction of a routine's parameter.
type ParamMode uint8

// The parameter modes.
const (
	ParamIn ParamMode = iota
	ParamOut
	ParamInOut
)

// ParamDef declares a parameter or a result column.
type ParamDef struct {
	Mode    ParamMode
	Name    Ident
	Type    *TypeName
	Default *StoredExpr
}

// DataAccess is what a routine declares that it does with the database.
type DataAccess uint8

// The data access declarations.
const (
	DataAccessUnset DataAccess = iota
	NoSQL
	ContainsSQL
	ReadsSQLData
	ModifiesSQLData
)

// Volatility is what a function declares about its result for equal arguments.
type Volatility uint8

// The volatilities.
const (
	Volatile Volatility = iota // also NOT DETERMINISTIC
	Stable
	Immutable // also DETERMINISTIC
)

// CreateRoutine is CREATE PROCEDURE or CREATE FUNCTION. Source is the whole
// statement, which parser.Parse turns back into this node.
type CreateRoutine struct {
	Source
	Function   bool
	OrReplace  bool
	Name       Name
	Params     []ParamDef
	Columns    []ParamDef // RETURNS (...) of a procedure
	Returns    *TypeName  // of a function
	Access     DataAccess
	Volatility Volatility
	Strict     bool // RETURNS NULL ON NULL INPUT
	Invoker    bool // SQL SECURITY INVOKER
	Tuning     RoutineTuning
	Body       Body
}

// TriggerEvents is a set of the changes that fire a trigger.
type TriggerEvents uint8

// The changes that fire a trigger.
const (
	OnInsert TriggerEvents = 1 << iota
	OnUpdate
	OnDelete
)

// CreateTrigger is CREATE TRIGGER, in solidDB's order of clauses or the
// standard's. Source is the whole statement, which parser.Parse turns back into this node.
type CreateTrigger struct {
	Source
	OrReplace  bool
	Name       Name
	Table      Name
	Before     bool
	Events     TriggerEvents
	UpdateOf   []Ident
	References []TriggerReference
	When       Expr
	Body       Body
}

// TriggerReference is REFERENCING {OLD | NEW} Column [AS] Name. With no Column,
// Name stands for the whole row.
type TriggerReference struct {
	New    bool
	Column Ident
	Name   Ident
}

// CreateEvent is CREATE EVENT.
type CreateEvent struct {
	Pos
	Name        Name
	IfNotExists bool
	Params      []ParamDef
}

// Call is CALL or EXEC of a procedure.
type Call struct {
	Pos
	Name Name
	Args []Argument
	// Execute says that it is spelled EXECUTE, and so means a prepared statement if there is one of that name.
	Execute bool
}

// Argument is an argument of a Call. One without a Name may follow one with.
type Argument struct {
	Name  Ident // name = value, name => value or name := value; in EXEC also @name = value
	Value Expr  // may be *Default
}

// StartAfterCommit is START AFTER COMMIT.
type StartAfterCommit struct {
	Pos
	Unique    bool
	Statement Embedded // its placeholders are among those of the enclosing statement
}

// Embedded is a statement inside another.
type Embedded struct {
	Source
	Node   Statement
	Params []*Param // every placeholder in it, in the order of the text
	// Dialect is the one that the statement was read in: that of its text, unless IN DIALECT names another.
	Dialect dialect.Dialect
}

// PostMode tells which earlier, undelivered posts a PostEvent replaces.
type PostMode uint8

// The modes of POST EVENT.
const (
	PostAlways     PostMode = iota
	PostUnique              // UNIQUE
	PostDataUnique          // DATA UNIQUE
)

// PostEvent is POST EVENT.
type PostEvent struct {
	Pos
	Event Name
	Args  []Expr
	Mode  PostMode
}

// RegisterEvent is REGISTER EVENT or UNREGISTER EVENT.
type RegisterEvent struct {
	Pos
	Event      Name
	Unregister bool
}

// Conditional is IF Cond Then [; ELSE Else] in a script, outside any routine.
type Conditional struct {
	Pos
	Cond       Expr
	Then, Else Statement
}

func (*CreateRoutine) statement()    {}
func (*CreateTrigger) statement()    {}
func (*CreateEvent) statement()      {}
func (*Call) statement()             {}
func (*StartAfterCommit) statement() {}
func (*PostEvent) statement()        {}
func (*RegisterEvent) statement()    {}
func (*Conditional) statement()      {}
