package eval

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Condition compiles a BOOLEAN expression as a test. It returns nil for nil.
func (c *Compiler) Condition(e plan.Expr) Condition {
	if e == nil {
		return nil
	}
	return c.is(e, true)
}

// is compiles the test whether e has the given truth. NULL has neither, so a
// filter needs no three-valued logic: NOT just asks for the other truth.
func (c *Compiler) is(e plan.Expr, truth bool) Condition {
	switch e := e.(type) {
	case *plan.Compare:
		return c.comparisonIs(e, truth)
	case *plan.Not:
		return c.is(e.Operand, !truth)
	case *plan.And:
		return c.termsAre(e.Terms, truth, truth)
	case *plan.Or:
		return c.termsAre(e.Terms, truth, !truth)
	case *plan.InList:
		if test := c.inConstantsIs(e, truth); test != nil {
			return test
		}
	case *plan.IsNull:
		operand, wanted := c.Expr(e.Operand), truth != e.Negated
		return func() bool { return operand.Eval().IsNull() == wanted }
	}
	compiled := c.Expr(e)
	return func() bool {
		v := compiled.Eval()
		return v.Bool() == truth && !v.IsNull()
	}
}

// termsAre tests whether all the terms have the given truth, or else whether any has.
func (c *Compiler) termsAre(terms []plan.Expr, truth, all bool) Condition {
	tests := make([]Condition, len(terms))
	for i, term := range terms {
		tests[i] = c.is(term, truth)
	}
	return func() bool {
		for _, test := range tests {
			if test() != all {
				return !all
			}
		}
		return all
	}
}

// connective compiles AND, which a false term decides, or OR, which a true one does.
func (c *Compiler) connective(list []plan.Expr, decisive bool) func() value.Value {
	terms := c.Exprs(list)
	return func() value.Value {
		result := value.NewBool(!decisive)
		for _, term := range terms {
			if v := term.Eval(); v.IsNull() {
				result = null
			} else if v.Bool() == decisive {
				return v
			}
		}
		return result
	}
}

func (c *Compiler) not(e *plan.Not) func() value.Value {
	operand := c.Expr(e.Operand)
	return func() value.Value {
		if v := operand.Eval(); !v.IsNull() {
			return value.NewBool(!v.Bool())
		}
		return null
	}
}

func (c *Compiler) caseWhen(e *plan.Case) func() value.Value {
	type branch struct {
		applies Condition
		result  Expr
	}
	branches := make([]branch, len(e.Whens))
	for i, when := range e.Whens {
		branches[i] = branch{c.Condition(when.Condition), c.Expr(when.Result)}
	}
	otherwise := c.Expr(e.Else)
	return func() value.Value {
		for _, b := range branches {
			if b.applies() {
				return b.result.Eval()
			}
		}
		return otherwise.Eval()
	}
}

func (c *Compiler) coalesce(e *plan.Coalesce) func() value.Value {
	args := c.Exprs(e.Args)
	return func() value.Value {
		for _, arg := range args {
			if v := arg.Eval(); !v.IsNull() {
				return v
			}
		}
		return null
	}
}

func (c *Compiler) let(e *plan.Let) func() value.Value {
	cell, bound, body := &c.frame[e.Slot], c.Expr(e.Value), c.Expr(e.Body)
	return func() value.Value {
		*cell = bound.Eval()
		return body.Eval()
	}
}

func (c *Compiler) assert(e *plan.Assert) func() value.Value {
	operand, broken := c.Expr(e.Operand), c.is(e.Condition, false)
	return func() value.Value {
		v := operand.Eval()
		if broken() {
			err := sqlerr.New(e.Code, "%s", e.Message)
			err.Constraint, err.Schema, err.DataType = e.Constraint, e.Schema, e.Domain
			Raise(err)
		}
		return v
	}
}

func (c *Compiler) assertEach(e *plan.AssertEach) func() value.Value {
	cell, array, check := &c.frame[e.Slot], c.Expr(e.Array), c.Expr(e.Check)
	return func() value.Value {
		v := array.Eval()
		if !v.IsNull() {
			for _, *cell = range v.Elements() {
				check.Eval()
			}
		}
		return v
	}
}
