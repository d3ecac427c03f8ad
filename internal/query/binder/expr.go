package binder

import (
	"encoding/hex"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// expr binds an expression. The result may be untyped; see coerce.go.
func (b *binder) expr(e ast.Expr) plan.Expr {
	bound := b.exprOrKey(e)
	if b.annotations != nil {
		b.annotateExpr(e, bound)
	}
	return bound
}

// exprOrKey binds e, or refers to the key of GROUP BY that it repeats.
func (b *binder) exprOrKey(e ast.Expr) plan.Expr {
	b.descend(e.Offset())
	k := b.block
	ungrouped := k.ungrouped
	bound := b.operation(e)
	b.depth--
	if k.computedKeys && k.clause.has(aggregates) {
		if _, constant := bound.(*plan.Const); constant {
			return bound
		}
		if i := b.keyIndex(k, bound); i >= 0 {
			k.ungrouped = ungrouped
			return b.ref(k.keys[i].Slot)
		}
	}
	return bound
}

// typed binds an expression whose context says nothing about its type.
func (b *binder) typed(e ast.Expr) plan.Expr { return b.settle(b.expr(e)) }

func (b *binder) exprs(list []ast.Expr) []plan.Expr {
	bound := make([]plan.Expr, len(list))
	for i, e := range list {
		bound[i] = b.expr(e)
	}
	return bound
}

func (b *binder) operation(e ast.Expr) plan.Expr {
	at := e.Offset()
	switch e := e.(type) {
	case *ast.Literal:
		return b.literal(e)
	case *ast.ColumnRef:
		return b.columnRef(e)
	case *ast.Param:
		return b.placeholder(e)
	case *ast.Variable:
		return b.builtin("@@"+e.Name, at)
	case *ast.Unary:
		return b.unary(e)
	case *ast.Binary:
		if e.Op.IsComparison() {
			return b.comparison(compareOp(e.Op), e.Left, e.Right, at)
		}
		return b.builtin(string(e.Op), at, b.expr(e.Left), b.expr(e.Right))
	case *ast.Logical:
		return b.logical(e)
	case *ast.Is:
		return b.is(e)
	case *ast.IsDistinct:
		if e.Not {
			return b.comparison(plan.NotDistinct, e.Left, e.Right, at)
		}
		return b.comparison(plan.Distinct, e.Left, e.Right, at)
	case *ast.Between:
		return b.between(e)
	case *ast.Like:
		return b.like(e)
	case *ast.In:
		return b.in(e)
	case *ast.Quantified:
		return b.quantified(e)
	case *ast.Exists:
		return b.subqueryOf(plan.ExistsSubquery, e.Query, b.subquery(e.Query), booleanType)
	case *ast.Subquery:
		return b.scalarSubquery(e.Query)
	case *ast.Case:
		return b.caseExpr(e)
	case *ast.Cast:
		return b.cast(e)
	case *ast.Collate:
		return b.collate(e)
	case *ast.Array:
		return b.array(e, value.Type{})
	case *ast.Subscript:
		return b.builtin("subscript", at, b.expr(e.X), b.expr(e.Index))
	case *ast.Field:
		return b.field(e)
	case *ast.FuncCall:
		return b.call(e)
	case *ast.Default:
		b.fail(at, sqlerr.SyntaxError, "DEFAULT is not allowed in this context")
	}
	b.raise(at, sqlerr.Hinted(sqlerr.Unsupported("a row as a single value"), "rows can be compared, tested with IN and IS NULL, and turned into JSON"))
	return nil
}

func (b *binder) literal(l *ast.Literal) plan.Expr {
	switch l.Kind {
	case ast.BoolLiteral:
		return boolean(l.Text == "true")
	case ast.IntegerLiteral, ast.DecimalLiteral:
		v, t, err := value.ParseNumber(l.Text)
		b.check(l.Offset(), err)
		if open, ok := b.env.OpenLiterals[l]; ok {
			open.Value = v
			return b.open(open, t)
		}
		return &plan.Const{Value: v, T: t}
	case ast.StringLiteral:
		s := &untypedString{text: l.Text, at: l.Offset()}
		if open, ok := b.env.OpenLiterals[l]; ok {
			open.Value = value.NewText(l.Text)
			s.open = b.open(open, textType)
		}
		return s
	case ast.HexLiteral:
		bytes, err := hex.DecodeString(l.Text)
		if err != nil {
			b.fail(l.Offset(), sqlerr.InvalidText, "invalid hexadecimal literal")
		}
		return &plan.Const{Value: value.NewBytes(bytes), T: value.Type{Kind: value.Bytes, Spelling: value.SpelledVarbinary}}
	}
	return &plan.Const{}
}

func boolean(truth bool) *plan.Const { return &plan.Const{Value: value.NewBool(truth), T: booleanType} }

func text(s string) *plan.Const { return &plan.Const{Value: value.NewText(s), T: textType} }

func integer(n int) *plan.Const { return &plan.Const{Value: value.NewInt(int64(n)), T: integerType} }

func (b *binder) unary(e *ast.Unary) plan.Expr {
	switch e.Op {
	case ast.Not:
		return &plan.Not{Operand: b.condition(e.X, "NOT")}
	case ast.Prior:
		return b.prior(e)
	}
	return b.builtin(string(e.Op), e.Offset(), b.expr(e.X))
}

// condition binds the boolean argument of a clause or operator.
func (b *binder) condition(e ast.Expr, of string) plan.Expr {
	bound := b.expr(e)
	switch t := bound.Type(); {
	case t.Kind == value.Null:
		return b.adopt(bound, booleanType)
	case t.Kind != value.Bool || t.IsDistinct():
		b.fail(e.Offset(), sqlerr.DatatypeMismatch, "argument of %s must be type boolean, not type %s", of, t.Name())
	}
	return bound
}

func (b *binder) logical(e *ast.Logical) plan.Expr {
	of, join := "OR", anyOf
	if e.Op == ast.And {
		of, join = "AND", plan.Conjoin
	}
	terms := make([]plan.Expr, len(e.Args))
	for i, arg := range e.Args {
		terms[i] = b.condition(arg, of)
	}
	return join(terms)
}

func anyOf(terms []plan.Expr) plan.Expr {
	if len(terms) == 1 {
		return terms[0]
	}
	return &plan.Or{Terms: terms}
}

func negatedIf(negate bool, e plan.Expr) plan.Expr {
	if negate {
		return &plan.Not{Operand: e}
	}
	return e
}

func filtered(input plan.Node, condition plan.Expr) plan.Node {
	if condition == nil {
		return input
	}
	return &plan.Filter{Input: input, Condition: condition}
}

func (b *binder) is(e *ast.Is) plan.Expr {
	if e.Test == ast.IsNull {
		var tests []plan.Expr
		for _, field := range b.fields(b.wholeRow(e.X)) {
			tests = append(tests, &plan.IsNull{Operand: b.settle(b.requireDetermined(field)), Negated: e.Not})
		}
		return plan.Conjoin(tests)
	}
	operand := b.condition(e.X, "IS TRUE, IS FALSE or IS UNKNOWN")
	if e.Test == ast.IsUnknown {
		return &plan.IsNull{Operand: operand, Negated: e.Not}
	}
	op := plan.NotDistinct
	if e.Not {
		op = plan.Distinct
	}
	return &plan.Compare{Op: op, Left: operand, Right: boolean(e.Test == ast.IsTrue)}
}

func (b *binder) like(e *ast.Like) plan.Expr {
	args := []plan.Expr{b.expr(e.X), b.expr(e.Pattern)}
	if e.Escape != nil {
		args = append(args, b.expr(e.Escape))
	}
	if args[0].Type().Kind == value.Text {
		for i, arg := range args {
			if isUntyped(arg) {
				args[i] = b.adopt(arg, textType)
			}
		}
	}
	name := [...]string{ast.LikePlain: "like", ast.LikeFold: "ilike", ast.SimilarTo: "similar"}[e.Kind]
	return negatedIf(e.Not, b.builtin(name, e.Offset(), args...))
}

// collate accepts the names of the one order that text has.
func (b *binder) collate(e *ast.Collate) plan.Expr {
	switch e.Collation.Object().Key {
	case "c", "posix", "default", "ucs_basic", "c.utf8", "c.utf-8":
	default:
		b.raise(e.Collation.Offset(), UnknownCollation(b.dialect(), e.Collation))
	}
	operand := b.typed(e.X)
	if t := operand.Type(); t.Kind != value.Text && t.Elem != value.Text {
		b.fail(e.Offset(), sqlerr.DatatypeMismatch, "collations are not supported by type %s", t.Name())
	}
	return operand
}
