package plan

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/value"
)

// Expr is a typed expression. Expressions are immutable and may be shared, except
// that one holding a Subquery stands in one place only. Every conversion is an
// explicit Cast: operands already have the types that their operator takes.
type Expr interface{ Type() value.Type }

type (
	// Const is a value known when planning.
	Const struct {
		Value value.Value
		T     value.Type
	}

	// Param is an argument of the statement, or a variable of the procedure or trigger around it.
	Param struct {
		Index int // from 0
		T     value.Type
		// Literal, unless nil, is what it stands for. Index is then a place in Statement.Literals.
		Literal *Literal
	}

	// Ref reads a slot.
	Ref struct {
		Slot Slot
		T    value.Type
	}

	// Call applies a built-in function or operator.
	Call struct {
		Fn   *function.Scalar
		Args []Expr
		T    value.Type
	}

	// RoutineCall applies a function made by CREATE FUNCTION. It is volatile.
	RoutineCall struct {
		Routine *catalog.Routine
		Args    []Expr
		T       value.Type
		Author  catalog.ID // who owns the stored definition that makes the call, if one does
	}

	// Cast converts a value, and applies the length, precision and scale of T.
	Cast struct {
		Operand  Expr
		T        value.Type
		Explicit bool // written by the user, so it may truncate; else as in an assignment
	}

	// Compare compares two values that share a run-time representation (any two
	// integer types do) under three-valued logic.
	Compare struct {
		Op          CompareOp
		Left, Right Expr
	}

	// RowCompare orders two rows lexicographically. Op is Less, LessEqual, Greater or
	// GreaterEqual; the binder spells the other row comparisons with And and Or.
	RowCompare struct {
		Op          CompareOp
		Left, Right []Expr
	}

	// And is the conjunction of any number of terms.
	And struct{ Terms []Expr }
	// Or is the disjunction of any number of terms.
	Or struct{ Terms []Expr }
	// Not negates a condition.
	Not struct{ Operand Expr }

	// IsNull tests for NULL.
	IsNull struct {
		Operand Expr
		Negated bool
	}

	// InList is Operand = List[0] OR Operand = List[1] OR ...
	InList struct {
		Operand Expr
		List    []Expr
	}

	// AnyElement is Operand Op ANY (Array). ALL is the Not of the opposite comparison.
	AnyElement struct {
		Op             CompareOp
		Operand, Array Expr
	}

	// MakeArray is ARRAY[...].
	MakeArray struct {
		Elements []Expr
		T        value.Type
	}

	// Case gives the result of the first true condition, or Else.
	Case struct {
		Whens []When
		Else  Expr // never nil
		T     value.Type
	}

	// Coalesce gives its first argument that is not NULL, evaluating no further.
	Coalesce struct {
		Args []Expr
		T    value.Type
	}

	// Let evaluates Value once into Slot, for Body to read many times.
	Let struct {
		Slot        Slot
		Value, Body Expr
	}

	// Assert gives Operand, or fails with Code and Message if Condition is false.
	// It enforces domains, inside a Let that both read.
	Assert struct {
		Operand, Condition        Expr
		Code, Message, Constraint string
		Schema, Domain            string // that the constraint is of
	}

	// AssertEach gives Array, after evaluating Check with each of its elements in Slot. Check holds Asserts.
	AssertEach struct {
		Slot         Slot
		Array, Check Expr
	}

	// SequenceValue is the next or the current value of a sequence, as a BIGINT.
	SequenceValue struct {
		Sequence *catalog.Sequence
		Current  bool
		Identity bool // drawn for an identity column: it becomes the last insert id
	}

	// Subquery runs Plan for the current frame. It is correlated if Plan reads slots that it does not fill.
	Subquery struct {
		Kind   SubqueryKind
		Plan   Node
		Result Slot // of a ScalarSubquery or an ArraySubquery
		Test   Expr // of an AnySubquery: a condition on Plan's output and outer slots
		T      value.Type
	}
)

// When is one branch of a Case.
type When struct{ Condition, Result Expr }

// SubqueryKind says what a Subquery makes of its rows.
type SubqueryKind uint8

// The kinds of subquery.
const (
	ScalarSubquery SubqueryKind = iota // Result of the only row; NULL for none, an error for more
	ExistsSubquery                     // whether there is a row
	AnySubquery                        // the three-valued OR of Test over the rows: IN, ANY and, negated, ALL
	ArraySubquery                      // Result of every row
)

var boolean = value.TypeOf(value.Bool)

func (e *Const) Type() value.Type       { return e.T }
func (e *Param) Type() value.Type       { return e.T }
func (e *Ref) Type() value.Type         { return e.T }
func (e *Call) Type() value.Type        { return e.T }
func (e *RoutineCall) Type() value.Type { return e.T }
func (e *Cast) Type() value.Type        { return e.T }
func (*Compare) Type() value.Type       { return boolean }
func (*RowCompare) Type() value.Type    { return boolean }
func (*And) Type() value.Type           { return boolean }
func (*Or) Type() value.Type            { return boolean }
func (*Not) Type() value.Type           { return boolean }
func (*IsNull) Type() value.Type        { return boolean }
func (*InList) Type() value.Type        { return boolean }
func (*AnyElement) Type() value.Type    { return boolean }
func (e *MakeArray) Type() value.Type   { return e.T }
func (e *Case) Type() value.Type        { return e.T }
func (e *Coalesce) Type() value.Type    { return e.T }
func (e *Let) Type() value.Type         { return e.Body.Type() }
func (e *Assert) Type() value.Type      { return e.Operand.Type() }
func (e *AssertEach) Type() value.Type  { return e.Array.Type() }
func (*SequenceValue) Type() value.Type { return value.TypeOf(value.BigInt) }
func (e *Subquery) Type() value.Type    { return e.T }
