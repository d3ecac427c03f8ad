package routine

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// cursor is a named statement of one activation.
type cursor struct {
	statement *sqlStatement // nil unless it is prepared
	alias     string        // from CURSORNAME, folded
	failure   error         // of the last step on it

	// From EXECUTE to CLOSE. rows is nil once they have all been fetched.
	open  bool
	rows  statement.Rows
	using using
	into  []int
	// delivered says that a CALL has given its OUT parameters.
	delivered bool

	// The row last fetched, if it is a row of a table.
	table *catalog.Table
	rowID value.Value
}

func (c *compiler) cursorNamed(name ast.Ident) int {
	index, known := c.cursors[name.Key]
	if !known {
		index = len(c.cursors)
		c.cursors[name.Key] = index
	}
	return index
}

func (c *compiler) usedCursor(name ast.Ident) int {
	c.usedCursors = append(c.usedCursors, name)
	return c.cursorNamed(name)
}

// preparation is what PREPARE, or EXECDIRECT with a cursor, does.
type preparation struct {
	name   ast.Ident
	cursor int
	alias  *expression
	source *source
}

// preparation compiles the naming of a statement. Without a name of its own, the cursor goes by what CURSORNAME is given.
func (c *compiler) preparation(name ast.Ident, alias ast.Expr, from *source) *preparation {
	p := &preparation{name: name, source: from}
	if alias != nil {
		p.alias = c.expression(alias, value.Type{})
	}
	if name.IsZero() {
		if literal, ok := alias.(*ast.Literal); ok && literal.Kind == ast.StringLiteral {
			p.name = ast.NewIdent(literal.Pos, literal.Text)
		} else if variable := nameIn(alias); len(variable) == 1 {
			p.name = variable[0]
		} else {
			fail(alias.Offset(), sqlerr.InvalidCursorName, "a cursor whose CURSORNAME is computed needs a name of its own too")
		}
	}
	p.cursor, c.prepared[p.name.Key] = c.cursorNamed(p.name), true
	return p
}

// onCursor emits a step that EXEC SQL takes on a cursor.
func (c *compiler) onCursor(at, index int, action func(*Activation, *cursor) error) {
	c.emit(at, func(a *Activation) error {
		cur := &a.cursors[index]
		cur.failure = action(a, cur)
		return a.report(cur.failure, true)
	})
}

func (c *compiler) prepareStep(step *ast.Prepare) {
	p := c.preparation(step.Cursor, step.CursorName, c.source(step.Statement, step.Dynamic, false))
	c.onCursor(step.Offset(), p.cursor, func(a *Activation, cur *cursor) error {
		if err := a.prepare(cur, p); err != nil {
			return err
		}
		return a.check(cur.statement)
	})
}

func (c *compiler) execute(step *ast.Execute) {
	u, into := c.using(step.Using), c.slotsOf(step.Into)
	c.onCursor(step.Offset(), c.usedCursor(step.Cursor), func(a *Activation, cur *cursor) error {
		if cur.statement == nil {
			return notPrepared(step.Cursor)
		}
		return a.execute(cur, u, into)
	})
}

func (c *compiler) execDirect(step *ast.ExecDirect) {
	u, into := c.using(step.Using), c.slotsOf(step.Into)
	if step.Cursor.IsZero() {
		// Nothing can fetch from it, so INTO takes its one row at once.
		from := c.source(step.Statement, step.Dynamic, true)
		if step.CursorName != nil {
			c.checkNames(step.CursorName)
		}
		c.emit(step.Offset(), func(a *Activation) error {
			s, err := a.statementOf(from)
			if err == nil {
				err = a.run(s, u, into)
			}
			return a.report(err, true)
		})
		return
	}
	p := c.preparation(step.Cursor, step.CursorName, c.source(step.Statement, step.Dynamic, false))
	c.onCursor(step.Offset(), p.cursor, func(a *Activation, cur *cursor) error {
		if err := a.prepare(cur, p); err != nil {
			return err
		}
		return a.execute(cur, u, into)
	})
}

func (c *compiler) cursorStep(step *ast.CursorStep) {
	c.onCursor(step.Offset(), c.usedCursor(step.Cursor), func(a *Activation, cur *cursor) error {
		switch {
		case cur.statement == nil:
			return notPrepared(step.Cursor)
		case step.Action == ast.FetchCursor && !cur.open:
			return sqlerr.Hinted(sqlerr.New(sqlerr.InvalidCursorState, "cursor %q is not open", step.Cursor.Name), "EXECUTE it first")
		case step.Action == ast.FetchCursor:
			return a.fetch(cur)
		case step.Action == ast.DropCursor:
			cur.statement, cur.alias = nil, ""
		}
		return a.close(cur)
	})
}

func notPrepared(name ast.Ident) error {
	return sqlerr.New(sqlerr.InvalidCursorName, "cursor %q is not prepared", name.Name)
}

func (a *Activation) prepare(cur *cursor, p *preparation) (err error) {
	cur.statement, cur.alias = nil, ""
	if err := a.close(cur); err != nil {
		return err
	}
	if p.alias != nil {
		alias, err := a.text(p.alias, "the cursor's name")
		if err != nil {
			return err
		}
		cur.alias = ast.Fold(alias)
	}
	cur.statement, err = a.statementOf(p.source)
	return err
}

// check reports the errors of a statement that do not depend on its arguments.
func (a *Activation) check(s *sqlStatement) error {
	if !s.currentOf.IsZero() {
		return nil
	}
	a.args = append(append(a.args[:0], a.values...), make([]value.Value, s.placeholders)...)
	err := a.machine.runner.Check(a.ctx, s.prepared, a.args)
	if err == nil || s.placeholders == 0 {
		return s.clearForeignPosition(err)
	}
	switch sqlerr.From(err).Code {
	case sqlerr.UndefinedTable, sqlerr.UndefinedColumn, sqlerr.AmbiguousColumn, sqlerr.InsufficientPrivilege:
		return s.clearForeignPosition(err)
	}
	return nil
}

func (a *Activation) execute(cur *cursor, u using, into []int) error {
	if err := a.close(cur); err != nil {
		return err
	}
	rows, err := a.open(cur.statement, u)
	if err != nil {
		return err
	}
	columns := len(rows.Columns())
	if rows.Table() != nil {
		columns--
	}
	if columns == 0 {
		_, err := a.drain(rows, nil)
		outcome, err := rows.Close(err)
		if cur.open = err == nil; err != nil {
			return err
		}
		return a.recordOutcome(outcome, u)
	}
	if len(into) > columns {
		_, err := rows.Close(intoMismatch(into, columns))
		return err
	}
	cur.open, cur.rows, cur.using, cur.into = true, rows, u, into
	outcome := rows.Outcome()
	cur.delivered = outcome.Outputs != nil
	return a.recordOutcome(outcome, u)
}

func (a *Activation) fetch(cur *cursor) error {
	if cur.table = nil; cur.rows == nil {
		return errNoRow
	}
	row, ok, err := cur.rows.Next()
	if !ok {
		if err := a.finish(cur, err); err != nil {
			return err
		}
		return errNoRow
	}
	if cur.table = cur.rows.Table(); cur.table != nil {
		cur.rowID = row[len(row)-1]
	}
	return a.fill(cur.into, row, cur.rows.Columns())
}

// finish ends a cursor's statement. A CALL that was still running gives its OUT parameters now.
func (a *Activation) finish(cur *cursor, failure error) error {
	rows := cur.rows
	cur.rows = nil
	outcome, err := rows.Close(failure)
	if err != nil || cur.delivered {
		return err
	}
	return a.receive(outcome.Outputs, cur.using)
}

func (a *Activation) close(cur *cursor) error {
	if cur.open, cur.table = false, nil; cur.rows == nil {
		return nil
	}
	return a.finish(cur, nil)
}

// position returns a statement with WHERE CURRENT OF, made for the table that its cursor is on.
func (a *Activation) position(s *sqlStatement) (*sqlStatement, error) {
	name := s.currentOf
	index, known := a.program.cursors[name.Key]
	if !known {
		index = slices.IndexFunc(a.cursors, func(cur cursor) bool { return cur.alias == name.Key })
	}
	if index < 0 || a.cursors[index].statement == nil {
		return nil, notPrepared(name)
	}
	cur := &a.cursors[index]
	switch {
	case cur.rows != nil && cur.rows.Table() == nil:
		return nil, sqlerr.New(sqlerr.InvalidCursorState, "cursor %q does not read the rows of one table", name.Name)
	case cur.table == nil:
		return nil, sqlerr.New(sqlerr.InvalidCursorState, "cursor %q is not positioned on a row", name.Name)
	}
	world, err := a.machine.world()
	if err != nil {
		return nil, err
	}
	table := cur.table.ID
	if now := world.Schema.Table(table); now == nil || now.Storage != cur.table.Storage {
		return nil, sqlerr.New(sqlerr.InvalidCursorState, "table %q was dropped or rewritten after cursor %q was opened", cur.table.Name, name.Name)
	}
	a.values[currentRowSlot] = cur.rowID

	key := dynamicKey{statement: s, table: table}
	if made := a.variants[key]; made != nil {
		return made, nil
	}
	made := *s
	made.Names = func(env *binder.Env) {
		s.Names(env)
		env.Cursor = func(asked ast.Ident) (catalog.ID, int, error) {
			if asked.Key != name.Key {
				return catalog.NoID, 0, sqlerr.Unsupported("naming two cursors in one statement")
			}
			return table, currentRowSlot, nil
		}
	}
	made.prepare(a.machine.runner, a.program)
	a.keep(key, &made)
	return &made, nil
}
