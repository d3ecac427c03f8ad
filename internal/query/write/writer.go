package write

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Writer writes the rows of one table, and keeps its rules.
type Writer struct {
	statement *Statement
	table     *catalog.Table
	rules     *plan.Rules
	program   *exec.Program // evaluates the rules over row; nil if there is nothing to evaluate

	row       []value.Value // the new row, by position
	fields    []value.Value // the same by field; nil if that is no different
	missing   []value.Value // by field
	defaults  []eval.Expr   // by position, for SET DEFAULT
	domains   []derivation
	generated []derivation
	checks    []check
	whole     *value.RowDecoder // of every column, by position
	buffer    []byte

	outgoing, incoming []*foreignKey // the foreign keys of the table, and those that reference it
	triggers           []*catalog.Trigger
	inserter           *Inserter
	deleter            *Deleter

	// Set for each execution.
	stored      *table.Table
	pessimistic bool
}

// derivation is an expression for one column, with the positions that it reads.
type derivation struct {
	position int
	value    eval.Expr
	reads    []int
}

type check struct {
	name     string
	violated eval.Condition
	reads    []int
}

// maxKeptBufferBytes bounds what an idle Writer holds on to.
const maxKeptBufferBytes = 64 << 10

// Writer returns the writer of a table, during an execution. It lasts as long as s.
func (s *Statement) Writer(t *catalog.Table) *Writer {
	if w := s.writers[t.ID]; w != nil {
		return w
	}
	rules, err := s.host.Rules(t)
	eval.Check(err)
	w := &Writer{statement: s, table: t, rules: rules, missing: make([]value.Value, t.Fields)}
	inOrder := t.Fields == len(t.Columns)
	for i := range t.Columns {
		c := &t.Columns[i]
		w.missing[c.Field], inOrder = c.Missing, inOrder && c.Field == i
	}
	if !inOrder {
		w.fields = make([]value.Value, t.Fields)
	}
	w.whole = w.decoder(w.allPositions())
	if !t.KeysDisabled {
		for _, key := range t.ForeignKeys {
			w.outgoing = append(w.outgoing, resolveForeignKey(s.schema, t, key))
		}
		for _, reference := range s.schema.ReferencesTo(t.ID) {
			w.incoming = append(w.incoming, resolveForeignKey(s.schema, reference.Child, reference.Key))
		}
		w.triggers = slices.DeleteFunc(s.schema.TriggersOn(t.ID), func(g *catalog.Trigger) bool { return g.Disabled })
	}
	w.compileRules()
	s.writers[t.ID] = w
	return w
}

func (w *Writer) compileRules() {
	rules := w.rules
	setsDefault := slices.ContainsFunc(w.table.ForeignKeys, func(key *catalog.ForeignKey) bool {
		return key.OnDelete == catalog.SetDefault || key.OnUpdate == catalog.SetDefault
	})
	hasDomains := slices.ContainsFunc(rules.Domains, func(e plan.Expr) bool { return e != nil })
	if len(rules.Row) == 0 || rules.Generated == nil && rules.Checks == nil && !setsDefault && !hasDomains {
		w.row = make([]value.Value, len(rules.Row))
		return
	}
	var err error
	w.program, err = exec.CompileFrame(rules.Slots, 0, exec.Options{}, func(c *exec.Compiler) {
		w.row = c.Frame()[rules.Row[0]:][:len(rules.Row)]
		for _, g := range rules.Generated {
			w.generated = append(w.generated, derivation{g.Column, c.Expr(g.Value), w.positionsRead(g.Value)})
		}
		for position, e := range rules.Domains {
			if e != nil && w.table.Columns[position].Generated == nil {
				w.domains = append(w.domains, derivation{position, c.Expr(e), []int{position}})
			}
		}
		for _, k := range rules.Checks {
			// A deferrable check is a Follower's business.
			if !slices.ContainsFunc(w.table.Checks, func(d *catalog.Check) bool { return d.Name == k.Name && d.Timing != catalog.NotDeferrable }) {
				w.checks = append(w.checks, check{k.Name, c.Condition(&plan.Not{Operand: k.Condition}), w.positionsRead(k.Condition)})
			}
		}
		if setsDefault {
			for _, e := range rules.Defaults {
				if e == nil {
					e = &plan.Const{}
				}
				w.defaults = append(w.defaults, c.Expr(e))
			}
		}
	})
	eval.Check(err)
}

func (w *Writer) positionsRead(e plan.Expr) (positions []int) {
	read := plan.ReadSlots(e)
	for position, slot := range w.rules.Row {
		if read.Has(slot) {
			positions = append(positions, position)
		}
	}
	return positions
}

func (w *Writer) allPositions() []int {
	positions := make([]int, len(w.table.Columns))
	for i := range positions {
		positions[i] = i
	}
	return positions
}

// decoder returns a decoder of some columns into their positions.
func (w *Writer) decoder(positions []int) *value.RowDecoder {
	columns := make([]value.RowColumn, len(positions))
	for i, position := range positions {
		columns[i] = rowColumn(&w.table.Columns[position], position)
	}
	return value.NewRowDecoder(columns)
}

func rowColumn(c *catalog.Column, dest int) value.RowColumn {
	return value.RowColumn{Slot: c.Field, Kind: c.Type.Kind, Missing: c.Missing, Dest: dest}
}

func (w *Writer) open() {
	if w.stored != nil {
		return
	}
	s := w.statement
	stored, pessimistic, err := s.host.Table(w.table)
	eval.Check(err)
	w.stored, w.pessimistic, s.open = stored, pessimistic, append(s.open, w)
	if w.program != nil {
		eval.Check(w.program.Start(s.env, nil))
	}
}

func (w *Writer) close() {
	if w.program != nil {
		w.program.Close()
	}
	clear(w.row)
	clear(w.fields)
	if w.stored = nil; cap(w.buffer) > maxKeptBufferBytes {
		w.buffer = nil
	}
}

// Lock locks a row for an update or a delete, and returns its newest version, which has no Data if the row is gone.
// One of the writer's operations is open.
func (w *Writer) Lock(snapshot *table.Snapshot, id table.RowID) table.Locked {
	return w.lock(snapshot, id, table.LockUpdate)
}

func (w *Writer) lock(snapshot *table.Snapshot, id table.RowID, mode table.RowLock) table.Locked {
	locked, err := w.statement.env.Tx.LockRow(snapshot, w.stored, id, mode, table.Wait, w.pessimistic)
	eval.Check(err)
	return locked
}

// operation is one way to write rows, with just the rules that bear on it.
type operation struct {
	*Writer
	set                []int // the positions that the caller of an update gives
	domains            []derivation
	generated          []derivation
	notNull            []int
	checks             []check
	outgoing, incoming []*foreignKey
	before, after      []*catalog.Trigger
	watchers           []Watcher
	opened             uint64 // the execution that it is ready for
}

func (w *Writer) newOperation(event Event) operation {
	o := operation{Writer: w}
	for _, g := range w.triggers {
		switch {
		case !event.fires(g):
		case g.Before:
			o.before = append(o.before, g)
		default:
			o.after = append(o.after, g)
		}
	}
	return o
}

func (o *operation) findWatchers(columns []int) {
	for _, f := range o.statement.Followers {
		if watcher := f.Watch(o.table, columns); watcher != nil {
			o.watchers = append(o.watchers, watcher)
		}
	}
}

// lockMode returns the lock to take on a row before changing it. An operation that may take a key from children
// waits for the transactions that rely on the key before it holds the row, since they may yet want the row.
func (o *operation) lockMode() table.RowLock {
	if o.incoming != nil {
		return table.LockExclusive
	}
	return table.LockUpdate
}

// Open readies the operation for the running execution. It may be repeated.
func (o *operation) Open() {
	if o.opened == o.statement.number {
		return
	}
	o.opened = o.statement.number
	o.open()
	for _, watcher := range o.watchers {
		watcher.Open()
	}
}

// complete computes the generated columns of the new row.
func (o *operation) complete() {
	for i := range o.domains {
		o.domains[i].value.Eval()
	}
	for i := range o.generated {
		g := &o.generated[i]
		o.row[g.position] = g.value.Eval()
	}
}

// validate tests the new row, whose stored form is in the buffer.
func (o *operation) validate() {
	for _, position := range o.notNull {
		if o.row[position].IsNull() {
			eval.Raise(o.nullViolation(position))
		}
	}
	for i := range o.checks {
		if k := &o.checks[i]; k.violated() {
			eval.Raise(o.checkViolation(k))
		}
	}
}

// written follows up a row that has been stored.
func (o *operation) written(id table.RowID, before, after []byte) {
	for _, watcher := range o.watchers {
		watcher.Changed(id, before, after)
	}
	for _, fk := range o.outgoing {
		o.statement.childWritten(fk, id, before, after)
	}
	for _, fk := range o.incoming {
		o.statement.parentWritten(fk, before, after)
	}
	if o.after != nil {
		o.fireAfter(before, after)
	}
}
