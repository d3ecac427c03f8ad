package routine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// scratchSlots begin an activation's frame, for what expressions compute on the way. The variables follow.
const scratchSlots = 16

// expression is an expression of a step, or a parameter's default.
type expression struct {
	index  int // among the activation's compiled expressions
	node   ast.Expr
	stored *catalog.Source // in place of node
	want   value.Type      // zero for its own
	names  func(*binder.Env)
	// query computes it when it reads more than variables.
	query statement.Prepared
}

// compiled caches, for one activation, the compiled form of an expression.
type compiled struct {
	bound, direct bool
	expr          eval.Expr
	typ           value.Type
}

func (c *compiler) add(e *expression) *expression {
	e.index = c.expressions
	c.expressions++
	c.computed = append(c.computed, e)
	return e
}

func (c *compiler) expression(node ast.Expr, want value.Type) *expression {
	c.checkNames(node)
	return c.add(&expression{node: c.withTruthValues(node), want: want, names: c.namesUpTo(len(c.variables), c.columnsFirst)})
}

func (c *compiler) storedExpression(source *catalog.Source, want value.Type) *expression {
	return c.add(&expression{stored: source, want: want, names: func(*binder.Env) {}})
}

// checkNames fails on a name that can only be a variable, and is not one.
func (c *compiler) checkNames(node ast.Expr) {
	ast.Walk(node, func(e ast.Expr) bool {
		name := nameIn(e)
		if name == nil {
			return true
		}
		if _, known := c.slots[variableKey(name)]; known {
			return false
		}
		if last := name.Object().Key; len(name) > 1 && (last == "nextval" || last == "currval") {
			return false
		}
		// The binder knows a few words, such as SYSDATE, that look like names.
		if _, err := binder.BindExpr(c.env, e, value.Type{}); err != nil {
			eval.Raise(c.unknownVariable(name))
		}
		return false
	})
}

// asCondition lets a number stand where a truth value is needed, as SQLSUCCESS does.
func (c *compiler) asCondition(e ast.Expr) ast.Expr {
	if !c.isNumber(e) {
		return e
	}
	at := ast.Pos(e.Offset())
	return &ast.Binary{Pos: at, Op: ast.Ne, Left: e, Right: &ast.Literal{Pos: at, Kind: ast.IntegerLiteral, Text: "0"}}
}

func (c *compiler) isNumber(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Literal:
		return e.Kind == ast.IntegerLiteral || e.Kind == ast.DecimalLiteral
	case *ast.Binary:
		arithmetic := e.Op == ast.Add || e.Op == ast.Sub || e.Op == ast.Mul || e.Op == ast.Div || e.Op == ast.Mod || e.Op == ast.BitAnd
		return arithmetic && c.isNumber(e.Left) && c.isNumber(e.Right)
	}
	slot, ok := c.variableIn(e)
	return ok && c.variables[slot].typ.Kind.IsNumeric()
}

// withTruthValues applies asCondition to the operands of NOT, AND and OR, and to what is compared with TRUE or FALSE.
func (c *compiler) withTruthValues(e ast.Expr) ast.Expr {
	operand := func(e ast.Expr) ast.Expr { return c.withTruthValues(c.asCondition(e)) }
	switch e := e.(type) {
	case *ast.Unary:
		if e.Op == ast.Not {
			return &ast.Unary{Pos: e.Pos, Op: e.Op, X: operand(e.X)}
		}
	case *ast.Logical:
		joined := &ast.Logical{Pos: e.Pos, Op: e.Op, Args: make([]ast.Expr, len(e.Args))}
		for i, arg := range e.Args {
			joined.Args[i] = operand(arg)
		}
		return joined
	case *ast.Binary:
		if truth, ok := e.Right.(*ast.Literal); ok && truth.Kind == ast.BoolLiteral && e.Op.IsComparison() {
			return &ast.Binary{Pos: e.Pos, Op: e.Op, Left: operand(e.Left), Right: truth}
		}
	}
	return e
}

func (e *expression) prepare(runner statement.Runner, p *program) {
	e.query = runner.Prepare(&statement.Nested{
		Node: &ast.Query{}, Text: p.text, Variables: len(p.variables), Names: e.names, Bind: e.bind, Expression: true, Drained: true,
	})
}

// bind leaves a value in its own type if a column would not take it, since a variable may.
func (e *expression) bind(env *binder.Env) (*plan.Statement, error) {
	want := presentType(env.Catalog, e.want)
	if e.stored != nil {
		return binder.BindStoredExpr(env, e.stored, want)
	}
	bound, err := binder.BindExpr(env, e.node, want)
	if sqlerr.Is(err, sqlerr.DatatypeMismatch) && e.want.Kind != value.Null {
		return binder.BindExpr(env, e.node, value.Type{})
	}
	return bound, err
}

// evaluate returns the value of an expression and its type. It may also raise an error.
func (a *Activation) evaluate(e *expression) (value.Value, value.Type, error) {
	c := &a.compiled[e.index]
	if !c.bound {
		if err := a.compile(e, c); err != nil {
			return null, value.Type{}, err
		}
	}
	if c.direct {
		return c.expr.Eval(), c.typ, nil
	}
	rows, err := a.machine.open(a.ctx, e.query, a.values)
	if err != nil {
		return null, value.Type{}, err
	}
	v, t := null, rows.Columns()[0].Type
	row, ok, err := rows.Next()
	if ok {
		v = row[0]
	}
	_, err = rows.Close(err)
	return v, t, err
}

// compile makes a closure over the variables, if the expression depends on nothing else.
func (a *Activation) compile(e *expression, c *compiled) error {
	env, err := a.machine.env()
	if err != nil {
		return err
	}
	e.names(env)
	bound, err := e.bind(env)
	if err != nil {
		return err
	}
	if values, ok := bound.Root.(*plan.Values); ok && len(bound.Slots) <= scratchSlots {
		if root := values.Rows[0][0]; plan.VolatilityOf(root) == function.Immutable {
			// The evaluator takes a parameter to be fixed while it runs, and a slot to vary.
			overFrame := plan.Rewrite(root, func(e plan.Expr) plan.Expr {
				if param, ok := e.(*plan.Param); ok {
					return &plan.Ref{Slot: plan.Slot(scratchSlots + param.Index), T: param.T}
				}
				return e
			})
			c.direct, c.expr, c.typ = true, a.evaluator.Expr(overFrame), root.Type()
		}
	}
	c.bound = true
	return nil
}

// test reports whether a condition is true. Any number but zero is.
func (a *Activation) test(e *expression) (bool, error) {
	v, t, err := a.evaluate(e)
	switch {
	case err != nil || v.IsNull():
		return false, err
	case t.Kind == value.Bool:
		return v.Bool(), nil
	case t.Kind.IsNumeric():
		return value.Compare(v, value.NewInt(0)) != 0, nil
	}
	return false, sqlerr.New(sqlerr.DatatypeMismatch, "a condition must be of type boolean, not %s", t.Name())
}

// text returns the value of an expression that must be text. what names it in an error.
func (a *Activation) text(e *expression, what string) (string, error) {
	v, t, err := a.evaluate(e)
	switch {
	case err != nil:
		return "", err
	case v.IsNull():
		return "", sqlerr.New(sqlerr.NullValueNotAllowed, "%s is NULL", what)
	case t.Kind != value.Text:
		return "", sqlerr.New(sqlerr.DatatypeMismatch, "%s must be text, not %s", what, t.Name())
	}
	return v.Text(), nil
}
