package routine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func isVoid(t *ast.TypeName) bool { return t.Name == "void" && !t.Array }

// sqlBody compiles a body of plain statements. The first row of the last is the result of a
// function, or the OUT and INOUT parameters of a procedure.
func (c *compiler) sqlBody(r *catalog.Routine, node *ast.CreateRoutine) {
	c.columnsFirst = true
	var results []int
	for i, param := range r.Params {
		c.slots[variableKey(ast.Name{node.Name.Object(), node.Params[i].Name})] = c.firstParam + i
		if param.Out && len(r.Returns) == 0 {
			results = append(results, c.firstParam+i)
		}
	}
	if r.Function && !c.void {
		results = []int{c.firstResult}
	}
	body := node.Body
	if last := resultStatement(body); last != nil && results != nil {
		body.Steps = body.Steps[:len(body.Steps)-1]
		c.block(body.Steps)
		s := c.statement(last.Statement, false, true)
		c.emit(last.Offset(), func(a *Activation) error { return a.takeResult(s, results) })
		body.Steps = nil
	}
	c.body(body)
}

// resultStatement returns the last step of a body, if it is a statement that yields rows.
func resultStatement(body ast.Body) *ast.RunSQL {
	if len(body.Steps) == 0 {
		return nil
	}
	last, ok := body.Steps[len(body.Steps)-1].(*ast.RunSQL)
	if !ok {
		return nil
	}
	var returning []ast.SelectItem
	switch node := last.Statement.Node.(type) {
	case *ast.Query:
		return last
	case *ast.Insert:
		returning = node.Returning
	case *ast.Update:
		returning = node.Returning
	case *ast.Delete:
		returning = node.Returning
	case *ast.Merge:
		returning = node.Returning
	}
	if returning == nil {
		return nil
	}
	return last
}

// takeResult runs the last statement of a body, and ends the run with its first row in the
// given variables. A query stops at that row, and a write goes on to its end.
func (a *Activation) takeResult(s *sqlStatement, results []int) error {
	rows, err := a.open(s, using{})
	if err != nil {
		return err
	}
	columns := rows.Columns()
	if len(columns) != len(results) {
		_, err = rows.Close(resultCountMismatch(len(columns), len(results)))
		return err
	}
	row, found, err := rows.Next()
	a.row = append(a.row[:0], row...)
	for more := found && s.writes; more && err == nil; {
		_, more, err = rows.Next()
	}
	if _, err = rows.Close(err); err != nil {
		return err
	}
	switch {
	case found:
		err = a.fill(results, a.row, columns)
	case a.program.kind == functionKind:
		err = a.store(results[0], null, a.program.variables[results[0]].typ)
	default:
		err = sqlerr.New(sqlerr.CardinalityViolation, "the last statement returned no row for the OUT parameters")
	}
	if err != nil {
		return err
	}
	return a.exit()
}

func resultCountMismatch(got, want int) *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidFunctionDefinition, "return type mismatch: the last statement returns %d columns, not %d", got, want)
}

// checkResult refuses a function whose body of plain statements cannot give its result.
// A last statement that does not bind yet, as before its tables are made, is left for the first call.
func (c *compiler) checkResult(body ast.Body) error {
	if !body.SQL || c.kind != functionKind || c.void {
		return nil
	}
	last := resultStatement(body)
	if last == nil {
		if n := len(body.Steps); n > 0 {
			if _, returns := body.Steps[n-1].(*ast.Return); returns {
				return nil
			}
		}
		return sqlerr.At(body.Offset(), sqlerr.InvalidFunctionDefinition,
			"return type mismatch: the last statement of the function must be a query, or a write with RETURNING")
	}
	env := *c.env
	c.namesUpTo(len(c.variables), true)(&env)
	if bound, err := binder.Bind(&env, last.Statement.Node); err == nil {
		return checkResultType(bound.Columns, c.variables[c.firstResult].typ, last.Offset())
	}
	return nil
}

func checkResultType(columns []plan.Column, want value.Type, at int) error {
	if len(columns) != 1 {
		return sqlerr.Positioned(resultCountMismatch(len(columns), 1), at)
	}
	if _, ok := value.FindCast(columns[0].Type, want, value.Assignment); !ok {
		return sqlerr.At(at, sqlerr.InvalidFunctionDefinition, "return type mismatch: the function returns %s, and its last statement %s",
			want.Name(), columns[0].Type.Name())
	}
	return nil
}
