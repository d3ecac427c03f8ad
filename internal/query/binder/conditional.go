package binder

import (
	"strings"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (b *binder) caseExpr(e *ast.Case) plan.Expr {
	var lets letBindings
	var operand []plan.Expr
	setCalls := len(b.block.setCalls)
	if e.Operand != nil {
		operand = b.fieldsOnce(&lets, e.Operand)
	}
	conditions, results := make([]plan.Expr, len(e.Whens)), make([]plan.Expr, len(e.Whens), len(e.Whens)+1)
	for i, when := range e.Whens {
		if operand == nil {
			conditions[i] = b.condition(when.Cond, "CASE/WHEN")
		} else {
			conditions[i] = b.compareRows(plan.Equal, operand, b.fields(when.Cond), when.Cond.Offset())
		}
		results[i] = b.expr(when.Result)
	}
	if e.Else != nil {
		results = append(results, b.expr(e.Else))
	}
	b.forbidSetCallsSince(setCalls, "CASE", e.Offset())
	return lets.wrap(b.choice(conditions, results, "CASE", e.Offset()))
}

// choice gives the result of the first true condition. A result past the last condition is the ELSE.
func (b *binder) choice(conditions, results []plan.Expr, construct string, at int) plan.Expr {
	if len(results) == len(conditions) {
		results = append(results, &plan.Const{})
	}
	c := &plan.Case{T: b.unify(results, construct, at), Whens: make([]plan.When, len(conditions))}
	for i, condition := range conditions {
		c.Whens[i] = plan.When{Condition: condition, Result: results[i]}
	}
	c.Else = results[len(conditions)]
	return c
}

// conditionalArity gives the fewest and most arguments of the functions that do not evaluate all of them.
func conditionalArity(name string) (fewest, most int) {
	switch name {
	case "coalesce":
		return 1, 1 << 30
	case "ifnull", "nvl", "isnull", "nullif":
		return 2, 2
	case "nvl2", "iif":
		return 3, 3
	case "decode":
		return 3, 1 << 30
	}
	return 0, 0
}

func (b *binder) conditionalCall(name string, call *ast.FuncCall) plan.Expr {
	construct, at, setCalls := strings.ToUpper(name), call.Offset(), len(b.block.setCalls)
	var lets letBindings
	var e plan.Expr
	switch name {
	case "iif":
		e = b.choice([]plan.Expr{b.condition(call.Args[0], construct)}, b.exprs(call.Args[1:]), construct, at)
	case "nvl2":
		known := &plan.IsNull{Operand: b.typed(call.Args[0]), Negated: true}
		e = b.choice([]plan.Expr{known}, b.exprs(call.Args[1:]), construct, at)
	case "nullif":
		equal := b.compare(plan.Equal, b.evaluateOnce(&lets, b.expr(call.Args[0])), b.expr(call.Args[1]), at)
		t := equal.Left.Type()
		e = &plan.Case{Whens: []plan.When{{Condition: equal, Result: &plan.Const{T: t}}}, Else: equal.Left, T: t}
	case "decode":
		operand, rest := b.evaluateOnce(&lets, b.expr(call.Args[0])), b.exprs(call.Args[1:])
		var conditions, results []plan.Expr
		for ; len(rest) >= 2; rest = rest[2:] {
			conditions, results = append(conditions, b.compare(plan.NotDistinct, operand, rest[0], at)), append(results, rest[1])
		}
		e = b.choice(conditions, append(results, rest...), construct, at)
	default:
		args := b.exprs(call.Args)
		e = &plan.Coalesce{Args: args, T: b.unify(args, construct, at)}
	}
	if name != "nullif" { // which alone evaluates all its arguments
		b.forbidSetCallsSince(setCalls, construct, at)
	}
	return lets.wrap(e)
}
