package write

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Inserter adds rows to a table.
type Inserter struct{ operation }

// Inserter returns the way to add rows.
func (w *Writer) Inserter() *Inserter {
	if w.inserter != nil {
		return w.inserter
	}
	in := &Inserter{w.newOperation(Insert)}
	in.generated, in.checks, in.outgoing = w.generated, w.checks, w.outgoing
	if in.before != nil {
		in.domains = w.domains
	}
	for position := range w.table.Columns {
		if w.table.Columns[position].NotNull {
			in.notNull = append(in.notNull, position)
		}
	}
	in.findWatchers(nil)
	w.inserter = in
	return in
}

// Row is where the caller puts the next row, by position.
func (in *Inserter) Row() []value.Value { return in.row }

// Insert stores the row.
func (in *Inserter) Insert() table.RowID {
	in.prepare()
	env := in.statement.env
	id, err := env.Tx.Insert(env.Context, in.stored, in.buffer, in.pessimistic)
	eval.Check(err)
	in.written(id, nil, in.buffer)
	return id
}

// InsertOrFind stores the row, unless another has its key in one of the arbiters. Then it returns that one, locked if lock is set.
func (in *Inserter) InsertOrFind(snapshot *table.Snapshot, arbiters []*table.Index, lock bool) table.Locked {
	in.prepare()
	found, err := in.statement.env.Tx.InsertOrFind(snapshot, in.stored, in.buffer, arbiters, lock, in.pessimistic)
	eval.Check(err)
	if found.Status == table.Inserted {
		in.written(found.ID, nil, in.buffer)
	}
	return found
}

func (in *Inserter) prepare() {
	if in.before != nil {
		in.fire(in.before, Insert, nil, in.row)
	}
	in.complete()
	fields := in.row
	if in.fields != nil {
		fields = in.fields
		for position := range in.row {
			fields[in.table.Columns[position].Field] = in.row[position]
		}
	}
	in.buffer = value.AppendRow(in.buffer[:0], fields)
	in.validate()
}

// Updater sets certain columns of rows.
type Updater struct {
	operation
	changed []int             // set, and the positions that change with it
	slots   []int             // the fields of changed
	values  []value.Value     // for changed
	kept    *value.RowDecoder // of the other columns that the rules read; nil for none

	checksEachRow bool // it may change a unique key that is checked for each row
	rowStart      table.Savepoint
}

// Updater returns a way to set the columns at the given positions. With trusted, the values are known to suit their domains.
func (w *Writer) Updater(set []int, trusted bool) *Updater {
	u := &Updater{operation: w.newOperation(Update)}
	u.set = set
	changes, reads := make([]bool, len(w.row)), make([]bool, len(w.row))
	for position := range changes {
		// A BEFORE trigger may set any column.
		changes[position] = u.before != nil
	}
	for _, position := range set {
		changes[position] = true
	}
	touches := func(positions []int) bool {
		return slices.ContainsFunc(positions, func(p int) bool { return changes[p] })
	}
	needs := func(positions []int) bool {
		if !touches(positions) {
			return false
		}
		for _, position := range positions {
			reads[position] = true
		}
		return true
	}
	if !trusted || u.before != nil {
		u.domains = filter(w.domains, func(d derivation) bool { return needs(d.reads) })
	}
	for _, g := range w.generated {
		if needs(g.reads) || u.before != nil {
			u.generated, changes[g.position] = append(u.generated, g), true
		}
	}
	u.checks = filter(w.checks, func(k check) bool { return needs(k.reads) })
	u.outgoing = filter(w.outgoing, func(fk *foreignKey) bool { return touches(fk.child.positions) })
	u.incoming = filter(w.incoming, func(fk *foreignKey) bool { return touches(fk.parent.positions) })

	var kept []int
	u.changed = make([]int, 0, len(set))
	for position := range changes {
		switch c := &w.table.Columns[position]; {
		case changes[position]:
			u.changed, u.slots = append(u.changed, position), append(u.slots, c.Field)
			if c.NotNull {
				u.notNull = append(u.notNull, position)
			}
		case reads[position]:
			kept = append(kept, position)
		}
	}
	if kept != nil {
		u.kept = w.decoder(kept)
	}
	u.values = make([]value.Value, len(u.changed))
	u.checksEachRow = slices.ContainsFunc(w.table.Indexes, func(index *catalog.Index) bool {
		return isCheckedForEachRow(index) && slices.ContainsFunc(index.Keys, func(key catalog.IndexKey) bool {
			return index.Predicate != 0 || changes[w.table.Position(key.Column)]
		})
	})
	u.findWatchers(u.changed)
	return u
}

func filter[T any](all []T, keep func(T) bool) (kept []T) {
	for _, item := range all {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Row is where the caller puts the values to set, by position.
func (u *Updater) Row() []value.Value { return u.row }

// Update changes a row that Lock returned.
func (u *Updater) Update(old table.Row) {
	if u.before != nil {
		u.fireBeforeUpdate(old)
	} else if u.kept != nil {
		u.kept.Borrow(old.Data, u.row)
	}
	u.complete()
	for i, position := range u.changed {
		u.values[i] = u.row[position]
	}
	u.buffer = value.PatchRow(u.buffer[:0], old.Data, u.slots, u.values, u.missing)
	clear(u.values)
	u.validate()
	env := u.statement.env
	if u.checksEachRow {
		env.Tx.SetSavepoint(&u.rowStart)
	}
	eval.Check(env.Tx.Update(env.Context, u.stored, old.ID, u.buffer, u.pessimistic))
	if u.checksEachRow {
		u.statement.settleUnique(u.rowStart, u.statement.isCheckedLater)
	}
	u.written(old.ID, old.Data, u.buffer)
}

// Deleter removes rows from a table.
type Deleter struct{ operation }

// Deleter returns the way to remove rows.
func (w *Writer) Deleter() *Deleter {
	if w.deleter == nil {
		d := &Deleter{w.newOperation(Delete)}
		d.incoming = w.incoming
		d.findWatchers(nil)
		w.deleter = d
	}
	return w.deleter
}

// Delete removes a row that Lock returned.
func (d *Deleter) Delete(old table.Row) {
	if d.before != nil {
		d.fire(d.before, Delete, d.decode(old.Data), nil)
		old = d.relock(old, true)
	}
	env := d.statement.env
	eval.Check(env.Tx.Delete(env.Context, d.stored, old.ID, d.pessimistic))
	d.written(old.ID, old.Data, nil)
}
