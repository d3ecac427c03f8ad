package routine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// compiler builds a program. It reports an error by raising it, as the evaluator does.
type compiler struct {
	*program
	env *binder.Env

	loopEnd *int // where LEAVE goes
	// void marks a function that RETURNS void, and columnsFirst a body in which a column wins over a variable.
	void, columnsFirst bool
	// The parts that link finishes, once every variable is known.
	statements []*sqlStatement
	computed   []*expression
	// usedCursors are the names that steps use, each of which some step must prepare.
	usedCursors []ast.Ident
	prepared    map[string]bool
}

func newCompiler(env *binder.Env, k kind, o catalog.Object, text string) *compiler {
	c := &compiler{env: env, prepared: map[string]bool{}}
	c.program = &program{kind: k, object: o, text: text, slots: map[string]int{}, cursors: map[string]int{}}
	c.declareStatus()
	return c
}

func compileRoutine(env *binder.Env, r *catalog.Routine, node *ast.CreateRoutine) (c *compiler, err error) {
	defer eval.Catch(&err)
	c = newCompiler(env, procedureKind, r, r.Definition)
	c.strict, c.void = node.Strict, r.Function && isVoid(node.Returns) && r.Returns[0].Type.User == nil
	c.readsOnly = node.Volatility != ast.Volatile || node.Access != ast.DataAccessUnset && node.Access != ast.ModifiesSQLData
	c.firstParam, c.defaults = len(c.variables), make([]*expression, len(r.Params))
	for i, param := range r.Params {
		c.declare(node.Params[i].Name, r.ArgumentType(i))
		if source := param.Column.Default; source != nil {
			c.defaults[i] = c.storedExpression(source, r.ArgumentType(i))
		}
	}
	c.firstResult, c.results = len(c.variables), len(r.Returns)
	if r.Function {
		c.kind = functionKind
		c.addVariable("", r.Returns[0].Type)
	}
	for i, column := range node.Columns {
		c.declare(column.Name, r.Returns[i].Type)
	}
	if node.Body.SQL {
		c.sqlBody(r, node)
	} else {
		c.body(node.Body)
	}
	return c, nil
}

func (c *compiler) body(body ast.Body) {
	c.block(body.Steps)
	end := body.Offset() + len(body.Text) - 1
	if c.kind == functionKind && !c.void {
		c.emit(end, func(*Activation) error {
			return sqlerr.New(sqlerr.FunctionWithoutReturn, "the function ended without RETURN")
		})
	} else {
		c.emit(end, (*Activation).exit)
	}
	for _, name := range c.usedCursors {
		if !c.prepared[name.Key] {
			eval.Raise(sqlerr.Hinted(sqlerr.At(name.Offset(), sqlerr.InvalidCursorName, "cursor %q does not exist", name.Name),
				"no EXEC SQL PREPARE in this body names it"))
		}
	}
}

// link hands the statements to the runner.
func (c *compiler) link(runner statement.Runner) *program {
	for _, s := range c.statements {
		s.prepare(runner, c.program)
	}
	for _, e := range c.computed {
		e.prepare(runner, c.program)
	}
	return c.program
}

func fail(at int, code, format string, args ...any) { eval.Raise(sqlerr.At(at, code, format, args...)) }

func (c *compiler) emit(at int, run func(*Activation) error) {
	c.steps = append(c.steps, step{at, run})
}

// placeLabel makes the jumps to a label go to the next step emitted.
func (c *compiler) placeLabel(label *int) { *label = len(c.steps) }

func (c *compiler) jump(at int, label *int) {
	c.emit(at, func(a *Activation) error {
		a.next = *label
		return nil
	})
}

func (c *compiler) jumpUnless(condition ast.Expr, label *int) {
	e := c.expression(c.asCondition(condition), value.Type{})
	c.emit(condition.Offset(), func(a *Activation) error {
		holds, err := a.test(e)
		if !holds {
			a.next = *label
		}
		return err
	})
}

func (c *compiler) block(steps []ast.Step) {
	for _, s := range steps {
		c.step(s)
	}
}

func (c *compiler) step(s ast.Step) {
	switch s := s.(type) {
	case *ast.Declare:
		c.declareStep(s)
	case *ast.Assign:
		slot := c.slotOf(s.Target)
		c.assign(s.Offset(), slot, c.expression(s.Value, c.variables[slot].typ))
	case *ast.If:
		c.ifStep(s)
	case *ast.While:
		c.while(s)
	case *ast.Leave:
		c.jump(s.Offset(), c.loopEnd)
	case *ast.Return:
		c.returnStep(s)
	case *ast.RunSQL:
		c.runSQL(s)
	case *ast.Prepare:
		c.prepareStep(s)
	case *ast.Execute:
		c.execute(s)
	case *ast.ExecDirect:
		c.execDirect(s)
	case *ast.CursorStep:
		c.cursorStep(s)
	case *ast.Whenever:
		c.emit(s.Offset(), func(a *Activation) error {
			a.whenever = *s
			return nil
		})
	case *ast.ExecSequence:
		c.execSequence(s)
	case *ast.WaitEvent:
		c.waitEvent(s)
	case *ast.Perform:
		c.perform(s)
	}
}

func (c *compiler) declareStep(s *ast.Declare) {
	t, err := binder.ResolveType(c.env, s.Type)
	eval.Check(err)
	if t.User != nil {
		c.typesFrom = c.env.Catalog
	}
	var initial *expression
	if s.Default != nil {
		initial = c.expression(s.Default, t)
	}
	for _, name := range s.Names {
		switch slot := c.declare(name, t); {
		case initial != nil:
			c.assign(s.Offset(), slot, initial)
		case c.loopEnd != nil:
			c.emit(s.Offset(), func(a *Activation) error {
				a.set(slot, null)
				return nil
			})
		}
	}
}

func (c *compiler) assign(at, slot int, e *expression) {
	c.emit(at, func(a *Activation) error { return a.assign(slot, e) })
}

func (c *compiler) ifStep(s *ast.If) {
	end := new(int)
	for i, branch := range s.Branches {
		otherwise := new(int)
		c.jumpUnless(branch.Cond, otherwise)
		c.block(branch.Steps)
		if i < len(s.Branches)-1 || s.Else != nil {
			c.jump(s.Offset(), end)
		}
		c.placeLabel(otherwise)
	}
	c.block(s.Else)
	c.placeLabel(end)
}

func (c *compiler) while(s *ast.While) {
	outerEnd, start := c.loopEnd, len(c.steps)
	c.loopEnd = new(int)
	if s.Cond != nil {
		c.jumpUnless(s.Cond, c.loopEnd)
	}
	c.block(s.Steps)
	// This is the only jump backwards, so no run escapes the context.
	c.emit(s.Offset(), func(a *Activation) error {
		if a.next = start; a.ctx.Err() != nil {
			return sqlerr.Canceled(a.ctx)
		}
		return nil
	})
	c.placeLabel(c.loopEnd)
	c.loopEnd = outerEnd
}

func (c *compiler) returnStep(s *ast.Return) {
	at := s.Offset()
	switch s.Kind {
	case ast.ReturnPlain:
		if s.Value != nil {
			c.assign(at, c.firstResult, c.expression(s.Value, c.variables[c.firstResult].typ))
		}
		c.emit(at, (*Activation).exit)
	case ast.ReturnRow:
		if c.results == 0 {
			fail(at, sqlerr.InvalidFunctionDefinition, "RETURN ROW needs a procedure with a RETURNS clause")
		}
		c.streams = true
		c.emit(at, func(a *Activation) error {
			a.state = atRow
			return nil
		})
	case ast.ReturnNoRow:
		c.emit(at, func(a *Activation) error {
			a.state = ended
			return nil
		})
	case ast.ReturnError:
		c.raise(at, s.Value)
	case ast.ReturnErrorOf:
		cursor := c.usedCursor(s.Cursor)
		c.emit(at, func(a *Activation) error {
			if err := a.cursors[cursor].failure; err != nil {
				return err
			}
			return sqlerr.New(sqlerr.RaiseException, "RETURN SQLERROR OF cursor %q, whose last statement did not fail", s.Cursor.Name)
		})
	}
}

func (c *compiler) raise(at int, message ast.Expr) {
	if slot, ok := c.variableIn(message); ok && c.variables[slot].typ.Kind != value.Text {
		v := c.variables[slot]
		fail(message.Offset(), sqlerr.DatatypeMismatch, "RETURN SQLERROR needs text, but variable %q is of type %s", v.name, v.typ.Name())
	}
	e := c.expression(message, textType)
	c.emit(at, func(a *Activation) error {
		text, _, err := a.evaluate(e)
		switch {
		case err != nil:
			return err
		case text.IsNull():
			return sqlerr.New(sqlerr.RaiseException, "RETURN SQLERROR with a NULL message")
		}
		return sqlerr.New(sqlerr.RaiseException, "%s", text.Text())
	})
}

func (c *compiler) perform(s *ast.Perform) {
	if name := s.Call.Name; len(name) == 1 && name[0].Key == "writetrace" {
		c.writeTrace(s)
		return
	}
	e := c.expression(s.Call, value.Type{})
	c.emit(s.Offset(), func(a *Activation) error {
		_, _, err := a.evaluate(e)
		return err
	})
}
