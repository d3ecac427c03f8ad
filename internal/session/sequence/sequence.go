// Package sequence draws numbers from sequences.
//
// A sparse sequence is a counter in the store, which no rollback turns back. A dense
// one is a table of one row, so a draw is locked, logged and undone like any update.
package sequence

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Generator is one connection's use of sequences.
type Generator struct {
	Store *table.Store
	Tx    *table.Tx

	current map[catalog.ID]*int64
	// last is the sequence drawn from most recently, and lastValue its entry in current.
	last      catalog.ID
	lastValue *int64
}

// Create makes the stored state of a new sequence. A temporary sequence's state is gone after reopening.
func (d *Generator) Create(ctx context.Context, s *catalog.Sequence, next int64, temporary bool) error {
	if s.Dense {
		return d.createDense(ctx, s, denseState{n: next}, temporary)
	}
	create := d.Tx.CreateCounter
	if temporary {
		create = d.Tx.CreateTemporaryCounter
	}
	_, err := create(table.CounterID(s.Counter), next)
	return err
}

// Drop removes the state of a sequence.
func (d *Generator) Drop(ctx context.Context, s *catalog.Sequence) error {
	if s.Dense {
		return d.Tx.DropTable(ctx, d.Store.Table(table.ID(s.Counter)))
	}
	return d.Tx.DropCounter(d.Store.Counter(table.CounterID(s.Counter)))
}

// Next draws a number.
func (d *Generator) Next(ctx context.Context, s *catalog.Sequence) (n int64, err error) {
	var ok bool
	var counter *table.Counter
	if s.Dense {
		n, ok, err = d.nextDense(ctx, s)
	} else if counter, err = d.counter(s); err == nil {
		n, ok, err = d.Tx.Next(counter, table.Progression{Step: s.Increment, Min: s.Min, Max: s.Max, Cycle: s.Cycle})
	}
	switch {
	case err != nil:
		return 0, err
	case !ok && s.Increment > 0:
		return 0, sqlerr.New(sqlerr.SequenceLimitExceeded, "sequence %q has reached its maximum value (%d)", s.Name, s.Max)
	case !ok:
		return 0, sqlerr.New(sqlerr.SequenceLimitExceeded, "sequence %q has reached its minimum value (%d)", s.Name, s.Min)
	}
	if d.last != s.ID {
		d.last, d.lastValue = s.ID, d.currentOf(s)
	}
	*d.lastValue = n
	return n, nil
}

func (d *Generator) currentOf(s *catalog.Sequence) *int64 {
	if d.current == nil {
		d.current = make(map[catalog.ID]*int64)
	}
	if d.current[s.ID] == nil {
		d.current[s.ID] = new(int64)
	}
	return d.current[s.ID]
}

// Current returns the number that this connection last drew from the sequence.
func (d *Generator) Current(s *catalog.Sequence) (int64, error) {
	if n := d.current[s.ID]; n != nil {
		return *n, nil
	}
	return 0, sqlerr.New(sqlerr.NotInPrerequisiteState, "currval of sequence %q is not yet defined in this session", s.Name)
}

// Last returns the number that this connection last drew from any sequence.
func (d *Generator) Last() (int64, error) {
	if d.lastValue == nil {
		return 0, sqlerr.New(sqlerr.NotInPrerequisiteState, "lastval is not yet defined in this session")
	}
	return *d.lastValue, nil
}

// Forget makes Current and Last undefined again.
func (d *Generator) Forget() { d.current, d.last, d.lastValue = nil, catalog.NoID, nil }

// Set moves a sequence. If used is set, n counts as the last number drawn, and otherwise it is the next to be drawn.
func (d *Generator) Set(ctx context.Context, s *catalog.Sequence, n int64, used bool) (err error) {
	if n < s.Min || n > s.Max {
		return sqlerr.New(sqlerr.NumericOutOfRange, "value %d is out of bounds for sequence %q (%d..%d)", n, s.Name, s.Min, s.Max)
	}
	var counter *table.Counter
	if s.Dense {
		err = d.changeDense(ctx, s, func(denseState) denseState { return denseState{n, used} })
	} else if counter, err = d.counter(s); err == nil {
		err = d.Tx.SetCounter(counter, n, used)
	}
	if err == nil && used {
		*d.currentOf(s) = n
	}
	return err
}

// State returns the position of a sequence as all connections see it: the last number
// drawn or, if not used, the next.
func (d *Generator) State(ctx context.Context, s *catalog.Sequence) (n int64, used bool, err error) {
	if s.Dense {
		now, err := d.readDense(ctx, s)
		return now.n, now.used, err
	}
	counter, err := d.counter(s)
	if err != nil {
		return 0, false, err
	}
	n, used = counter.Value()
	return n, used, nil
}

// SkipPast keeps the sparse sequence of an identity column from later drawing n, which was inserted by hand.
func (d *Generator) SkipPast(s *catalog.Sequence, n int64) error {
	counter, err := d.counter(s)
	if err != nil || n < s.Min || n > s.Max {
		return err
	}
	return d.Tx.AdvancePast(counter, n, s.Increment > 0)
}

func (d *Generator) counter(s *catalog.Sequence) (*table.Counter, error) {
	if counter := d.Store.Counter(table.CounterID(s.Counter)); counter != nil {
		return counter, nil
	}
	return nil, dropped(s)
}

func dropped(s *catalog.Sequence) error {
	return sqlerr.New(sqlerr.SerializationFailure, "sequence %q was changed or dropped by another transaction", s.Name)
}
