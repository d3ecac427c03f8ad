package routine

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// sqlStatement is SQL in a body, or in a string that the body has made.
type sqlStatement struct {
	statement.Nested
	prepared     statement.Prepared
	placeholders int
	writes       bool
	currentOf    ast.Ident
	dynamic      bool // its positions are not in the program's text
}

func newStatement(source ast.Embedded, text string, names func(*binder.Env), drained bool) *sqlStatement {
	s := &sqlStatement{Nested: statement.Nested{Node: source.Node, Text: text, Names: names, Drained: drained}, writes: writes(source.Node)}
	for _, param := range source.Params {
		s.placeholders = max(s.placeholders, param.Number)
	}
	switch node := source.Node.(type) {
	case *ast.Update:
		s.currentOf = node.CurrentOf
	case *ast.Delete:
		s.currentOf = node.CurrentOf
	}
	return s
}

// statement compiles SQL. After EXEC SQL, a name that is both a column and a variable is the column.
func (c *compiler) statement(source ast.Embedded, exec, drained bool) *sqlStatement {
	s := newStatement(source, c.text, c.namesUpTo(len(c.variables), exec || c.columnsFirst), drained)
	c.statements = append(c.statements, s)
	c.positioned = c.positioned || !s.currentOf.IsZero()
	return s
}

func (s *sqlStatement) prepare(runner statement.Runner, p *program) {
	s.Variables = len(p.variables)
	if query, ok := s.Node.(*ast.Query); ok && p.positioned && !s.Drained {
		s.Bind = func(env *binder.Env) (*plan.Statement, error) {
			bound, table, err := binder.BindCursor(env, query)
			if err == nil {
				bound.RowsOf = env.Catalog.Table(table)
			}
			return bound, err
		}
	}
	s.prepared = runner.Prepare(&s.Nested)
}

// writes reports whether a statement may change the database by itself.
func writes(node ast.Statement) bool {
	switch node := node.(type) {
	case nil, *ast.Call, *ast.Show, *ast.Set, *ast.SetTimeout, *ast.SetTransaction, *ast.SetConstraints,
		*ast.Begin, *ast.Commit, *ast.Rollback, *ast.Savepoint, *ast.Release, *ast.LockTables, *ast.UnlockTables,
		*ast.PostEvent, *ast.RegisterEvent, *ast.AdminEvent, *ast.AdminCommand, *ast.SetSQLInfo:
		return false
	case *ast.Query:
		return node.With != nil && slices.ContainsFunc(node.With.CTEs, func(cte *ast.CTE) bool { return writes(cte.Body) })
	case *ast.Explain:
		return node.Analyze && writes(node.Statement)
	case *ast.Conditional:
		return writes(node.Then) || writes(node.Else)
	case *ast.Atomic:
		return slices.ContainsFunc(node.Statements, writes)
	}
	return true
}

// source is the SQL of a PREPARE or EXECDIRECT: a statement, or an expression that gives its text.
type source struct {
	fixed   *sqlStatement
	text    *expression
	names   func(*binder.Env)
	drained bool
}

func (c *compiler) source(fixed ast.Embedded, dynamic ast.Expr, drained bool) *source {
	if dynamic == nil {
		return &source{fixed: c.statement(fixed, true, drained)}
	}
	c.positioned = true
	names := c.namesUpTo(len(c.variables), true)
	return &source{text: c.expression(dynamic, value.Type{}), drained: drained, names: func(env *binder.Env) {
		names(env)
		env.Pins = nil // the text was written just now
	}}
}

// dynamicKey identifies a statement that an activation has prepared for itself: from a
// source's text, or from a statement with WHERE CURRENT OF for a cursor on a table.
type dynamicKey struct {
	source    *source
	text      string
	statement *sqlStatement
	table     catalog.ID
}

const (
	maxVariants         = 64
	maxVariantTextBytes = 16 << 10
)

func (a *Activation) keep(key dynamicKey, s *sqlStatement) {
	if len(key.text) > maxVariantTextBytes {
		return
	}
	if a.variants == nil || len(a.variants) >= maxVariants {
		a.variants = make(map[dynamicKey]*sqlStatement)
	}
	a.variants[key] = s
}

func (a *Activation) statementOf(from *source) (*sqlStatement, error) {
	if from.fixed != nil {
		return from.fixed, nil
	}
	text, err := a.text(from.text, "the SQL to run")
	if err != nil {
		return nil, err
	}
	key := dynamicKey{source: from, text: text}
	if s := a.variants[key]; s != nil {
		return s, nil
	}
	script, err := parser.For(a.scope.Dialect).Parse(text)
	if err != nil {
		return nil, sqlerr.Unpositioned(err)
	}
	if count := len(script.Statements); count != 1 {
		return nil, sqlerr.New(sqlerr.SyntaxError, "the SQL to run must be one statement, not %d", count)
	}
	s := newStatement(script.Statements[0], text, from.names, from.drained)
	s.dynamic = true
	s.prepare(a.machine.runner, a.program)
	a.keep(key, s)
	return s, nil
}

// using is a USING clause.
type using struct {
	values []*expression
	slots  []int // of the variables among them, which take OUT parameters; -1 for any other expression
}

func (c *compiler) using(list []ast.Expr) (u using) {
	for _, e := range list {
		slot, ok := c.variableIn(e)
		if !ok {
			slot = -1
		}
		u.values, u.slots = append(u.values, c.expression(e, value.Type{})), append(u.slots, slot)
	}
	return u
}

// open starts a statement.
func (a *Activation) open(s *sqlStatement, u using) (rows statement.Rows, err error) {
	if s.writes {
		if err := a.machine.checkMayWrite(); err != nil {
			return nil, err
		}
	}
	if !s.currentOf.IsZero() {
		if s, err = a.position(s); err != nil {
			return nil, err
		}
	}
	args := a.values
	if s.placeholders > 0 {
		if args, err = a.arguments(s, u); err != nil {
			return nil, err
		}
	}
	rows, err = a.machine.open(a.ctx, s.prepared, args)
	return rows, s.clearForeignPosition(err)
}

// clearForeignPosition removes from an error any position that is not in the program's text.
func (s *sqlStatement) clearForeignPosition(err error) error {
	if err != nil && s.dynamic {
		return sqlerr.Unpositioned(err)
	}
	return err
}

func (a *Activation) arguments(s *sqlStatement, u using) ([]value.Value, error) {
	if len(u.values) != s.placeholders {
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "the statement takes %d values, one for each placeholder, but USING gives %d", s.placeholders, len(u.values))
	}
	a.args = append(a.args[:0], a.values...)
	for _, e := range u.values {
		v, t, err := a.evaluate(e)
		if err != nil {
			return nil, err
		}
		// An argument has no type but its kind, so it must carry what its type and the time zone say of it.
		switch {
		case v.IsNull():
		case t.Kind == value.Enum || t.Elem == value.Enum:
			v = value.NewText(value.Format(v, t, nil))
		case t.Kind == value.TimestampTZ || t.Kind == value.Real:
			v, err = value.FromGo(asGo(v, t, a.machine.session.Settings.Zone))
		}
		if err != nil {
			return nil, err
		}
		a.args = append(a.args, v)
	}
	return a.args, nil
}

func asGo(v value.Value, t value.Type, zone *time.Location) any {
	if t.Kind == value.Real {
		return float32(v.Float())
	}
	return v.Time().In(zone)
}

// run carries out a statement to its end. If there are variables to fill, it must have no more than one row.
func (a *Activation) run(s *sqlStatement, u using, into []int) error {
	rows, err := a.open(s, u)
	if err != nil {
		return err
	}
	count, err := a.drain(rows, into)
	outcome, err := rows.Close(err)
	if err != nil {
		return err
	}
	if _, isQuery := s.Node.(*ast.Query); isQuery {
		outcome.RowCount = count
	}
	if err := a.recordOutcome(outcome, u); err != nil || len(into) == 0 || count > 0 {
		return err
	}
	for _, slot := range into {
		if err := a.store(slot, null, a.program.variables[slot].typ); err != nil {
			return err
		}
	}
	return errNoRow
}

func (a *Activation) drain(rows statement.Rows, into []int) (count int64, err error) {
	columns := rows.Columns()
	if len(into) > 0 && len(into) != len(columns) {
		return 0, intoMismatch(into, len(columns))
	}
	var first []value.Value
	for ; ; count++ {
		row, ok, err := rows.Next()
		switch {
		case err != nil:
			return count, err
		case !ok && first != nil:
			return count, a.fill(into, first, columns)
		case !ok:
			return count, nil
		case len(into) == 0:
		case count > 0:
			return count, sqlerr.New(sqlerr.CardinalityViolation, "a statement with INTO returned more than one row")
		default:
			a.row = append(a.row[:0], row...)
			first = a.row
		}
	}
}

func intoMismatch(into []int, columns int) error {
	return sqlerr.New(sqlerr.SyntaxError, "INTO names %d variables, but the statement returns %d columns", len(into), columns)
}

func (a *Activation) fill(into []int, row []value.Value, columns []plan.Column) error {
	for i, slot := range into {
		if err := a.store(slot, row[i], columns[i].Type); err != nil {
			return err
		}
	}
	return nil
}

// recordOutcome stores the row count of a statement, and the OUT parameters of a CALL.
func (a *Activation) recordOutcome(outcome statement.Outcome, u using) error {
	a.set(rowCountSlot, value.NewInt(outcome.RowCount))
	return a.receive(outcome.Outputs, u)
}

func (a *Activation) receive(outputs []statement.Output, u using) error {
	for _, out := range outputs {
		slot := out.Argument
		if slot >= len(a.values) {
			slot = u.slots[slot-len(a.values)]
		}
		if slot >= 0 {
			if err := a.store(slot, out.Value, out.Type); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *compiler) runSQL(step *ast.RunSQL) {
	s, into := c.statement(step.Statement, step.Exec, true), c.slotsOf(step.Into)
	c.emit(step.Offset(), func(a *Activation) error { return a.report(a.run(s, using{}, into), step.Exec) })
}

func (c *compiler) execSequence(step *ast.ExecSequence) {
	var slot int
	var given *expression
	if step.Action == ast.SequenceSet {
		slot, given = c.addVariable("", bigintType), c.expression(step.Value, bigintType)
	} else {
		slot = c.slotOf(ast.Name{step.Into})
	}
	c.emit(step.Offset(), func(a *Activation) error { return a.report(a.useSequence(step, slot, given), true) })
}

func (a *Activation) useSequence(step *ast.ExecSequence, slot int, given *expression) error {
	var n int64
	if given != nil {
		if err := a.assign(slot, given); err != nil {
			return err
		}
		if a.values[slot].IsNull() {
			return sqlerr.New(sqlerr.NullValueNotAllowed, "the value for sequence %q is NULL", step.Sequence)
		}
		n = a.values[slot].Int()
	}
	n, err := a.machine.sequence(a.ctx, step.Sequence, step.Action, n)
	if err != nil {
		return err
	}
	if a.program.variables[slot].typ.Kind == value.Bytes {
		return a.store(slot, value.NewBytes(binary.BigEndian.AppendUint64(nil, uint64(n))), value.TypeOf(value.Bytes))
	}
	return a.store(slot, value.NewInt(n), bigintType)
}
