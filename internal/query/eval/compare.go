package eval

import (
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// outcomes is a set of the results of comparing two values.
type outcomes uint8

const (
	below outcomes = 1 << iota
	same
	above
)

var accepted = [...]outcomes{
	plan.Equal: same, plan.NotEqual: below | above,
	plan.Less: below, plan.LessEqual: below | same,
	plan.Greater: above, plan.GreaterEqual: above | same,
	plan.Distinct: below | above, plan.NotDistinct: same,
}

// has takes -1, 0 or 1.
func (o outcomes) has(order int) bool { return o>>(uint(order+1)&3)&1 != 0 }

// sharedKind returns the run-time kind of both types, or value.Null if they have none in common.
func sharedKind(a, b value.Type) value.Kind {
	if kind := a.Kind.Runtime(); kind == b.Kind.Runtime() {
		return kind
	}
	return value.Null
}

func comparator(kind value.Kind) func(a, b value.Value) int {
	if kind == value.Null {
		return value.Compare
	}
	return value.Comparator(kind)
}

func (c *Compiler) compare(e *plan.Compare) func() value.Value {
	if !e.Op.IsStrict() {
		holds := c.comparisonIs(e, true)
		return func() value.Value { return value.NewBool(holds()) }
	}
	l, r := c.pair(e.Left, e.Right)
	order, wanted := comparator(sharedKind(e.Left.Type(), e.Right.Type())), accepted[e.Op]
	return func() value.Value {
		a, b := l.Eval(), r.Eval()
		if !both(a, b) {
			return null
		}
		return value.NewBool(wanted.has(order(a, b)))
	}
}

// comparisonIs compiles the test whether a comparison has the given truth.
func (c *Compiler) comparisonIs(e *plan.Compare, truth bool) Condition {
	l, r := c.pair(e.Left, e.Right)
	wanted := accepted[e.Op]
	if !truth {
		wanted ^= below | same | above
	}
	kind, equal := sharedKind(e.Left.Type(), e.Right.Type()), wanted == same
	switch {
	case !e.Op.IsStrict():
		return func() bool { return value.Equal(l.Eval(), r.Eval()) == equal }
	case hashtable.IsIntegral(kind):
		return integerComparison(wanted, l, r)
	case kind == value.Text && (equal || wanted == below|above):
		return func() bool {
			a, b := l.Eval(), r.Eval()
			return both(a, b) && (a.Text() == b.Text()) == equal
		}
	case kind == value.Double:
		return func() bool {
			a, b := l.Eval(), r.Eval()
			return both(a, b) && wanted.has(value.CompareFloats(a.Float(), b.Float()))
		}
	}
	order := comparator(kind)
	if kind == value.Decimal && mayHaveManyDigits(e.Right) && plan.ReadSlots(e.Right).IsEmpty() {
		order = new(decimalThreshold).compare
	}
	return func() bool {
		a, b := l.Eval(), r.Eval()
		return both(a, b) && wanted.has(order(a, b))
	}
}

func integerComparison(wanted outcomes, l, r Expr) Condition {
	switch wanted {
	case same:
		return func() bool { a, b := l.Eval(), r.Eval(); return a.Int() == b.Int() && both(a, b) }
	case below:
		return func() bool { a, b := l.Eval(), r.Eval(); return a.Int() < b.Int() && both(a, b) }
	case below | same:
		return func() bool { a, b := l.Eval(), r.Eval(); return a.Int() <= b.Int() && both(a, b) }
	case above:
		return func() bool { a, b := l.Eval(), r.Eval(); return a.Int() > b.Int() && both(a, b) }
	case above | same:
		return func() bool { a, b := l.Eval(), r.Eval(); return a.Int() >= b.Int() && both(a, b) }
	}
	return func() bool { a, b := l.Eval(), r.Eval(); return a.Int() != b.Int() && both(a, b) }
}

func (c *Compiler) rowCompare(e *plan.RowCompare) func() value.Value {
	left, right, wanted := c.Exprs(e.Left), c.Exprs(e.Right), accepted[e.Op]
	return func() value.Value {
		for i, l := range left {
			a, b := l.Eval(), right[i].Eval()
			if !both(a, b) {
				return null
			}
			if order := value.Compare(a, b); order != 0 {
				return value.NewBool(wanted.has(order))
			}
		}
		return value.NewBool(wanted.has(0))
	}
}
