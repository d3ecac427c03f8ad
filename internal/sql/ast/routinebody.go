package ast

// Body is the BEGIN ... END of a routine or a trigger. CREATE FUNCTION ...
// RETURN x has a body of that one step.
//
// Variables appear in expressions as a *ColumnRef, as do SQLSUCCESS and its
// relatives, or as a named *Param if written :name or @name. Numbered
// placeholders appear only in Prepare and ExecDirect, counted from 1 in each.
type Body struct {
	Source
	Steps []Step
	// SQL marks a body as PostgreSQL has them: BEGIN ATOMIC or a string that holds only plain
	// statements, or a RETURN. The last statement gives the result, and a column wins over a parameter.
	SQL bool
}

// Parts lists the statements of a body of plain SQL, and the expression of its RETURN.
func (b *Body) Parts() (parts []Node) {
	for _, step := range b.Steps {
		switch step := step.(type) {
		case *RunSQL:
			parts = append(parts, step.Statement.Node)
		case *Return:
			parts = append(parts, step.Value)
		}
	}
	return parts
}

// Step is a statement of a Body.
type Step interface {
	Node
	step()
}

// Declare is DECLARE names Type [DEFAULT value].
type Declare struct {
	Pos
	Names   []Ident
	Type    *TypeName
	Default Expr
}

// Assign is SET Target = Value or Target := Value.
type Assign struct {
	Pos
	Target Name // a variable, or row.column in a trigger
	Value  Expr
}

// If is IF with its ELSEIF branches and ELSE.
type If struct {
	Pos
	Branches []Branch
	Else     []Step
}

// Branch is a condition of an If and what it guards.
type Branch struct {
	Cond  Expr
	Steps []Step
}

// While is [WHILE Cond] LOOP ... END LOOP. Cond is nil for an endless loop.
type While struct {
	Pos
	Cond  Expr
	Steps []Step
}

// Leave is LEAVE. The parser has checked that it is inside a loop.
type Leave struct{ Pos }

// ReturnKind is the form of a Return.
type ReturnKind uint8

// The forms of RETURN.
const (
	ReturnPlain   ReturnKind = iota // with Value in a function
	ReturnRow                       // RETURN ROW
	ReturnNoRow                     // RETURN NO ROW
	ReturnError                     // RETURN SQLERROR Value
	ReturnErrorOf                   // RETURN SQLERROR OF Cursor
)

// Return is RETURN.
type Return struct {
	Pos
	Kind   ReturnKind
	Value  Expr
	Cursor Ident
}

// RunSQL is a statement in a body: plain SQL, POST EVENT, REGISTER EVENT and so
// on. With Exec it follows EXEC SQL, as in EXEC SQL COMMIT WORK.
type RunSQL struct {
	Pos
	Exec      bool
	Statement Embedded
	Into      []Ident // SELECT ... INTO, or RETURNING ... INTO
}

// Prepare is EXEC SQL PREPARE.
type Prepare struct {
	Pos
	Cursor     Ident
	CursorName Expr // CURSORNAME(...)
	Statement  Embedded
	Dynamic    Expr // instead of Statement: a variable or a string that holds the SQL
}

// Execute is EXEC SQL EXECUTE.
type Execute struct {
	Pos
	Cursor Ident
	Using  []Expr
	Into   []Ident
}

// ExecDirect is EXEC SQL [Cursor] ... EXECDIRECT.
type ExecDirect struct {
	Pos
	Cursor     Ident
	CursorName Expr
	Using      []Expr
	Into       []Ident
	Statement  Embedded
	Dynamic    Expr // instead of Statement: a variable or a string that holds the SQL
}

// CursorAction is what a CursorStep does.
type CursorAction uint8

// The actions on a cursor.
const (
	FetchCursor CursorAction = iota
	CloseCursor
	DropCursor
)

// CursorStep is EXEC SQL FETCH, CLOSE or DROP.
type CursorStep struct {
	Pos
	Action CursorAction
	Cursor Ident
}

// Whenever is EXEC SQL WHENEVER SQLERROR [ROLLBACK [WORK],] ABORT, or CONTINUE if Abort is false.
type Whenever struct {
	Pos
	Rollback, Abort bool
}

// SequenceAction is what an ExecSequence does.
type SequenceAction uint8

// The actions on a sequence.
const (
	SequenceCurrent SequenceAction = iota
	SequenceNext
	SequenceSet
)

// ExecSequence is EXEC SEQUENCE.
type ExecSequence struct {
	Pos
	Sequence Name
	Action   SequenceAction
	Into     Ident // for SequenceCurrent and SequenceNext
	Value    Expr  // for SequenceSet
}

// WaitEvent is WAIT EVENT ... END WAIT.
type WaitEvent struct {
	Pos
	Cases []EventCase
}

// EventCase is WHEN Event [(Into)] BEGIN ... END EVENT.
type EventCase struct {
	Event Name
	Into  []Ident
	Steps []Step
}

// Perform calls a function for its effect, as in WRITETRACE('text') or SLEEP(100).
type Perform struct {
	Pos
	Call *FuncCall
}

func (*Declare) step()      {}
func (*Assign) step()       {}
func (*If) step()           {}
func (*While) step()        {}
func (*Leave) step()        {}
func (*Return) step()       {}
func (*RunSQL) step()       {}
func (*Prepare) step()      {}
func (*Execute) step()      {}
func (*ExecDirect) step()   {}
func (*CursorStep) step()   {}
func (*Whenever) step()     {}
func (*ExecSequence) step() {}
func (*WaitEvent) step()    {}
func (*Perform) step()      {}
