package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// modifier is the iterator of INSERT, UPDATE, DELETE and MERGE.
type modifier struct {
	statement *Statement
	node      *plan.Write
	input     exec.Iterator
	target
	writer *Writer // made by the first execution
	mode   table.RowLock

	actions            []*action
	matched, unmatched []*action
	onConflict         *action
	arbiters           []*table.Index
	excluded, written  slotRow
	viewChecks         []eval.Condition
	arena              value.Arena
	unlocked           table.RowCursor

	counted bool // its rows are the statement's rows affected
	silent  bool // nothing reads its rows
}

type action struct {
	*plan.Action
	condition eval.Condition
	values    []eval.Expr
	columns   []int
	byHand    []identity // the identity columns that it may insert other values into

	inserter *Inserter
	updater  *Updater
	deleter  *Deleter
}

type identity struct {
	position int
	sequence *catalog.Sequence
}

func (s *Statement) newModifier(c *exec.Compiler, n *plan.Write) *modifier {
	m := &modifier{statement: s, node: n, target: newTarget(c, &n.Target), counted: mainWrite(s.plan.Root) == n}
	m.silent = m.counted && len(s.plan.Columns) == 0
	for i := range n.Actions {
		if a := m.compileAction(c, &n.Actions[i]); a.Matched {
			m.matched = append(m.matched, a)
		} else {
			m.unmatched = append(m.unmatched, a)
		}
	}
	for _, k := range n.ViewChecks {
		m.viewChecks = append(m.viewChecks, c.Condition(k.Condition))
	}
	if conflict := n.OnConflict; conflict != nil {
		if m.arbiters = make([]*table.Index, len(conflict.Arbiters)); conflict.Update != nil {
			m.onConflict = m.compileAction(c, conflict.Update)
			m.excluded = newSlotRow(c, n.Table, conflict.Excluded)
		}
	}
	m.written, m.slotRow = newSlotRow(c, n.Table, n.New), newSlotRow(c, n.Table, n.Old)
	if m.input = c.Node(n.Input); n.KeysByRow {
		m.input = &keysByRow{statement: s, input: m.input}
	}
	c.AtStart(m.start)
	return m
}

// mainWrite returns the write that a statement is, as against those in its WITH, or nil.
func mainWrite(n plan.Node) *plan.Write {
	for {
		switch above := n.(type) {
		case *plan.Write:
			return above
		case *plan.With:
			n = above.Input
		case *plan.Project:
			n = above.Input
		case *plan.Join:
			// A subquery in RETURNING may have become a join.
			if w := mainWrite(above.Left); w != nil {
				return w
			}
			n = above.Right
		default:
			return nil
		}
	}
}

func (m *modifier) compileAction(c *exec.Compiler, n *plan.Action) *action {
	a := &action{Action: n, condition: c.Condition(n.Condition), values: make([]eval.Expr, len(n.Set)), columns: make([]int, len(n.Set))}
	for i, set := range n.Set {
		a.values[i], a.columns[i] = c.Expr(set.Value), set.Column
		sequence, ok := m.statement.schema.Get(m.table.Columns[set.Column].Identity).(*catalog.Sequence)
		if ok && n.Kind == plan.InsertRow && !sequence.Dense && !sequence.Dialect.Has(dialect.SerialsIgnoreInserts) &&
			(m.statement.nests || !drawsIdentity(set.Value)) {
			a.byHand = append(a.byHand, identity{set.Column, sequence})
		}
	}
	m.actions = append(m.actions, a)
	return a
}

func drawsIdentity(e plan.Expr) bool {
	if cast, ok := e.(*plan.Cast); ok {
		e = cast.Operand
	}
	drawn, ok := e.(*plan.SequenceValue)
	return ok && drawn.Identity
}

func (m *modifier) start() {
	s := m.statement
	if m.displaced = nil; m.writer == nil {
		w := s.Writer(m.table)
		for _, a := range m.actions {
			switch a.Kind {
			case plan.InsertRow:
				a.inserter = w.Inserter()
			case plan.UpdateRow:
				a.updater = w.Updater(a.columns, true)
				m.mode = max(m.mode, a.updater.lockMode())
			case plan.DeleteRow:
				a.deleter = w.Deleter()
				m.mode = max(m.mode, a.deleter.lockMode())
			}
		}
		m.writer = w
	}
	m.writer.open()
	for _, a := range m.actions {
		switch a.Kind {
		case plan.InsertRow:
			a.inserter.Open()
		case plan.UpdateRow:
			a.updater.Open()
		case plan.DeleteRow:
			a.deleter.Open()
		}
	}
	for i := range m.arbiters {
		var err error
		m.arbiters[i], err = s.host.Index(m.table, m.node.OnConflict.Arbiters[i])
		eval.Check(err)
	}
}

func (m *modifier) Open() { m.input.Open() }

func (m *modifier) Next() bool {
	for m.restore(); m.input.Next(); m.restore() {
		if !m.write() {
			continue
		}
		if m.counted {
			m.statement.affected++
		}
		if !m.silent {
			return true
		}
	}
	return false
}

// write treats the input's row, and reports whether that wrote anything.
func (m *modifier) write() bool {
	if m.node.RowID != plan.NoSlot && !m.rowID.IsNull() {
		if wrote, matched := m.writeMatched(table.RowID(m.rowID.Int())); matched {
			return wrote
		}
	}
	a := firstApplicable(m.unmatched)
	return a != nil && m.insert(a)
}

// firstApplicable returns nil if no action applies, or the one that does is to do nothing.
func firstApplicable(actions []*action) *action {
	for _, a := range actions {
		if !a.condition.Holds() {
			continue
		}
		if a.Kind == plan.SkipRow {
			break
		}
		return a
	}
	return nil
}

// writeMatched reports that the row is not matched after all if another transaction has deleted it or changed it so.
func (m *modifier) writeMatched(id table.RowID) (wrote, matched bool) {
	s := m.statement
	if m.node.Merge && !m.wantsRow(id) {
		return false, true
	}
	row := m.writer.lock(s.env.Snapshot, id, m.mode)
	if (row.Status == table.SelfChanged || row.Status == table.SelfDeleted) && s.wrote(m.table, id) {
		if m.node.Merge {
			eval.Raise(m.affectedTwice("MERGE", "make sure that no more than one source row matches any one target row"))
		}
		return false, true
	}
	if row.Data == nil {
		return false, false
	}
	if m.show(&row); row.Status != table.Unchanged && !m.recheck.Holds() {
		return false, false
	}
	a := firstApplicable(m.matched)
	if a != nil {
		m.change(a, row.Row)
	}
	return a != nil, true
}

// wantsRow reports whether MERGE would do anything to a row as the snapshot has it. One that it leaves alone is not locked.
func (m *modifier) wantsRow(id table.RowID) bool {
	if len(m.matched) > 0 && m.matched[0].condition != nil {
		w := m.writer
		row, found, err := m.unlocked.Fetch(m.statement.env.Snapshot, w.stored, id, table.Access{Pessimistic: w.pessimistic, ForUpdate: true})
		if eval.Check(err); !found {
			return true
		}
		m.fill(row.Data, &m.arena)
	}
	return firstApplicable(m.matched) != nil
}

func (m *modifier) change(a *action, old table.Row) {
	if m.statement.nests {
		m.statement.noteOwn(m.table, old.ID)
	}
	if a.Kind == plan.DeleteRow {
		a.deleter.Delete(old)
		m.written.fill(old.Data, &m.arena)
		return
	}
	a.evaluate(m.writer.row)
	a.updater.Update(old)
	m.showWritten()
}

func (a *action) evaluate(row []value.Value) {
	for i, e := range a.values {
		row[a.columns[i]] = e.Eval()
	}
}

func (m *modifier) insert(a *action) bool {
	s, row := m.statement, m.writer.row
	if len(a.values) < len(row) {
		clear(row)
	}
	a.evaluate(row)
	var id table.RowID
	if m.node.OnConflict == nil {
		id = a.inserter.Insert()
	} else if found := a.inserter.InsertOrFind(s.env.Snapshot, m.arbiters, m.onConflict != nil); found.Status == table.Inserted {
		id = found.ID
	} else {
		return m.onConflict != nil && m.resolveConflict(&found)
	}
	if s.nests {
		s.noteOwn(m.table, id)
	}
	for _, column := range a.byHand {
		if v := row[column.position]; !v.IsNull() {
			eval.Check(s.host.SkipPast(column.sequence, v.Int()))
		}
	}
	m.showWritten()
	return true
}

func (m *modifier) resolveConflict(found *table.Locked) bool {
	if found.Status == table.SelfChanged && m.statement.wrote(m.table, found.ID) {
		eval.Raise(m.affectedTwice("ON CONFLICT DO UPDATE", "make sure that no two rows proposed for insertion have the same key"))
	}
	m.excluded.fill(m.writer.buffer, &m.arena)
	if m.decoder != nil {
		m.decoder.Borrow(found.Data, m.frame)
	}
	if !m.onConflict.condition.Holds() {
		return false
	}
	m.change(m.onConflict, found.Row)
	return true
}

// showWritten puts the row just stored in its slots, and holds it to the views that it was written through.
func (m *modifier) showWritten() {
	m.written.fill(m.writer.buffer, &m.arena)
	for i, holds := range m.viewChecks {
		if !holds() {
			err := sqlerr.New(sqlerr.CheckOptionViolation, "new row violates check option for view %q", m.node.ViewChecks[i].Name)
			if err.Table = m.node.ViewChecks[i].Name; !m.node.HideValues {
				err.Detail = m.writer.failingRow()
			}
			eval.Raise(err)
		}
	}
}

func (m *modifier) affectedTwice(what, hint string) error {
	err := sqlerr.New(sqlerr.CardinalityViolation, "%s command cannot affect row a second time", what)
	err.Table, err.Hint = m.table.Name, hint
	return err
}
