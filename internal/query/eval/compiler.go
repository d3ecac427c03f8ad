// Package eval compiles typed expressions to closures specialised by type. It is
// the one evaluator of queries, constraints, procedures and triggers.
//
// A closure takes no arguments: it holds pointers into the frame that it was
// compiled for, and so belongs to one goroutine at a time. It reports failure
// with Raise.
package eval

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Host is what expressions need of the connection.
type Host interface {
	NextValue(s *catalog.Sequence, identity bool) (int64, error)
	CurrentValue(s *catalog.Sequence) (int64, error)
	// CallRoutine must not keep the slice args.
	CallRoutine(call *plan.RoutineCall, args []value.Value) (value.Value, error)
}

// Subqueries compiles the expressions that run a plan.
type Subqueries interface {
	Subquery(e *plan.Subquery) func() value.Value
}

// Expr is a compiled expression: the cell that holds its value, or else the closure that computes it.
type Expr struct {
	cell    *value.Value
	compute func() value.Value
}

// Eval returns the value for the frame as it stands.
func (e Expr) Eval() value.Value {
	if e.cell != nil {
		return *e.cell
	}
	return e.compute()
}

// EvalAll stores the value of each expression in dst.
func EvalAll(list []Expr, dst []value.Value) {
	for i, e := range list {
		dst[i] = e.Eval()
	}
}

// Condition reports whether an expression is true, rather than false or NULL.
type Condition func() bool

// Holds is the condition's result, and true for a nil Condition.
func (c Condition) Holds() bool { return c == nil || c() }

// Compiler compiles expressions over one frame, and holds what they share while they run.
type Compiler struct {
	frame, params []value.Value
	read          []bool // by slot
	subqueries    Subqueries
	// varying counts the compiled expressions that may differ from row to row. One
	// that leaves it unchanged is fixed for a whole execution.
	varying int
	closers []func()

	unconsumed   []*memoryAccount // the accounts that are the input of no other
	chargedBytes int64

	functions *function.Context
	host      Host
}

// noSession serves the functions of an execution that has no connection.
var noSession function.Context

// Init makes the frame. subqueries is nil where none may be run.
func (c *Compiler) Init(slots, params int, subqueries Subqueries) {
	slots = max(slots, 1)
	cells := make([]value.Value, slots+params)
	*c = Compiler{frame: cells[:slots:slots], params: cells[slots:], read: make([]bool, slots), subqueries: subqueries}
}

// Begin starts an execution of the compiled expressions. functions may be nil,
// and so may host if they use no sequence or routine.
func (c *Compiler) Begin(functions *function.Context, host Host, args []value.Value) {
	if len(args) < len(c.params) {
		Raise(sqlerr.New(sqlerr.ProtocolViolation, "statement needs %d arguments, but got %d", len(c.params), len(args)))
	}
	if functions == nil {
		functions = &noSession
	}
	c.functions, c.host = functions, host
	for i := range c.params {
		c.params[i] = args[i]
	}
}

// End drops all that the execution left behind.
func (c *Compiler) End() {
	for _, closer := range c.closers {
		closer()
	}
	if c.chargedBytes > 0 {
		resetAccounts(c.unconsumed)
		c.chargedBytes = 0
	}
	clear(c.frame)
	clear(c.params)
	c.functions, c.host = nil, nil
}

// AtClose has f called at the end of every execution, failed ones too. f must not raise.
func (c *Compiler) AtClose(f func()) { c.closers = append(c.closers, f) }

// Frame returns the cells of the slots. It never moves. The cell of plan.NoSlot may be written, and is never read.
func (c *Compiler) Frame() []value.Value { return c.frame }

// Params returns the arguments of the current execution.
func (c *Compiler) Params() []value.Value { return c.params }

// Functions returns the context for the functions of the current execution.
func (c *Compiler) Functions() *function.Context { return c.functions }

// Read returns the cell of a slot, and marks the slot as read.
func (c *Compiler) Read(s plan.Slot) *value.Value {
	c.read[s] = s != plan.NoSlot
	return &c.frame[s]
}

// IsRead reports whether anything compiled so far reads the slot.
func (c *Compiler) IsRead(s plan.Slot) bool { return c.read[s] }

// Exprs compiles each expression of a list.
func (c *Compiler) Exprs(list []plan.Expr) []Expr {
	compiled := make([]Expr, len(list))
	for i, e := range list {
		compiled[i] = c.Expr(e)
	}
	return compiled
}

// Expr compiles an expression.
func (c *Compiler) Expr(e plan.Expr) Expr {
	switch e := e.(type) {
	case *plan.Const:
		return Expr{cell: &e.Value}
	case *plan.Param:
		return Expr{cell: &c.params[e.Index]}
	case *plan.Ref:
		c.varying++
		return Expr{cell: c.Read(e.Slot)}
	case *plan.Cast:
		return c.cast(e)
	}
	return Expr{compute: c.closure(e)}
}

func (c *Compiler) closure(e plan.Expr) func() value.Value {
	switch e := e.(type) {
	case *plan.Call:
		return c.call(e)
	case *plan.RoutineCall:
		return c.routineCall(e)
	case *plan.SequenceValue:
		return c.sequenceValue(e)
	case *plan.Compare:
		return c.compare(e)
	case *plan.RowCompare:
		return c.rowCompare(e)
	case *plan.And:
		return c.connective(e.Terms, false)
	case *plan.Or:
		return c.connective(e.Terms, true)
	case *plan.Not:
		return c.not(e)
	case *plan.IsNull:
		holds := c.Condition(e)
		return func() value.Value { return value.NewBool(holds()) }
	case *plan.InList:
		return c.inList(e)
	case *plan.AnyElement:
		return c.anyElement(e)
	case *plan.MakeArray:
		return c.makeArray(e)
	case *plan.Case:
		return c.caseWhen(e)
	case *plan.Coalesce:
		return c.coalesce(e)
	case *plan.Let:
		return c.let(e)
	case *plan.Assert:
		return c.assert(e)
	case *plan.AssertEach:
		return c.assertEach(e)
	case *plan.Subquery:
		if c.subqueries != nil {
			c.varying++
			return c.subqueries.Subquery(e)
		}
	}
	panic(sqlerr.New(sqlerr.InternalError, "internal error: cannot evaluate %T here", e))
}

// operand compiles e, and reports whether its value is fixed for a whole execution.
func (c *Compiler) operand(e plan.Expr) (compiled Expr, fixed bool) {
	before := c.varying
	compiled = c.Expr(e)
	return compiled, c.varying == before
}

// pair compiles two operands. If just one is fixed, it is computed once per execution.
func (c *Compiler) pair(left, right plan.Expr) (Expr, Expr) {
	l, leftFixed := c.operand(left)
	r, rightFixed := c.operand(right)
	switch {
	case leftFixed && !rightFixed:
		l = c.once(l)
	case rightFixed && !leftFixed:
		r = c.once(r)
	}
	return l, r
}

func (c *Compiler) once(e Expr) Expr {
	if e.cell == nil {
		e.compute = c.Once(e.compute)
	}
	return e
}

// Once returns a closure that calls compute when first used in an execution, and then repeats its result.
func (c *Compiler) Once(compute func() value.Value) func() value.Value {
	var memo struct {
		result value.Value
		known  bool
	}
	c.AtClose(func() { memo.result, memo.known = null, false })
	return func() value.Value {
		if !memo.known {
			memo.result = compute()
			memo.known = true
		}
		return memo.result
	}
}

var null value.Value
